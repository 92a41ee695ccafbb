#include "core/debug/names/names.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/breakpoints/breakpoints.h"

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
