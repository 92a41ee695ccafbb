/* Spells a C type as gdb does. */
#pragma once

#include "core/base/buffer.h"
#include "core/symbols/c/c_types.h"

/*
 * Appends a declaration of `name`, such as "char *names[2]". If `name` is "", that is the type
 * alone: "char *[2]", "int (*)(int)", "struct point". Raw bytes go by the name that was declared.
 */
void c_type_write_name(const struct c_type *type, const char *name, struct buffer *text);

/* The type's name, kept in the pool. */
const char *c_types_spell(struct c_types *types, const struct c_type *type);

/* gdb's name for one of gcc's, such as "unsigned long" for "long unsigned int"; or else `name`. */
const char *c_basic_type_name(const char *name);
