/* Writes a unit's part of .debug_line. */
#pragma once

#include "core/symbols/gdb/dwarf_unit.h"

void dwarf_write_lines(struct dwarf_unit *unit);
