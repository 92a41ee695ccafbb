#include "core/symbols/c/microware/microware.h"

#include <stdlib.h>

#include "core/base/number.h"
#include "core/symbols/c/c_type_name.h"
#include "core/symbols/c/microware/microware_frame.h"

enum { SIGNIFICANT_LENGTH = 8, MAX_SOURCES = 200, MAX_DECLARATIONS = 5000 };

struct reader {
    const struct symbol_host *host;
    const char *path;
    struct symbol_table *table;
    struct microware_section *section;
    struct c_unit *unit;
    bool has_listing;
    struct microware_prologues prologues;
    struct c_source source;
};

/* The compiler numbers its own labels, and those of static locals: _1, _2. Others give 0. */
static uint32_t label_number(struct text_span name)
{
    uint32_t number = 0;
    return text_take_prefix(&name, "_") && number_parse_digits(name, 10, &number) ? number : 0;
}

/* Data reaches to the next label. A function goes on past the compiler's labels. */
static uint32_t size_of(const struct microware_section *section,
                        const struct microware_symbol *symbol)
{
    uint32_t end = section->ends[symbol->area];
    for (const struct microware_symbol *next = symbol + 1;
         next < section->symbols.items + section->symbols.count && next->area == symbol->area;
         next++) {
        if (next->offset > symbol->offset &&
            (symbol->area != AREA_CODE || !label_number(next->name))) {
            end = MIN_OF(end, next->offset);
            break;
        }
    }
    return symbol->offset >= section->starts[symbol->area] && end > symbol->offset
               ? end - symbol->offset
               : 0;
}

static int compare_symbols(const void *left, const void *right)
{
    const struct microware_symbol *one = left;
    const struct microware_symbol *other = right;
    if (one->area != other->area) {
        return (int)one->area - (int)other->area;
    }
    return one->offset != other->offset
               ? (int)one->offset - (int)other->offset
               : (one->name.start > other->name.start) - (one->name.start < other->name.start);
}

/* The linker's own names, such as `etext`, lie outside their section and have no size. */
static void add_symbol(struct reader *reader, const struct microware_symbol *symbol)
{
    uint32_t size = size_of(reader->section, symbol);
    char *name = alloc_substring(symbol->name.start, symbol->name.length);
    symbols_add(reader->table,
                &(struct symbol){name, symbol->area == AREA_CODE ? SYMBOL_CODE : SYMBOL_VARIABLE,
                                 (int32_t)symbol->offset, (uint16_t)size,
                                 .is_local = size == 0 || label_number(symbol->name) > 0});
    free(name);
}

static bool is_named(const struct pp_token *token, struct text_span label)
{
    return text_equals(
        (struct text_span){token->text.start, MIN_OF(token->text.length, SIGNIFICANT_LENGTH)},
        label);
}

static void warn(struct reader *reader, const char *before, const struct pp_token *name,
                 const char *after)
{
    struct c_source_files *files = &reader->source.files;
    if (files->warning_count++ < C_SOURCE_MAX_WARNINGS) {
        symbol_host_warn(reader->host, "%s:%u: %s%.*s %s", files->all.items[name->file].path,
                         name->line, before, (int)name->text.length, name->text.start, after);
    }
}

/* Without a listing, a static variable may lie unseen between one label and the next. */
static struct c_variable make_variable(struct reader *reader,
                                       const struct c_source_variable *declared,
                                       const struct microware_symbol *symbol)
{
    struct c_types *types = reader->source.types;
    uint32_t room = size_of(reader->section, symbol);
    const struct c_type *type = declared->type;
    if (type->size == 0 || type->size > room || (reader->has_listing && type->size < room)) {
        warn(reader, "", declared->name,
             "is shown as raw bytes, because its size in the source is unknown or is not that in "
             "the map");
        type = c_types_add(types, (struct c_type){C_TYPE_RAW, c_types_spell(types, type), room});
    }
    return (struct c_variable){c_types_keep_name(types, declared->name->text),
                               type,
                               {C_IN_DATA_AREA, (int32_t)symbol->offset},
                               .is_static = declared->is_static};
}

