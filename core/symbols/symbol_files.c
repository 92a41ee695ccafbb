#include "core/symbols/symbol_files.h"

#include <stdlib.h>

#include "core/os9/module.h"
#include "core/symbols/c/c_listing.h"
#include "core/symbols/c/microware/microware.h"
#include "core/symbols/elf_symbols.h"
#include "core/symbols/symbol_group.h"

struct builder {
    struct symbol_group group;
    struct symbol_result *result;
    struct symbol_table *table; /* for all but the modules that listings describe */
};

static const struct symbol_input *find_format(const struct symbol_group *group,
                                              enum symbol_format format)
{
    for (size_t i = 0; i < group->inputs.count; i++) {
        if (group->inputs.items[i]->format == format) {
            return group->inputs.items[i];
        }
    }
    return NULL;
}

/* The name is the same whichever of the files was asked for, so that a reload replaces it. */
static const char *name_of(const struct symbol_group *group)
{
    const struct symbol_input *map =
        group->linker_map ? group->linker_map : find_format(group, SYMBOLS_MICROWARE_MAP);
    if (map) {
        return map->path;
    }
    for (size_t i = 0; i < group->inputs.count; i++) {
        if (group->inputs.items[i]->listing.rows.count > 0) {
            return group->inputs.items[i]->path;
        }
    }
    return group->inputs.items[0]->path;
}

/* A linker's map does not name its module, but the linker's output usually lies beside it. */
static void name_linked_module(struct builder *builder)
{
    const struct symbol_host *host = builder->group.host;
    const char *map = builder->group.linker_map->path;
    const char *found = builder->group.linked_module;
    char *output = found ? alloc_string(found) : path_beside("", path_stem(text_span_of(map)), "");
    struct buffer bytes = {0};
    struct os9_header header;
    struct symbol_module module = {path_base(text_span_of(output)).start};
    if (host->read(host->context, output, &bytes) &&
        os9_parse_header(bytes.bytes, bytes.size, &header, NULL)) {
        module = (struct symbol_module){header.name, header.size};
    }
    symbols_set_module(builder->table, &module);
    buffer_free(&bytes);
    free(output);
}

static bool add_listing(struct builder *builder, struct symbol_input *input, struct error *error)
{
    const struct symbol_input *map = builder->group.linker_map;
    if (map && input->is_object && !input->is_linked) {
        return true;
    }
    builder->result->lacks_linker_map |= input->is_object && !map;
    return listing_add_symbols(&input->listing, input->is_linked ? &map->map : NULL, input->object,
                               builder->table, &builder->result->tables, error);
}

static bool add_lines(struct builder *builder, struct symbol_input *input, struct error *error)
{
    const struct symbol_host *host = builder->group.host;
    if (input->format == SYMBOLS_MICROWARE_MAP) {
        return microware_read(host, input->path, buffer_text(&input->contents), builder->table,
                              error);
    }
    if (input->format == SYMBOLS_MICROWARE_LISTING) {
        return find_format(&builder->group, SYMBOLS_MICROWARE_MAP) ||
               error_set(error, "a listing of Microware's assembler needs the linker's map; write "
                                "that with c.link -m -s, and load it instead");
    }
    if (input->format != SYMBOLS_ELF) {
        return input->listing.rows.count == 0 || add_listing(builder, input, error);
    }
    struct elf_source source = {input->contents.bytes, input->contents.size, host, input->path};
    if (!elf_symbols_read(&source, builder->table, error)) {
        return false;
    }
    source_find_missing(host, input->path, builder->table, 0);
    return true;
}

static void add_maps(const struct symbol_group *group, struct symbol_table *table)
{
    symbols_finish(table);
    for (size_t i = 0; i < group->inputs.count; i++) {
        const struct symbol_input *input = group->inputs.items[i];
        bool is_listing = input->listing.rows.count > 0 && !input->is_object;
        const struct map *map = is_listing ? &input->listing.symbol_table : &input->map;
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

/* Names alone are all that a symbol dump gives, but a linker's map and ELF should lead to lines. */
static void warn_of_no_lines(const struct symbol_group *group, const struct symbol_table *table)
{
    if (symbols_line_count(table) > 0 || symbols_count(table) == 0) {
        return;
    }
    if (group->linker_map) {
        symbol_host_warn(group->host,
                         "%s gives no source lines, because no listing of its objects was found; "
                         "keep them with cmoc -i or lwasm --list, and name their folder with "
                         "--source-dir",
                         symbols_name(table));
    } else if (group->inputs.items[0]->format == SYMBOLS_ELF) {
        symbol_host_warn(group->host,
                         "%s gives no source lines, because it has no DWARF line table",
                         symbols_name(table));
    }
}

static bool build(struct builder *builder, struct error *error)
{
    const struct symbol_group *group = &builder->group;
    const struct symbol_module *module = group->request->module;
    struct symbol_tables *tables = &builder->result->tables;
    builder->table = symbols_create(name_of(group));
    if (module) {
        /* Its CRC is the program's own, which says nothing of the files. */
        symbols_set_module(builder->table, &(struct symbol_module){module->name, module->size});
    } else if (group->linked_module ||
               (group->linker_map && map_is_linked_module(&group->linker_map->map))) {
        name_linked_module(builder);
    }
    for (size_t i = 0; i < group->inputs.count; i++) {
        if (!add_lines(builder, group->inputs.items[i], error)) {
            return error_prefix(error, "%s: ", group->inputs.items[i]->path);
        }
    }
    c_listing_link(group->linker_map ? &group->linker_map->map : NULL, builder->table);
    if (tables->count == 0) {
        ARRAY_PUSH(tables, builder->table);
        builder->table = NULL;
    }
    for (size_t i = 0; i < tables->count; i++) {
        add_maps(group, tables->items[i]);
    }
    warn_of_no_lines(group, tables->items[0]);
    symbol_tables_name_apart(tables);
    builder->result->has_linker_map = group->linker_map != NULL;
    return true;
}

bool symbol_files_read(const struct symbol_host *host, const struct symbol_request *request,
                       struct symbol_result *result, struct error *error)
{
    *result = (struct symbol_result){0};
    struct builder builder = {{host, request}, result};
    struct symbol_group *group = &builder.group;
    bool ok =
        symbol_group_gather(group, error) && (group->inputs.count == 0 || build(&builder, error));
    for (size_t i = 0; i < group->inputs.count && host->used; i++) {
        const struct symbol_input *input = group->inputs.items[i];
        host->used(host->context, input->path, input->is_object || input == group->linker_map);
    }
    symbol_group_free(group);
    symbols_free(builder.table);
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
