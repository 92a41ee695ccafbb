#include "core/symbols/symbols.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/symbols/symbols_private.h"

/* How far the last label reaches when nothing says where the program ends. */
enum { UNBOUNDED_REACH = 256, ADDRESS_LIMIT = 0x10000 };

struct symbol_table *symbols_create(const char *name)
{
    struct symbol_table *table = alloc_zeroed(1, sizeof *table);
    table->name = alloc_string(name);
    return table;
}

static void clear_indexes(struct symbol_table *table)
{
    hash_index_clear(&table->symbol_names);
    table->named.count = 0;
    sorted_index_clear(&table->labels);
    sorted_index_clear(&table->local_labels);
    sorted_index_clear(&table->variables);
    sorted_index_clear(&table->lines_by_address);
    sorted_index_clear(&table->lines_by_place);
    sorted_index_clear(&table->data_by_address);
}

void symbols_free(struct symbol_table *table)
{
    if (!table) {
        return;
    }
    for (size_t i = 0; i < table->symbols.count; i++) {
        free((char *)table->symbols.items[i].name);
    }
    for (size_t i = 0; i < table->files.count; i++) {
        free(table->files.items[i].path);
        free(table->files.items[i].text);
        free(table->files.items[i].lines.items);
    }
    clear_indexes(table);
    c_model_free(&table->c_model);
    hash_index_clear(&table->file_paths);
    free(table->named.items);
    free(table->symbols.items);
    free(table->lines.items);
    free(table->files.items);
    free((char *)table->module.name);
    free(table->name);
    free(table);
}

void symbols_rename(struct symbol_table *table, const char *name)
{
    char *copy = alloc_string(name);
    free(table->name);
    table->name = copy;
}

void symbols_set_module(struct symbol_table *table, const struct symbol_module *module)
{
    char *name = alloc_string(module->name);
    free((char *)table->module.name);
    table->module = *module;
    table->module.name = name;
}

void symbols_set_built_in(struct symbol_table *table)
{
    table->is_built_in = true;
}

void symbols_set_uses_emuext(struct symbol_table *table)
{
    table->uses_emuext = true;
}

void symbols_add(struct symbol_table *table, const struct symbol *symbol)
{
    struct symbol copy = *symbol;
    copy.name = alloc_string(symbol->name);
    if (copy.kind != SYMBOL_CONSTANT) {
        copy.value = (uint16_t)copy.value;
    }
    ARRAY_PUSH(&table->symbols, copy);
}

void symbols_add_linked(struct symbol_table *table, const struct symbol *symbol)
{
    symbols_add(table, symbol);
    if (symbol->name[0] == '_' && isalpha((uint8_t)symbol->name[1])) {
        struct symbol alias = *symbol;
        alias.name++;
        alias.is_local = true;
        symbols_add(table, &alias);
    }
}

uint32_t symbols_add_line(struct symbol_table *table, const struct source_line *line)
{
    if (line->size == 0) {
        return 0;
    }
    struct source_line copy = *line;
    const struct source_line *caller = symbols_line_caller(table, line);
    copy.macro_depth = caller ? caller->macro_depth + 1 : 0;
    ARRAY_PUSH(&table->lines, copy);
    return (uint32_t)table->lines.count;
}

struct c_model *symbols_edit_c_model(struct symbol_table *table)
{
    return &table->c_model;
}

static uint64_t place_key(uint32_t file, uint32_t line)
{
    return (uint64_t)file << 32 | line;
}

static void index_lines(struct symbol_table *table)
{
    for (size_t i = 0; i < table->lines.count; i++) {
        const struct source_line *line = &table->lines.items[i];
        if (!line->is_secondary) {
            sorted_index_add(&table->lines_by_address, line->address, i);
        }
        if (line->is_data) {
            sorted_index_add(&table->data_by_address, line->address, i);
        } else {
            sorted_index_add(&table->lines_by_place, place_key(line->file, line->line), i);
        }
    }
    sorted_index_sort(&table->lines_by_address);
    sorted_index_sort(&table->lines_by_place);
    sorted_index_sort(&table->data_by_address);
}

/* For each line in order of address, where its run of lines without a gap ends. */
static uint32_t *find_run_ends(const struct symbol_table *table)
{
    size_t count = symbols_line_count(table);
    uint32_t *ends = alloc_zeroed(count + 1, sizeof *ends);
    for (size_t i = count; i-- > 0;) {
        const struct source_line *line = symbols_get_line(table, i);
        ends[i] = (uint32_t)line->address + line->size;
        if (i + 1 < count && symbols_get_line(table, i + 1)->address <= ends[i]) {
            ends[i] = MAX_OF(ends[i], ends[i + 1]);
        }
    }
    return ends;
}

