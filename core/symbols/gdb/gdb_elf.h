/*
 * Turns symbol tables into the ELF file, with DWARF, that an unpatched gdb reads: 32-bit,
 * big-endian, for the 68000, whose architecture the stub borrows. The file holds no code; gdb reads
 * that from the machine.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/base/buffer.h"
#include "core/symbols/symbols.h"

/*
 * Appends the main executable. It tells gdb the byte order, the 8- and 16-bit types and the names
 * in `hardware`, and that a frame which no unwinder knows is the outermost.
 */
void gdb_elf_write_machine(const struct symbol_table *hardware, struct buffer *elf);

/* Appends all of `tables` at their own addresses, in one segment that spans their code. */
void gdb_elf_write_program(const struct symbol_table *const *tables, size_t count,
                           struct buffer *elf);

struct gdb_elf_module {
    const char *name;
    uint16_t size;
    const struct symbol_table *table; /* may be NULL; `name` labels the whole module */
    uint32_t data_address;            /* of the process's data area, where the variables are */
};

/*
 * Appends a module as a shared library, linked at 0. Its first segment's address in the
 * library list is that of the module's first byte. C's variables are in a second, at
 * `data_address`.
 */
void gdb_elf_write_module(const struct gdb_elf_module *module, struct buffer *elf);