static void add_variable(struct reader *reader, const struct microware_symbol *symbol)
{
    for (size_t i = 0; i < MIN_OF(reader->source.variables.count, MAX_DECLARATIONS); i++) {
        const struct c_source_variable *declared = &reader->source.variables.items[i];
        if (is_named(declared->name, symbol->name)) {
            ARRAY_PUSH(&reader->unit->variables, make_variable(reader, declared, symbol));
            return;
        }
    }
}

/* The first label of data whose number is above `number`, or NULL. */
static const struct microware_symbol *next_static_local(const struct microware_section *section,
                                                        uint32_t number)
{
    const struct microware_symbol *best = NULL;
    for (size_t i = 0; i < section->symbols.count; i++) {
        const struct microware_symbol *symbol = &section->symbols.items[i];
        if (symbol->area != AREA_CODE && label_number(symbol->name) > number &&
            (!best || label_number(symbol->name) < label_number(best->name))) {
            best = symbol;
        }
    }
    return best;
}

/* Static locals have numbered labels, in the order of the source. `number` is the last one used. */
static void add_static_locals(struct reader *reader, struct c_function *function,
                              const struct c_source_function *declared, uint32_t *number)
{
    for (size_t i = 0; i < declared->variables.count && *number < UINT32_MAX; i++) {
        const struct c_source_variable *variable = &declared->variables.items[i];
        if (variable->is_static) {
            const struct microware_symbol *symbol = next_static_local(reader->section, *number);
            *number = symbol ? label_number(symbol->name) : UINT32_MAX;
            if (symbol) {
                ARRAY_PUSH(&function->body.variables, make_variable(reader, variable, symbol));
            }
        }
    }
}

/* A long or a double is left in the library's accumulator, which the model cannot describe. */
static struct c_result result_of(const struct c_type *function)
{
    const struct c_type *type = function->target ? c_type_resolve(function->target) : function;
    return c_type_is_whole_number(type) && type->size <= 2
               ? (struct c_result){C_RESULT_IN_REGISTER, type->size == 1 ? REGISTER_B : REGISTER_D}
               : (struct c_result){C_RESULT_UNKNOWN};
}

/* Without a listing, a static function cannot be told apart from the function before it. */
static void describe_function(struct reader *reader, struct c_function *function,
                              const struct c_source_function *declared)
{
    const struct c_source_function *last =
        &reader->source.functions.items[reader->source.functions.count - 1];
    function->name = c_types_keep_name(reader->source.types, declared->name->text);
    function->type = declared->type;
    function->result = result_of(declared->type);
    if (!reader->has_listing && declared < last && declared[1].is_static) {
        return;
    }
    const struct microware_prologue *prologue = NULL;
    uint32_t base = reader->section->starts[AREA_CODE];
    for (size_t i = 0; i < reader->prologues.count; i++) {
        if (base + reader->prologues.items[i].start == function->body.range.start) {
            prologue = &reader->prologues.items[i];
            function->prologue_end = (uint16_t)(base + prologue->end);
        }
    }
    if (!microware_fill_frame(function, declared, prologue, &reader->source)) {
        warn(reader, "the local variables of ", declared->name,
             "are unknown, because their size in the source is not that in the listing");
    }
}

static struct c_function *add_function(struct reader *reader, const struct microware_symbol *symbol)
{
    struct c_types *types = reader->source.types;
    struct c_function *function =
        c_unit_add_function(reader->unit, c_types_keep_name(types, symbol->name),
                            c_types_add(types, (struct c_type){C_TYPE_RAW}));
    function->body.range =
        (struct symbol_range){symbol->offset, symbol->offset + size_of(reader->section, symbol)};
    function->prologue_end = (uint16_t)symbol->offset;
    function->is_static = symbol->is_static;
    return function;
}