/* A label with no size stops at the next one, or where its lines or its module do. */
static uint32_t find_end(const struct symbol_table *table, const struct sorted_index *index,
                         uint32_t start, const uint32_t *run_ends)
{
    const struct index_entry *next = sorted_index_ceiling(index, start + 1);
    uint32_t end = next ? (uint32_t)next->key : MIN_OF(start + UNBOUNDED_REACH, ADDRESS_LIMIT);
    if (index == &table->variables) {
        return next ? end : start + 1;
    }
    if (symbols_line_at(table, (uint16_t)start)) {
        const struct sorted_index *lines = &table->lines_by_address;
        uint32_t run_end = run_ends[sorted_index_floor(lines, start) - lines->entries.items];
        return next ? MIN_OF(end, run_end) : run_end;
    }
    if (symbols_line_count(table) > 0 && !next) {
        return start + 1;
    }
    return !next && table->module.size > start ? table->module.size : end;
}

static void size_symbols(struct symbol_table *table, const struct sorted_index *index,
                         const uint32_t *run_ends)
{
    for (size_t i = 0; i < index->entries.count; i++) {
        struct symbol *symbol = &table->symbols.items[index->entries.items[i].item];
        if (symbol->size == 0) {
            uint32_t start = (uint32_t)symbol->value;
            uint32_t size = find_end(table, index, start, run_ends) - start;
            symbol->size = (uint16_t)MIN_OF(size, UINT16_MAX);
        }
    }
}

/* A repeat that could never be found is left out, so that a thousand of loop@ cost nothing. */
static void index_name(struct symbol_table *table, size_t index)
{
    const struct symbol *symbol = &table->symbols.items[index];
    const struct symbol *known = symbols_find(table, symbol->name);
    if (!known || strcmp(known->name, symbol->name) != 0 ||
        (known->is_local && !symbol->is_local)) {
        hash_index_add(&table->symbol_names, hash_name(text_span_of(symbol->name)));
        ARRAY_PUSH(&table->named, (uint32_t)index);
    }
}

static void index_symbols(struct symbol_table *table)
{
    for (size_t i = 0; i < table->symbols.count; i++) {
        const struct symbol *symbol = &table->symbols.items[i];
        index_name(table, i);
        if (symbol->kind == SYMBOL_VARIABLE) {
            sorted_index_add(&table->variables, (uint64_t)symbol->value, i);
        } else if (symbol->kind != SYMBOL_CONSTANT) {
            sorted_index_add(symbol->is_local ? &table->local_labels : &table->labels,
                             (uint64_t)symbol->value, i);
        }
    }
    sorted_index_sort(&table->labels);
    sorted_index_sort(&table->local_labels);
    sorted_index_sort(&table->variables);
}

void symbols_finish(struct symbol_table *table)
{
    clear_indexes(table);
    index_lines(table);
    index_symbols(table);
    c_model_finish(&table->c_model);
    uint32_t *run_ends = find_run_ends(table);
    size_symbols(table, &table->labels, run_ends);
    size_symbols(table, &table->variables, run_ends);
    free(run_ends);
    for (size_t i = 0; i < table->symbols.count; i++) {
        struct symbol *symbol = &table->symbols.items[i];
        if (symbol->width == 0) {
            symbol->width = symbol->size == 2 && !symbol->is_text ? 2 : 1;
        }
    }
}

const char *symbols_name(const struct symbol_table *table)
{
    return table->name;
}

const struct c_model *symbols_c_model(const struct symbol_table *table)
{
    return &table->c_model;
}

bool symbols_is_built_in(const struct symbol_table *table)
{
    return table->is_built_in;
}

bool symbols_uses_emuext(const struct symbol_table *table)
{
    return table->uses_emuext;
}

const struct symbol_module *symbols_module(const struct symbol_table *table)
{
    return table->module.name ? &table->module : NULL;
}

void symbol_range_include(struct symbol_range *range, struct symbol_range other)
{
    if (range->start == range->end) {
        *range = other;
    } else if (other.start != other.end) {
        range->start = MIN_OF(range->start, other.start);
        range->end = MAX_OF(range->end, other.end);
    }
}

