#include "core/debug/c/token.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/hex.h"
#include "core/base/number.h"
#include "core/cpu/registers.h"

/* Longer spellings come first. */
static const char *const operators[] = {
    "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=",
    "*=",  "/=",  "%=", "&=", "|=", "^=", "::", "+",  "-",  "*",  "/",  "%",  "&",  "|",  "^",
    "~",   "!",   "<",  ">",  "=",  "?",  ":",  ",",  ".",  "@",  "(",  ")",  "[",  "]",
};

bool c_token_is(const struct c_token *token, const char *spelling)
{
    return token->kind == TOKEN_OPERATOR && text_equals(token->text, text_span_of(spelling));
}

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (isalnum((uint8_t)text[length]) || text[length] == '_') {
        length++;
    }
    return length;
}

static uint8_t take_digits(struct text_span *text, unsigned base, size_t most)
{
    struct text_span digits = {text->start, MIN_OF(text->length, most)};
    struct number_digits number = number_take_digits(&digits, base, UINT8_MAX);
    *text = text_skip(*text, number.count);
    return (uint8_t)number.value;
}

uint8_t c_token_take_character(struct text_span *text)
{
    static const char letters[] = "abefnrtv";
    static const char meanings[] = "\a\b\033\f\n\r\t\v";
    bool is_escape = text->length > 1 && text_take_prefix(text, "\\");
    char first = *text->start;
    if (is_escape && first >= '0' && first <= '7') {
        return take_digits(text, 8, 3);
    }
    *text = text_skip(*text, 1);
    if (is_escape && first == 'x') {
        return take_digits(text, 16, 2);
    }
    const char *letter = is_escape ? strchr(letters, first) : NULL;
    return (uint8_t)(letter ? meanings[letter - letters] : first);
}

static bool read_quoted(const char **at, struct c_token *token, struct error *error)
{
    char quote = **at;
    const char *end = *at + 1;
    for (; *end != quote; end += *end == '\\' && end[1] ? 2 : 1) {
        if (!*end) {
            return error_set(error, "%.40s lacks its closing quote", *at);
        }
    }
    token->kind = TOKEN_STRING;
    token->text = (struct text_span){*at + 1, (size_t)(end - *at - 1)};
    *at = end + 1;
    if (quote == '\'') {
        struct text_span rest = token->text;
        if (rest.length == 0) {
            return error_set(error, "there is no character between the quotes");
        }
        token->integer = c_token_take_character(&rest);
        token->kind = rest.length == 0 ? TOKEN_CHARACTER : TOKEN_NAME;
    }
    return true;
}

static bool is_real(const char *text)
{
    char after = text[strspn(text, "0123456789")];
    return after == '.' || after == 'e' || after == 'E';
}

static void take_suffixes(struct text_span *text, struct c_token *token)
{
    size_t length = strspn(text->start, "uUlL");
    token->is_unsigned = strcspn(text->start, "uU") < length;
    token->is_long = strcspn(text->start, "lL") < length;
    *text = text_skip(*text, length);
}

static bool read_number(const char **at, struct c_token *token, struct error *error)
{
    struct text_span rest = text_span_of(*at);
    if (is_real(*at)) {
        char *end;
        *token = (struct c_token){TOKEN_REAL, .real = strtod(*at, &end)};
        rest = text_span_of(end + (*end == 'f' || *end == 'F'));
    } else {
        unsigned base = number_take_prefix(&rest);
        base = base == 10 && **at == '0' ? 8 : base;
        struct number_digits digits = number_take_digits(&rest, base, UINT32_MAX);
        if (digits.is_too_large) {
            return error_set(error, "the number at '%.20s' does not fit in a long", *at);
        }
        *token = (struct c_token){TOKEN_INTEGER, .integer = (uint32_t)digits.value,
                                  .is_decimal = base == 10};
        take_suffixes(&rest, token);
        rest.start = digits.count > 0 ? rest.start : *at + 1;
    }
    token->text = (struct text_span){*at, (size_t)(rest.start - *at) + word_length(rest.start)};
    *at = rest.start;
    return word_length(rest.start) == 0 ||
           error_set(error, "'%.*s' is not a number", (int)MIN_OF(token->text.length, 40),
                     token->text.start);
}

/* $a and $cc are registers, as in gdb, although they could be hex numbers. */
static bool is_hex_number(struct text_span word)
{
    uint32_t number;
    char *name = alloc_substring(word.start, word.length);
    bool is_register = cpu_register_find(name) != NULL;
    free(name);
    return isdigit((uint8_t)*word.start) ||
           (!is_register && number_parse_digits(word, 16, &number));
}

bool c_token_next(const char **at, struct c_token *token, struct error *error)
{
    while (isspace((uint8_t) * *at)) {
        ++*at;
    }
    const char *start = *at;
    bool has_dollar = *start == '$';
    struct text_span word = {start + has_dollar, word_length(start + has_dollar)};
    *token = (struct c_token){TOKEN_END, {start, 0}};
    if (*start == '"' || *start == '\'') {
        return read_quoted(at, token, error);
    }
    if (isdigit((uint8_t)start[*start == '.']) || (has_dollar && is_hex_number(word))) {
        return read_number(at, token, error);
    }
    if (word.length > 0) {
        *token = (struct c_token){has_dollar ? TOKEN_REGISTER : TOKEN_NAME, word};
        *at = word.start + word.length;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        size_t length = strlen(operators[i]);
        if (strncmp(start, operators[i], length) == 0) {
            *token = (struct c_token){TOKEN_OPERATOR, {start, length}};
            *at += length;
            return true;
        }
    }
    return !*start || error_set(error, "'%.20s' is not C", start);
}
