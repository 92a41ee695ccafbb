#include "server/load/reload.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/run/control.h"
#include "core/launch/install.h"
#include "core/os9/names.h"
#include "server/load/cartridges.h"
#include "server/load/disks.h"
#include "server/load/folder_walk.h"
#include "server/load/launcher.h"
#include "server/media_sync/media.h"
#include "server/peripherals/peripherals.h"
#include "server/save/loaded_files.h"
#include "server/worker.h"

enum { MAX_LOADS = 1000 };

struct load {
    struct program_origin origin; /* symbols have only its path, and whether that is confined */
    bool is_program;
    char *module;      /* that the symbols were loaded for, or NULL */
    uint32_t checksum; /* of the program */
    bool start;
    char *arguments;

    /* During a reload: */
    struct program_file read;
    bool is_due; /* the program is to be installed again */
};

struct loads {
    struct load *items;
    size_t count;
    size_t capacity;
};

static char *copy_or_null(const char *text)
{
    return text ? alloc_string(text) : NULL;
}

static struct load copy_load(struct load load)
{
    load.origin = program_origin_copy(&load.origin);
    load.module = copy_or_null(load.module);
    load.arguments = copy_or_null(load.arguments);
    return load;
}

static void drop_load(struct loads *loads, size_t index)
{
    struct load *load = &loads->items[index];
    program_origin_free(&load->origin);
    programs_free(&load->read);
    free(load->module);
    free(load->arguments);
    ARRAY_REMOVE(loads, index);
}

static void free_loads(struct loads *loads)
{
    while (loads->count > 0) {
        drop_load(loads, loads->count - 1);
    }
    free(loads->items);
    *loads = (struct loads){0};
}

static bool close_loads(struct daemon *daemon, void *state, struct error *error)
{
    (void)daemon, (void)error;
    free_loads(state);
    return true;
}

/* Oldest first. */
static struct loads *loads_of(struct daemon *daemon)
{
    static const struct feature feature = {sizeof(struct loads), .close = close_loads};
    return daemon_feature(daemon, &feature);
}

static void forget(struct loads *loads, const char *path, bool is_program)
{
    for (size_t i = loads->count; i-- > 0;) {
        const struct load *load = &loads->items[i];
        if (load->is_program == is_program && strcmp(load->origin.path, path) == 0) {
            drop_load(loads, i);
        }
    }
}

static void remember(struct daemon *daemon, struct load load)
{
    struct loads *loads = loads_of(daemon);
    forget(loads, load.origin.path, load.is_program);
    if (loads->count == MAX_LOADS) {
        drop_load(loads, 0);
    }
    ARRAY_PUSH(loads, copy_load(load));
}

void reload_note_symbols(struct daemon *daemon, const struct symbol_load *load)
{
    if (files_are_in_memory(load->files)) {
        return;
    }
    /* A pattern cannot always be resolved, but must still not depend on the working folder. */
    char *path = files_resolve(load->files, load->path, NULL);
    char *here = files_resolve(load->files, ".", NULL);
    if (!path) {
        path = *load->path == '/' || !here ? alloc_string(load->path)
                                           : alloc_format("%s/%s", here, load->path);
    }
    remember(daemon, (struct load){{path, load->files != NULL}, .module = (char *)load->module});
    free(path);
    free(here);
}

static uint32_t checksum_of(const struct program *program)
{
    struct buffer all = {0};
    buffer_printf(&all, "%u", program_start(program));
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct program_segment *segment = &program->segments.items[i];
        buffer_printf(&all, " %u ", segment->address);
        buffer_append(&all, segment->bytes.bytes, segment->bytes.size);
    }
    uint32_t checksum = file_version_of(all.bytes, all.size).crc;
    buffer_free(&all);
    return checksum;
}

void reload_note_program(struct daemon *daemon, const struct program_file *file, bool start,
                         const char *arguments)
{
    if (file->origin.path) {
        remember(daemon, (struct load){file->origin, true, .checksum = checksum_of(&file->program),
                                       .start = start, .arguments = (char *)arguments});
    }
}

void reload_forget_symbols(struct daemon *daemon, const char *path)
{
    forget(loads_of(daemon), path, false);
}

static bool read_load(struct daemon *daemon, struct load *load, const struct files *files,
                      struct error *error)
{
    if (!load->is_program) {
        const struct symbol_load symbols = {files, load->origin.path, load->module};
        return symbol_store_read_path(daemon, &symbols, &load->read.tables, error);
    }
    const struct program_request request = program_origin_request(&load->origin, files);
    return programs_read(daemon, &request, &load->read, error) &&
           (!load->read.is_basic || error_set(error, "%s has become BASIC", load->origin.path));
}

static bool is_gone(const struct files *files, const struct load *load)
{
    const char *path = load->origin.path;
    char *archive = files_archive_of(files, path);
    bool is_there = archive || files_exist(files, path) ||
                    (!load->is_program && folder_walk_takes(files, path));
    free(archive);
    return !is_there;
}

/*
 * A file from the command line may lie outside --files. A client can change what a listing or a
 * source names, so the only such files that a reload reads are those that were read before.
 */
static bool read_loads(struct daemon *daemon, struct loads *loads, struct error *error)
{
    struct string_list known = loaded_files_with_folders(daemon);
    const struct files wider = {daemon_files(daemon)->root, .also = &known};
    bool ok = true;
    for (size_t i = 0; i < loads->count && ok;) {
        struct load *load = &loads->items[i];
        const struct files *files = load->origin.is_confined ? daemon_files(daemon) : &wider;
        if (is_gone(files, load)) {
            daemon_warn(daemon, "%s no longer exists, so it is not reloaded", load->origin.path);
            drop_load(loads, i);
        } else {
            ok = read_load(daemon, load, files, error);
            i++;
        }
    }
    string_list_free(&known);
    return ok;
}

