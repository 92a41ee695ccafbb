/* Describes the expansions of macros as inlined calls, which gdb's `next` passes over. */
#pragma once

#include "core/symbols/gdb/dwarf_unit.h"

/* Writes those in `range` as children of the latest parent entry, which is a routine's. */
void dwarf_write_macros(struct dwarf_unit *unit, struct symbol_range range);
