/*
 * Works out where Microware's compiler put a function's variables, since its output does not say.
 *
 * A function starts with `pshs u`. Its parameters are above the return address, with a char pushed
 * as a word and a float as a double. Its locals go downwards from the saved U in the order
 * declared, and the first word that is declared `register` is in U.
 */
#pragma once

#include "core/symbols/c/c_model.h"
#include "core/symbols/c/microware/microware_listing.h"
#include "core/symbols/c/source/c_source.h"

/*
 * Adds the parameters to a function that has its range. With a `prologue`, it also adds the
 * variables of the outermost block. Returns false if their size is not what the prologue reserves.
 */
bool microware_fill_frame(struct c_function *function, const struct c_source_function *declared,
                          const struct microware_prologue *prologue, struct c_source *source);
