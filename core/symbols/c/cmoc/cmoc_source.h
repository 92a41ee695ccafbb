/* Finds the C source of a CMOC listing, and reads it as CMOC would have for the same target. */
#pragma once

#include "core/symbols/c/cmoc/cmoc_listing.h"
#include "core/symbols/c/source/c_source.h"

/* The name of the listing's main C file, as the compiler was given it. To free(). */
char *cmoc_source_name(const struct c_rows *rows, const struct cmoc_listing *listing);

/* `map` may be NULL. If the file is not found, the source is empty. End with c_source_free(). */
void cmoc_source_read(struct c_source *source, const char *name, const struct c_rows *rows,
                      const struct cmoc_listing *listing, const struct map *map,
                      struct c_types *types);
