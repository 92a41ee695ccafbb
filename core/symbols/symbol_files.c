#include "core/symbols/symbol_files.h"

#include <stdlib.h>
#include <string.h>

#include "core/media/elf.h"
#include "core/symbols/c/c_listing.h"
#include "core/symbols/elf_symbols.h"
#include "core/symbols/listing.h"

enum { SAMPLE_SIZE = 256 << 10, SAMPLED_LINES = 40 };

struct input {
    char *path;
    enum symbol_format format;
    struct buffer contents; /* decoded, if text */
    struct listing listing;
    struct map map;
    bool is_used;
};

struct group {
    const struct symbol_host *host;
    const struct symbol_request *request;
    struct symbol_result *result;
    ARRAY_OF(struct input) inputs;
    struct map *linker_map;
    struct symbol_table *table; /* for all but the modules that listings describe */
};

static bool is_remark(struct text_span line)
{
    line = text_trim(line);
    return line.length == 0 || *line.start == ';' || *line.start == '*' || *line.start == '#';
}

/* Most of the first lines decide, so that a file with a bad one is refused for that line. */
static enum symbol_format recognise_text(const char *text)
{
    size_t votes[SYMBOLS_ELF] = {0};
    size_t sampled = 0;
    struct map scratch = {0};
    struct text_lines lines = text_lines_of(text);
    for (struct text_span line; sampled < SAMPLED_LINES && text_next_line(&lines, &line);) {
        if (listing_is_lwasm_row(line)) {
            votes[SYMBOLS_LWASM_LISTING]++;
        } else if (listing_is_asm6809_row(line)) {
            votes[SYMBOLS_ASM6809_LISTING]++;
        } else if (is_remark(line) || strspn(line.start, " ") >= LISTING_BYTES_COLUMN) {
            continue;
        } else if (map_read_map_line(&scratch, line)) {
            votes[SYMBOLS_MAP]++;
        } else if (map_read_equate(&scratch, line)) {
            votes[SYMBOLS_EQUATES]++;
        }
        sampled++;
    }
    map_free(&scratch);
    for (enum symbol_format format = SYMBOLS_LWASM_LISTING; format < SYMBOLS_ELF; format++) {
        if (votes[format] > 0 && 2 * votes[format] >= sampled) {
            return format;
        }
    }
    return SYMBOLS_NONE;
}

enum symbol_format symbol_files_recognise(const uint8_t *bytes, size_t size)
{
    if (elf_recognise(bytes, size)) {
        return SYMBOLS_ELF;
    }
    struct buffer text = {0};
    text_decode(bytes, MIN_OF(size, SAMPLE_SIZE), &text, NULL);
    enum symbol_format format = recognise_text(buffer_text(&text));
    buffer_free(&text);
    return format;
}

static bool read_map(struct input *input, struct error *error)
{
    bool is_map = input->format == SYMBOLS_MAP;
    struct text_lines lines = text_lines_of(buffer_text(&input->contents));
    for (struct text_span line; text_next_line(&lines, &line);) {
        if (!is_remark(line) &&
            !(is_map ? map_read_map_line : map_read_equate)(&input->map, line)) {
            return error_set(error, "line %u: expected %s", lines.number,
                             is_map ? "'Symbol: NAME (FILE) = HEX' or a section"
                                    : "'NAME equ NUMBER'");
        }
    }
    return true;
}

static bool parse_input(struct input *input, const struct buffer *bytes, struct error *error)
{
    if (bytes->size > SYMBOL_FILE_MAX_SIZE) {
        return error_set(error, "a symbol file may be at most %d MB", SYMBOL_FILE_MAX_SIZE >> 20);
    }
    if (input->format == SYMBOLS_ELF) {
        buffer_append(&input->contents, bytes->bytes, bytes->size);
        return true;
    }
    if (!text_decode(bytes->bytes, bytes->size, &input->contents, error)) {
        return false;
    }
    switch (input->format) {
    case SYMBOLS_LWASM_LISTING:
        return listing_read_lwasm(&input->listing, buffer_text(&input->contents), error);
    case SYMBOLS_ASM6809_LISTING:
        return listing_read_asm6809(&input->listing, buffer_text(&input->contents), error);
    case SYMBOLS_NONE:
        return error_set(error, "not a listing, map or symbol file of lwtools or asm6809, nor ELF");
    default:
        return read_map(input, error);
    }
}

