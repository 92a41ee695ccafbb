#include "core/symbols/gdb/dwarf_keywords.h"

#include <stdio.h>

static const struct {
    const char *name;
    uint8_t size;
} keywords[] = {{"void", 0}, {"char", 1}, {"short", 2}, {"int", 2}, {"long", 4}};

static void write_macros(struct buffer *out, uint32_t file)
{
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        buffer_append(out, (const uint8_t[]){DW_MACINFO_define, 0}, 2); /* before line 1 */
        buffer_printf(out, "%s __%s", keywords[i].name, keywords[i].name);
        buffer_append_byte(out, 0);
    }
    buffer_append(out, (const uint8_t[]){DW_MACINFO_start_file, 0}, 2);
    dwarf_put_unsigned(out, file);
    buffer_append(out, (const uint8_t[]){DW_MACINFO_end_file, 0}, 2);
}

static void write_typedef(struct dwarf_unit *unit, const char *sign, const char *keyword,
                          uint32_t size, bool is_signed)
{
    char name[32];
    snprintf(name, sizeof name, "%s%s", sign, keyword);
    uint32_t type = dwarf_integer_type(unit, name, size, is_signed);
    snprintf(name, sizeof name, "%s__%s", sign, keyword);
    dwarf_pointer_typedef(unit, dwarf_typedef(unit, name, type), "");
}

void dwarf_write_keywords(struct dwarf_unit *unit, uint32_t file, bool is_char_signed)
{
    dwarf_add_offset(unit, DW_AT_macro_info, unit->sections->macinfo.size);
    write_macros(&unit->sections->macinfo, dwarf_unit_file(unit, file));
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        uint32_t size = keywords[i].size;
        if (size > 0) {
            write_typedef(unit, "", keywords[i].name, size, size > 1 || is_char_signed);
        }
    }
    dwarf_pointer_typedef(unit, dwarf_entry(unit, DW_TAG_typedef, "__void"), "");
}

void dwarf_write_signed_keywords(struct dwarf_unit *unit)
{
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (keywords[i].size > 0) {
            write_typedef(unit, "signed ", keywords[i].name, keywords[i].size, true);
            write_typedef(unit, "unsigned ", keywords[i].name, keywords[i].size, false);
        }
    }
}
