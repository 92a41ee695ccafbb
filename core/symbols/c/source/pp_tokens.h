/* Splits C source into the preprocessor's tokens, and walks along them. */
#pragma once

#include "core/base/alloc.h"
#include "core/base/text.h"

enum pp_kind {
    PP_END,
    PP_NAME,
    PP_NUMBER,
    PP_CHARACTER,
    PP_STRING,
    PP_PUNCTUATOR,
    PP_STRAY, /* such as `@` or a lone quote, which are allowed only in inline assembly */
};

struct pp_token {
    struct text_span text;
    uint32_t line;
    uint16_t file; /* see source_files.h */
    uint8_t kind;
    bool starts_line : 1;
    bool follows_space : 1;
    bool is_final : 1; /* it names a macro, but came from that macro and so is never expanded */
};

/* It starts as {0}, and ends with free(tokens.items). */
struct pp_tokens {
    struct pp_token *items;
    size_t count;
    size_t capacity;
};

/*
 * Appends the tokens of `text`, which they point into, and then a PP_END. It stops early once there
 * are `limit` tokens. Returns the line of a comment that has no end, or else 0.
 */
uint32_t pp_lex(const char *text, uint16_t file, size_t limit, struct pp_tokens *tokens);

bool pp_is(const struct pp_token *token, const char *text);

/* Whether the token is one of the punctuators of one character that `set` lists. */
bool pp_is_any(const struct pp_token *token, const char *set);

/* A cursor is a pointer to the next token. These never move it past a PP_END. */

const struct pp_token *pp_take(const struct pp_token **cursor);

/* Takes the next token if it is `text`. */
bool pp_accept(const struct pp_token **cursor, const char *text);

/* The value of a character constant, or the bytes in a string without its final zero. */
int pp_character_value(const struct pp_token *token);
uint32_t pp_string_length(const struct pp_token *token);
