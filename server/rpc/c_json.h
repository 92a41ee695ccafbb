/* C values and variables, as the results of methods show them. */
#pragma once

#include "core/debug/c/value.h"
#include "server/rpc/method.h"

/* In the order of enum language, from LANGUAGE_ASM on. */
extern const char *const language_names[];

/* clang-format off */
#define LANGUAGE_FIELD(what) \
    {"language", FIELD_STRING, "of " what ": c, asm, or auto for C in a C function and otherwise " \
     "asm (asm, or C if only that makes sense of it)", .choices = language_names}

/* All but `value`, which some results describe in their own way. */
#define C_VALUE_FIELD_ROWS \
    {"type", FIELD_STRING, "in C"}, \
    {"text", FIELD_STRING, "the C value, as gdb would print it"}, \
    {"expression", FIELD_STRING, "the C expression that gives it, in the same frame"}, \
    {"address", FIELD_INTEGER, "of the C value, if it is in memory"}, \
    {"pointer", FIELD_BOOLEAN, "true if it is a pointer"}, \
    {"members", FIELD_INTEGER, "how many named parts it has, or it points to"}, \
    {"elements", FIELD_INTEGER, "how many numbered parts it has"}
/* clang-format on */

/* A named value, with C_VALUE_FIELD_ROWS and the rest of what c_json_add_value() adds. */
extern const struct field c_variable_fields[];

/* The parameter `language`, or `fallback`. */
enum language call_language(const struct call *call, enum language fallback);

/* Adds `type` and `text`. */
void c_json_add_text(struct c_context *context, const struct c_value *value, cJSON *into);

/* Adds C_VALUE_FIELD_ROWS, `value`, `size` and `space`. `expression` may be NULL. */
void c_json_add_value(struct c_context *context, const struct c_value *value,
                      const char *expression, cJSON *into);

/* Appends up to `count` of a value's members or elements, from number `first` on. */
void c_json_append_parts(struct c_context *context, const struct c_value *value,
                         const char *expression, size_t first, size_t count, cJSON *list);

/* Adds `returned`, if the stop has stepped out of a C function that has a result. */
void c_json_add_returned(struct session *session, const struct stop *stop, cJSON *into);
