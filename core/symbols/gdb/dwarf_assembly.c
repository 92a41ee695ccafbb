#include "core/symbols/gdb/dwarf_assembly.h"

#include <stdio.h>

#include "core/symbols/gdb/c_names.h"
#include "core/symbols/gdb/dwarf_keywords.h"
#include "core/symbols/gdb/dwarf_macros.h"

/*
 * gdb moves a breakpoint past anything that looks like a 68000 prologue, such as `clrb; clra`.
 * Marking a unit as assembly stops that only where there are assembly lines. It stops everywhere in
 * a unit that has a location list and whose producer starts like GCC 4.5's.
 */
static const char producer[] = "GNU compatible 4.5 (Draig " DRAIG_VERSION ")";
static const char location_list_holder[] = "__no_prologues";

enum type { BYTE, WORD, QUAD, CHARACTER, INT8, INT16, INT32, UINT8, UINT16, TYPE_COUNT };

static const struct {
    const char *name;
    uint8_t size;
    enum dwarf_encoding encoding;
} base_types[TYPE_COUNT] = {
    [BYTE] = {"byte", 1, DW_ATE_unsigned},       [WORD] = {"word", 2, DW_ATE_unsigned},
    [QUAD] = {"quad", 4, DW_ATE_unsigned},       [CHARACTER] = {"char", 1, DW_ATE_unsigned_char},
    [INT8] = {"int8_t", 1, DW_ATE_signed},       [INT16] = {"int16_t", 2, DW_ATE_signed},
    [INT32] = {"int32_t", 4, DW_ATE_signed},     [UINT8] = {"uint8_t", 1, DW_ATE_unsigned},
    [UINT16] = {"uint16_t", 2, DW_ATE_unsigned},
};

struct writer {
    struct dwarf_unit *unit;
    uint32_t types[TYPE_COUNT];
    struct symbol_table *c_names;
};

static void write_types(struct writer *writer)
{
    for (int type = 0; type < TYPE_COUNT; type++) {
        writer->types[type] = dwarf_base_type(writer->unit, base_types[type].name,
                                              base_types[type].size, base_types[type].encoding);
        char name[32];
        snprintf(name, sizeof name, "%s_ptr", base_types[type].name);
        dwarf_pointer_typedef(writer->unit, writer->types[type], name);
    }
}

static uint32_t write_type_of(struct writer *writer, const struct symbol *symbol)
{
    enum type element = symbol->width == 4 ? QUAD : symbol->width == 2 ? WORD : BYTE;
    element = symbol->is_text ? CHARACTER : element;
    uint32_t count = symbol->size / base_types[element].size;
    return count <= 1
               ? writer->types[element]
               : dwarf_array_type(writer->unit, writer->types[element], count, element == BYTE);
}

static void begin_global(struct dwarf_unit *unit, enum dwarf_tag tag, const char *name,
                         uint32_t type)
{
    (tag == DW_TAG_subprogram ? dwarf_parent : dwarf_entry)(unit, tag, name);
    dwarf_add_type(unit, type);
    dwarf_add_flag(unit, DW_AT_external);
}

static void write_symbol(struct writer *writer, const struct symbol *symbol)
{
    struct dwarf_unit *unit = writer->unit;
    uint32_t value = (uint32_t)symbol->value;
    if (symbol->kind == SYMBOL_CONSTANT) {
        begin_global(unit, DW_TAG_variable, symbol->name,
                     writer->types[value <= UINT16_MAX ? WORD : INT32]);
        dwarf_add_constant(unit, symbol->value);
    } else if (symbol->kind != SYMBOL_CODE) {
        bool is_in_code = symbol->kind == SYMBOL_DATA;
        begin_global(unit, DW_TAG_variable, symbol->name, write_type_of(writer, symbol));
        dwarf_add_expression(
            unit, DW_AT_location,
            dwarf_address_expression(unit, is_in_code ? value : unit->data_address + value,
                                     is_in_code));
    } else if (!symbol->is_local && !symbols_at(writer->c_names, (uint16_t)value)) {
        /* The type makes `finish` show D. */
        begin_global(unit, DW_TAG_subprogram, symbol->name, writer->types[WORD]);
        const struct symbol_range range = {
            value, value + c_names_label_size(writer->c_names, unit->table, symbol)};
        dwarf_add_ranges(unit, &range, 1);
        if (symbols_at(unit->table, (uint16_t)value) == symbol) { /* of several labels, the first */
            dwarf_write_macros(unit, range);
        }
        dwarf_end_children(unit);
    }
}

void dwarf_begin_assembly(struct dwarf_unit *unit)
{
    /* A unit goes by the file of its first instruction. */
    const struct dwarf_row *first = unit->code->rows.items;
    dwarf_unit_begin(
        unit, first ? symbols_file_path(unit->table, first->line.file) : symbols_name(unit->table),
        producer, DW_LANG_Mips_Assembler);
    struct writer writer = {unit, .c_names = c_names_collect(unit->table)};
    write_types(&writer);
    if (symbols_count(writer.c_names) > 0) {
        dwarf_write_unsigned_keywords(unit);
    }
    dwarf_entry(unit, DW_TAG_variable, location_list_holder);
    dwarf_add_type(unit, writer.types[BYTE]);
    dwarf_add_offset(unit, DW_AT_location, unit->sections->loc.size);
    buffer_extend(&unit->sections->loc, 2 * DWARF_ADDRESS_SIZE); /* an empty list */
    for (size_t i = 0; i < symbols_count(unit->table); i++) {
        const struct symbol *symbol = symbols_get(unit->table, i);
        if (!c_names_include(writer.c_names, symbol->name)) {
            write_symbol(&writer, symbol);
        }
    }
    symbols_free(writer.c_names);
}
