/*
 * Reads the line tables of an ELF file (DWARF versions 2 to 5) into a symbol table.
 *
 * No DWARF library is used, because neither of the two that systems package is suitable:
 *
 * elfutils' libdw (0.188) misreads addresses of 2 bytes, which llvm-mc6809 writes. It also does not
 * build on macOS.
 *
 * libdwarf reads those addresses. But its release 20210528, which Debian 12 has, starts a version 5
 * table at file 0 instead of file 1, and so gives lines to the wrong file. Its dwarf_srcfiles() can
 * also crash on a file with one damaged byte, and no file may crash the daemon.
 *
 * tests/core/symbols/test_elf_lines.c has these cases, for trying a later release.
 */
#pragma once

#include "core/media/elf.h"
#include "core/symbols/elf_symbols.h"
#include "core/symbols/index.h"

/* The files that one line table lists: `count` items of elf_lines.files, from `start` on. */
struct elf_line_table {
    uint32_t start;
    uint32_t count;
    uint32_t first_number; /* 0 or 1 */
};

/* What the rest of DWARF needs from the line tables. It starts as {0}. */
struct elf_lines {
    ARRAY_OF(uint32_t) files; /* their numbers in the symbol table */
    ARRAY_OF(struct elf_line_table) tables;
    struct sorted_index tables_by_offset;
    struct sorted_index prologue_ends; /* its keys are addresses */
};

/* A damaged table gives a warning. This fails only if the tables are compressed. */
bool elf_lines_read(const struct elf_source *source, const struct elf_file *file,
                    struct symbol_table *table, struct elf_lines *lines, struct error *error);
void elf_lines_free(struct elf_lines *lines);

/* Gives the symbol table's number for file `number` of the line table at `offset`. */
bool elf_lines_find_file(const struct elf_lines *lines, uint32_t offset, uint32_t number,
                         uint32_t *file);
