#include "core/debug/names/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/debug/breakpoints/breakpoints.h"
#include "core/os9/names.h"

enum { FIRST_VECTOR = 0xFFF0 };

struct names {
    ARRAY_OF(struct symbol_table *) tables;
};

struct names *names_create(void)
{
    return alloc_zeroed(1, sizeof(struct names));
}

void names_destroy(struct names *names)
{
    for (size_t i = 0; i < names->tables.count; i++) {
        symbols_free(names->tables.items[i]);
    }
    free(names->tables.items);
    free(names);
}

static bool is_for_module(const struct symbol_table *table, const char *module)
{
    return symbols_module(table) && os9_names_match(symbols_module(table)->name, module);
}

/* One file may describe several modules, so a module's table goes by the module alone. */
static bool replaces(const struct symbol_table *newer, const struct symbol_table *older)
{
    if (symbols_module(newer)) {
        return is_for_module(older, symbols_module(newer)->name);
    }
    return !symbols_module(older) && strcmp(symbols_name(newer), symbols_name(older)) == 0;
}

static void drop_table(struct names *names, size_t index)
{
    symbols_free(names->tables.items[index]);
    ARRAY_REMOVE(&names->tables, index);
}

static void tables_changed(struct session *session)
{
    breakpoints_resolve(session);
    session_tell_change(session, SESSION_SYMBOLS);
}

void names_add_tables(struct session *session, struct symbol_table *const *tables, size_t count)
{
    struct names *names = session->names;
    for (size_t added = 0; added < count; added++) {
        for (size_t i = names->tables.count; i-- > 0;) {
            if (replaces(tables[added], names->tables.items[i])) {
                drop_table(names, i);
            }
        }
        ARRAY_PUSH(&names->tables, tables[added]);
    }
    if (count > 0) {
        tables_changed(session);
    }
}

void names_add_table(struct session *session, struct symbol_table *table)
{
    names_add_tables(session, &table, 1);
}

struct symbol_table *names_exchange_table(struct session *session, struct symbol_table *table)
{
    struct symbol_table **place = session->names->tables.items;
    while (!replaces(table, *place)) {
        place++;
    }
    struct symbol_table *older = *place;
    *place = table;
    tables_changed(session);
    return older;
}

bool names_remove_table(struct session *session, const char *name, struct error *error)
{
    struct names *names = session->names;
    size_t before = names->tables.count;
    for (size_t i = before; i-- > 0;) {
        const struct symbol_table *table = names->tables.items[i];
        if (strcmp(symbols_name(table), name) == 0 || is_for_module(table, name)) {
            drop_table(names, i);
        }
    }
    if (names->tables.count == before) {
        return error_set(error, "no symbols were loaded from '%.200s'", name);
    }
    tables_changed(session);
    return true;
}

size_t names_table_count(const struct session *session)
{
    return session->names->tables.count;
}

struct symbol_table *names_table(const struct session *session, size_t index)
{
    return session->names->tables.items[index];
}

struct symbol_table *names_table_of_module(const struct session *session, const char *module)
{
    for (size_t i = 0; i < names_table_count(session); i++) {
        if (is_for_module(names_table(session, i), module)) {
            return names_table(session, i);
        }
    }
    return NULL;
}

static struct meaning meaning_in(const struct symbol_table *table, int64_t number)
{
    struct meaning meaning = {.number = number};
    if (symbols_module(table)) {
        snprintf(meaning.module, sizeof meaning.module, "%s", symbols_module(table)->name);
    }
    return meaning;
}

static bool find_symbol(const struct symbol_table *table, const char *name, struct meaning *meaning)
{
    const struct symbol *symbol = table ? symbols_find(table, name) : NULL;
    if (!symbol) {
        return false;
    }
    *meaning = (struct meaning){.number = symbol->value};
    if (symbol->kind != SYMBOL_CONSTANT) {
        *meaning = meaning_in(table, symbol->value);
        meaning->is_variable = symbol->kind == SYMBOL_VARIABLE && symbols_module(table);
        meaning->size = symbol->kind == SYMBOL_CODE ? 0 : symbol->size;
    }
    meaning->differs_in_case = strcmp(symbol->name, name) != 0;
    return true;
}

