#include "core/symbols/c/c_listing.h"

#include <stdlib.h>
#include <string.h>

#include "core/symbols/c/cmoc/cmoc.h"
#include "core/symbols/c/cmoc/cmoc_types.h"
#include "core/symbols/c/stabs/stabs.h"

void c_listing_read(struct c_rows *rows, const struct map *map, struct symbol_table *table)
{
    if (rows->compiler == C_COMPILER_CMOC) {
        cmoc_read(rows, map, table);
    } else if (rows->compiler == C_COMPILER_GCC) {
        stabs_read(rows, table);
    }
    c_rows_add_lines(rows, table);
    free(rows->items);
    *rows = (struct c_rows){rows->listing};
}

/* gcc names them for an operation, a mode and a number of operands: _mulhi3, ___cmpsi2. */
static bool is_gcc_helper(const char *name)
{
    size_t length = strlen(name);
    const char *end = name + length;
    return length >= strlen("_mulhi3") && *name == '_' && strchr("qhsd", end[-3]) &&
           strchr("if", end[-2]) && strchr("23", end[-1]);
}

struct library {
    const struct map *map;
    struct c_model *model;
    bool *has_object;             /* whether each of the map's objects is in the library */
    struct c_unit **units;        /* of each object, once it has a routine */
    struct sorted_index routines; /* the map's entries that name them, by object and address */
    const struct c_type *unknown;
};

static uint64_t routine_key(uint32_t object, uint32_t address)
{
    return (uint64_t)object << 32 | address;
}

static struct c_unit *unit_of(struct library *library, uint32_t object)
{
    if (!library->units[object]) {
        struct text_span name = library->map->objects.items[object].name;
        library->units[object] = c_model_add_unit(
            library->model, c_types_keep_name(&library->model->types, name), C_COMPILER_OTHER);
        library->units[object]->is_library = true;
    }
    return library->units[object];
}

/* Only a name that C can call starts a routine, except for the first name in a section. */
static void add_routines(struct library *library, const struct map_section *section)
{
    const struct sorted_index *index = &library->routines;
    const struct index_entry *found =
        sorted_index_ceiling(index, routine_key(section->object, section->range.start));
    uint64_t end = routine_key(section->object, section->range.end);
    struct c_function *function = NULL;
    for (; found && found < index->entries.items + index->entries.count && found->key < end;
         found++) {
        const struct map_entry *entry = &library->map->entries.items[found->item];
        struct text_span name = text_span_of(entry->name);
        if (!text_take_prefix(&name, "_") && function) {
            continue;
        }
        uint32_t start = function ? (uint32_t)entry->value : section->range.start;
        if (function) {
            function->body.range.end = start;
        }
        function =
            c_unit_add_function(unit_of(library, section->object),
                                c_types_keep_name(&library->model->types, name), library->unknown);
        function->body.range = (struct symbol_range){start, section->range.end};
    }
}

static void add_library(const struct map *map, struct c_model *model)
{
    struct library library = {map, model,
                              alloc_zeroed(map->objects.count + 1, sizeof *library.has_object),
                              alloc_zeroed(map->objects.count + 1, sizeof *library.units),
                              .unknown = c_types_add(&model->types, (struct c_type){C_TYPE_RAW})};
    for (size_t i = 0; i < map->entries.count; i++) {
        const struct map_entry *entry = &map->entries.items[i];
        if (!map_name_is_local(entry->name, true)) {
            sorted_index_add(&library.routines, routine_key(entry->object, (uint32_t)entry->value),
                             i);
        }
        if (!map->objects.items[entry->object].is_listed ||
            (is_gcc_helper(entry->name) && !c_model_function_at(model, (uint16_t)entry->value))) {
            library.has_object[entry->object] = true;
        }
    }
    sorted_index_sort(&library.routines);
    uint32_t covered = 0; /* sections of code do not overlap */
    for (size_t i = 0; i < map->sections.count; i++) {
        const struct map_section *section = &map->sections.items[i];
        if (library.has_object[section->object] && map_section_is_code(section) &&
            section->range.start >= covered) {
            add_routines(&library, section);
            covered = section->range.end;
        }
    }
    sorted_index_clear(&library.routines);
    free(library.has_object);
    free(library.units);
}

void c_listing_link(const struct map *map, struct symbol_table *table)
{
    struct c_model *model = symbols_edit_c_model(table);
    if (model->units.count == 0) {
        return;
    }
    cmoc_share_wrong_sizes(model);
    c_model_finish(model);
    if (map) {
        add_library(map, model);
    }
}