struct symbol_range symbols_code_range(const struct symbol_table *table)
{
    struct symbol_range range = {0};
    for (size_t i = 0; i < table->symbols.count; i++) {
        const struct symbol *symbol = &table->symbols.items[i];
        uint32_t start = (uint32_t)symbol->value;
        if (symbol->kind == SYMBOL_CODE) {
            symbol_range_include(&range, (struct symbol_range){start, start + symbol->size});
        }
    }
    for (size_t i = 0; i < table->lines.count; i++) {
        const struct source_line *line = &table->lines.items[i];
        if (!line->is_data) {
            symbol_range_include(&range,
                                 (struct symbol_range){line->address, line->address + line->size});
        }
    }
    return range;
}

size_t symbols_count(const struct symbol_table *table)
{
    return table->symbols.count;
}

const struct symbol *symbols_get(const struct symbol_table *table, size_t index)
{
    return &table->symbols.items[index];
}

const struct symbol *symbols_find(const struct symbol_table *table, const char *name)
{
    const struct hash_index *names = &table->symbol_names;
    const struct symbol *best = NULL;
    int best_rank = 0;
    for (uint32_t i = hash_index_first(names, hash_name(text_span_of(name))); i != HASH_INDEX_END;
         i = hash_index_next(names, i)) {
        const struct symbol *symbol = &table->symbols.items[table->named.items[i]];
        int rank = 2 * (strcmp(symbol->name, name) == 0) + !symbol->is_local;
        if (rank >= best_rank && strcasecmp(symbol->name, name) == 0) {
            best = symbol;
            best_rank = rank;
        }
    }
    return best;
}

static const struct symbol *find_covering(const struct symbol_table *table,
                                          const struct sorted_index *index, uint16_t address)
{
    const struct index_entry *entry = sorted_index_floor(index, address);
    const struct symbol *symbol = entry ? &table->symbols.items[entry->item] : NULL;
    return symbol && address - symbol->value < MAX_OF(symbol->size, 1) ? symbol : NULL;
}

const struct symbol *symbols_at(const struct symbol_table *table, uint16_t address)
{
    return find_covering(table, &table->labels, address);
}

const struct symbol *symbols_label_at(const struct symbol_table *table, uint16_t address)
{
    const struct symbol *symbol = symbols_at(table, address);
    if (!symbol || symbol->value != address) {
        symbol = find_covering(table, &table->local_labels, address);
    }
    return symbol && symbol->value == address ? symbol : NULL;
}

const struct symbol *symbols_variable_at(const struct symbol_table *table, uint16_t offset)
{
    return find_covering(table, &table->variables, offset);
}

size_t symbols_line_count(const struct symbol_table *table)
{
    return table->lines_by_address.entries.count;
}

const struct source_line *symbols_get_line(const struct symbol_table *table, size_t index)
{
    return &table->lines.items[table->lines_by_address.entries.items[index].item];
}

const struct source_line *symbols_line_at(const struct symbol_table *table, uint16_t address)
{
    const struct index_entry *entry = sorted_index_floor(&table->lines_by_address, address);
    const struct source_line *line = entry ? &table->lines.items[entry->item] : NULL;
    return line && address - line->address < line->size ? line : NULL;
}

size_t symbols_data_left(const struct symbol_table *table, uint16_t address)
{
    const struct index_entry *entry = sorted_index_floor(&table->data_by_address, address);
    const struct source_line *line = entry ? &table->lines.items[entry->item] : NULL;
    int left = line ? line->address + line->size - address : 0;
    return left > 0 ? (size_t)left : 0;
}

const struct source_line *symbols_find_line(const struct symbol_table *table, uint32_t file,
                                            uint32_t line)
{
    const struct index_entry *entry =
        sorted_index_ceiling(&table->lines_by_place, place_key(file, line));
    return entry && entry->key >> 32 == file ? &table->lines.items[entry->item] : NULL;
}

const struct source_line *symbols_find_repeat(const struct symbol_table *table,
                                              const struct source_line *line, size_t number)
{
    const struct sorted_index *index = &table->lines_by_place;
    uint64_t key = place_key(line->file, line->line);
    size_t position = (size_t)(sorted_index_ceiling(index, key) - index->entries.items) + number;
    return position < index->entries.count && index->entries.items[position].key == key
               ? &table->lines.items[index->entries.items[position].item]
               : NULL;
}

const struct source_line *symbols_line_caller(const struct symbol_table *table,
                                              const struct source_line *line)
{
    return line->caller ? &table->lines.items[line->caller - 1] : NULL;
}

const struct source_line *symbols_line_opener(const struct symbol_table *table,
                                              const struct source_line *line)
{
    const struct source_line *caller = symbols_line_caller(table, line);
    return caller && caller->address == line->address ? caller : NULL;
}
