/* Works out from a listing's rows what each label stands for, and which bytes each line made. */
#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/base/number.h"
#include "core/cpu/emuext.h"
#include "core/os9/module.h"
#include "core/symbols/c/c_listing.h"
#include "core/symbols/listing.h"

enum { MAX_MODULES = 100, MAX_ALIASES = 16, MAX_SECTIONS = 100, MAX_SHARED_CONSTANTS = 2000000 };

struct label {
    struct text_span name;
    struct symbol symbol;
};

/* The latest call of a macro at some depth. */
struct call {
    const struct listing_row *row; /* NULL if its line, or that of a call around it, is unknown */
    uint32_t line;                 /* from symbols_add_line(), once it has made an instruction */
};

struct builder {
    struct listing *listing;
    struct symbol_tables *modules;
    const struct map *map;                            /* NULL unless the object was linked */
    const struct map_section *sections[MAX_SECTIONS]; /* as the linker placed this object's */
    size_t section_count;
    bool has_modules;
    bool is_relocatable;

    struct symbol_table *table;     /* NULL between modules */
    uint32_t *file_numbers;         /* in `table`, plus 1, of each of the listing's files */
    size_t module_start;            /* in the listing's bytes */
    struct symbol_table *constants; /* from between modules, for all of them to share */

    uint16_t base;     /* of the section */
    bool is_unplaced;  /* the linker left the section out */
    bool is_data_area; /* its labels are variables */
    bool in_macro;     /* these rows define one */

    ARRAY_OF(struct label) labels; /* all at one address: those that the latest bytes belong to */
    bool labels_are_open;          /* nothing has followed them yet */
    struct call calls[LISTING_MAX_NESTING];
    struct c_rows c_rows;
    bool is_c_statement; /* the present row is part of one */
};

static void add_symbol(struct builder *builder, struct text_span name, struct symbol symbol)
{
    uint32_t number = 0;
    if (number_parse_digits(name, 10, &number) || text_is(name, "!")) {
        return; /* asm6809's numbered labels and lwasm's branch points are not names */
    }
    /* A row shows only 16 bits of a value, but the listing's symbol table has all 32. */
    const struct map_entry *entry =
        map_find_value(&builder->listing->symbol_table, name, (uint16_t)symbol.value);
    symbol.value = entry ? entry->value : symbol.value;
    char *copy = alloc_substring(name.start, name.length);
    symbol.name = copy;
    symbol.is_local |= map_name_is_local(copy, builder->is_relocatable);
    if (!builder->table) {
        /* The fields of the kernel's records are reserved before `mod`, and keep their sizes. */
        symbols_add(builder->constants,
                    &(struct symbol){copy, SYMBOL_CONSTANT, symbol.value, symbol.size});
    } else if (symbol.kind == SYMBOL_CONSTANT || !builder->is_unplaced) {
        (builder->is_relocatable ? symbols_add_linked : symbols_add)(builder->table, &symbol);
    }
    free(copy);
}

/* A label that nothing follows, such as the end of a table, should not name what comes next. */
static void close_labels(struct builder *builder)
{
    for (size_t i = 0; i < builder->labels.count; i++) {
        struct label *label = &builder->labels.items[i];
        label->symbol.is_local = builder->labels_are_open;
        add_symbol(builder, label->name, label->symbol);
    }
    builder->labels.count = 0;
}

static void open_label(struct builder *builder, struct text_span name, uint16_t address)
{
    if (builder->labels.count > 0 &&
        (!builder->labels_are_open || builder->labels.items[0].symbol.value != address)) {
        close_labels(builder);
    }
    builder->labels_are_open = true;
    enum symbol_kind kind = builder->is_data_area ? SYMBOL_VARIABLE : SYMBOL_DATA;
    ARRAY_PUSH(&builder->labels, (struct label){name, {.kind = kind, .value = address}});
}

