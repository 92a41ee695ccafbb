/* The syntax of expressions, evaluated as it is parsed. What names mean is in operand.c. */
#include "core/debug/names/expression.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/hex.h"
#include "core/base/number.h"
#include "core/debug/names/operand.h"

enum { MAX_DEPTH = 100, MAX_NAME = 256 };

struct parser {
    const struct expression_scope *scope;
    const char *text;
    const char *at;
    bool live; /* false while only checking, and past the end of a && or || that is decided */
    unsigned depth;
    struct error *error;
};

enum operation {
    LOGICAL_OR,
    LOGICAL_AND,
    OR,
    XOR,
    AND,
    EQUAL,
    UNEQUAL,
    LESS,
    AT_MOST,
    GREATER,
    AT_LEAST,
    SHIFT_LEFT,
    SHIFT_RIGHT,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    REMAINDER,
};

/* Longer spellings come first. `=` and `<>` are for those who think in BASIC. */
static const struct binary {
    const char *spelling;
    enum operation operation;
    int precedence;
} binaries[] = {
    {"||", LOGICAL_OR, 1},  {"&&", LOGICAL_AND, 2}, {"==", EQUAL, 6},    {"!=", UNEQUAL, 6},
    {"<>", UNEQUAL, 6},     {"<=", AT_MOST, 7},     {">=", AT_LEAST, 7}, {"<<", SHIFT_LEFT, 8},
    {">>", SHIFT_RIGHT, 8}, {"|", OR, 3},           {"^", XOR, 4},       {"&", AND, 5},
    {"=", EQUAL, 6},        {"<", LESS, 7},         {">", GREATER, 7},   {"+", ADD, 9},
    {"-", SUBTRACT, 9},     {"*", MULTIPLY, 10},    {"/", DIVIDE, 10},   {"%", REMAINDER, 10},
};

static const struct fetch {
    const char *name;
    size_t size;
} fetches[] = {{"byte", 1}, {"peek", 1}, {"word", 2}};

static bool parse_binary(struct parser *parser, int precedence, struct value *value);

static char next_character(struct parser *parser)
{
    while (isspace((unsigned char)*parser->at)) {
        parser->at++;
    }
    return *parser->at;
}

static bool expected(struct parser *parser, const char *what)
{
    if (!next_character(parser)) {
        return error_set(parser->error, "expected %s at the end of '%.100s'", what, parser->text);
    }
    return error_set(parser->error, "expected %s at '%.20s' in '%.100s'", what, parser->at,
                     parser->text);
}

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || (character && strchr("_.$@?", character));
}

/* A prefix counts only before a digit, because a name may start with `$` too. */
static unsigned take_base(struct text_span *text)
{
    struct text_span digits = *text;
    unsigned base = number_take_prefix(&digits);
    if ((unsigned)hex_digit(*digits.start) >= base) {
        return 10;
    }
    *text = digits;
    return base;
}

static bool is_at_number(const struct parser *parser)
{
    struct text_span text = text_span_of(parser->at);
    return take_base(&text) != 10 || isdigit((unsigned char)*text.start);
}

static bool parse_number(struct parser *parser, int64_t *number)
{
    struct text_span text = text_span_of(parser->at);
    unsigned base = take_base(&text);
    struct number_digits digits = number_take_digits(&text, base, INT64_MAX);
    if (digits.is_too_large) {
        return error_set(parser->error, "the number at '%.20s' is too large", parser->at);
    }
    if (is_name_character(*text.start)) {
        return error_set(parser->error, "'%c' is no digit of the number at '%.20s'%s", *text.start,
                         parser->at,
                         hex_digit(*text.start) >= 0 ? "; write hex as $FF or 0xFF" : "");
    }
    parser->at = text.start;
    *number = (int64_t)digits.value;
    return true;
}

static bool parse_word(struct parser *parser, char word[MAX_NAME])
{
    size_t length = 0;
    while (is_name_character(parser->at[length])) {
        length++;
    }
    if (length == 0 || length >= MAX_NAME) {
        return expected(parser, length ? "a shorter name" : "a number or a name");
    }
    memcpy(word, parser->at, length);
    word[length] = '\0';
    parser->at += length;
    return true;
}

static bool parse_enclosed(struct parser *parser, char closer, struct value *value)
{
    parser->at++;
    if (!parse_binary(parser, 0, value)) {
        return false;
    }
    if (next_character(parser) != closer) {
        return expected(parser, closer == ')' ? "')'" : "']'");
    }
    parser->at++;
    return true;
}

