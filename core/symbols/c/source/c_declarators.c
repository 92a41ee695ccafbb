#include "core/symbols/c/source/c_declarators.h"

#include "core/symbols/c/source/c_tagged_types.h"
#include "core/symbols/c/source/pp_constant.h"

enum specifier {
    IS_VOID = 1 << 0,
    IS_CHAR = 1 << 1,
    IS_SHORT = 1 << 2,
    IS_INT = 1 << 3,
    IS_LONG = 1 << 4,
    IS_FLOAT = 1 << 5,
    IS_DOUBLE = 1 << 6,
    IS_SIGNED = 1 << 7,
    IS_UNSIGNED = 1 << 8,
    IS_TAGGED = 1 << 9,
    NAMES_TYPE = (1 << 10) - 1,
    IS_CONST = 1 << 10,
    IS_VOLATILE = 1 << 11,
    IS_TYPEDEF = 1 << 12,
    IS_EXTERN = 1 << 13,
    IS_STATIC = 1 << 14,
    IS_REGISTER = 1 << 15,
    IS_IGNORED = 1 << 16,
};

/* The last few are CMOC's own. */
static const struct keyword {
    const char *text;
    enum specifier specifier;
} keywords[] = {
    {"void", IS_VOID},         {"char", IS_CHAR},         {"short", IS_SHORT},
    {"int", IS_INT},           {"long", IS_LONG},         {"float", IS_FLOAT},
    {"double", IS_DOUBLE},     {"signed", IS_SIGNED},     {"unsigned", IS_UNSIGNED},
    {"struct", IS_TAGGED},     {"union", IS_TAGGED},      {"enum", IS_TAGGED},
    {"const", IS_CONST},       {"volatile", IS_VOLATILE}, {"typedef", IS_TYPEDEF},
    {"extern", IS_EXTERN},     {"static", IS_STATIC},     {"register", IS_REGISTER},
    {"auto", IS_IGNORED},      {"asm", IS_IGNORED},       {"interrupt", IS_IGNORED},
    {"__norts__", IS_IGNORED}, {"__gcccall", IS_IGNORED}, {"_CMOC_fpir_", IS_IGNORED},
};

static unsigned specifier_of(const struct pp_token *token)
{
    for (size_t i = 0; i < COUNT_OF(keywords) && token->kind == PP_NAME; i++) {
        if (pp_is(token, keywords[i].text)) {
            return keywords[i].specifier;
        }
    }
    return 0;
}

static bool names_type(const struct c_parser *parser, const struct pp_token *token)
{
    return specifier_of(token) || c_parser_look_up(parser, token, false).meaning == C_MEANS_TYPE;
}

/* An undeclared name before a declarator must be a typedef from a header that was not found. */
static bool is_unknown_typedef(const struct c_parser *parser, const struct pp_token *token)
{
    if (token->kind != PP_NAME ||
        c_parser_look_up(parser, token, false).meaning != C_MEANS_NOTHING) {
        return false;
    }
    return token[1].kind == PP_NAME || pp_is(token + 1, "*") ||
           (parser->scope == 0 && pp_is(token + 1, "(") && pp_is(token + 2, "*"));
}

bool c_parser_at_declaration(const struct c_parser *parser)
{
    return names_type(parser, parser->next) || is_unknown_typedef(parser, parser->next);
}

static enum c_basic_type basic_type(unsigned seen)
{
    int is_unsigned = (seen & IS_UNSIGNED) != 0;
    if (seen & (IS_FLOAT | IS_DOUBLE)) {
        return seen & (IS_DOUBLE | IS_LONG) ? C_BASIC_DOUBLE : C_BASIC_FLOAT;
    }
    if (seen & IS_CHAR) {
        return seen & (IS_SIGNED | IS_UNSIGNED) ? C_BASIC_SIGNED_CHAR + is_unsigned : C_BASIC_CHAR;
    }
    if (seen & IS_VOID) {
        return C_BASIC_VOID;
    }
    return (seen & IS_LONG    ? C_BASIC_LONG
            : seen & IS_SHORT ? C_BASIC_SHORT
                              : C_BASIC_INT) +
           is_unsigned;
}

static struct c_type *qualify(struct c_parser *parser, struct c_type *type, unsigned seen)
{
    if (seen & IS_VOLATILE) {
        type = c_types_add(parser->source->types, (struct c_type){C_TYPE_VOLATILE, .target = type});
    }
    if (seen & IS_CONST) {
        type = c_types_add(parser->source->types, (struct c_type){C_TYPE_CONST, .target = type});
    }
    return type;
}

static struct c_type *read_typedef_name(struct c_parser *parser)
{
    struct c_types *types = parser->source->types;
    struct c_binding binding = c_parser_look_up(parser, parser->next, false);
    if (binding.meaning == C_MEANS_TYPE) {
        parser->next++;
        return binding.type;
    }
    if (!is_unknown_typedef(parser, parser->next)) {
        return NULL;
    }
    const char *name = c_types_keep_name(types, pp_take(&parser->next)->text);
    return c_types_add(types, (struct c_type){C_TYPE_RAW, name});
}

