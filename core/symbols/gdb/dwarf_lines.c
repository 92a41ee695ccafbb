#include "core/symbols/gdb/dwarf_lines.h"

#include "core/base/bytes.h"

static void write_header(struct buffer *out, const struct dwarf_unit *unit)
{
    /* Instruction length, operations, is_stmt, line base and range, and the standard opcodes. */
    static const uint8_t parameters[] = {1, 1, 1, 0, 1, 13, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1};
    put_be16(buffer_extend(out, 2), DWARF_VERSION);
    size_t header = dwarf_begin_length(out);
    buffer_append(out, parameters, sizeof parameters);
    buffer_append_byte(out, 0); /* no folders */
    for (size_t i = 0; i < unit->files.count; i++) {
        const char *path = symbols_file_path(unit->table, unit->files.items[i]);
        dwarf_put_string(out, *path ? path : "?");
        buffer_extend(out, 3); /* folder, time and size */
    }
    buffer_append_byte(out, 0);
    dwarf_end_length(out, header);
}

static void end_sequence(struct buffer *out, const struct source_line *last)
{
    buffer_append_byte(out, DW_LNS_advance_pc);
    dwarf_put_unsigned(out, last->size);
    buffer_append(out, (const uint8_t[]){DW_LNS_extended, 1, DW_LNE_end_sequence}, 3);
}

/* `last` is the row before, or NULL to start a sequence. */
static void write_row(struct dwarf_unit *unit, const struct dwarf_row *row,
                      const struct source_line *last)
{
    static const uint8_t set_address[] = {DW_LNS_extended, 1 + DWARF_ADDRESS_SIZE,
                                          DW_LNE_set_address};
    struct buffer *out = &unit->sections->line;
    if (last) {
        buffer_append_byte(out, DW_LNS_advance_pc);
        dwarf_put_unsigned(out, last->size);
    } else {
        buffer_append(out, set_address, sizeof set_address);
        dwarf_put_long(out, row->line.address);
    }
    if (!last || last->file != row->line.file) {
        buffer_append_byte(out, DW_LNS_set_file);
        dwarf_put_unsigned(out, dwarf_unit_file(unit, row->line.file));
    }
    if (row->ends_prologue) {
        buffer_append_byte(out, DW_LNS_set_prologue_end);
    }
    buffer_append_byte(out, DW_LNS_advance_line);
    dwarf_put_signed(out, (int64_t)row->line.line - (last ? last->line : 1));
    buffer_append_byte(out, DW_LNS_copy);
}

void dwarf_write_lines(struct dwarf_unit *unit)
{
    const struct dwarf_code *code = unit->code;
    for (size_t i = 0; i < code->rows.count; i++) {
        dwarf_unit_file(unit, code->rows.items[i].line.file);
    }
    struct buffer *out = &unit->sections->line;
    size_t start = dwarf_begin_length(out);
    write_header(out, unit);
    const struct source_line *last = NULL;
    for (size_t i = 0; i < code->rows.count; i++) {
        const struct dwarf_row *row = &code->rows.items[i];
        if (last && row->line.address < last->address + last->size) {
            continue;
        }
        if (last && row->line.address > last->address + last->size) {
            end_sequence(out, last);
            last = NULL;
        }
        write_row(unit, row, last);
        last = &row->line;
    }
    if (last) {
        end_sequence(out, last);
    }
    dwarf_end_length(out, start);
}
