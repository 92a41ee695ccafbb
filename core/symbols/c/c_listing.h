/* Fills a table's C model from the listings that compilers leave, and from the linker's map. */
#pragma once

#include "core/symbols/c/c_lines.h"

/*
 * Adds the rows' lines of C, functions and variables to `table`, and empties the rows. Whatever is
 * malformed gives a warning and is left out. `map` may be NULL.
 */
void c_listing_read(struct c_rows *rows, const struct map *map, struct symbol_table *table);

/*
 * Completes the model once every listing has been read. If any of the program is C, this adds the
 * run-time library: the objects that have no listing, and those that define gcc's helper routines.
 */
void c_listing_link(const struct map *map, struct symbol_table *table);
