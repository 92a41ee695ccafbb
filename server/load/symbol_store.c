#include "server/load/symbol_store.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/names/names.h"
#include "server/load/folder_walk.h"
#include "server/load/module_builds.h"
#include "server/load/reload.h"
#include "server/load/symbol_folder.h"
#include "server/worker.h"

enum { MAX_REMEMBERED = 200 };

static bool close_store(struct daemon *daemon, void *state, struct error *error)
{
    (void)daemon, (void)error;
    string_list_free(state);
    return true;
}

/* The linkers' maps and objects' listings that have been read, oldest first. */
static struct string_list *linkable_files(struct daemon *daemon)
{
    static const struct feature feature = {sizeof(struct string_list), .close = close_store};
    return daemon_feature(daemon, &feature);
}

static void end_reading(struct symbol_reader *reader, struct daemon *daemon)
{
    for (size_t i = 0; i < reader->linkable.count && daemon; i++) {
        struct string_list *known = linkable_files(daemon);
        string_list_remove(known, reader->linkable.items[i]);
        if (known->count == MAX_REMEMBERED) {
            string_list_remove(known, known->items[0]);
        }
        string_list_add(known, reader->linkable.items[i]);
    }
    symbol_reader_end(reader, daemon);
}

static bool read_request(struct daemon *daemon, struct symbol_reader *reader,
                         struct symbol_request request, struct symbol_result *result,
                         struct error *error)
{
    struct string_list earlier = {0};
    string_list_add_all(&earlier, daemon ? linkable_files(daemon)->items : NULL);
    request.earlier = earlier.items;
    request.earlier_count = earlier.count;
    worker_leave_loop();
    bool ok = symbol_files_read(&reader->host, &request, result, error);
    worker_rejoin_loop();
    string_list_free(&earlier);
    return ok;
}

/* An object's listing has a table of its own only until its linker's map comes. */
static void remove_unplaced_tables(struct daemon *daemon, const struct symbol_reader *reader,
                                   const struct symbol_tables *newer)
{
    for (size_t i = 0; i < reader->linkable.count && daemon; i++) {
        const char *path = reader->linkable.items[i];
        bool is_kept = false;
        for (size_t j = 0; j < newer->count; j++) {
            is_kept |= strcmp(path, symbols_name(newer->items[j])) == 0;
        }
        if (!is_kept) {
            names_remove_table(daemon_session(daemon), path, NULL);
        }
    }
}

bool symbol_store_read(struct daemon *daemon, const struct files *files,
                       const struct symbol_request *request, struct symbol_result *result,
                       struct error *error)
{
    struct symbol_reader reader;
    symbol_reader_begin(&reader, daemon, files);
    bool ok = read_request(daemon, &reader, *request, result, error);
    if (ok) {
        remove_unplaced_tables(daemon, &reader, &result->tables);
    }
    end_reading(&reader, daemon);
    return ok;
}

/* The name of the module that a linker's map was loaded for before, to free(); or NULL. */
static char *earlier_module(const struct session *session, const struct symbol_result *result)
{
    for (size_t i = 0; i < names_table_count(session) && result->has_linker_map; i++) {
        const struct symbol_table *table = names_table(session, i);
        if (symbols_module(table) &&
            strcmp(symbols_name(table), symbols_name(result->tables.items[0])) == 0) {
            return alloc_string(symbols_module(table)->name);
        }
    }
    return NULL;
}

static bool read_file(struct daemon *daemon, struct symbol_reader *reader,
                      const struct symbol_load *load, const char *path,
                      struct symbol_result *result, struct error *error)
{
    struct symbol_module module = {load->module};
    struct symbol_request request = {&path, 1, .module = module.name ? &module : NULL};
    if (!read_request(daemon, reader, request, result, error)) {
        return false;
    }
    char *earlier = load->module ? NULL : earlier_module(daemon_session(daemon), result);
    const struct symbol_module *found = symbols_module(result->tables.items[0]);
    bool ok = true;
    if (earlier && (!found || strcmp(found->name, earlier) != 0)) {
        symbol_tables_free(&result->tables);
        module.name = earlier;
        request.module = &module;
        ok = read_request(daemon, reader, request, result, error);
    }
    free(earlier);
    return ok;
}

static bool load_file(struct daemon *daemon, struct symbol_reader *reader,
                      const struct symbol_load *load, struct symbol_tables *tables,
                      struct error *error)
{
    struct buffer bytes = {0}; /* reading it here gives the exact reason for a failure */
    worker_leave_loop();
    bool is_readable = files_read(load->files, load->path, &bytes, error);
    worker_rejoin_loop();
    buffer_free(&bytes);
    char *path = is_readable ? files_resolve(load->files, load->path, error) : NULL;
    struct symbol_result result = {0};
    bool ok = path && read_file(daemon, reader, load, path, &result, error);
    if (ok && result.lacks_linker_map) {
        symbol_host_warn(
            &reader->host,
            "%s is of an object file: its addresses are offsets until the linker's map is loaded",
            load->path);
    }
    *tables = result.tables;
    free(path);
    return ok;
}

static bool load_folder(struct symbol_reader *reader, const struct symbol_load *load,
                        struct symbol_tables *tables, struct error *error)
{
    if (load->module) {
        return error_set(error, "a module can be named only for a single file");
    }
    worker_leave_loop();
    bool ok = symbol_folder_read(reader, load->path, tables, error);
    worker_rejoin_loop();
    return ok;
}

bool symbol_store_read_path(struct daemon *daemon, const struct symbol_load *load,
                            struct symbol_tables *tables, struct error *error)
{
    *tables = (struct symbol_tables){0};
    struct symbol_reader reader;
    symbol_reader_begin(&reader, daemon, load->files);
    bool ok = !files_are_in_memory(load->files) && folder_walk_takes(load->files, load->path)
                  ? load_folder(&reader, load, tables, error)
                  : load_file(daemon, &reader, load, tables, error);
    if (ok) {
        remove_unplaced_tables(daemon, &reader, tables);
    }
    end_reading(&reader, daemon);
    return ok;
}

void symbol_store_add(struct daemon *daemon, struct symbol_tables *tables)
{
    module_builds_check_loaded(daemon, module_builds_add(daemon, tables));
}

void programs_add_tables(struct daemon *daemon, struct symbol_tables *tables)
{
    module_builds_add(daemon, tables);
}

bool programs_open_symbols(struct daemon *daemon, const struct files *files, const char *path,
                           struct error *error)
{
    struct symbol_tables tables;
    const struct symbol_load load = {files, path};
    if (!symbol_store_read_path(daemon, &load, &tables, error)) {
        return false;
    }
    reload_note_symbols(daemon, &load);
    symbol_store_add(daemon, &tables);
    return true;
}
