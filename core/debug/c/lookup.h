/* What the names in a C expression stand for, in a context's frame. */
#pragma once

#include "core/debug/c/value.h"

/* `table` has the variable. If it is a local or a parameter, it must belong to the frame. */
bool c_lookup_variable(struct c_context *context, const struct symbol_table *table,
                       const struct c_variable *variable, struct c_value *value,
                       struct error *error);

/*
 * Looks for a local, a global, a function and an enum's constant, in that order. A name that C does
 * not have may still be one of the assembler's symbols.
 */
bool c_lookup_name(struct c_context *context, const char *name, struct c_value *value,
                   struct error *error);

/* Returns the variable that a name alone stands for, or NULL. */
const struct c_variable *c_lookup_find(const struct c_context *context, const char *name);

/* Looks in one source file, or among the variables of the innermost call of one function. */
bool c_lookup_scoped(struct c_context *context, const char *scope, const char *name,
                     struct c_value *value, struct error *error);

/* What follows a `$`: a register, `result`, or a name such as `cycles` from expression.h. */
bool c_lookup_register(struct c_context *context, const char *name, struct c_value *value,
                       struct error *error);

/* A global, a static variable or a function, and how far into it an address is. */
struct c_label {
    const char *name;
    uint16_t offset;
};

bool c_lookup_address(struct c_context *context, const struct space *space, uint16_t address,
                      struct c_label *label);

/* Finds a typedef, struct, union or enum, or returns NULL. */
const struct c_type *c_lookup_type(const struct c_context *context, enum c_type_kind kind,
                                   const char *name);

/* Whether a name is a typedef's, and is not hidden by a variable's. */
bool c_lookup_is_type(const struct c_context *context, const char *name);
