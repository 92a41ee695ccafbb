/*
 * Fills a table's C model from an ELF file's .debug_info (DWARF 2 to 5). elf_lines.h says why no
 * library is used. Units in other languages are passed over, and .debug_frame is not needed.
 */
#pragma once

#include "core/symbols/elf_lines.h"

/* Whatever is malformed gives a warning with its offset, and is left out. */
void dwarf_info_read(const struct elf_source *source, const struct elf_file *file,
                     const struct elf_lines *lines, struct symbol_table *table);
