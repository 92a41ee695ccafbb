#include "core/debug/c/evaluate.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/c/lookup.h"
#include "core/debug/c/operators.h"
#include "core/debug/c/syntax.h"

static bool evaluate(struct c_context *context, const struct c_node *node, struct c_value *value,
                     struct error *error);

static const char *name_of(struct c_context *context, const struct c_node *node)
{
    return c_types_keep_name(&context->types, node->token.text);
}

/* Finds only the type, if `is_skipped`. */
static bool evaluate_unless(struct c_context *context, bool is_skipped, const struct c_node *node,
                            struct c_value *value, struct error *error)
{
    bool was_checking = context->is_checking;
    context->is_checking |= is_skipped;
    bool ok = evaluate(context, node, value, error);
    context->is_checking = was_checking;
    return ok;
}

/* Types */

static const struct c_type *basic_type(unsigned keywords)
{
    if (keywords & KEYWORD_VOID) {
        return &c_basic_void;
    }
    if (keywords & (KEYWORD_FLOAT | KEYWORD_DOUBLE)) {
        return keywords & KEYWORD_FLOAT ? &c_basic_float : &c_basic_double;
    }
    unsigned size = keywords & KEYWORD_CHAR ? 1 : keywords & KEYWORD_LONG ? 4 : 2;
    return keywords == KEYWORD_CHAR ? &c_basic_char
                                    : c_basic_integer(size, !(keywords & KEYWORD_UNSIGNED));
}

/* Compilers differ on the sign of `char` and on the form of `float`, so the program's own win. */
static const struct c_type *own_basic_type(const struct c_context *context, unsigned keywords)
{
    const struct c_type *usual = basic_type(keywords);
    bool may_differ = usual == &c_basic_char || usual->kind == C_TYPE_FLOAT;
    const struct symbol_table *table = may_differ ? context->site.table : NULL;
    const struct c_types *types = table ? &symbols_c_model(table)->types : NULL;
    for (size_t i = 0; types && i < types->all.count; i++) {
        const struct c_type *type = types->all.items[i];
        if (type->kind == usual->kind && strcmp(type->name, usual->name) == 0) {
            return type;
        }
    }
    return usual;
}

static const struct c_type *named_type(struct c_context *context, const struct c_node *node,
                                       struct error *error)
{
    static const struct {
        unsigned keyword;
        enum c_type_kind kind;
        const char *word;
    } rows[] = {{KEYWORD_STRUCT, C_TYPE_STRUCT, "struct"},
                {KEYWORD_UNION, C_TYPE_UNION, "union"},
                {KEYWORD_ENUM, C_TYPE_ENUM, "enum"},
                {0, C_TYPE_TYPEDEF, "type"}};
    size_t row = 0;
    while (rows[row].keyword & ~node->keywords) {
        row++;
    }
    const char *name = name_of(context, node);
    const struct c_type *type = c_lookup_type(context, rows[row].kind, name);
    if (!type) {
        error_format(error, "there is no %s named '%.100s'", rows[row].word, name);
    }
    return type;
}

static const struct c_type *make_type(struct c_context *context, const struct c_node *node,
                                      struct error *error)
{
    if (node->kind == NODE_BASIC_TYPE) {
        return own_basic_type(context, node->keywords);
    }
    if (node->kind == NODE_NAMED_TYPE) {
        return named_type(context, node, error);
    }
    const struct c_type *target = make_type(context, node->left, error);
    if (!target) {
        return NULL;
    }
    if (node->kind == NODE_ARRAY_TYPE) {
        return c_make_array(context, target, node->token.integer, error);
    }
    return node->kind == NODE_POINTER_TYPE
               ? c_types_add_pointer(&context->types, target)
               : c_types_add(&context->types, (struct c_type){C_TYPE_FUNCTION, .target = target});
}

/* Operands */

/* A number has the first type that holds it. A decimal one is unsigned only as a last resort. */
static const struct c_type *literal_type(const struct c_token *token)
{
    if (token->is_long || token->integer > UINT16_MAX ||
        (token->integer > INT16_MAX && token->is_decimal && !token->is_unsigned)) {
        return c_basic_integer(4, !token->is_unsigned && token->integer <= INT32_MAX);
    }
    return c_basic_integer(2, !token->is_unsigned && token->integer <= INT16_MAX);
}

static bool make_string(struct c_context *context, struct text_span text, struct c_value *value,
                        struct error *error)
{
    uint8_t *bytes = c_context_allocate(context, text.length + 1);
    int64_t length = 0;
    while (text.length > 0) {
        bytes[length++] = c_token_take_character(&text);
    }
    *value =
        (struct c_value){c_make_array(context, &c_basic_char, length + 1, error), .bytes = bytes};
    return value->type;
}

static bool evaluate_operand(struct c_context *context, const struct c_node *node,
                             struct c_value *value, struct error *error)
{
    const struct c_token *token = &node->token;
    const struct c_number number = {token->kind == TOKEN_REAL, token->integer, token->real};
    switch (token->kind) {
    case TOKEN_NAME:
        return c_lookup_name(context, name_of(context, node), value, error);
    case TOKEN_REGISTER:
        return c_lookup_register(context, name_of(context, node), value, error);
    case TOKEN_STRING:
        return make_string(context, token->text, value, error);
    case TOKEN_CHARACTER:
        *value = c_value_of_number(context, own_basic_type(context, KEYWORD_CHAR), number);
        return true;
    default:
        *value = c_value_of_number(context, number.is_real ? &c_basic_double : literal_type(token),
                                   number);
        return true;
    }
}

