/* Splits a C expression into tokens. */
#pragma once

#include "core/base/text.h"

enum c_token_kind {
    TOKEN_END,
    TOKEN_INTEGER,
    TOKEN_REAL,
    TOKEN_CHARACTER,
    TOKEN_STRING,   /* `text` is what lies between the quotes, with its escapes */
    TOKEN_NAME,     /* a name in single quotes, such as 'main.c', comes without them */
    TOKEN_REGISTER, /* `$` and a name that is not a hex number; `text` is the name */
    TOKEN_OPERATOR,
};

struct c_token {
    enum c_token_kind kind;
    struct text_span text;
    uint32_t integer; /* of an integer or a character */
    double real;
    bool is_decimal, is_unsigned, is_long; /* how an integer is written */
};

/* Reads the token at `*at`, and moves past it. */
bool c_token_next(const char **at, struct c_token *token, struct error *error);

/* Whether the token is this operator. */
bool c_token_is(const struct c_token *token, const char *spelling);

/* Removes one character, which may be an escape such as \n, from a text that is not empty. */
uint8_t c_token_take_character(struct text_span *text);
