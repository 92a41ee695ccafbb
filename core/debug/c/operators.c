#include "core/debug/c/operators.h"

#include <string.h>

#include "core/symbols/c/c_type_name.h"

enum { INT_SIZE = 2 };

/* Fails with the type's name, followed by `problem`. */
static bool refuse(const struct c_type *type, const char *problem, struct error *error)
{
    struct buffer name = {0};
    c_type_write_name(type, "", &name);
    error_format(error, "a value of type %.200s %s", buffer_text(&name), problem);
    buffer_free(&name);
    return false;
}

static struct c_value make_integer(struct c_context *context, const struct c_type *type,
                                   int64_t integer)
{
    return c_value_of_number(context, type, (struct c_number){.integer = integer});
}

struct c_value c_make_int(struct c_context *context, int64_t integer)
{
    return make_integer(context, c_basic_integer(INT_SIZE, true), integer);
}

const struct c_type *c_make_array(struct c_context *context, const struct c_type *element,
                                  int64_t count, struct error *error)
{
    if (element->size == 0) {
        refuse(element, "has no size, so it cannot be an element", error);
        return NULL;
    }
    if (count < 1 || count > C_TYPE_MAX_SIZE / element->size) {
        error_format(error, "an array must have from 1 to %u of these elements",
                     C_TYPE_MAX_SIZE / element->size);
        return NULL;
    }
    return c_types_add_array(&context->types, element, (uint32_t)count);
}

/* Pointers */

static bool point_to(struct c_context *context, const struct c_type *target, struct c_value *value,
                     struct error *error)
{
    if (value->storage != C_VALUE_IN_MEMORY || value->bit_size > 0) {
        return refuse(value->type, "has no address here", error);
    }
    struct c_value pointer =
        make_integer(context, c_types_add_pointer(&context->types, target), value->address);
    pointer.space = value->space;
    *value = pointer;
    return true;
}

bool c_decay(struct c_context *context, struct c_value *value, struct error *error)
{
    const struct c_type *type = c_type_resolve(value->type);
    if (type->kind == C_TYPE_ARRAY) {
        return point_to(context, type->target, value, error);
    }
    return type->kind != C_TYPE_FUNCTION || point_to(context, value->type, value, error);
}

static bool read_scalar(struct c_context *context, struct c_value *value, struct c_number *number,
                        struct error *error)
{
    return c_decay(context, value, error) &&
           (c_type_is_scalar(value->type) || refuse(value->type, "is not a number", error)) &&
           c_value_number(context, value, number, error);
}

static bool is_pointer(const struct c_value *value)
{
    return c_value_kind(value) == C_TYPE_POINTER;
}

static bool dereference(struct c_context *context, struct c_value *value, struct error *error)
{
    struct c_number address;
    if (!c_decay(context, value, error) ||
        !(is_pointer(value) || refuse(value->type, "is not a pointer", error)) ||
        !c_value_number(context, value, &address, error)) {
        return false;
    }
    const struct c_type *target = c_type_resolve(value->type)->target;
    if (c_type_resolve(target)->kind == C_TYPE_VOID) {
        return refuse(value->type, "must be cast before it is followed", error);
    }
    *value = (struct c_value){target, C_VALUE_IN_MEMORY, value->space, (uint16_t)address.integer};
    return true;
}

/* As in GCC, a pointer to void or to a function moves by bytes. */
static int64_t stride_of(const struct c_value *pointer)
{
    return MAX_OF(c_type_resolve(pointer->type)->target->size, 1);
}

/* Arithmetic */

static const struct c_type *promoted(const struct c_type *type)
{
    type = c_type_resolve(type);
    return type->kind == C_TYPE_FLOAT
               ? type
               : c_basic_integer(MAX_OF(type->size, INT_SIZE), type->is_signed || type->size == 1);
}

static const struct c_type *common_type(const struct c_type *left, const struct c_type *right)
{
    left = promoted(left);
    right = promoted(right);
    if ((left->kind == C_TYPE_FLOAT) != (right->kind == C_TYPE_FLOAT)) {
        return left->kind == C_TYPE_FLOAT ? left : right;
    }
    if (left->size != right->size) {
        return left->size > right->size ? left : right;
    }
    return left->is_signed ? right : left;
}

static struct c_number as_type(struct c_context *context, const struct c_type *type,
                               struct c_number number)
{
    const struct c_value value = c_value_of_number(context, type, number);
    return c_value_decode(&value);
}

static bool is_comparison(struct text_span operation)
{
    return text_is(operation, "<") || text_is(operation, ">") ||
           (operation.length == 2 && operation.start[1] == '=');
}

