/* Reads the symbols of a linked ELF file, and its lines and C types from DWARF 2 to 5. */
#pragma once

#include "core/symbols/sources.h"

struct elf_source {
    const uint8_t *bytes;
    size_t size;
    /* These are for warnings about damaged DWARF. */
    const struct symbol_host *host;
    const char *path;
};

bool elf_symbols_read(const struct elf_source *source, struct symbol_table *table,
                      struct error *error);
