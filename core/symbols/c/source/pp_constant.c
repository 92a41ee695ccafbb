#include "core/symbols/c/source/pp_constant.h"

#include <string.h>

#include "core/base/number.h"

enum { MAX_DEPTH = 100 };

/* `code` is the operator's own character, or else a letter. */
static const struct binary_operator {
    const char *text;
    char code;
    unsigned precedence;
} operators[] = {
    {"||", 'o', 1}, {"&&", 'a', 2}, {"|", '|', 3}, {"^", '^', 4},  {"&", '&', 5},  {"==", 'e', 6},
    {"!=", 'n', 6}, {"<", '<', 7},  {">", '>', 7}, {"<=", 'l', 7}, {">=", 'g', 7}, {"<<", 'L', 8},
    {">>", 'R', 8}, {"+", '+', 9},  {"-", '-', 9}, {"*", '*', 10}, {"/", '/', 10}, {"%", '%', 10},
};

static int64_t fail(struct pp_evaluator *evaluator)
{
    evaluator->has_failed = true;
    return 0;
}

static int64_t read_number(struct pp_evaluator *evaluator, struct text_span text)
{
    unsigned base = number_take_prefix(&text);
    base = base == 10 && *text.start == '0' ? 8 : base;
    struct number_digits digits = number_take_digits(&text, base, UINT32_MAX);
    while (text.length > 0 && strchr("uUlL", *text.start)) {
        text = text_skip(text, 1);
    }
    return text.length > 0 || digits.is_too_large ? fail(evaluator) : (int64_t)digits.value;
}

static int64_t read_conditional(struct pp_evaluator *evaluator);

static int64_t read_primary(struct pp_evaluator *evaluator)
{
    int64_t value = 0;
    const struct pp_token *token = *evaluator->cursor;
    if ((token->kind == PP_NAME || pp_is(token, "(")) && evaluator->read_operand &&
        evaluator->read_operand(evaluator, &value)) {
        return value;
    }
    pp_take(evaluator->cursor);
    if (token->kind == PP_NUMBER) {
        return read_number(evaluator, token->text);
    }
    if (token->kind == PP_CHARACTER) {
        return pp_character_value(token);
    }
    if (pp_is(token, "(")) {
        value = read_conditional(evaluator);
        return pp_accept(evaluator->cursor, ")") ? value : fail(evaluator);
    }
    return token->kind == PP_NAME && !evaluator->read_operand ? 0 : fail(evaluator);
}

int64_t pp_evaluate_unary(struct pp_evaluator *evaluator)
{
    if (evaluator->has_failed || evaluator->depth >= MAX_DEPTH) {
        return fail(evaluator);
    }
    bool has_sign = pp_is_any(*evaluator->cursor, "+-~!");
    int sign = has_sign ? *pp_take(evaluator->cursor)->text.start : '+';
    evaluator->depth++;
    uint64_t value = (uint64_t)(has_sign ? pp_evaluate_unary(evaluator) : read_primary(evaluator));
    evaluator->depth--;
    return (int64_t)(sign == '-' ? 0 - value : sign == '~' ? ~value : sign == '!' ? !value : value);
}

/* Division by zero gives 0, because a program that compiled has it only where it is not used. */
static int64_t apply(char code, int64_t left, int64_t right)
{
    uint64_t bits = (uint64_t)left;
    switch (code) {
    case 'o':
        return left || right;
    case 'a':
        return left && right;
    case '|':
        return left | right;
    case '^':
        return left ^ right;
    case '&':
        return left & right;
    case 'e':
    case 'n':
        return (left == right) == (code == 'e');
    case '<':
    case 'g':
        return (left < right) == (code == '<');
    case '>':
    case 'l':
        return (left > right) == (code == '>');
    case 'L':
        return (int64_t)(bits << (right & 63));
    case 'R':
        return left >> (right & 63);
    case '+':
        return (int64_t)(bits + (uint64_t)right);
    case '-':
        return (int64_t)(bits - (uint64_t)right);
    case '*':
        return (int64_t)(bits * (uint64_t)right);
    default:
        return right == 0 || left == INT64_MIN ? 0 : code == '/' ? left / right : left % right;
    }
}

static const struct binary_operator *find_operator(const struct pp_token *token)
{
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        if (pp_is(token, operators[i].text)) {
            return &operators[i];
        }
    }
    return NULL;
}

static int64_t read_binary(struct pp_evaluator *evaluator, unsigned lowest)
{
    int64_t value = pp_evaluate_unary(evaluator);
    for (;;) {
        const struct binary_operator *next = find_operator(*evaluator->cursor);
        if (!next || next->precedence < lowest || evaluator->has_failed) {
            return value;
        }
        pp_take(evaluator->cursor);
        value = apply(next->code, value, read_binary(evaluator, next->precedence + 1));
    }
}

static int64_t read_conditional(struct pp_evaluator *evaluator)
{
    int64_t value = read_binary(evaluator, 1);
    if (evaluator->has_failed || !pp_accept(evaluator->cursor, "?")) {
        return value;
    }
    evaluator->depth++;
    int64_t first = read_conditional(evaluator);
    int64_t second =
        pp_accept(evaluator->cursor, ":") ? read_conditional(evaluator) : fail(evaluator);
    evaluator->depth--;
    return value ? first : second;
}

bool pp_evaluate(struct pp_evaluator *evaluator, int64_t *value)
{
    *value = read_conditional(evaluator);
    return !evaluator->has_failed;
}
