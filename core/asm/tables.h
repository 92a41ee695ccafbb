/* An assembled program's symbols, lines and source, in the form that the debugger reads. */
#pragma once

#include "core/asm/asm.h"
#include "core/symbols/symbols.h"

/*
 * Returns a new, finished table for the module in segment `module`, or for all that lies outside
 * modules when that is ASM_NO_MODULE. Constants from outside modules are in every table.
 */
struct symbol_table *asm_symbol_table(const struct asm_program *program, int module);