/* A scope is a module's name, or a file's with or without its extension. */
static bool is_in_scope(const struct symbol_table *table, const char *scope)
{
    const char *slash = strrchr(symbols_name(table), '/');
    const char *file = slash ? slash + 1 : symbols_name(table);
    size_t length = strlen(scope);
    return is_for_module(table, scope) ||
           (strncasecmp(file, scope, length) == 0 && (!file[length] || file[length] == '.'));
}

static bool find_in_scope(const struct session *session, const char *scope, const char *name,
                          struct meaning *meaning, struct error *error)
{
    if (find_symbol(names_table_of_module(session, scope), name, meaning)) {
        return true;
    }
    bool is_known = false;
    for (size_t i = names_table_count(session); i-- > 0;) {
        if (is_in_scope(names_table(session, i), scope)) {
            is_known = true;
            if (find_symbol(names_table(session, i), name, meaning)) {
                return true;
            }
        }
    }
    return is_known ? error_set(error, "%s has no symbol '%s'", scope, name)
                    : error_set(error, "no symbols are loaded for '%s'", scope);
}

/* The table that has the name; of several, the one for the code at `pc`, or else the newest. */
static const struct symbol_table *choose_table(struct session *session, const struct space *space,
                                               const uint16_t *pc, const char *name)
{
    const struct symbol_table *newest = NULL;
    size_t count = 0;
    for (size_t i = 0; i < names_table_count(session); i++) {
        if (symbols_find(names_table(session, i), name)) {
            newest = names_table(session, i);
            count++;
        }
    }
    struct cpu_registers registers;
    if (count < 2 || (!pc && !space_get_registers(session, space, &registers, NULL))) {
        return newest;
    }
    const struct symbol_table *running =
        space->kind == SPACE_MODULE ? names_table_of_module(session, space->module)
                                    : names_describe(session, space, pc ? *pc : registers.pc).table;
    return running && symbols_find(running, name) ? running : newest;
}

static bool find_built_in(struct session *session, const char *name, struct meaning *meaning)
{
    const struct machine_label *label = session->machine->type->labels;
    for (; label && label->name; label++) {
        if (strcasecmp(label->name, name) == 0) {
            uint16_t size = label->address >= FIRST_VECTOR ? 2 : 1;
            *meaning = (struct meaning){.number = label->address, .size = size};
            return true;
        }
    }
    uint8_t code;
    if (os9_call_code(name, strlen(name), &code)) {
        *meaning = (struct meaning){.number = code};
        return true;
    }
    return false;
}

bool names_find(struct session *session, const struct space *space, const char *scope,
                const char *name, struct meaning *meaning, struct error *error)
{
    return scope ? find_in_scope(session, scope, name, meaning, error)
                 : names_find_near(session, space, NULL, name, meaning, error);
}

bool names_find_near(struct session *session, const struct space *space, const uint16_t *pc,
                     const char *name, struct meaning *meaning, struct error *error)
{
    /* Listings define the globals too, but as bare numbers that say nothing of their space. */
    const struct os9 *os9 = session_os9(session, NULL);
    const struct os9_global *global = os9 ? os9_find_global(os9, name) : NULL;
    if (global) {
        *meaning =
            (struct meaning){.number = global->address, .is_system = true, .size = global->size};
        return true;
    }
    return find_symbol(choose_table(session, space, pc, name), name, meaning) ||
           find_built_in(session, name, meaning) || error_set(error, "unknown name '%s'", name);
}

bool names_find_line(struct session *session, const char *file, uint32_t line,
                     struct meaning *meaning, struct error *error)
{
    const struct symbol_table *best_table = NULL;
    const struct source_line *best = NULL;
    bool is_known = false;
    for (size_t i = names_table_count(session); i-- > 0;) {
        const struct symbol_table *table = names_table(session, i);
        uint32_t number;
        if (!symbols_find_file(table, file, &number)) {
            continue;
        }
        is_known = true;
        const struct source_line *found = symbols_find_line(table, number, line);
        if (found && (!best || found->line < best->line)) {
            best = found;
            best_table = table;
        }
    }
    if (!best) {
        return is_known ? error_set(error, "%.200s has no code at or after line %u", file, line)
                        : error_set(error, "no source file named '%.200s' is loaded", file);
    }
    *meaning = meaning_in(best_table, best->address);
    return true;
}