/* CMOC accepts `unsigned byte`, where `byte` is a typedef. */
static bool is_typedef_after_sign(const struct c_parser *parser, unsigned seen)
{
    unsigned sign = seen & (IS_SIGNED | IS_UNSIGNED);
    return sign != 0 && (seen & NAMES_TYPE) == sign &&
           c_parser_look_up(parser, parser->next, false).meaning == C_MEANS_TYPE &&
           (parser->next[1].kind == PP_NAME || pp_is(parser->next + 1, "*"));
}

struct c_specifiers c_parser_read_specifiers(struct c_parser *parser)
{
    unsigned seen = 0;
    struct c_type *named = NULL;
    for (;;) {
        unsigned specifier = specifier_of(parser->next);
        seen |= specifier;
        if (specifier == IS_TAGGED) {
            named = c_parser_read_tagged_type(parser);
        } else if (specifier) {
            parser->next++;
        } else if (is_typedef_after_sign(parser, seen)) {
            uint32_t size = c_type_resolve(read_typedef_name(parser))->size;
            seen |= size == 1 ? IS_CHAR : size == 2 ? IS_INT : IS_LONG;
        } else if (named || (seen & NAMES_TYPE)) {
            break;
        } else {
            named = read_typedef_name(parser);
            if (!named) {
                break;
            }
        }
    }
    /* An unknown name before a basic type is not a typedef, but a macro such as EXTERN. */
    bool is_basic = !named || (seen & NAMES_TYPE & ~IS_TAGGED);
    struct c_type *type = is_basic ? parser->source->basic[basic_type(seen)] : named;
    return (struct c_specifiers){qualify(parser, type, seen),
                                 named || (seen & NAMES_TYPE),
                                 seen & IS_TYPEDEF,
                                 seen & IS_EXTERN,
                                 seen & IS_STATIC,
                                 seen & IS_REGISTER};
}

struct c_type *c_parser_parameter_type(struct c_parser *parser, struct c_type *declared)
{
    const struct c_type *type = c_type_resolve(declared);
    if (type->kind != C_TYPE_ARRAY && type->kind != C_TYPE_FUNCTION) {
        return declared;
    }
    return c_types_add_pointer(parser->source->types,
                               type->kind == C_TYPE_ARRAY ? type->target : declared);
}

static void read_parameter(struct c_parser *parser, struct c_type *function,
                           struct c_source_function *parameters)
{
    struct c_specifiers specifiers = c_parser_read_specifiers(parser);
    struct c_declarator declarator = c_parser_read_declarator(parser, specifiers.type, NULL);
    struct c_type *type = c_parser_parameter_type(parser, declarator.type);
    if (!specifiers.has_type && !declarator.name) {
        c_parser_fail(parser, "a parameter");
    } else if (c_type_resolve(type)->kind != C_TYPE_VOID) {
        ARRAY_PUSH(&function->members, (struct c_member){"", type});
    }
    if (parameters && declarator.name) {
        ARRAY_PUSH(&parameters->variables,
                   (struct c_source_variable){declarator.name, type, parser->next->line,
                                              .is_parameter = true,
                                              .is_register = specifiers.is_register});
    }
}

/* The opening bracket has been taken. An empty list says nothing about the parameters. */
static struct c_type *read_parameters(struct c_parser *parser, struct c_source_function *parameters)
{
    struct c_type *function =
        c_types_add(parser->source->types, (struct c_type){C_TYPE_FUNCTION, .is_variadic = true});
    if (pp_accept(&parser->next, ")")) {
        return function;
    }
    do {
        function->is_variadic = pp_accept(&parser->next, "...");
        if (!function->is_variadic) {
            read_parameter(parser, function, parameters);
        }
    } while (pp_accept(&parser->next, ","));
    c_parser_expect(parser, ")");
    return function;
}

static struct c_type *read_suffixes(struct c_parser *parser, struct c_type *base,
                                    struct c_source_function *parameters)
{
    if (!pp_is_any(parser->next, "([") || !c_parser_descend(parser)) {
        return base;
    }
    struct c_type *type = NULL;
    if (pp_is(pp_take(&parser->next), "(")) {
        type = read_parameters(parser, parameters);
        type->target = read_suffixes(parser, base, NULL);
    } else {
        int64_t count = 0;
        bool is_known = pp_is(parser->next, "]") || (c_parser_read_constant(parser, "]", &count) &&
                                                     count >= 0 && count <= C_TYPE_MAX_SIZE);
        c_parser_expect(parser, "]");
        const struct c_type *element = read_suffixes(parser, base, NULL);
        type = c_types_add_array(parser->source->types, element, is_known ? (uint32_t)count : 0);
        type->is_incomplete = !is_known || c_type_resolve(element)->size == 0;
    }
    parser->depth--;
    return type;
}

