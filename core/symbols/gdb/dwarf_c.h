/* Describes the functions and variables of one C source in DWARF. */
#pragma once

#include "core/symbols/c/c_model.h"
#include "core/symbols/gdb/dwarf_unit.h"

/* Writes the whole unit, from dwarf_unit_begin() to dwarf_unit_end(). */
void dwarf_write_c(struct dwarf_unit *unit, const struct c_unit *source);
