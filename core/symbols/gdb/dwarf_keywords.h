/*
 * Gives C's keywords for types the 6809's sizes in gdb's casts and `sizeof`.
 *
 * gdb always takes `int` for the 68000's, with 4 bytes and 4-byte pointers, and will not cast one
 * size of pointer to another. But it does expand a unit's macros, so `int` is defined as a typedef,
 * `__int`.
 */
#pragma once

#include "core/symbols/gdb/dwarf_unit.h"

/* Call this first in a unit, while the unit's own entry is the latest. `file` is its source. */
void dwarf_write_keywords(struct dwarf_unit *unit, uint32_t file);

/* Writes `unsigned __int` and the like. gdb would respell them in a C unit, so give it another. */
void dwarf_write_unsigned_keywords(struct dwarf_unit *unit);
