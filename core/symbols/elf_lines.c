/* Runs the programs in .debug_line, as chapter 6.2 of the DWARF standard describes them. */
#include "core/symbols/elf_lines.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/buffer.h"
#include "core/symbols/dwarf.h"
#include "core/symbols/dwarf_cursor.h"

enum {
    MAX_ENTRIES = 100000 /* of files, in all units */,
    MAX_PATH_LENGTH = 1024,
    MAX_OPCODE = 255,
    MAX_DAMAGED_UNITS = 10,
    SECTION_COMPRESSED = 0x800, /* SHF_COMPRESSED, which macOS's libelf lacks */
};

struct row {
    uint32_t address, file, line;
};

struct unit {
    const struct elf_section *pools; /* .debug_str and .debug_line_str */
    struct symbol_table *table;
    struct elf_lines *lines;
    struct elf_line_table numbers; /* its part of `lines->files` */
    unsigned version;
    unsigned instruction_size, line_range, opcode_base;
    int line_base;
    const uint8_t *operand_counts;
    ARRAY_OF(const char *) folders;
    struct row row;
    struct row last;
    bool has_last;
    bool ends_prologue; /* the next row is marked so */
};

static void add_file(struct unit *unit, struct dwarf_cursor *header, const char *name,
                     uint32_t folder)
{
    if (unit->lines->files.count == MAX_ENTRIES) {
        header->is_broken = true;
        return;
    }
    const char *prefix =
        *name != '/' && folder < unit->folders.count ? unit->folders.items[folder] : "";
    struct buffer path = {0};
    buffer_printf(&path, "%.*s%s%.*s", MAX_PATH_LENGTH, prefix, *prefix ? "/" : "", MAX_PATH_LENGTH,
                  name);
    ARRAY_PUSH(&unit->lines->files, symbols_add_file(unit->table, buffer_text(&path)));
    unit->numbers.count++;
    buffer_free(&path);
}

/* Before version 5, folders and files are numbered from 1. */
static void read_old_entries(struct unit *unit, struct dwarf_cursor *header)
{
    ARRAY_PUSH(&unit->folders, "");
    for (const char *name = dwarf_take_string(header); *name; name = dwarf_take_string(header)) {
        ARRAY_PUSH(&unit->folders, name);
    }
    for (const char *name = dwarf_take_string(header); *name; name = dwarf_take_string(header)) {
        add_file(unit, header, name, dwarf_take_leb128(header, false));
        dwarf_take_leb128(header, false); /* its time */
        dwarf_take_leb128(header, false); /* its size */
    }
}

static uint32_t take_field(struct dwarf_cursor *header, uint32_t form,
                           const struct elf_section pools[2], const char **text)
{
    static const uint8_t sizes[] = {[DW_FORM_data1] = 1,
                                    [DW_FORM_data2] = 2,
                                    [DW_FORM_data4] = 4,
                                    [DW_FORM_data8] = 8,
                                    [DW_FORM_data16] = 16};
    switch (form) {
    case DW_FORM_string:
        *text = dwarf_take_string(header);
        return 0;
    case DW_FORM_strp:
    case DW_FORM_line_strp:
        *text = elf_section_string(&pools[form == DW_FORM_line_strp], dwarf_take_number(header, 4));
        return 0;
    case DW_FORM_udata:
        return dwarf_take_leb128(header, false);
    case DW_FORM_block:
        return dwarf_take_number(header, dwarf_take_leb128(header, false));
    default:
        header->is_broken |= form >= COUNT_OF(sizes) || sizes[form] == 0;
        return header->is_broken ? 0 : dwarf_take_number(header, sizes[form]);
    }
}

