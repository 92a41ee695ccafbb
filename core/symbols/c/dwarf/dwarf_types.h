/* Makes the model's types from DWARF's entries. */
#pragma once

#include "core/symbols/c/c_types.h"
#include "core/symbols/c/dwarf/dwarf_entries.h"

/* It starts as {0} but for `tree` and `types`, and ends with free(by_entry). */
struct dwarf_types {
    struct dwarf_tree *tree;
    struct c_types *types;
    struct c_type **by_entry; /* NULL for an entry that is not a type or a function */
    const struct c_type *none;
    const struct c_type *unknown;
};

/* Makes and finishes a type for every entry that describes one, and for every function. */
void dwarf_types_read(struct dwarf_types *types);

/* The type that an entry's DW_AT_type refers to. It is void if the entry has none. */
const struct c_type *dwarf_type_of(struct dwarf_types *types, const struct dwarf_entry *entry);

/* An entry's name, kept in the pool. */
const char *dwarf_name_of(struct dwarf_types *types, const struct dwarf_entry *entry);