static bool compare(struct text_span operation, const struct c_type *type, struct c_number left,
                    struct c_number right)
{
    bool is_equal = left.is_real ? left.real == right.real : left.integer == right.integer;
    bool is_less = left.is_real      ? left.real < right.real
                   : type->is_signed ? left.integer < right.integer
                                     : (uint64_t)left.integer < (uint64_t)right.integer;
    switch (*operation.start) {
    case '=':
        return is_equal;
    case '!':
        return !is_equal;
    default:
        return is_equal ? operation.length == 2 : is_less == (*operation.start == '<');
    }
}

static double calculate_real(char operation, double left, double right)
{
    /* clang-format off */
    switch (operation) {
    case '+': return left + right;
    case '-': return left - right;
    case '*': return left * right;
    default: return left / right;
    }
    /* clang-format on */
}

/* Overflow wraps round. Shifts are named by their first character. */
static uint64_t calculate_integer(char operation, bool is_signed, uint64_t left, uint64_t right)
{
    bool is_negative = is_signed && (int64_t)left < 0;
    bool negates = is_negative != (is_signed && (int64_t)right < 0);
    uint64_t dividend = is_negative ? -left : left;
    uint64_t divisor = MAX_OF(negates != is_negative ? -right : right, 1);
    /* clang-format off */
    switch (operation) {
    case '+': return left + right;
    case '-': return left - right;
    case '*': return left * right;
    case '/': return negates ? -(dividend / divisor) : dividend / divisor;
    case '%': return is_negative ? -(dividend % divisor) : dividend % divisor;
    case '&': return left & right;
    case '|': return left | right;
    case '^': return left ^ right;
    case '<': return right < 64 ? left << right : 0;
    default: return is_negative ? ~(~left >> MIN_OF(right, 63)) : right < 64 ? left >> right : 0;
    }
    /* clang-format on */
}

struct operand {
    struct c_value value;
    struct c_number number;
};

static bool calculate_pointer(struct c_context *context, char operation, struct operand left,
                              struct operand right, struct c_value *result, struct error *error)
{
    if (operation == '-' && is_pointer(&left.value) && is_pointer(&right.value)) {
        *result = c_make_int(context,
                             (left.number.integer - right.number.integer) / stride_of(&left.value));
        return true;
    }
    const struct operand *pointer = is_pointer(&left.value) ? &left : &right;
    const struct operand *count = pointer == &left ? &right : &left;
    if (is_pointer(&count->value) || count->number.is_real ||
        !(operation == '+' || (operation == '-' && pointer == &left))) {
        return refuse(pointer->value.type, "must be cast for this arithmetic", error);
    }
    int64_t distance = (uint16_t)count->number.integer * stride_of(&pointer->value);
    *result = make_integer(context, pointer->value.type,
                           pointer->number.integer + (operation == '+' ? distance : -distance));
    result->space = pointer->value.space;
    return true;
}

static bool calculate(struct c_context *context, struct text_span operation, struct operand left,
                      struct operand right, struct c_value *result, struct error *error)
{
    char sign = *operation.start;
    const struct c_type *type = common_type(left.value.type, right.value.type);
    struct c_number first = as_type(context, type, left.number);
    struct c_number second = as_type(context, type, right.number);
    if (is_comparison(operation)) {
        *result = c_make_int(context, compare(operation, type, first, second));
        return true;
    }
    if (is_pointer(&left.value) || is_pointer(&right.value)) {
        return calculate_pointer(context, sign, left, right, result, error);
    }
    if (first.is_real && !strchr("+-*/", sign)) {
        return refuse(type, "is not an integer", error);
    }
    if (strchr("/%", sign) && second.integer == 0 && second.real == 0 && !context->is_checking) {
        return error_set(error, "division by zero");
    }
    if (strchr("<>", sign)) {
        type = promoted(left.value.type);
        first = left.number;
    }
    if (first.is_real) {
        first.real =
            calculate_real(sign, first.real, second.real != 0 || sign != '/' ? second.real : 1);
    } else {
        first.integer = (int64_t)calculate_integer(sign, type->is_signed, (uint64_t)first.integer,
                                                   (uint64_t)second.integer);
    }
    *result = c_value_of_number(context, type, first);
    return true;
}

static bool repeat(struct c_context *context, struct c_value *first, struct operand count,
                   struct error *error)
{
    if (first->storage != C_VALUE_IN_MEMORY || first->bit_size > 0) {
        return error_set(error, "only a value in memory can be extended with '@'");
    }
    int64_t length = context->is_checking ? MAX_OF(count.number.integer, 1) : count.number.integer;
    first->type = c_make_array(context, first->type, length, error);
    return first->type;
}

