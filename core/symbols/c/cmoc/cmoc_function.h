/* Builds one of CMOC's functions in the model: its frame, its result, its blocks and variables. */
#pragma once

#include "core/symbols/c/cmoc/cmoc_types.h"

/* Finds the declaration of each of the function's variables. There is a match for each. */
void cmoc_match_locals(const struct cmoc_function *listed, const struct c_source_function *declared,
                       struct cmoc_match *matches);

struct c_variable cmoc_make_variable(const struct cmoc_match *match, struct symbol_table *table);

/* `declared` may be NULL. The matches have their types, and are put in the order declared. */
void cmoc_fill_function(struct c_function *function, const struct cmoc_function *listed,
                        const struct c_source_function *declared, struct cmoc_match *matches,
                        struct symbol_table *table);