static bool fetch(struct parser *parser, size_t size, struct value *value)
{
    return !parser->live || operand_fetch(parser->scope, size, value, parser->error);
}

static bool parse_scoped(struct parser *parser, const char *scope, struct value *value)
{
    char name[MAX_NAME];
    if (isdigit((unsigned char)*++parser->at)) {
        int64_t line;
        return parse_number(parser, &line) &&
               operand_line(parser->scope, scope, line, value, parser->error);
    }
    return parse_word(parser, name) &&
           operand_symbol(parser->scope, scope, name, parser->live, value, parser->error);
}

static bool parse_name(struct parser *parser, struct value *value)
{
    char name[MAX_NAME];
    if (!parse_word(parser, name)) {
        return false;
    }
    if (*parser->at == ':') {
        return parse_scoped(parser, name, value);
    }
    for (size_t i = 0; i < COUNT_OF(fetches); i++) {
        if (strcasecmp(name, fetches[i].name) == 0 && next_character(parser) == '(') {
            return parse_enclosed(parser, ')', value) && fetch(parser, fetches[i].size, value);
        }
    }
    if (operand_name(parser->scope, name, parser->live, value, parser->error)) {
        return true;
    }
    return parser->scope->allows_absent_modules && next_character(parser) == '+' &&
           operand_module(parser->scope, name, value);
}

static bool parse_primary(struct parser *parser, struct value *value)
{
    *value = (struct value){.space = parser->scope->space};
    char first = next_character(parser);
    if (first == '(') {
        return parse_enclosed(parser, ')', value);
    }
    if (first == '[') {
        return parse_enclosed(parser, ']', value) && fetch(parser, 2, value);
    }
    if (first == '\'' && parser->at[1]) {
        value->number = (unsigned char)parser->at[1];
        parser->at += parser->at[2] == '\'' ? 3 : 2;
        return true;
    }
    return is_at_number(parser) ? parse_number(parser, &value->number) : parse_name(parser, value);
}

/* The result of arithmetic is a plain number, whatever its operands were. */
static void make_plain(const struct parser *parser, struct value *value, int64_t number)
{
    *value = (struct value){.number = number,
                            .space = parser->scope->space,
                            .uses_symbols = value->uses_symbols,
                            .uses_state = value->uses_state};
}

static bool parse_unary(struct parser *parser, struct value *value)
{
    if (++parser->depth > MAX_DEPTH) {
        return error_set(parser->error, "the expression is nested over %d deep", MAX_DEPTH);
    }
    char sign = next_character(parser);
    bool is_signed = sign && strchr("+-~!*#", sign);
    parser->at += is_signed;
    if (!(is_signed ? parse_unary(parser, value) : parse_primary(parser, value))) {
        return false;
    }
    parser->depth--;
    if (sign == '-') {
        make_plain(parser, value, (int64_t)(0 - (uint64_t)value->number));
    } else if (sign == '~' || sign == '!') {
        make_plain(parser, value, sign == '~' ? ~value->number : !value->number);
    }
    return sign != '*' || fetch(parser, 1, value);
}

/* Overflow wraps round. */
static int64_t calculate(enum operation operation, int64_t left, int64_t right)
{
    uint64_t first = (uint64_t)left;
    uint64_t second = (uint64_t)right;
    /* clang-format off */
    switch (operation) {
    case LOGICAL_OR: return left || right;
    case LOGICAL_AND: return left && right;
    case OR: return left | right;
    case XOR: return left ^ right;
    case AND: return left & right;
    case EQUAL: return left == right;
    case UNEQUAL: return left != right;
    case LESS: return left < right;
    case AT_MOST: return left <= right;
    case GREATER: return left > right;
    case AT_LEAST: return left >= right;
    case SHIFT_LEFT: return second < 64 ? (int64_t)(first << second) : 0;
    case SHIFT_RIGHT: return left >> MIN_OF(second, 63);
    case ADD: return (int64_t)(first + second);
    case SUBTRACT: return (int64_t)(first - second);
    case MULTIPLY: return (int64_t)(first * second);
    case DIVIDE: return right == -1 || right == 0 ? (int64_t)(0 - first) : left / right;
    case REMAINDER: return right == -1 || right == 0 ? 0 : left % right;
    }
    /* clang-format on */
    return 0;
}

static bool is_anchored(const struct parser *parser, const struct value *value)
{
    const struct space *own = &parser->scope->space;
    return value->module[0] || value->storage.is_variable || value->space.kind != own->kind ||
           value->space.pid != own->pid;
}

