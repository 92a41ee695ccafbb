/*
 * Adds one C file that gcc6809 compiled with -g to a table's model, from the stabs in its listing.
 *
 * A function's stabs follow its code. A block's variables come just before its N_LBRAC. Offsets in
 * the frame are from S at the end of the prologue, which is where U points if it is set.
 */
#pragma once

#include "core/symbols/c/c_lines.h"

/* A malformed stab gives a warning with its line in the listing, and is left out. */
void stabs_read(const struct c_rows *rows, struct symbol_table *table);