bool c_apply_binary(struct c_context *context, struct text_span operation, struct c_value *left,
                    struct c_value right, struct error *error)
{
    struct operand first = {*left};
    struct operand second = {right};
    if (!read_scalar(context, &second.value, &second.number, error)) {
        return false;
    }
    if (text_is(operation, "@")) {
        return repeat(context, left, second, error);
    }
    bool is_subscript = text_is(operation, "[");
    const struct c_type *type = c_type_resolve(left->type);
    if (is_subscript && type->kind == C_TYPE_ARRAY && left->storage != C_VALUE_IN_MEMORY) {
        if ((uint64_t)second.number.integer >= type->count) {
            return refuse(type, "has no such element", error);
        }
        bool is_loaded = c_value_load(context, left, error);
        *left = c_value_element(left, second.number.integer);
        return is_loaded;
    }
    return read_scalar(context, &first.value, &first.number, error) &&
           calculate(context, is_subscript ? text_span_of("+") : operation, first, second, left,
                     error) &&
           (!is_subscript || dereference(context, left, error));
}

bool c_test(struct c_context *context, struct c_value value, bool *is_true, struct error *error)
{
    struct c_number number = {0};
    bool is_read = read_scalar(context, &value, &number, error);
    *is_true = number.integer != 0 || number.real != 0;
    return is_read;
}

bool c_apply_unary(struct c_context *context, char sign, struct c_value *value, struct error *error)
{
    struct c_value operand = *value;
    bool is_true;
    switch (sign) {
    case '&':
        return point_to(context, value->type, value, error);
    case '*':
        return dereference(context, value, error);
    case '!':
        if (!c_test(context, operand, &is_true, error)) {
            return false;
        }
        *value = c_make_int(context, !is_true);
        return true;
    default:
        /* -a is 0 - a, and ~a is -1 ^ a. */
        *value = c_make_int(context, sign == '~' ? -1 : 0);
        return c_apply_binary(context, (struct text_span){sign == '~' ? "^" : &sign, 1}, value,
                              operand, error);
    }
}

/* Members and conversions */

static bool is_record(const struct c_value *value)
{
    return c_value_kind(value) == C_TYPE_STRUCT || c_value_kind(value) == C_TYPE_UNION;
}

/* The members of a member that has no name count as the record's own. */
static bool find_member(const struct c_value *record, struct text_span name, struct c_value *found)
{
    const struct c_type *type = c_type_resolve(record->type);
    for (size_t i = 0; i < type->members.count; i++) {
        const struct c_member *member = &type->members.items[i];
        const struct c_value part = c_value_member(record, member);
        if (text_equals(name, text_span_of(member->name))) {
            *found = part;
            return true;
        }
        if (!*member->name && is_record(&part) && find_member(&part, name, found)) {
            return true;
        }
    }
    return false;
}

bool c_apply_member(struct c_context *context, struct text_span name, struct c_value *value,
                    struct error *error)
{
    bool is_indirect = is_pointer(value) || c_value_kind(value) == C_TYPE_ARRAY;
    if (is_indirect && !dereference(context, value, error)) {
        return false;
    }
    if (!is_record(value) || c_type_resolve(value->type)->is_incomplete) {
        return refuse(value->type, "has no members that are known", error);
    }
    if (value->storage == C_VALUE_IN_REGISTER && !c_value_load(context, value, error)) {
        return false;
    }
    const struct c_value record = *value;
    if (find_member(&record, name, value)) {
        return true;
    }
    struct error problem;
    error_format(&problem, "has no member named '%.*s'", (int)MIN_OF(name.length, 100), name.start);
    return refuse(record.type, problem.message, error);
}

/* Each source file has its own copy of a struct's type. */
static bool are_alike(const struct c_type *left, const struct c_type *right)
{
    return left->kind == right->kind && left->size == right->size &&
           strcmp(left->name, right->name) == 0;
}

bool c_convert(struct c_context *context, const struct c_type *type, struct c_value *value,
               struct error *error)
{
    const struct c_type *wanted = c_type_resolve(type);
    const struct c_type *given = c_type_resolve(value->type);
    if (c_type_is_scalar(type)) {
        struct c_number number;
        if (!read_scalar(context, value, &number, error)) {
            return false;
        }
        struct space space = value->space;
        *value = c_value_of_number(context, type, number);
        value->space = space;
        return true;
    }
    /* A short array is padded with zeroes. A string that just fills an array loses its own zero. */
    bool is_string = value->storage == C_VALUE_COMPUTED && given->target == &c_basic_char;
    bool fits = wanted->kind == C_TYPE_ARRAY && given->kind == C_TYPE_ARRAY &&
                wanted->target->size == given->target->size &&
                given->size <= wanted->size + is_string;
    if (!fits && !are_alike(wanted, given)) {
        return refuse(value->type, "cannot be converted to that type", error);
    }
    if (!c_value_load(context, value, error)) {
        return false;
    }
    value->bytes = memcpy(c_context_allocate(context, type->size), value->bytes,
                          MIN_OF(given->size, type->size));
    value->type = type;
    return true;
}