/* An image that cannot be read counts as changed, so that inserting it gives the reason. */
static bool image_has_changed(const char *path, struct file_version version)
{
    struct buffer bytes = {0};
    worker_leave_loop();
    bool is_same = files_read(NULL, path, &bytes, NULL) &&
                   file_version_equals(file_version_of(bytes.bytes, bytes.size), version);
    buffer_free(&bytes);
    worker_rejoin_loop();
    return !is_same;
}

static bool insert_again(struct daemon *daemon, int slot, const struct media_file *file,
                         struct error *error)
{
    const struct files *files = file->is_confined ? daemon_files(daemon) : NULL;
    if (slot == MEDIA_TAPE) {
        return tape_open(daemon, files, file->path, error);
    }
    const struct disk *disk = disks_get(daemon, (unsigned)slot, error);
    return disk && (file->is_folder ? disks_refresh(daemon, (unsigned)slot, error)
                                    : disks_insert(daemon, files, file->path, &slot,
                                                   disk->write_protected, NULL, error));
}

static bool reload_media(struct daemon *daemon, struct reload_report *report, struct error *error)
{
    bool ok = true;
    for (int slot = 0; slot < MEDIA_SLOTS && ok; slot++) {
        struct media_file file = media_file_of(daemon, slot);
        char *path = copy_or_null(file.path);
        file.path = path;
        if (path && (file.is_folder || image_has_changed(path, file.version))) {
            ok = insert_again(daemon, slot, &file, error);
            string_list_add(&report->media, path);
        }
        free(path);
    }
    return ok;
}

static bool install_again(struct daemon *daemon, struct load *load, bool start, struct error *error)
{
    struct session *session = daemon_session(daemon);
    if (start) {
        run_pause(session);
    }
    return (install_wait_for_basic(session, error) &&
            launcher_install(daemon, &load->read, start, NULL, error)) ||
           error_prefix(error, "%s: ", load->origin.path);
}

static bool is_module(const struct load *load)
{
    return load->is_program && load->read.program.format == PROGRAM_OS9;
}

static bool starts_alike(const struct buffer *one, const struct buffer *other)
{
    struct os9_header first;
    struct os9_header second;
    return os9_parse_header(one->bytes, one->size, &first, NULL) &&
           os9_parse_header(other->bytes, other->size, &second, NULL) &&
           os9_names_match(first.name, second.name);
}

/* Two paths may hold builds of one module. Only the one that is added first is loaded. */
static void add_module_file(struct module_files *files, const struct program *program)
{
    for (size_t i = 0; i < files->count; i++) {
        if (starts_alike(&files->items[i], &program->segments.items[0].bytes)) {
            return;
        }
    }
    install_add_module_file(files, program);
}

/* A real system takes only one launch at a time, so all the modules go in together. */
static bool install_modules(struct daemon *daemon, const struct loads *loads,
                            const struct load *started, struct reload_report *report,
                            struct error *error)
{
    struct module_files files = {0};
    report->is_launching = started && started->is_due && is_module(started);
    if (report->is_launching) {
        add_module_file(&files, &started->read.program);
    }
    for (size_t i = loads->count; i-- > 0;) {
        if (loads->items[i].is_due && is_module(&loads->items[i])) {
            add_module_file(&files, &loads->items[i].read.program);
        }
    }
    return files.count == 0 ||
           launcher_install_modules(daemon, files, report->is_launching,
                                    report->is_launching ? started->arguments : NULL, error);
}

/* Of the programs that were started, only the latest starts again. */
static bool apply_loads(struct daemon *daemon, struct loads *loads, bool installs_all,
                        struct reload_report *report, struct error *error)
{
    const struct load *started = NULL;
    for (size_t i = 0; i < loads->count; i++) {
        struct load *load = &loads->items[i];
        uint32_t checksum = load->is_program ? checksum_of(&load->read.program) : 0;
        load->is_due = load->is_program && (installs_all || checksum != load->checksum);
        load->checksum = checksum;
        started = load->start ? load : started;
    }
    if (!install_modules(daemon, loads, started, report, error)) {
        return false;
    }
    for (size_t i = 0; i < loads->count; i++) {
        struct load *load = &loads->items[i];
        report->table_count += load->read.tables.count;
        if (load->is_due) {
            string_list_add(&report->programs, load->origin.path);
        }
        if (!load->is_program) {
            symbol_store_add(daemon, &load->read.tables);
        } else if (!load->is_due || is_module(load)) {
            programs_add_tables(daemon, &load->read.tables);
        } else if (!install_again(daemon, load, load == started, error)) {
            return false;
        }
        struct load again = *load; /* so that the loads stay in their order */
        again.read = (struct program_file){0};
        remember(daemon, again);
    }
    return true;
}

bool reload_all(struct daemon *daemon, bool resets, struct reload_report *report,
                struct error *error)
{
    *report = (struct reload_report){0};
    const struct loads *noted = loads_of(daemon);
    struct loads loads = {0}; /* a copy, since other clients may load more meanwhile */
    for (size_t i = 0; i < noted->count; i++) {
        ARRAY_PUSH(&loads, copy_load(noted->items[i]));
    }
    bool ok = read_loads(daemon, &loads, error) && reload_media(daemon, report, error);
    size_t media_count = report->media.count;
    ok = ok && cartridges_reload(daemon, &report->media, error);
    bool is_cold = resets || report->media.count > media_count; /* a cartridge restarts it too */
    ok = ok && (!resets || launcher_reset(daemon, true, error)) &&
         apply_loads(daemon, &loads, is_cold, report, error);
    free_loads(&loads);
    return ok;
}
