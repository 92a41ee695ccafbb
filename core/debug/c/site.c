#include "core/debug/c/site.h"

#include <stdio.h>
#include <string.h>

struct c_site c_site_of(const struct description *description, uint16_t address)
{
    struct c_site site = {description->table, .address = address};
    if (site.table) {
        site.address = symbols_module(site.table) ? description->module_offset : address;
        site.function = c_model_function_at(symbols_c_model(site.table), site.address);
        site.function = site.function && !site.function->unit->is_library ? site.function : NULL;
    }
    return site;
}

struct c_site c_site_at(struct session *session, const struct space *space, uint16_t address)
{
    /* A module need not be in memory for its symbols to be known. */
    const struct description description =
        space->kind == SPACE_MODULE
            ? (struct description){.table = names_table_of_module(session, space->module),
                                   .module_offset = address}
            : names_describe(session, space, address);
    return c_site_of(&description, address);
}

bool c_site_has_c(const struct symbol_table *table)
{
    return symbols_c_model(table)->units.count > 0;
}

bool c_site_any_loaded(const struct session *session)
{
    for (size_t i = 0; i < names_table_count(session); i++) {
        if (c_site_has_c(names_table(session, i))) {
            return true;
        }
    }
    return false;
}

const struct symbol_table *c_site_table(struct session *session, const struct c_site *site,
                                        size_t index)
{
    if (site->table && index-- == 0) {
        return site->table;
    }
    size_t count = names_table_count(session);
    return index < count ? names_table(session, count - 1 - index) : NULL;
}

static const struct c_unit *find_unit(const struct symbol_table *table, const char *path)
{
    const struct c_model *model = symbols_c_model(table);
    uint32_t file;
    if (model->units.count == 0 || !symbols_find_file(table, path, &file)) {
        return NULL;
    }
    for (size_t i = 0; i < model->units.count; i++) {
        if (model->units.items[i]->has_file && model->units.items[i]->file == file) {
            return model->units.items[i];
        }
    }
    /* A header has no unit of its own, so it stands for the first that has its code. */
    for (size_t i = 0; i < model->functions.count; i++) {
        const struct c_function *function = model->functions.items[i];
        if (function->place.line > 0 && function->place.file == file) {
            return function->unit;
        }
    }
    return NULL;
}

static bool find_in_unit(const struct c_unit *unit, const char *name, struct c_global *global)
{
    global->variable = unit ? c_unit_find_variable(unit, name) : NULL;
    global->function = unit && !global->variable ? c_unit_find_function(unit, name) : NULL;
    return global->variable || global->function;
}

static bool find_in_model(const struct c_model *model, const char *name, struct c_global *global)
{
    global->variable = c_model_find_variable(model, NULL, name);
    global->function = c_model_find_function(model, NULL, name);
    if (global->variable && global->function) {
        bool is_function = !global->function->unit->is_library && !global->function->is_static;
        global->variable = is_function ? NULL : global->variable;
        global->function = is_function ? global->function : NULL;
    }
    return global->variable || global->function;
}

bool c_site_find_global(struct session *session, const struct c_site *site, const char *file,
                        const char *name, struct c_global *global)
{
    *global = (struct c_global){site->table};
    if (!file && site->function && find_in_unit(site->function->unit, name, global)) {
        return true;
    }
    for (size_t i = 0; (global->table = c_site_table(session, site, i)); i++) {
        if (file ? find_in_unit(find_unit(global->table, file), name, global)
                 : find_in_model(symbols_c_model(global->table), name, global)) {
            return true;
        }
    }
    return false;
}

struct meaning c_site_meaning(const struct symbol_table *table, struct c_location location)
{
    struct meaning meaning = {.number = location.offset};
    const struct symbol_module *module = symbols_module(table);
    if (module && (location.kind == C_IN_MODULE || location.kind == C_IN_DATA_AREA)) {
        snprintf(meaning.module, sizeof meaning.module, "%s", module->name);
        meaning.is_variable = location.kind == C_IN_DATA_AREA;
    }
    return meaning;
}

struct meaning c_site_meaning_of_code(const struct symbol_table *table, uint16_t address)
{
    return c_site_meaning(table, (struct c_location){C_IN_MODULE, address});
}

static bool is_in_other_table(const struct session *session, const struct symbol_table *table,
                              const char *name)
{
    for (size_t i = 0; i < names_table_count(session); i++) {
        const struct symbol *symbol = symbols_find(names_table(session, i), name);
        if (symbol && names_table(session, i) != table && strcmp(symbol->name, name) == 0) {
            return true;
        }
    }
    return false;
}

bool c_site_find_meaning(struct session *session, const struct c_site *site, const char *file,
                         const char *name, struct meaning *meaning)
{
    struct c_global global;
    if (!c_site_find_global(session, site, file, name, &global) ||
        (!file && global.table != site->table && is_in_other_table(session, global.table, name))) {
        return false;
    }
    if (global.function) {
        *meaning = c_site_meaning_of_code(global.table, global.function->body.range.start);
        return !global.function->unit->is_library;
    }
    *meaning = c_site_meaning(global.table, global.variable->location);
    meaning->size = (uint16_t)global.variable->type->size;
    return c_location_is_static(global.variable->location);
}
