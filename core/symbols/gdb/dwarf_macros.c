#include "core/symbols/gdb/dwarf_macros.h"

#include <stdlib.h>

#include "core/symbols/listing.h"

/* The call at `depth` whose expansion holds a row, or NULL. */
static const struct source_line *call_around(const struct symbol_table *table,
                                             const struct dwarf_row *row, unsigned depth)
{
    const struct source_line *call = symbols_line_caller(table, &row->line);
    while (call && call->macro_depth > depth) {
        call = symbols_line_caller(table, call);
    }
    return call && call->macro_depth == depth ? call : NULL;
}

static void begin_expansion(struct dwarf_unit *unit, const struct source_line *call,
                            struct symbol_range range)
{
    struct text_span text = text_span_of("");
    symbols_text_line(unit->table, call->file, call->line, &text);
    struct text_span operation = listing_split(text).operation;
    char *name = alloc_substring(operation.start, operation.length);
    dwarf_parent(unit, DW_TAG_inlined_subroutine, *name ? name : "macro");
    free(name);
    dwarf_add_ranges(unit, &range, 1);
    dwarf_add_number(unit, DW_AT_call_file, dwarf_unit_file(unit, call->file));
    dwarf_add_number(unit, DW_AT_call_line, call->line);
}

static void write_expansions(struct dwarf_unit *unit, const struct dwarf_row *row,
                             const struct dwarf_row *end, unsigned depth)
{
    for (const struct dwarf_row *next = row; row < end; row = next) {
        const struct source_line *call = call_around(unit->table, row, depth);
        while (next < end && call_around(unit->table, next, depth) == call) {
            next++;
        }
        if (call) {
            const struct source_line *last = &next[-1].line;
            begin_expansion(unit, call,
                            (struct symbol_range){row->line.address, last->address + last->size});
            write_expansions(unit, row, next, depth + 1);
            dwarf_end_children(unit);
        }
    }
}

static size_t count_rows_below(const struct dwarf_code *code, uint32_t address)
{
    size_t low = 0;
    for (size_t high = code->rows.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (code->rows.items[middle].line.address < address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void dwarf_write_macros(struct dwarf_unit *unit, struct symbol_range range)
{
    const struct dwarf_code *code = unit->code;
    if (code->rows.count > 0) {
        write_expansions(unit, code->rows.items + count_rows_below(code, range.start),
                         code->rows.items + count_rows_below(code, range.end), 0);
    }
}
