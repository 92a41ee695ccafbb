#include "server/load/module_builds.h"

#include <stdlib.h>

#include "core/debug/breakpoints/source_traps.h"
#include "core/debug/names/names.h"
#include "core/debug/os9/events.h"
#include "core/os9/directory.h"

enum { MAX_WARNINGS = 64 };

struct builds {
    struct symbol_tables spares;
    uint64_t warned[MAX_WARNINGS]; /* the latest pairs of CRCs */
    size_t warning_count;
    struct os9_events *loads; /* from when a table first has a CRC to compare */
};

static struct builds *builds_of(struct daemon *daemon);

static bool is_other_build(const struct symbol_table *table, uint32_t crc)
{
    const struct symbol_module *module = symbols_module(table);
    return module && module->has_crc && module->crc != crc;
}

static bool describe_one_module(const struct symbol_table *one, const struct symbol_table *other)
{
    return symbols_module(one) && symbols_module(other) &&
           os9_names_match(symbols_module(one)->name, symbols_module(other)->name);
}

/* `table` is the session's. */
static void match_build(struct daemon *daemon, const struct symbol_table *table, uint32_t crc)
{
    struct symbol_tables *spares = &builds_of(daemon)->spares;
    for (size_t i = 0; i < spares->count && is_other_build(table, crc); i++) {
        if (describe_one_module(spares->items[i], table) &&
            !is_other_build(spares->items[i], crc)) {
            spares->items[i] = names_exchange_table(daemon_session(daemon), spares->items[i]);
            return;
        }
    }
    module_builds_check_crc(daemon, table, crc);
}

static void match_loaded_build(struct daemon *daemon, const struct symbol_table *table)
{
    uint32_t crc = 0;
    if (table && module_builds_loaded_crc(daemon_session(daemon), table, &crc)) {
        match_build(daemon, table, crc);
    }
}

static void check_load(void *context, const struct os9_event *event)
{
    const struct symbol_table *table = names_table_of_module(daemon_session(context), event->name);
    if (table) {
        match_build(context, table, event->module->header.crc);
    }
}

/* A module may also come with a snapshot, so look at the one that the machine stops in. */
static void check_stop(struct daemon *daemon, void *state, const struct stop *stop)
{
    (void)state;
    struct session *session = daemon_session(daemon);
    if (stop->reason != STOP_STEP && names_table_count(session) > 0) {
        match_loaded_build(
            daemon, names_describe(session, &(struct space){.cpu = stop->cpu}, stop->pc).table);
    }
}

static bool close_builds(struct daemon *daemon, void *state, struct error *error)
{
    (void)daemon, (void)error;
    struct builds *builds = state;
    symbol_tables_free(&builds->spares);
    os9_events_destroy(builds->loads);
    return true;
}

static struct builds *builds_of(struct daemon *daemon)
{
    static const struct feature feature = {sizeof(struct builds), .stopped = check_stop,
                                           .close = close_builds};
    return daemon_feature(daemon, &feature);
}

bool module_builds_loaded_crc(struct session *session, const struct symbol_table *table,
                              uint32_t *crc)
{
    const struct os9 *os9 = symbols_module(table) ? session_os9(session, NULL) : NULL;
    struct os9_module module;
    if (!os9 || !os9_find_module(os9, symbols_module(table)->name, &module, NULL)) {
        return false;
    }
    *crc = module.header.crc;
    return true;
}

void module_builds_check_crc(struct daemon *daemon, const struct symbol_table *table, uint32_t crc)
{
    if (!daemon || !is_other_build(table, crc)) {
        return;
    }
    struct builds *builds = builds_of(daemon);
    const struct symbol_module *module = symbols_module(table);
    uint64_t pair = (uint64_t)module->crc << 32 | crc;
    for (size_t i = 0; i < MAX_WARNINGS; i++) {
        if (builds->warned[i] == pair) {
            return;
        }
    }
    builds->warned[builds->warning_count++ % MAX_WARNINGS] = pair;
    daemon_warn(daemon,
                "module %s has CRC $%06X, but %s is of a build with CRC $%06X: names and lines may "
                "be wrong",
                module->name, crc, symbols_name(table), module->crc);
}

static bool has_module_of(const struct symbol_tables *tables, const struct symbol_table *table)
{
    for (size_t i = 0; i < tables->count; i++) {
        if (describe_one_module(tables->items[i], table)) {
            return true;
        }
    }
    return false;
}

static void drop_old_spares(struct symbol_tables *spares, const struct symbol_tables *newer)
{
    for (size_t i = spares->count; i-- > 0;) {
        if (has_module_of(newer, spares->items[i])) {
            symbols_free(spares->items[i]);
            ARRAY_REMOVE(spares, i);
        }
    }
}

size_t module_builds_add(struct daemon *daemon, struct symbol_tables *tables)
{
    struct session *session = daemon_session(daemon);
    struct builds *builds = builds_of(daemon);
    drop_old_spares(&builds->spares, tables);
    struct symbol_tables chosen = {0};
    for (size_t i = 0; i < tables->count; i++) {
        struct symbol_table *table = tables->items[i];
        const struct symbol_module *module = symbols_module(table);
        if (module && module->has_crc && !builds->loads) {
            builds->loads = os9_events_create(
                session, &(struct os9_event_listener){daemon, check_load, OS9_EVENT_LOAD});
        }
        struct symbol_tables *list = has_module_of(&chosen, table) ? &builds->spares : &chosen;
        ARRAY_PUSH(list, table);
    }
    names_add_tables(session, chosen.items, chosen.count);
    struct error error;
    if (!source_traps_enable(session, &error)) {
        daemon_warn(daemon, "the instructions `break` and `log` will not work: %s", error.message);
    }
    free(chosen.items);
    tables->count = 0;
    symbol_tables_free(tables);
    return chosen.count;
}

void module_builds_check_loaded(struct daemon *daemon, size_t count)
{
    const struct session *session = daemon_session(daemon);
    size_t total = names_table_count(session);
    for (size_t i = total - MIN_OF(count, total); i < total; i++) {
        match_loaded_build(daemon, names_table(session, i));
    }
}