static void read_entries(struct unit *unit, struct dwarf_cursor *header, bool are_files)
{
    uint32_t field_count = dwarf_take_number(header, 1);
    struct dwarf_cursor formats = *header;
    for (uint32_t i = 0; i < 2 * field_count; i++) {
        dwarf_take_leb128(header, false);
    }
    uint32_t count = dwarf_take_leb128(header, false);
    header->is_broken |= count > MAX_ENTRIES || (count > 0 && field_count == 0);
    for (uint32_t entry = 0; entry < count && !header->is_broken; entry++) {
        const char *name = "";
        uint32_t folder = 0;
        struct dwarf_cursor format = formats;
        for (uint32_t i = 0; i < field_count; i++) {
            uint32_t content = dwarf_take_leb128(&format, false);
            const char *text = "";
            uint32_t number =
                take_field(header, dwarf_take_leb128(&format, false), unit->pools, &text);
            name = content == DW_LNCT_path ? text : name;
            folder = content == DW_LNCT_directory_index ? number : folder;
        }
        if (are_files) {
            add_file(unit, header, name, folder);
        } else {
            ARRAY_PUSH(&unit->folders, name);
        }
    }
}

static bool read_header(struct unit *unit, struct dwarf_cursor *cursor)
{
    unit->version = dwarf_take_number(cursor, 2);
    dwarf_take(cursor, unit->version >= 5 ? 2 : 0); /* the sizes of an address and a segment */
    struct dwarf_cursor header = dwarf_take(cursor, dwarf_take_number(cursor, 4));
    unit->instruction_size = dwarf_take_number(&header, 1);
    dwarf_take(&header, unit->version >= 4 ? 2 : 1); /* operations in an instruction, and is_stmt */
    unit->line_base = (int)(dwarf_take_number(&header, 1) ^ 0x80) - 0x80;
    unit->line_range = dwarf_take_number(&header, 1);
    unit->opcode_base = dwarf_take_number(&header, 1);
    unit->operand_counts = dwarf_take(&header, (size_t)unit->opcode_base - 1).next;
    if (unit->version >= 5) {
        read_entries(unit, &header, false);
        read_entries(unit, &header, true);
    } else {
        read_old_entries(unit, &header);
    }
    return !header.is_broken && unit->version >= 2 && unit->version <= 5 && unit->line_range > 0;
}

static bool find_file(const struct elf_lines *lines, const struct elf_line_table *table,
                      uint32_t number, uint32_t *file)
{
    if (number - table->first_number >= table->count) {
        return false;
    }
    *file = lines->files.items[table->start + number - table->first_number];
    return true;
}

/* A row ends the one before, unless it only moves on within the same line. */
static void emit_row(struct unit *unit)
{
    if (unit->ends_prologue) {
        sorted_index_add(&unit->lines->prologue_ends, unit->row.address, 0);
        unit->ends_prologue = false;
    }
    const struct row *last = &unit->last;
    if (unit->has_last && last->file == unit->row.file && last->line == unit->row.line) {
        return;
    }
    uint32_t file = 0;
    if (unit->has_last && find_file(unit->lines, &unit->numbers, last->file, &file) &&
        last->line > 0 && last->address < unit->row.address &&
        unit->row.address <= UINT16_MAX + 1) {
        symbols_add_line(unit->table,
                         &(struct source_line){file, last->line, (uint16_t)last->address,
                                               (uint16_t)(unit->row.address - last->address)});
    }
    unit->last = unit->row;
    unit->has_last = true;
}

static void begin_sequence(struct unit *unit)
{
    unit->row = (struct row){.file = 1, .line = 1};
    unit->has_last = false;
}

static void run_extended(struct unit *unit, struct dwarf_cursor operation)
{
    uint32_t opcode = dwarf_take_number(&operation, 1);
    if (opcode == DW_LNE_end_sequence) {
        unit->row.line = 0;
        emit_row(unit);
        begin_sequence(unit);
    } else if (opcode == DW_LNE_set_address) {
        unit->row.address = dwarf_take_number(&operation, (size_t)(operation.end - operation.next));
    }
}

