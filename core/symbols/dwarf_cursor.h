/* Reads the numbers and strings of DWARF's sections. They are big-endian, and cut to 32 bits. */
#pragma once

#include "core/media/elf.h"

/* Reading past the end gives zeros, and leaves the cursor broken. */
struct dwarf_cursor {
    const uint8_t *next;
    const uint8_t *end;
    bool is_broken;
};

/* From `offset` to the end of the section. */
struct dwarf_cursor dwarf_cursor_at(const struct elf_section *section, uint64_t offset);

/* Takes `size` bytes, and returns a cursor over them. */
struct dwarf_cursor dwarf_take(struct dwarf_cursor *cursor, size_t size);

uint32_t dwarf_take_number(struct dwarf_cursor *cursor, size_t size);
uint32_t dwarf_take_leb128(struct dwarf_cursor *cursor, bool is_signed);
const char *dwarf_take_string(struct dwarf_cursor *cursor);
