#include "server/rpc/c_json.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/debug/c/operators.h"
#include "core/debug/c/print.h"
#include "core/debug/c/result.h"
#include "core/symbols/c/c_type_name.h"
#include "server/rpc/stop_json.h"

const char *const language_names[] = {"asm", "c", "auto", NULL};

const struct field c_variable_fields[] = {
    {"name", FIELD_STRING, "of the variable, the member or the element"},
    {"kind", FIELD_STRING, "of a variable: argument, local, static or global"},
    C_VALUE_FIELD_ROWS,
    {"value", FIELD_NUMBER, "of a number or a pointer"},
    {"size", FIELD_INTEGER, "in bytes, if it is in memory"},
    {"space", FIELD_STRING, "of its address and of what it points to, unless the CPU's"},
    {0},
};

enum language call_language(const struct call *call, enum language fallback)
{
    return (enum language)(
        LANGUAGE_ASM + call_choice(call, "language", language_names, (int)fallback - LANGUAGE_ASM));
}

struct member_names {
    const char **items;
    size_t count;
    size_t capacity;
};

static bool is_record(const struct c_type *type)
{
    return type->kind == C_TYPE_STRUCT || type->kind == C_TYPE_UNION;
}

/* The members of a member that has no name count as the record's own. */
static void list_members(const struct c_type *type, struct member_names *names)
{
    type = c_type_resolve(type);
    for (size_t i = 0; is_record(type) && i < type->members.count; i++) {
        const struct c_member *member = &type->members.items[i];
        if (*member->name) {
            ARRAY_PUSH(names, member->name);
        } else {
            list_members(member->type, names);
        }
    }
}

/* A pointer has the members of the record that it points to. Any other target is its part "". */
static struct member_names named_parts(struct c_context *context, const struct c_value *value)
{
    struct member_names names = {0};
    const struct c_type *type = c_type_resolve(value->type);
    bool is_followed = false;
    if (type->kind == C_TYPE_POINTER && c_test(context, *value, &is_followed, NULL) &&
        is_followed) {
        type = c_type_resolve(type->target);
    }
    list_members(type, &names);
    if (is_followed && !is_record(type) && type->size > 0) {
        ARRAY_PUSH(&names, "");
    }
    return names;
}

static size_t element_count(const struct c_value *value)
{
    const struct c_type *type = c_type_resolve(value->type);
    return type->kind == C_TYPE_ARRAY && type->size > 0 ? type->count : 0;
}

void c_json_add_text(struct c_context *context, const struct c_value *value, cJSON *into)
{
    struct buffer text = {0};
    c_type_write_name(value->type, "", &text);
    cJSON_AddStringToObject(into, "type", buffer_text(&text));
    buffer_truncate(&text, 0);
    c_print(context, *value, &text);
    cJSON_AddStringToObject(into, "text", buffer_text(&text));
    buffer_free(&text);
}

static void add_count(cJSON *into, const char *name, size_t count)
{
    if (count > 0) {
        json_add_integer(into, name, (int64_t)count);
    }
}

void c_json_add_value(struct c_context *context, const struct c_value *value,
                      const char *expression, cJSON *into)
{
    c_json_add_text(context, value, into);
    json_add_text(into, "expression", expression);
    if (value->storage == C_VALUE_ABSENT) {
        return;
    }
    struct c_number number;
    if (c_type_is_scalar(value->type) && c_value_number(context, value, &number, NULL) &&
        isfinite(number.real)) {
        cJSON_AddItemToObject(into, "value",
                              number.is_real ? cJSON_CreateNumber(number.real)
                                             : json_integer(number.integer));
    }
    if (value->storage == C_VALUE_IN_MEMORY) {
        json_add_integer(into, "address", value->address);
        json_add_integer(into, "size", (int64_t)c_value_size(value));
    }
    if (c_value_kind(value) == C_TYPE_POINTER) {
        cJSON_AddTrueToObject(into, "pointer");
    }
    space_to_json(&value->space, into);
    struct member_names names = named_parts(context, value);
    add_count(into, "members", names.count);
    add_count(into, "elements", element_count(value));
    free(names.items);
}

/* Returns the expression in a form that `.`, `->` or `[` can follow. The caller frees it. */
static char *as_operand(const char *expression)
{
    const char *at = expression;
    while (*at && (isalnum((uint8_t)*at) || strchr("_.[]$:", *at) || strncmp(at, "->", 2) == 0)) {
        at += *at == '-' ? 2 : 1;
    }
    return alloc_format(*at ? "(%s)" : "%s", expression);
}

/* Takes over `name` and `expression`. */
static void append_part(struct c_context *context, const struct c_value *part, char *name,
                        char *expression, cJSON *list)
{
    cJSON *row = json_append_object(list);
    cJSON_AddStringToObject(row, "name", name);
    c_json_add_value(context, part, expression, row);
    free(name);
    free(expression);
}

void c_json_append_parts(struct c_context *context, const struct c_value *value,
                         const char *expression, size_t first, size_t count, cJSON *list)
{
    struct member_names names = named_parts(context, value);
    const char *joint = c_value_kind(value) == C_TYPE_POINTER ? "->" : ".";
    char *whole = as_operand(expression);
    for (size_t i = first; i < names.count + element_count(value) && i - first < count; i++) {
        struct c_value part = *value;
        const char *member = i < names.count ? names.items[i] : NULL;
        if (!member) {
            part = c_value_element(value, (int64_t)i);
            append_part(context, &part, alloc_format("[%zu]", i), alloc_format("%s[%zu]", whole, i),
                        list);
        } else if (!*member && c_apply_unary(context, '*', &part, NULL)) {
            append_part(context, &part, alloc_format("*%s", whole), alloc_format("*%s", whole),
                        list);
        } else if (c_apply_member(context, text_span_of(member), &part, NULL)) {
            append_part(context, &part, alloc_string(member),
                        alloc_format("%s%s%s", whole, joint, member), list);
        }
    }
    free(whole);
    free(names.items);
}

void c_json_add_returned(struct session *session, const struct stop *stop, cJSON *into)
{
    const struct c_function *function = c_result_function(session, stop);
    if (!function) {
        return;
    }
    struct c_context context =
        c_context_open(&(struct expression_scope){session, {.cpu = stop->cpu}});
    struct c_value value;
    if (c_result_read(&context, function, &value)) {
        cJSON *row = cJSON_AddObjectToObject(into, "returned");
        cJSON_AddStringToObject(row, "name", function->name);
        c_json_add_value(&context, &value, "$result", row);
    }
    c_context_close(&context);
}
