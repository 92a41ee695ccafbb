/*
 * Places an object file's listing in an OS-9 module that was linked without a map. The module has
 * the listing's code, except that the linker has filled in the bytes that are listed as zeros.
 */
#pragma once

#include "core/symbols/listing.h"

/*
 * Fills the empty `map` with one object: the listing's sections of code that are in the module just
 * once, and its `bss` section if the code shows where that is. It fails if it finds no code.
 */
bool object_place_in_module(const struct listing *listing, const struct buffer *module,
                            struct map *map);