static void run_opcode(struct unit *unit, struct dwarf_cursor *cursor, uint32_t opcode)
{
    struct row *row = &unit->row;
    if (opcode >= unit->opcode_base) {
        uint32_t steps = opcode - unit->opcode_base;
        row->address += steps / unit->line_range * unit->instruction_size;
        row->line += (uint32_t)unit->line_base + steps % unit->line_range;
        emit_row(unit);
        return;
    }
    switch (opcode) {
    case DW_LNS_extended:
        run_extended(unit, dwarf_take(cursor, dwarf_take_leb128(cursor, false)));
        break;
    case DW_LNS_copy:
        emit_row(unit);
        break;
    case DW_LNS_advance_pc:
        row->address += dwarf_take_leb128(cursor, false) * unit->instruction_size;
        break;
    case DW_LNS_advance_line:
        row->line += dwarf_take_leb128(cursor, true);
        break;
    case DW_LNS_set_file:
        row->file = dwarf_take_leb128(cursor, false);
        break;
    case DW_LNS_const_add_pc:
        row->address +=
            (MAX_OPCODE - unit->opcode_base) / unit->line_range * unit->instruction_size;
        break;
    case DW_LNS_set_prologue_end:
        unit->ends_prologue = true;
        break;
    case DW_LNS_fixed_advance_pc:
        row->address += dwarf_take_number(cursor, 2);
        break;
    default:
        for (unsigned i = 0; i < unit->operand_counts[opcode - 1]; i++) {
            dwarf_take_leb128(cursor, false);
        }
    }
}

/* Returns false if the unit is damaged. The lines before the damage are kept. */
static bool read_unit(struct unit *unit, struct dwarf_cursor cursor)
{
    bool ok = read_header(unit, &cursor);
    unit->numbers.first_number = unit->version < 5;
    begin_sequence(unit);
    while (ok && cursor.next < cursor.end) {
        run_opcode(unit, &cursor, dwarf_take_number(&cursor, 1));
    }
    free(unit->folders.items);
    return ok && !cursor.is_broken;
}

bool elf_lines_read(const struct elf_source *source, const struct elf_file *file,
                    struct symbol_table *table, struct elf_lines *lines, struct error *error)
{
    struct elf_section section = elf_file_find_section(file, ".debug_line");
    if (section.size > 0 && (section.header.sh_flags & SECTION_COMPRESSED)) {
        return error_set(
            error, "its line table is compressed: link it with --compress-debug-sections=none");
    }
    const struct elf_section pools[] = {elf_file_find_section(file, ".debug_str"),
                                        elf_file_find_section(file, ".debug_line_str")};
    struct dwarf_cursor all = dwarf_cursor_at(&section, 0);
    for (unsigned damaged = 0; all.next < all.end && damaged < MAX_DAMAGED_UNITS;) {
        uint32_t offset = (uint32_t)(all.next - section.bytes);
        struct unit unit = {pools, table, lines, {(uint32_t)lines->files.count}};
        if (!read_unit(&unit, dwarf_take(&all, dwarf_take_number(&all, 4)))) {
            symbol_host_warn(source->host,
                             "%s: at offset 0x%x of .debug_line: this line table is damaged or too "
                             "large, so some of its lines are unknown",
                             source->path, offset);
            damaged++;
        }
        if (unit.numbers.count > 0) {
            sorted_index_add(&lines->tables_by_offset, offset, lines->tables.count);
            ARRAY_PUSH(&lines->tables, unit.numbers);
        }
    }
    sorted_index_sort(&lines->tables_by_offset);
    sorted_index_sort(&lines->prologue_ends);
    return true;
}

void elf_lines_free(struct elf_lines *lines)
{
    free(lines->files.items);
    free(lines->tables.items);
    sorted_index_clear(&lines->tables_by_offset);
    sorted_index_clear(&lines->prologue_ends);
}

bool elf_lines_find_file(const struct elf_lines *lines, uint32_t offset, uint32_t number,
                         uint32_t *file)
{
    const struct index_entry *entry = sorted_index_floor(&lines->tables_by_offset, offset);
    return entry && entry->key == offset &&
           find_file(lines, &lines->tables.items[entry->item], number, file);
}