static bool starts_inner_declarator(const struct c_parser *parser)
{
    const struct pp_token *token = parser->next;
    return pp_is(token, "(") && (pp_is_any(token + 1, "*(") ||
                                 (token[1].kind == PP_NAME && !names_type(parser, token + 1)));
}

struct c_declarator c_parser_read_declarator(struct c_parser *parser, struct c_type *base,
                                             struct c_source_function *parameters)
{
    struct c_declarator declarator = {.type = base};
    if (!c_parser_descend(parser)) {
        return declarator;
    }
    if (pp_accept(&parser->next, "*")) {
        unsigned seen = 0;
        while (specifier_of(parser->next) & (IS_CONST | IS_VOLATILE)) {
            seen |= specifier_of(pp_take(&parser->next));
        }
        struct c_type *pointer = c_types_add_pointer(parser->source->types, base);
        declarator = c_parser_read_declarator(parser, qualify(parser, pointer, seen), parameters);
    } else if (starts_inner_declarator(parser)) {
        /* In `(*name)[3]`, what follows the brackets applies to the type first. */
        const struct pp_token *inner = parser->next + 1;
        c_parser_skip_brackets(parser);
        bool is_only_name = parser->next == inner + 2;
        struct c_type *outer = read_suffixes(parser, base, is_only_name ? parameters : NULL);
        const struct pp_token *after = parser->next;
        parser->next = parser->has_failed ? after : inner;
        declarator = c_parser_read_declarator(parser, outer, parameters);
        c_parser_expect(parser, ")");
        parser->next = parser->has_failed ? parser->next : after;
    } else {
        if (parser->next->kind == PP_NAME && !specifier_of(parser->next)) {
            declarator.name = pp_take(&parser->next);
        }
        declarator.type = read_suffixes(parser, base, parameters);
    }
    parser->depth--;
    return declarator;
}

/* Takes "(TYPE)" if that comes next. */
static const struct c_type *read_type_in_brackets(struct c_parser *parser)
{
    if (!pp_is(parser->next, "(") || !names_type(parser, parser->next + 1)) {
        return NULL;
    }
    parser->next++;
    struct c_type *base = c_parser_read_specifiers(parser).type;
    const struct c_type *type = c_parser_read_declarator(parser, base, NULL).type;
    c_parser_expect(parser, ")");
    return c_type_resolve(type);
}

/* The size of a string, or of a variable with any `*` before it and any subscripts after it. */
static uint32_t read_size_of_value(struct c_parser *parser)
{
    bool has_brackets = pp_accept(&parser->next, "(");
    size_t steps = pp_accept(&parser->next, "*");
    const struct pp_token *operand = pp_take(&parser->next);
    const struct c_type *type = c_parser_look_up(parser, operand, false).type;
    for (; pp_is(parser->next, "["); steps++) {
        c_parser_skip_brackets(parser);
    }
    for (; type && steps > 0; steps--) {
        type = c_type_resolve(type)->target;
    }
    if (has_brackets && !pp_accept(&parser->next, ")")) {
        return 0;
    }
    return operand->kind == PP_STRING ? pp_string_length(operand) + 1
           : type                     ? c_type_resolve(type)->size
                                      : 0;
}

static int64_t convert(int64_t value, const struct c_type *type)
{
    if (type->kind != C_TYPE_INTEGER) {
        return value;
    }
    int64_t range = INT64_C(1) << 8 * type->size;
    value &= range - 1;
    return type->is_signed && value >= range / 2 ? value - range : value;
}

static bool read_operand(struct pp_evaluator *evaluator, int64_t *value)
{
    struct c_parser *parser = evaluator->context;
    bool is_size = pp_accept(&parser->next, "sizeof");
    const struct c_type *type = read_type_in_brackets(parser);
    if (is_size) {
        *value = type ? type->size : read_size_of_value(parser);
        evaluator->has_failed |= *value == 0;
        return true;
    }
    if (type) {
        *value = convert(pp_evaluate_unary(evaluator), type);
        return true;
    }
    struct c_binding binding = c_parser_look_up(parser, parser->next, false);
    *value = binding.value;
    parser->next += binding.meaning == C_MEANS_CONSTANT;
    return binding.meaning == C_MEANS_CONSTANT;
}

bool c_parser_read_constant(struct c_parser *parser, const char *ends, int64_t *value)
{
    const struct pp_token *start = parser->next;
    c_parser_skip_until(parser, ends);
    const struct pp_token *end = parser->next;
    if (parser->has_failed) {
        return false;
    }
    parser->next = start;
    struct pp_evaluator evaluator = {&parser->next, parser, read_operand, parser->depth / 2};
    bool is_known = pp_evaluate(&evaluator, value) && parser->next == end;
    parser->next = parser->has_failed ? parser->next : end;
    return is_known;
}