/* Open labels take on the kind of what follows them, and unlabelled data lengthens a table. */
static void label_bytes(struct builder *builder, const struct symbol *bytes)
{
    if (builder->labels.count == 0) {
        return;
    }
    const struct symbol *first = &builder->labels.items[0].symbol;
    bool is_first = builder->labels_are_open;
    if (bytes->value != first->value + first->size || (!is_first && bytes->kind != first->kind)) {
        close_labels(builder);
        return;
    }
    for (size_t i = 0; i < builder->labels.count; i++) {
        struct symbol *symbol = &builder->labels.items[i].symbol;
        if (is_first) {
            *symbol = *bytes;
        } else {
            symbol->size += bytes->size;
            symbol->width = symbol->width == bytes->width ? symbol->width : 1;
            symbol->is_text |= bytes->is_text;
        }
    }
    builder->labels_are_open = false;
    if (bytes->kind == SYMBOL_CODE || bytes->size == 0 || builder->labels.count > MAX_ALIASES) {
        close_labels(builder);
    }
}

/* Files are looked for only once they have made some bytes. */
static uint32_t file_number(struct builder *builder, uint32_t index)
{
    struct listing *listing = builder->listing;
    struct listing_file *file = &listing->files.items[index];
    if (builder->file_numbers[index] == 0) {
        struct buffer text = {0};
        struct source_request request = {listing->path,    file->path,
                                         file->is_guessed, buffer_text(&file->text),
                                         file->is_cut,     listing->path};
        char *path = file->is_found ? NULL : source_find(listing->host, &request, &text);
        uint32_t number = symbols_add_file(builder->table, path ? path : file->path);
        symbols_set_text(builder->table, number, buffer_text(path ? &text : &file->text));
        builder->file_numbers[index] = number + 1;
        buffer_free(&text);
        free(path);
    }
    return builder->file_numbers[index] - 1;
}

/* Returns whether the row's bytes belong to a line of C. */
static bool add_c_row(struct builder *builder, const struct listing_row *row)
{
    return c_rows_add(&builder->c_rows,
                      (struct c_row){row, .is_unplaced = builder->is_unplaced,
                                     .in_data_area = builder->is_data_area || row->in_data_area},
                      builder->base);
}

static bool has_known_line(const struct builder *builder, const struct listing_row *row)
{
    return row->macro_depth == 0 ||
           (row->body_line > 0 && builder->calls[row->macro_depth - 1].row);
}

/* Adds a line where `row` was written. In a macro, it first adds the calls that led to the row. */
static uint32_t add_written_line(struct builder *builder, const struct listing_row *row,
                                 struct source_line line)
{
    struct call *call = row->macro_depth > 0 ? &builder->calls[row->macro_depth - 1] : NULL;
    if (call && call->row && !call->line) {
        struct source_line opening = {.address = line.address, line.size, .is_secondary = true};
        call->line = add_written_line(builder, call->row, opening);
    }
    line.file = file_number(builder, call ? row->body_file : row->file);
    line.line = call ? row->body_line : row->line;
    line.caller = call ? call->line : 0;
    return symbols_add_line(builder->table, &line);
}

static void add_line(struct builder *builder, const struct listing_row *row,
                     struct source_line line)
{
    struct text_span operation = row->statement.operation;
    const struct opcode *extension = emuext_find(operation.start, operation.length);
    if (extension && row->size == sizeof extension->code &&
        get_be16(builder->listing->bytes.bytes + row->first_byte) == extension->code) {
        symbols_set_uses_emuext(builder->table);
    }
    line.is_secondary = builder->is_c_statement;
    if (!line.is_data && !line.is_secondary && has_known_line(builder, row)) {
        add_written_line(builder, row, line);
    } else {
        line.file = file_number(builder, row->file);
        symbols_add_line(builder->table, &line);
    }
}

static void add_bytes(struct builder *builder, const struct listing_row *row,
                      const struct statement *statement, struct symbol bytes)
{
    bytes.value = (uint16_t)(builder->base + row->number);
    bytes.kind = builder->is_data_area ? SYMBOL_VARIABLE : bytes.kind;
    if (statement->label.length > 0) {
        open_label(builder, statement->label, (uint16_t)bytes.value);
    }
    struct source_line line = {.line = row->line,
                               .address = (uint16_t)bytes.value,
                               .size = bytes.size,
                               .is_data = bytes.kind != SYMBOL_CODE};
    bytes.size = line.is_data ? bytes.size : 0;
    label_bytes(builder, &bytes);
    if (builder->table && !builder->is_unplaced && !builder->is_data_area && row->size > 0) {
        add_line(builder, row, line);
    }
}