/* Operators */

static bool evaluate_logical(struct c_context *context, const struct c_node *node,
                             struct c_value *value, struct error *error)
{
    bool first;
    bool second;
    if (!c_test(context, *value, &first, error)) {
        return false;
    }
    bool is_decided = first == c_token_is(&node->token, "||");
    bool was_checking = context->is_checking;
    context->is_checking |= is_decided;
    bool ok =
        evaluate(context, node->right, value, error) && c_test(context, *value, &second, error);
    context->is_checking = was_checking;
    *value = c_make_int(context, ok && (is_decided ? first : second));
    return ok;
}

static bool evaluate_binary(struct c_context *context, const struct c_node *node,
                            struct c_value *value, struct error *error)
{
    struct c_value right;
    if (!evaluate(context, node->left, value, error)) {
        return false;
    }
    if (c_token_is(&node->token, "&&") || c_token_is(&node->token, "||")) {
        return evaluate_logical(context, node, value, error);
    }
    if (c_token_is(&node->token, ",")) {
        return evaluate(context, node->right, value, error);
    }
    return evaluate(context, node->right, &right, error) &&
           c_apply_binary(context, node->token.text, value, right, error);
}

static bool evaluate_conditional(struct c_context *context, const struct c_node *node,
                                 struct c_value *value, struct error *error)
{
    struct c_value other;
    bool is_true;
    return evaluate(context, node->test, value, error) &&
           c_test(context, *value, &is_true, error) &&
           evaluate_unless(context, true, is_true ? node->right : node->left, &other, error) &&
           evaluate(context, is_true ? node->left : node->right, value, error);
}

/* The result is the target itself, or if `gives_old` its earlier value. */
static bool assign(struct c_context *context, const struct c_node *node, bool gives_old,
                   struct c_value *value, struct error *error)
{
    struct c_value target;
    struct c_value source;
    if (!context->may_assign) {
        return error_set(error, "an assignment is not allowed here; to compare, write ==");
    }
    if (!evaluate(context, node->left, &target, error) ||
        !evaluate(context, node->right, &source, error)) {
        return false;
    }
    *value = target;
    struct text_span operation = {node->token.text.start, node->token.text.length - 1};
    struct c_value result = operation.length > 0 ? target : source;
    return (!gives_old || c_value_load(context, value, error)) &&
           (operation.length == 0 || c_apply_binary(context, operation, &result, source, error)) &&
           c_convert(context, target.type, &result, error) &&
           c_value_store(context, &target, result.bytes, error);
}

static bool evaluate_sizeof(struct c_context *context, const struct c_node *node,
                            struct c_value *value, struct error *error)
{
    const struct c_type *type = NULL;
    if (c_node_is_type(node->left)) {
        type = make_type(context, node->left, error);
    } else if (evaluate_unless(context, true, node->left, value, error)) {
        type = value->type;
    }
    if (type) {
        *value = c_value_of_number(context, c_basic_integer(2, false),
                                   (struct c_number){.integer = type->size});
    }
    return type;
}

static bool evaluate_cast(struct c_context *context, const struct c_node *node,
                          struct c_value *value, struct error *error)
{
    const struct c_type *type = make_type(context, node->left, error);
    if (!type || !evaluate(context, node->right, value, error)) {
        return false;
    }
    /* As in gdb, memory can be seen as a struct or an array. */
    if (!c_type_is_scalar(type) && value->storage == C_VALUE_IN_MEMORY && value->bit_size == 0) {
        value->type = type;
        return true;
    }
    return c_convert(context, type, value, error);
}

static bool evaluate(struct c_context *context, const struct c_node *node, struct c_value *value,
                     struct error *error)
{
    switch (node->kind) {
    case NODE_SCOPED:
        return c_lookup_scoped(context, name_of(context, node->left), name_of(context, node), value,
                               error);
    case NODE_UNARY:
        return evaluate(context, node->left, value, error) &&
               c_apply_unary(context, *node->token.text.start, value, error);
    case NODE_BINARY:
        return evaluate_binary(context, node, value, error);
    case NODE_MEMBER:
        return evaluate(context, node->left, value, error) &&
               c_apply_member(context, node->token.text, value, error);
    case NODE_CONDITIONAL:
        return evaluate_conditional(context, node, value, error);
    case NODE_ASSIGNMENT:
        return assign(context, node, false, value, error);
    case NODE_POSTFIX:
        return assign(context, node->left, true, value, error);
    case NODE_CAST:
        return evaluate_cast(context, node, value, error);
    case NODE_SIZEOF:
        return evaluate_sizeof(context, node, value, error);
    default:
        return evaluate_operand(context, node, value, error);
    }
}

static bool is_type_name(const void *context, struct text_span text)
{
    char *name = alloc_substring(text.start, text.length);
    bool is_type = c_lookup_is_type(context, name);
    free(name);
    return is_type;
}

bool c_evaluate(struct c_context *context, const char *text, struct c_value *value,
                struct error *error)
{
    if (strlen(text) > EXPRESSION_MAX_SIZE) {
        return error_set(error, "the expression is over %d characters long", EXPRESSION_MAX_SIZE);
    }
    struct c_syntax syntax;
    bool ok = c_syntax_parse(text, &(struct c_type_names){context, is_type_name}, &syntax, error) &&
              evaluate(context, syntax.root, value, error);
    c_syntax_free(&syntax);
    return ok;
}