static void free_input(struct input *input)
{
    listing_free(&input->listing);
    map_free(&input->map);
    buffer_free(&input->contents);
    free(input->path);
}

static bool has_input(const struct group *group, const char *path)
{
    for (size_t i = 0; i < group->inputs.count; i++) {
        if (strcmp(group->inputs.items[i].path, path) == 0) {
            return true;
        }
    }
    return false;
}

static bool add_input(struct group *group, const char *path, const struct buffer *bytes,
                      struct error *error)
{
    struct input input = {alloc_string(path), symbol_files_recognise(bytes->bytes, bytes->size)};
    input.listing = (struct listing){input.path, group->host};
    if (!parse_input(&input, bytes, error)) {
        free_input(&input);
        return error_prefix(error, "%s: ", path);
    }
    ARRAY_PUSH(&group->inputs, input);
    return true;
}

static void try_input(struct group *group, const char *neighbour, struct text_span stem,
                      const char *suffix)
{
    char *path = path_beside(neighbour, stem, suffix);
    struct buffer bytes = {0};
    struct error error;
    if (group->inputs.count < SYMBOL_FILES_MAX && !has_input(group, path) &&
        group->host->read(group->host->context, path, &bytes) &&
        !add_input(group, path, &bytes, &error)) {
        symbol_host_warn(group->host, "%s; it is left out", error.message);
    }
    buffer_free(&bytes);
    free(path);
}

/* Beside game.bin these are game.lst, game.bin.lst and so on. */
static void add_companions(struct group *group, const char *neighbour, struct text_span name,
                           bool only_listings)
{
    static const char *const suffixes[] = {".lst", ".list", ".LST", ".map",
                                           ".MAP", ".sym",  ".SYM", ".exp"};
    enum { LISTING_SUFFIXES = 3 };
    for (size_t i = 0; i < (only_listings ? LISTING_SUFFIXES : COUNT_OF(suffixes)); i++) {
        size_t before = group->inputs.count;
        try_input(group, neighbour, path_stem(name), suffixes[i]);
        if (group->inputs.count == before && path_extension(name).length > 0) {
            try_input(group, neighbour, name, suffixes[i]);
        }
    }
}

static struct map *find_linker_map(struct group *group, const char **path)
{
    for (size_t i = 0; i < group->inputs.count; i++) {
        if (group->inputs.items[i].map.sections.count > 0) {
            *path = group->inputs.items[i].path;
            return &group->inputs.items[i].map;
        }
    }
    return NULL;
}

static bool gather(struct group *group, struct error *error)
{
    const struct symbol_request *request = group->request;
    for (size_t i = 0; i < request->path_count; i++) {
        const char *path = request->paths[i];
        struct buffer bytes = {0};
        bool ok = has_input(group, path) || (group->host->read(group->host->context, path, &bytes)
                                                 ? add_input(group, path, &bytes, error)
                                                 : error_set(error, "cannot read %s", path));
        buffer_free(&bytes);
        if (!ok) {
            return false;
        }
    }
    const char *first =
        request->program || request->path_count == 0 ? request->program : *request->paths;
    if (first) {
        add_companions(group, first, path_base(text_span_of(first)), false);
    }
    const char *path = NULL;
    const struct map *found = find_linker_map(group, &path);
    struct map map = found ? *found : (struct map){0}; /* a copy, since the inputs will move */
    for (size_t i = 0; i < MIN_OF(map.objects.count, SYMBOL_FILES_MAX); i++) {
        size_t before = group->inputs.count;
        add_companions(group, path, path_base(map.objects.items[i].name), true);
        if (group->inputs.count == before) {
            add_companions(group, path, map.objects.items[i].name, true);
        }
    }
    group->linker_map = find_linker_map(group, &path);
    /* The name is the same whichever of the files was asked for, so that a reload replaces it. */
    for (size_t i = 0; i < group->inputs.count && !path; i++) {
        path = group->inputs.items[i].listing.rows.count > 0 ? group->inputs.items[i].path : NULL;
    }
    group->table = symbols_create(path                  ? path
                                  : group->inputs.count ? group->inputs.items[0].path
                                                        : "");
    return true;
}