static void reserve(struct builder *builder, const struct listing_row *row,
                    const struct statement *statement)
{
    bool is_directive = statement->kind == DIRECTIVE_RESERVE;
    bool in_module = builder->table && builder->has_modules;
    int32_t size = listing_measure_gap(builder->listing, row, is_directive && in_module);
    uint32_t count = 0;
    bool is_literal = is_directive && number_parse(statement->operand, &count);
    if (size <= 0 && !is_directive) {
        return;
    }
    struct symbol bytes = {.kind = SYMBOL_DATA, .width = statement->width};
    bytes.size =
        (uint16_t)(size < 0 || is_literal ? count * MAX_OF(statement->width, 1U) : (uint32_t)size);
    if (!in_module) {
        /* Room with no label, such as a stack, is not more of the data before it. */
        if (!builder->labels_are_open) {
            close_labels(builder);
        }
        add_bytes(builder, row, statement, bytes);
    } else if (statement->label.length > 0) {
        bytes.kind = SYMBOL_VARIABLE;
        bytes.value = row->number;
        add_symbol(builder, statement->label, bytes);
    }
}

static void equate(struct builder *builder, const struct listing_row *row,
                   const struct statement *statement)
{
    if (row->column != COLUMN_VALUE || statement->label.length == 0) {
        return;
    }
    if (text_is(statement->operand, "*") && builder->table) {
        open_label(builder, statement->label, (uint16_t)(builder->base + row->number));
    } else {
        add_symbol(builder, statement->label,
                   (struct symbol){.kind = SYMBOL_CONSTANT, .value = row->number});
    }
}

static void enter_section(struct builder *builder, struct text_span name)
{
    const char *flags = memchr(name.start, ',', name.length);
    name.length = flags ? (size_t)(flags - name.start) : name.length;
    close_labels(builder);
    if (!builder->map) {
        return;
    }
    builder->is_unplaced = true;
    builder->is_data_area = false;
    for (size_t i = 0; i < builder->section_count; i++) {
        const struct map_section *section = builder->sections[i];
        if (text_equals(section->name, name)) {
            builder->base = (uint16_t)section->range.start;
            builder->is_unplaced = false;
            builder->is_data_area =
                symbols_module(builder->table) && map_section_is_data_area(section);
        }
    }
}

static void switch_table(struct builder *builder, struct symbol_table *table)
{
    close_labels(builder);
    if (builder->table) {
        c_listing_read(&builder->c_rows, builder->map, builder->table);
    }
    builder->table = table;
    for (size_t i = 0; i < COUNT_OF(builder->calls); i++) {
        builder->calls[i].line = 0;
    }
    memset(builder->file_numbers, 0, builder->listing->files.count * sizeof *builder->file_numbers);
}

static bool begin_module(struct builder *builder, const struct listing_row *row,
                         struct error *error)
{
    if (builder->table || builder->modules->count == MAX_MODULES) {
        return error_set(error, "a listing may have at most %d modules, each ending in emod",
                         MAX_MODULES);
    }
    struct symbol_table *table = symbols_create(builder->listing->path);
    ARRAY_PUSH(builder->modules, table);
    switch_table(builder, table);
    builder->module_start = row->first_byte;
    return true;
}

/* The module's name, size and CRC come from the bytes that the listing shows. */
static bool end_module(struct builder *builder, const struct listing_row *row, struct error *error)
{
    const uint8_t *bytes = builder->listing->bytes.bytes + builder->module_start;
    size_t size = row->first_byte + row->size - builder->module_start;
    struct os9_header header;
    if (!os9_parse_header(bytes, size, &header, error)) {
        return error_prefix(error, "the module that ends at source line %u: ", row->line);
    }
    symbols_set_module(builder->table,
                       &(struct symbol_module){header.name, header.size, header.crc, true});
    switch_table(builder, NULL);
    return true;
}

static bool is_module_start(const struct listing_row *row)
{
    return row->statement.kind == DIRECTIVE_MODULE && row->size > 0;
}

