/* Describes a table's labels and constants in DWARF. */
#pragma once

#include "core/symbols/gdb/dwarf_unit.h"

/* Begins a unit, and writes the symbols that the table's C sources do not describe. */
void dwarf_begin_assembly(struct dwarf_unit *unit);
