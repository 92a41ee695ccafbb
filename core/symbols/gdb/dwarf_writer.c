#include "core/symbols/gdb/dwarf_writer.h"

#include <stdlib.h>

#include "core/symbols/gdb/dwarf_assembly.h"
#include "core/symbols/gdb/dwarf_c.h"

enum { ADDRESS_LIMIT = 0x10000 };

/* Shares a table's code out. Each of the model's units has its index, and the rest comes last. */
struct division {
    const struct symbol_table *table;
    const struct c_model *model;
    uint32_t rest;
    uint32_t *of_file;
    uint32_t *of_address;
    struct dwarf_code *parts;
};

static void claim(struct division *division, uint32_t start, uint32_t end, uint32_t part)
{
    for (uint32_t address = start; address < MIN_OF(end, ADDRESS_LIMIT); address++) {
        division->of_address[address] = part;
    }
}

/* A C source has its functions, and any other code from its lines, such as CMOC's initializers. */
static void find_owners(struct division *division)
{
    const struct c_model *model = division->model;
    claim(division, 0, ADDRESS_LIMIT, division->rest);
    for (uint32_t file = 0; file < symbols_file_count(division->table); file++) {
        division->of_file[file] = division->rest;
    }
    for (uint32_t i = 0; i < model->units.count; i++) {
        const struct c_unit *unit = model->units.items[i];
        if (!unit->is_library && unit->has_file) {
            division->of_file[unit->file] = i;
        }
    }
    for (size_t i = 0; i < symbols_line_count(division->table); i++) {
        const struct source_line *line = symbols_get_line(division->table, i);
        if (!line->is_data && division->of_file[line->file] != division->rest) {
            claim(division, line->address, line->address + line->size,
                  division->of_file[line->file]);
        }
    }
    for (uint32_t i = 0; i < model->units.count; i++) {
        const struct c_unit *unit = model->units.items[i];
        for (size_t j = 0; !unit->is_library && j < unit->functions.count; j++) {
            struct symbol_range range = unit->functions.items[j]->body.range;
            claim(division, range.start, range.end, i);
        }
    }
}

static void share_ranges(struct division *division)
{
    struct symbol_range code = symbols_code_range(division->table);
    for (uint32_t start = 0, end = 0; start < ADDRESS_LIMIT; start = end) {
        uint32_t part = division->of_address[start];
        while (end < ADDRESS_LIMIT && division->of_address[end] == part) {
            end++;
        }
        struct symbol_range range = {start, end};
        if (part == division->rest) {
            range = (struct symbol_range){MAX_OF(start, code.start), MIN_OF(end, code.end)};
        }
        if (range.start < range.end) {
            ARRAY_PUSH(&division->parts[part].ranges, range);
        }
    }
}

/* The calls of the macros that start with a line get rows of no size, so that `break` finds them.
 */
static void add_calls(const struct symbol_table *table, struct dwarf_code *code,
                      const struct source_line *line)
{
    const struct source_line *call = symbols_line_opener(table, line);
    if (call) {
        add_calls(table, code, call);
        ARRAY_PUSH(&code->rows, (struct dwarf_row){*call});
        code->rows.items[code->rows.count - 1].line.size = 0;
    }
}

/* gdb wants a row to start where a prologue ends. */
static void share_row(struct division *division, struct source_line line)
{
    uint32_t part = division->of_address[line.address];
    struct dwarf_code *code = &division->parts[part];
    const struct c_function *function =
        part == division->rest ? NULL : c_model_function_at(division->model, line.address);
    uint16_t before = function ? (uint16_t)(function->prologue_end - line.address) : UINT16_MAX;
    add_calls(division->table, code, &line);
    if (before > 0 && before < line.size) {
        struct dwarf_row prologue = {line};
        prologue.line.size = before;
        ARRAY_PUSH(&code->rows, prologue);
        line.address += before;
        line.size -= before;
    }
    ARRAY_PUSH(&code->rows,
               (struct dwarf_row){line, function && function->prologue_end == line.address});
}

/* gdb finds a file's statics through the first unit that lists the file. */
static void write_rest(const struct division *division, struct dwarf_unit *unit)
{
    dwarf_begin_assembly(unit);
    for (uint32_t file = 0; file < symbols_file_count(division->table); file++) {
        if (division->of_file[file] == division->rest) {
            dwarf_unit_file(unit, file);
        }
    }
    dwarf_unit_end(unit);
}

void dwarf_write_table(struct dwarf_sections *sections, const struct symbol_table *table,
                       uint32_t data_address)
{
    const struct c_model *model = symbols_c_model(table);
    struct division division = {
        table,
        model,
        (uint32_t)model->units.count,
        alloc_zeroed(symbols_file_count(table) + 1, sizeof *division.of_file),
        alloc_zeroed(ADDRESS_LIMIT, sizeof *division.of_address),
        alloc_zeroed(model->units.count + 1, sizeof *division.parts),
    };
    find_owners(&division);
    share_ranges(&division);
    for (size_t i = 0; i < symbols_line_count(table); i++) {
        if (!symbols_get_line(table, i)->is_data) {
            share_row(&division, *symbols_get_line(table, i));
        }
    }
    for (uint32_t i = 0; i <= division.rest; i++) {
        struct dwarf_unit unit = {sections, table, data_address, &division.parts[i]};
        if (i == division.rest) {
            write_rest(&division, &unit);
        } else if (!model->units.items[i]->is_library) {
            dwarf_write_c(&unit, model->units.items[i]);
        }
        free(division.parts[i].ranges.items);
        free(division.parts[i].rows.items);
    }
    free(division.of_file);
    free(division.of_address);
    free(division.parts);
}

void dwarf_write_outermost_frame(struct dwarf_sections *sections)
{
    enum { VERSION = 1 };
    static const uint8_t rules[] = {DW_CFA_def_cfa,   DWARF_REGISTER_S,  0,
                                    DW_CFA_undefined, DWARF_REGISTER_PC, DW_CFA_nop,
                                    DW_CFA_nop};
    struct buffer *out = &sections->frame;
    size_t common = dwarf_begin_length(out);
    dwarf_put_long(out, UINT32_MAX);
    buffer_append_byte(out, VERSION);
    dwarf_put_string(out, "");  /* no augmentation */
    dwarf_put_unsigned(out, 1); /* code alignment */
    dwarf_put_signed(out, -1);  /* data alignment */
    buffer_append_byte(out, DWARF_REGISTER_PC);
    buffer_append(out, rules, sizeof rules);
    dwarf_end_length(out, common);

    size_t description = dwarf_begin_length(out);
    dwarf_put_long(out, 0); /* the entry above */
    dwarf_put_long(out, 0); /* applies from here */
    dwarf_put_long(out, INT32_MAX);
    dwarf_end_length(out, description);
}

void dwarf_sections_free(struct dwarf_sections *sections)
{
    buffer_free(&sections->abbrev);
    buffer_free(&sections->info);
    buffer_free(&sections->line);
    buffer_free(&sections->loc);
    buffer_free(&sections->ranges);
    buffer_free(&sections->macinfo);
    buffer_free(&sections->frame);
    free(sections->shapes.items);
}