/* Functions are in the same order in the code as in the source. */
static void add_all(struct reader *reader)
{
    const struct microware_section *section = reader->section;
    size_t next = 0;
    uint32_t static_label = 0;
    for (size_t i = 0; i < section->symbols.count; i++) {
        const struct microware_symbol *symbol = &section->symbols.items[i];
        add_symbol(reader, symbol);
        if (symbol->area != AREA_CODE) {
            add_variable(reader, symbol);
        } else if (!label_number(symbol->name) && size_of(section, symbol) > 0) {
            struct c_function *function = add_function(reader, symbol);
            for (size_t j = next; j < MIN_OF(reader->source.functions.count, MAX_DECLARATIONS);
                 j++) {
                const struct c_source_function *declared = &reader->source.functions.items[j];
                if (is_named(declared->name, symbol->name)) {
                    describe_function(reader, function, declared);
                    add_static_locals(reader, function, declared, &static_label);
                    next = j + 1;
                    break;
                }
            }
        }
    }
}

static void read_listing(struct reader *reader, struct text_span stem, struct buffer *text)
{
    char *name = path_beside("", stem, ".lst");
    char *path = source_find(reader->host, &(struct source_request){reader->path, name}, text);
    if (path && microware_listing_recognise(buffer_text(text))) {
        reader->has_listing = microware_listing_add_statics(buffer_text(text), reader->section);
        if (reader->has_listing) {
            microware_listing_read_prologues(buffer_text(text), &reader->prologues);
        } else {
            symbol_host_warn(reader->host,
                             "%s is left out, because it has no symbol table that agrees with %s",
                             path, reader->path);
        }
    }
    free(path);
    free(name);
}

static void read_source(struct reader *reader, struct text_span stem)
{
    struct c_source *source = &reader->source;
    char *name = path_beside("", stem, ".c");
    source->files.build = reader->path;
    uint16_t file = 0;
    if (c_source_files_find(&source->files, reader->path, name, &file)) {
        const struct c_source_file *found = &source->files.all.items[file];
        reader->unit->name = c_types_keep_name(source->types, text_span_of(name));
        reader->unit->has_file = true;
        reader->unit->file = symbols_add_file(reader->table, found->path);
        symbols_set_text(reader->table, reader->unit->file, buffer_text(&found->text));
        c_source_read(source, file, &(struct pp_options){"#define direct\n"});
        c_source_list_types(source, reader->unit);
    }
    free(name);
}

static bool is_library(const struct microware_section *section)
{
    return text_is(path_extension(section->file), ".l") ||
           text_is(path_base(section->file), "cstart.r");
}

static void read_section(struct reader reader, bool may_read_files)
{
    struct c_model *model = symbols_edit_c_model(reader.table);
    struct microware_section *section = reader.section;
    struct buffer listing = {0};
    reader.unit = c_model_add_unit(model, c_types_keep_name(&model->types, section->file),
                                   C_COMPILER_MICROWARE);
    reader.unit->is_library = is_library(section);
    c_source_init(&reader.source, reader.host, &model->types,
                  (struct c_source_floats){C_FLOAT_OS9, 4, 8});
    if (may_read_files) {
        read_listing(&reader, path_stem(section->file), &listing);
        read_source(&reader, path_stem(section->file));
    }
    if (section->symbols.count > 0) {
        qsort(section->symbols.items, section->symbols.count, sizeof *section->symbols.items,
              compare_symbols);
    }
    add_all(&reader);
    c_source_free(&reader.source);
    free(reader.prologues.items);
    buffer_free(&listing);
}

bool microware_read(const struct symbol_host *host, const char *path, const char *text,
                    struct symbol_table *table, struct error *error)
{
    struct microware_map map = {0};
    bool ok = microware_map_read(&map, text, error);
    if (ok && !symbols_module(table)) {
        char *name = alloc_substring(map.module.start, map.module.length);
        symbols_set_module(table, &(struct symbol_module){name});
        free(name);
    }
    size_t sources = 0;
    for (size_t i = 0; ok && i < map.sections.count; i++) {
        struct microware_section *section = &map.sections.items[i];
        read_section((struct reader){host, path, table, section},
                     !is_library(section) && sources++ < MAX_SOURCES);
    }
    microware_map_free(&map);
    return ok;
}
