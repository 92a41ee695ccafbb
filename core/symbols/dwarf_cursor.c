#include "core/symbols/dwarf_cursor.h"

#include <string.h>

enum { MAX_LEB128_SIZE = 19 }; /* enough for 128 bits */

struct dwarf_cursor dwarf_cursor_at(const struct elf_section *section, uint64_t offset)
{
    static const uint8_t nothing[1];
    if (offset >= section->size) {
        return (struct dwarf_cursor){nothing, nothing};
    }
    return (struct dwarf_cursor){section->bytes + offset, section->bytes + section->size};
}

struct dwarf_cursor dwarf_take(struct dwarf_cursor *cursor, size_t size)
{
    cursor->is_broken |= size > (size_t)(cursor->end - cursor->next);
    const uint8_t *start = cursor->next;
    cursor->next = cursor->is_broken ? cursor->end : start + size;
    return (struct dwarf_cursor){cursor->is_broken ? cursor->end : start, cursor->next,
                                 cursor->is_broken};
}

uint32_t dwarf_take_number(struct dwarf_cursor *cursor, size_t size)
{
    uint32_t value = 0;
    for (struct dwarf_cursor bytes = dwarf_take(cursor, size); bytes.next < bytes.end;
         bytes.next++) {
        value = value << 8 | *bytes.next;
    }
    return value;
}

uint32_t dwarf_take_leb128(struct dwarf_cursor *cursor, bool is_signed)
{
    uint32_t value = 0;
    uint32_t scale = 1;
    uint32_t byte = 0;
    unsigned size = 0;
    do {
        cursor->is_broken |= ++size > MAX_LEB128_SIZE;
        byte = dwarf_take_number(cursor, 1);
        value += (byte & 0x7F) * scale;
        scale <<= 7;
    } while (byte & 0x80);
    return is_signed && (byte & 0x40) ? value - scale : value;
}

const char *dwarf_take_string(struct dwarf_cursor *cursor)
{
    const char *text = (const char *)cursor->next;
    dwarf_take(cursor, strnlen(text, (size_t)(cursor->end - cursor->next)) + 1);
    return cursor->is_broken ? "" : text;
}
