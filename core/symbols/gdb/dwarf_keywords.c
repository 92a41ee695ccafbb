#include "core/symbols/gdb/dwarf_keywords.h"

#include <stdio.h>

enum { VOID_ROW };

static const struct {
    const char *name;
    uint8_t size;
} keywords[] = {[VOID_ROW] = {"void"}, {"char", 1}, {"short", 2}, {"int", 2}, {"long", 4}};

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

static void write_integers(struct dwarf_unit *unit, bool is_signed)
{
    const char *sign = is_signed ? "" : "unsigned ";
    for (size_t i = VOID_ROW + 1; i < COUNT_OF(keywords); i++) {
        char name[32];
        snprintf(name, sizeof name, "%s%s", sign, keywords[i].name);
        uint32_t type = dwarf_integer_type(unit, name, keywords[i].size, is_signed);
        snprintf(name, sizeof name, "%s__%s", sign, keywords[i].name);
        dwarf_pointer_typedef(unit, dwarf_typedef(unit, name, type), "");
    }
}

void dwarf_write_keywords(struct dwarf_unit *unit, uint32_t file)
{
    dwarf_add_offset(unit, DW_AT_macro_info, unit->sections->macinfo.size);
    write_macros(&unit->sections->macinfo, dwarf_unit_file(unit, file));
    dwarf_pointer_typedef(unit, dwarf_entry(unit, DW_TAG_typedef, "__void"), "");
    write_integers(unit, true);
}

void dwarf_write_unsigned_keywords(struct dwarf_unit *unit)
{
    write_integers(unit, false);
}