static void read_empty_row(struct builder *builder, const struct listing_row *row,
                           const struct statement *statement)
{
    bool has_label = statement->label.length > 0 && row->column == COLUMN_ADDRESS;
    enum directive_kind kind = statement->kind;
    bool is_bare = statement->operation.length == 0 || row->calls_macro ||
                   kind == DIRECTIVE_INCLUDE || kind == DIRECTIVE_ORIGIN || kind == DIRECTIVE_IF ||
                   kind == DIRECTIVE_ELSE || kind == DIRECTIVE_END_IF;
    if (statement->kind == DIRECTIVE_EQUATE) {
        equate(builder, row, statement);
    } else if (statement->kind == DIRECTIVE_SECTION) {
        enter_section(builder, statement->operand);
    } else if (has_label && is_bare) {
        open_label(builder, statement->label, (uint16_t)(builder->base + row->number));
    } else if (row->column == COLUMN_ADDRESS &&
               (statement->kind == DIRECTIVE_RESERVE ||
                (has_label && statement->kind == DIRECTIVE_NONE))) {
        reserve(builder, row, statement); /* an unknown word with a size places a structure */
    }
}

static bool read_row(struct builder *builder, const struct listing_row *row, struct error *error)
{
    struct statement statement = row->statement;
    builder->in_macro = listing_defines_macro(row, builder->in_macro);
    builder->is_c_statement = !builder->in_macro && add_c_row(builder, row);
    if (row->calls_macro) {
        builder->calls[row->macro_depth] = (struct call){has_known_line(builder, row) ? row : NULL};
    }
    if (row->size == 0) {
        if (!builder->in_macro) {
            read_empty_row(builder, row, &statement);
        }
        return true;
    }
    if (is_module_start(row) && !begin_module(builder, row, error)) {
        return false;
    }
    add_bytes(builder, row, &statement,
              (struct symbol){.kind = statement.kind == DIRECTIVE_NONE ? SYMBOL_CODE : SYMBOL_DATA,
                              .size = (uint16_t)MIN_OF(row->size, UINT16_MAX),
                              .width = statement.width,
                              .is_text = statement.kind == DIRECTIVE_TEXT});
    bool ends_module =
        statement.kind == DIRECTIVE_END_MODULE && builder->has_modules && builder->table;
    return !ends_module || end_module(builder, row, error);
}

bool listing_add_symbols(struct listing *listing, const struct map *map, uint32_t object,
                         struct symbol_table *table, struct symbol_tables *modules,
                         struct error *error)
{
    struct builder builder = {
        listing,
        modules,
        .map = map,
        .is_relocatable = map || listing_is_relocatable(listing),
        .file_numbers = alloc_zeroed(listing->files.count + 1, sizeof *builder.file_numbers),
        .constants = symbols_create(""),
        .c_rows = {listing}};
    for (size_t i = 0; i < listing->rows.count && !map && !builder.has_modules; i++) {
        builder.has_modules = is_module_start(&listing->rows.items[i]);
    }
    for (size_t i = 0; map && i < map->sections.count && builder.section_count < MAX_SECTIONS;
         i++) {
        if (map->sections.items[i].object == object) {
            builder.sections[builder.section_count++] = &map->sections.items[i];
        }
    }
    builder.table = builder.has_modules ? NULL : table;
    size_t first_module = modules->count;
    uint32_t first_file = symbols_file_count(table);
    bool ok = true;
    for (size_t i = 0; i < listing->rows.count && ok; i++) {
        ok = read_row(&builder, &listing->rows.items[i], error);
    }
    if (ok && builder.has_modules && builder.table) {
        ok = error_set(error, "the listing is cut short: its module has no emod");
    }
    if (ok &&
        (modules->count - first_module) * symbols_count(builder.constants) > MAX_SHARED_CONSTANTS) {
        ok = error_set(error, "its modules may share at most %d constants", MAX_SHARED_CONSTANTS);
    }
    switch_table(&builder, NULL);
    source_find_missing(listing->host, listing->path, table, first_file);
    for (size_t module = first_module; module < modules->count && ok; module++) {
        for (size_t i = 0; i < symbols_count(builder.constants); i++) {
            symbols_add(modules->items[module], symbols_get(builder.constants, i));
        }
        source_find_missing(listing->host, listing->path, modules->items[module], 0);
    }
    symbols_free(builder.constants);
    free(builder.file_numbers);
    free(builder.labels.items);
    free(builder.c_rows.items);
    return ok;
}
