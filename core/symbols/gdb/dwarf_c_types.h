/* Describes C types in DWARF. A unit gets only those that its entries refer to. */
#pragma once

#include "core/symbols/c/c_model.h"
#include "core/symbols/gdb/dwarf_unit.h"

/* It starts as {unit}. */
struct dwarf_c_types {
    struct dwarf_unit *unit;
    ARRAY_OF(struct dwarf_reference {
        const struct c_type *type;
        size_t place; /* in .debug_info; 0 if the type is wanted only for its name */
    })
    references;
};

/* Gives the latest entry a type, unless that is void. */
void dwarf_c_types_refer(struct dwarf_c_types *types, const struct c_type *type);

/* Writes the types that were referred to and those that `source` declares, and frees `types`. */
void dwarf_c_types_write(struct dwarf_c_types *types, const struct c_unit *source);
