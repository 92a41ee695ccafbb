#include "core/symbols/c/source/pp_tokens.h"

#include <ctype.h>
#include <string.h>

#include "core/base/number.h"

struct lexer {
    const char *next;
    uint32_t line;
    uint32_t open_comment;
    const char *lone_quotes_end[2]; /* a search for the closing ' or " failed at this point */
};

/* GCC allows blanks between a backslash and the end of the line that it continues. */
static bool skip_continuation(struct lexer *lexer)
{
    const char *end = *lexer->next == '\\' ? lexer->next + 1 + strspn(lexer->next + 1, " \t") : "";
    if (*end != '\n') {
        return false;
    }
    lexer->next = end + 1;
    lexer->line++;
    return true;
}

static bool skip_comment(struct lexer *lexer)
{
    if (lexer->next[0] != '/' || (lexer->next[1] != '/' && lexer->next[1] != '*')) {
        return false;
    }
    if (lexer->next[1] == '/') {
        while (*lexer->next && *lexer->next != '\n') {
            if (!skip_continuation(lexer)) {
                lexer->next++;
            }
        }
        return true;
    }
    uint32_t first_line = lexer->line;
    for (lexer->next += 2; *lexer->next; lexer->next++) {
        if (lexer->next[0] == '*' && lexer->next[1] == '/') {
            lexer->next += 2;
            return true;
        }
        lexer->line += *lexer->next == '\n';
    }
    lexer->open_comment = first_line;
    return true;
}

static void skip_space(struct lexer *lexer, struct pp_token *token)
{
    static const char no_break_space[] = "\xC2\xA0";
    for (;; token->follows_space = true) {
        if (isspace((uint8_t)*lexer->next)) {
            token->starts_line |= *lexer->next == '\n';
            lexer->line += *lexer->next++ == '\n';
        } else if (strncmp(lexer->next, no_break_space, 2) == 0) {
            lexer->next += 2;
        } else if (!skip_continuation(lexer) && !skip_comment(lexer)) {
            return;
        }
    }
}

static bool is_name_character(char character)
{
    return isalnum((uint8_t)character) || character == '_' || character == '$';
}

static enum pp_kind scan_quoted(struct lexer *lexer)
{
    char quote = *lexer->next++;
    const char **lone_end = &lexer->lone_quotes_end[quote == '"'];
    if (lexer->next <= *lone_end) {
        return PP_STRAY;
    }
    struct lexer scan = *lexer;
    while (*scan.next && *scan.next != '\n' && *scan.next != quote) {
        if (!skip_continuation(&scan)) {
            scan.next += *scan.next == '\\' && scan.next[1] ? 2 : 1;
        }
    }
    if (*scan.next != quote) {
        *lone_end = scan.next;
        return PP_STRAY;
    }
    *lexer = scan;
    lexer->next++;
    return quote == '"' ? PP_STRING : PP_CHARACTER;
}

static void scan_number(struct lexer *lexer)
{
    do {
        lexer->next++;
    } while (is_name_character(*lexer->next) || *lexer->next == '.' ||
             ((*lexer->next == '+' || *lexer->next == '-') && tolower(lexer->next[-1]) == 'e'));
}

static enum pp_kind scan_punctuator(struct lexer *lexer)
{
    static const char *const long_ones[] = {
        "...", "<<=", ">>=", "##", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||",
        "++",  "--",  "->",  "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="};
    for (size_t i = 0; i < COUNT_OF(long_ones); i++) {
        if (*lexer->next == *long_ones[i] &&
            strncmp(lexer->next, long_ones[i], strlen(long_ones[i])) == 0) {
            lexer->next += strlen(long_ones[i]);
            return PP_PUNCTUATOR;
        }
    }
    if (strchr("[](){}.&*+-~!/%<>^|?:;=,#", *lexer->next++)) {
        return PP_PUNCTUATOR;
    }
    while ((*lexer->next & 0xC0) == 0x80) { /* the rest of a UTF-8 character */
        lexer->next++;
    }
    return PP_STRAY;
}

static enum pp_kind scan_token(struct lexer *lexer)
{
    const char *start = lexer->next;
    if (isdigit((uint8_t)start[0]) || (start[0] == '.' && isdigit((uint8_t)start[1]))) {
        scan_number(lexer);
        return PP_NUMBER;
    }
    while (is_name_character(*lexer->next)) {
        lexer->next++;
    }
    if (lexer->next > start) {
        return PP_NAME;
    }
    return *start == '"' || *start == '\'' ? scan_quoted(lexer) : scan_punctuator(lexer);
}

uint32_t pp_lex(const char *text, uint16_t file, size_t limit, struct pp_tokens *tokens)
{
    struct lexer lexer = {text, 1, .lone_quotes_end = {text, text}};
    for (bool is_first = true;; is_first = false) {
        struct pp_token token = {.file = file, .starts_line = is_first};
        skip_space(&lexer, &token);
        token.text.start = lexer.next;
        token.line = lexer.line;
        if (!*lexer.next || tokens->count >= limit) {
            token.line = is_first ? 1 : tokens->items[tokens->count - 1].line;
            token.starts_line = true;
            ARRAY_PUSH(tokens, token);
            return lexer.open_comment;
        }
        token.kind = (uint8_t)scan_token(&lexer);
        token.text.length = (size_t)(lexer.next - token.text.start);
        ARRAY_PUSH(tokens, token);
    }
}

bool pp_is(const struct pp_token *token, const char *text)
{
    return token->text.length > 0 && *token->text.start == *text &&
           text_equals(token->text, text_span_of(text));
}

bool pp_is_any(const struct pp_token *token, const char *set)
{
    return token->kind == PP_PUNCTUATOR && token->text.length == 1 &&
           strchr(set, *token->text.start);
}

const struct pp_token *pp_take(const struct pp_token **cursor)
{
    const struct pp_token *token = *cursor;
    *cursor += token->kind != PP_END;
    return token;
}

bool pp_accept(const struct pp_token **cursor, const char *text)
{
    bool is_next = pp_is(*cursor, text);
    *cursor += is_next;
    return is_next;
}

/* Takes one character or escape sequence from text that is not empty. */
static int take_character(struct text_span *text)
{
    static const char letters[] = "abtnvfr"; /* for the codes from 7 on */
    if (text->length > 1 && text_take_prefix(text, "\\")) {
        if (text_take_prefix(text, "x")) {
            return (int)(number_take_digits(text, 16, UINT8_MAX).value & UINT8_MAX);
        }
        struct text_span digits = {text->start, MIN_OF(text->length, 3)};
        struct number_digits octal = number_take_digits(&digits, 8, UINT8_MAX);
        const char *letter = strchr(letters, *text->start);
        if (octal.count > 0 || letter) {
            *text = text_skip(*text, MAX_OF(octal.count, 1));
            return letter ? '\a' + (int)(letter - letters) : (int)octal.value;
        }
    }
    int character = (uint8_t)*text->start;
    *text = text_skip(*text, 1);
    return character;
}

static struct text_span unquoted(const struct pp_token *token)
{
    return (struct text_span){token->text.start + 1, token->text.length - 2};
}

int pp_character_value(const struct pp_token *token)
{
    struct text_span text = unquoted(token);
    return text.length > 0 ? take_character(&text) : 0;
}

uint32_t pp_string_length(const struct pp_token *token)
{
    uint32_t length = 0;
    for (struct text_span text = unquoted(token); text.length > 0;) {
        if (!text_take_prefix(&text, "\\\n")) {
            take_character(&text);
            length++;
        }
    }
    return length;
}
