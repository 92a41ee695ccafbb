/*
 * CMOC puts no `* Line` mark before a loop's condition, `break`, `continue`, a `return` that has no
 * value or a long or float one, or a function's epilogue. That code would seem to be part of the
 * statement before it, so this finds its lines from other comments and from the source.
 */
#pragma once

#include "core/symbols/c/cmoc/cmoc_listing.h"
#include "core/symbols/c/source/c_source.h"

/* Corrects the places of the function's rows. `source` is NULL if it is missing or has changed. */
void cmoc_correct_lines(const struct cmoc_function *function,
                        const struct c_source_function *source, struct symbol_table *table);