static bool combine(struct parser *parser, enum operation operation, struct value *left,
                    struct value *right)
{
    if ((operation == DIVIDE || operation == REMAINDER) && right->number == 0 && parser->live) {
        return error_set(parser->error, "division by zero in '%.100s'", parser->text);
    }
    if (operation == ADD) {
        operand_prepare_sum(parser->scope, right, left->number);
        operand_prepare_sum(parser->scope, left, right->number);
    }
    right->uses_symbols = left->uses_symbols |= right->uses_symbols;
    right->uses_state = left->uses_state |= right->uses_state;
    if (operation == ADD && !is_anchored(parser, left) && is_anchored(parser, right)) {
        operand_move(parser->scope, right, left->number);
        *left = *right;
    } else if ((operation == ADD || operation == SUBTRACT) && !is_anchored(parser, right)) {
        operand_move(parser->scope, left, calculate(operation, 0, right->number));
    } else {
        make_plain(parser, left, calculate(operation, left->number, right->number));
    }
    return true;
}

static const struct binary *find_binary(struct parser *parser)
{
    next_character(parser);
    for (size_t i = 0; i < COUNT_OF(binaries); i++) {
        if (strncmp(parser->at, binaries[i].spelling, strlen(binaries[i].spelling)) == 0) {
            return &binaries[i];
        }
    }
    return NULL;
}

static bool parse_binary(struct parser *parser, int precedence, struct value *value)
{
    if (!parse_unary(parser, value)) {
        return false;
    }
    const struct binary *binary;
    while ((binary = find_binary(parser)) && binary->precedence > precedence) {
        parser->at += strlen(binary->spelling);
        bool was_live = parser->live;
        if (binary->operation == (value->number ? LOGICAL_OR : LOGICAL_AND)) {
            parser->live = false;
        }
        struct value right;
        if (!parse_binary(parser, binary->precedence, &right)) {
            return false;
        }
        parser->live = was_live;
        if (!combine(parser, binary->operation, value, &right)) {
            return false;
        }
    }
    return true;
}

/* A path may hold any character, so "src/my-game.asm:12" is first tried whole. */
static bool parse_path_and_line(const struct parser *parser, struct value *value, bool *is_path)
{
    const char *colon = strrchr(parser->text, ':');
    if (!colon || !colon[1] || colon[1 + strspn(colon + 1, "0123456789")]) {
        return false;
    }
    char *path = alloc_substring(parser->text, (size_t)(colon - parser->text));
    struct text_span digits = text_span_of(colon + 1);
    uint32_t line = number_take_decimal(&digits, UINT32_MAX);
    bool found = operand_line(parser->scope, path, line, value, parser->error);
    *is_path = !strpbrk(path, "+*=<>&|([");
    free(path);
    return found;
}

static bool parse_whole(const struct expression_scope *scope, const char *text, bool live,
                        struct value *value, struct error *error)
{
    struct parser parser = {.scope = scope, .text = text, .at = text, .live = live, .error = error};
    if (strlen(text) > EXPRESSION_MAX_SIZE) {
        return error_set(error, "the expression is over %d characters long", EXPRESSION_MAX_SIZE);
    }
    if (!next_character(&parser)) {
        return error_set(error, "the expression is empty");
    }
    bool is_path = false;
    if (parse_path_and_line(&parser, value, &is_path)) {
        return true;
    }
    return !is_path && parse_binary(&parser, 0, value) &&
           (!next_character(&parser) || expected(&parser, "an operator"));
}

bool expression_evaluate(const struct expression_scope *scope, const char *text,
                         struct value *value, struct error *error)
{
    return parse_whole(scope, text, true, value, error);
}

bool expression_check(const struct expression_scope *scope, const char *text, struct error *error)
{
    struct value value;
    return parse_whole(scope, text, false, &value, error);
}

bool expression_address(struct session *session, const char *text, struct space *space,
                        uint32_t *address, struct error *error)
{
    const struct expression_scope scope = {.session = session, .space = *space};
    struct value value;
    if (!expression_evaluate(&scope, text, &value, error) ||
        !operand_check_storage(&value, error)) {
        return false;
    }
    uint32_t size = space_size(session, &value.space);
    if (value.number < 0 || value.number >= size) {
        return error_set(error, "address '%.100s' is %" PRId64 ", outside $0 to $%X", text,
                         value.number, size - 1);
    }
    *space = value.space;
    *address = (uint32_t)value.number;
    return true;
}
