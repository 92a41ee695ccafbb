/* Keeps the assembler's symbols from getting in the way of a C program's own names in gdb. */
#pragma once

#include "core/symbols/symbols.h"

/*
 * Returns a finished table of the globals, statics and functions of `table`'s C sources, to be
 * freed. Those that are in neither the program nor its data area are constants.
 */
struct symbol_table *c_names_collect(const struct symbol_table *table);

/* Whether a symbol has one of those names, or labels their data or one of C's strings. */
bool c_names_hide(const struct symbol_table *c_names, const struct symbol *symbol);

/* Whether it has one of those names. */
bool c_names_include(const struct symbol_table *c_names, const char *name);

/* Ends a label of code at the first data, or else gdb would name C's strings after that code. */
uint16_t c_names_label_size(const struct symbol_table *c_names, const struct symbol_table *table,
                            const struct symbol *label);
