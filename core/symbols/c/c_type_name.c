#include "core/symbols/c/c_type_name.h"

#include <ctype.h>
#include <string.h>

static bool is_qualifier(const struct c_type *type)
{
    return type->kind == C_TYPE_CONST || type->kind == C_TYPE_VOLATILE;
}

/* A type without its qualifiers, and those qualifiers. */
struct qualified {
    const struct c_type *type;
    bool is_const;
    bool is_volatile;
};

static struct qualified unqualify(struct qualified from)
{
    for (; is_qualifier(from.type); from.type = from.type->target) {
        from.is_const |= from.type->kind == C_TYPE_CONST;
        from.is_volatile |= from.type->kind == C_TYPE_VOLATILE;
    }
    return from;
}

static const char *qualifier_words(struct qualified qualified)
{
    static const char *const words[] = {"", "const", "volatile", "const volatile"};
    return words[qualified.is_const + 2 * qualified.is_volatile];
}

static bool needs_brackets(const struct c_type *pointer)
{
    enum c_type_kind kind = unqualify((struct qualified){pointer->target}).type->kind;
    return kind == C_TYPE_ARRAY || kind == C_TYPE_FUNCTION;
}

static void separate_words(struct buffer *text)
{
    int last = text->bytes[text->size - 1];
    if (isalnum(last) || last == '_' || last == '}' || last == '>') {
        buffer_append_byte(text, ' ');
    }
}

static void write_base(const struct c_type *type, struct buffer *text)
{
    static const char *const keywords[C_TYPE_VOLATILE + 1] = {
        [C_TYPE_STRUCT] = "struct", [C_TYPE_UNION] = "union", [C_TYPE_ENUM] = "enum"};
    if (keywords[type->kind]) {
        buffer_printf(text, "%s %s", keywords[type->kind], *type->name ? type->name : "{...}");
    } else if (type->kind == C_TYPE_VOID) {
        buffer_append_text(text, "void");
    } else {
        buffer_append_text(text, *type->name ? type->name : "<unknown type>");
    }
}

/* Writes what comes before the declared name. An array passes its qualifiers to its elements. */
static void write_prefix(struct qualified from, struct buffer *text)
{
    from = unqualify(from);
    const struct c_type *type = from.type;
    const char *qualifiers = qualifier_words(from);
    if (type->kind == C_TYPE_ARRAY || type->kind == C_TYPE_FUNCTION) {
        from.type = type->target;
        write_prefix(from, text);
    } else if (type->kind == C_TYPE_POINTER) {
        write_prefix((struct qualified){type->target}, text);
        separate_words(text);
        buffer_printf(text, "%s*%s%s", needs_brackets(type) ? "(" : "", *qualifiers ? " " : "",
                      qualifiers);
    } else {
        buffer_printf(text, "%s%s", qualifiers, *qualifiers ? " " : "");
        write_base(type, text);
    }
}

static void write_parameters(const struct c_type *function, struct buffer *text)
{
    buffer_append_byte(text, '(');
    for (size_t i = 0; i < function->members.count; i++) {
        buffer_append_text(text, i > 0 ? ", " : "");
        c_type_write_name(function->members.items[i].type, "", text);
    }
    if (function->members.count == 0) {
        buffer_append_text(text, function->is_variadic ? ")" : "void)");
    } else {
        buffer_append_text(text, function->is_variadic ? ", ...)" : ")");
    }
}

static void write_suffix(const struct c_type *type, struct buffer *text)
{
    type = unqualify((struct qualified){type}).type;
    if (type->kind == C_TYPE_POINTER) {
        buffer_append_text(text, needs_brackets(type) ? ")" : "");
    } else if (type->kind == C_TYPE_FUNCTION) {
        write_parameters(type, text);
    } else if (type->kind == C_TYPE_ARRAY && type->count > 0) {
        buffer_printf(text, "[%u]", type->count);
    } else if (type->kind == C_TYPE_ARRAY) {
        buffer_append_text(text, "[]");
    } else {
        return;
    }
    write_suffix(type->target, text);
}

void c_type_write_name(const struct c_type *type, const char *name, struct buffer *text)
{
    write_prefix((struct qualified){type}, text);
    struct buffer rest = {0};
    buffer_append_text(&rest, name);
    write_suffix(type, &rest);
    if (rest.size > 0 && *rest.bytes != ')') {
        separate_words(text);
    }
    buffer_append_text(text, buffer_text(&rest));
    buffer_free(&rest);
}

const char *c_basic_type_name(const char *name)
{
    static const char *const names[][2] = {
        {"short int", "short"},         {"short unsigned int", "unsigned short"},
        {"long int", "long"},           {"long unsigned int", "unsigned long"},
        {"long long int", "long long"}, {"long long unsigned int", "unsigned long long"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i][0]) == 0) {
            return names[i][1];
        }
    }
    return name;
}

const char *c_types_spell(struct c_types *types, const struct c_type *type)
{
    struct buffer text = {0};
    c_type_write_name(type, "", &text);
    const char *name = c_types_keep_name(types, text_span_of(buffer_text(&text)));
    buffer_free(&text);
    return name;
}