static bool add_listing(struct group *group, struct input *input, struct error *error)
{
    struct map *map = group->linker_map;
    uint32_t object = 0;
    bool is_relocatable = listing_is_relocatable(&input->listing);
    if (map && is_relocatable) {
        if (!listing_find_object(&input->listing, map, &object)) {
            symbol_host_warn(group->host, "%s is of no object in %s; it is left out", input->path,
                             symbols_name(group->table));
            return true;
        }
        if (map->objects.items[object].is_listed) {
            return true;
        }
        map->objects.items[object].is_listed = true;
    }
    group->result->lacks_linker_map |= is_relocatable && !map;
    input->is_used = !is_relocatable;
    return listing_add_symbols(&input->listing, is_relocatable ? map : NULL, object, group->table,
                               &group->result->tables, error);
}

static bool add_lines(struct group *group, struct input *input, struct error *error)
{
    if (input->format != SYMBOLS_ELF) {
        return input->listing.rows.count == 0 || add_listing(group, input, error);
    }
    if (!elf_symbols_read(input->contents.bytes, input->contents.size, group->table, error)) {
        return false;
    }
    source_find_missing(group->host, input->path, group->table, 0);
    return true;
}

static void add_maps(struct group *group, struct symbol_table *table)
{
    symbols_finish(table);
    for (size_t i = 0; i < group->inputs.count; i++) {
        const struct input *input = &group->inputs.items[i];
        const struct map *map = input->is_used ? &input->listing.symbol_table : &input->map;
        struct symbol_module module;
        struct buffer name = {0};
        if (!symbols_module(table) && symbols_count(table) == 0 &&
            map_guess_module(map, &module, &name)) {
            symbols_set_module(table, &module);
        }
        buffer_free(&name);
        if (map->entries.count > 0) {
            map_add_symbols(map, group->request->extent, table);
        }
    }
}

static bool build(struct group *group, struct error *error)
{
    struct symbol_tables *tables = &group->result->tables;
    if (group->request->module) {
        /* Its CRC is the program's own, which says nothing of the files. */
        symbols_set_module(group->table, &(struct symbol_module){group->request->module->name,
                                                                 group->request->module->size});
    }
    for (size_t i = 0; i < group->inputs.count; i++) {
        if (!add_lines(group, &group->inputs.items[i], error)) {
            return error_prefix(error, "%s: ", group->inputs.items[i].path);
        }
    }
    c_listing_link(group->linker_map, group->table);
    if (tables->count == 0 && group->inputs.count > 0) {
        ARRAY_PUSH(tables, group->table);
        group->table = NULL;
    }
    for (size_t i = 0; i < tables->count; i++) {
        add_maps(group, tables->items[i]);
    }
    symbol_tables_name_apart(tables);
    group->result->has_linker_map = group->linker_map != NULL;
    return true;
}

bool symbol_files_read(const struct symbol_host *host, const struct symbol_request *request,
                       struct symbol_result *result, struct error *error)
{
    *result = (struct symbol_result){0};
    struct group group = {host, request, result};
    bool ok = gather(&group, error) && build(&group, error);
    for (size_t i = 0; i < group.inputs.count; i++) {
        free_input(&group.inputs.items[i]);
    }
    free(group.inputs.items);
    symbols_free(group.table);
    if (!ok) {
        symbol_tables_free(&result->tables);
    }
    return ok;
}

void symbol_tables_name_apart(struct symbol_tables *tables)
{
    for (size_t i = 0; i < tables->count && tables->count > 1; i++) {
        const struct symbol_module *module = symbols_module(tables->items[i]);
        struct buffer name = {0};
        buffer_printf(&name, "%s(%s)", symbols_name(tables->items[i]), module ? module->name : "");
        symbols_rename(tables->items[i], buffer_text(&name));
        buffer_free(&name);
    }
}

void symbol_tables_free(struct symbol_tables *tables)
{
    for (size_t i = 0; i < tables->count; i++) {
        symbols_free(tables->items[i]);
    }
    free(tables->items);
    *tables = (struct symbol_tables){0};
}
