/*
 * Adds one C file that CMOC compiled to a table's model.
 *
 * CMOC has no -g. Its listing gives each variable's place, size and rough type, and the C source
 * gives the layouts of structs, the dimensions of arrays, enums, typedefs and the extents of
 * blocks.
 */
#pragma once

#include "core/symbols/c/c_lines.h"

/* Also corrects the places of the rows. `map` may be NULL. */
void cmoc_read(struct c_rows *rows, const struct map *map, struct symbol_table *table);
