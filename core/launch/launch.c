#include "core/launch/launch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/debug/breakpoints/breakpoints.h"
#include "core/debug/history/history.h"
#include "core/debug/os9/key_readers.h"
#include "core/debug/run/control.h"
#include "core/firmware/firmware.h"
#include "core/launch/os9_shell.h"
#include "core/os9/directory.h"

enum { MAX_MODULES = 64 };

static bool read_headers(struct launch *launch, const uint8_t *modules, size_t size,
                         struct error *error)
{
    size_t first = launch->headers.count;
    for (size_t at = 0; at < size || at == 0;) {
        struct os9_header header;
        if (!os9_parse_header(modules + at, size - at, &header, error)) {
            return false;
        }
        if (!os9_crc_is_good(modules + at, header.size)) {
            return error_set(error, "module %s has a bad CRC", header.name);
        }
        if (!rbf_is_valid_name(header.name)) {
            return error_set(error, "a shell cannot name the module '%s'%s", header.name,
                             strchr(header.name, '/')
                                 ? "; lwlink names a module after the path of its output, so link "
                                   "it in the folder where it is to go"
                                 : "");
        }
        if (launch->headers.count - first == MAX_MODULES) {
            return error_set(error, "a file may hold %d modules at most", MAX_MODULES);
        }
        ARRAY_PUSH(&launch->headers, header);
        at += header.size;
    }
    return true;
}

static bool prepare_start(struct session *session, struct launch *launch, const char *arguments,
                          struct error *error)
{
    const struct os9_header *header = &launch->headers.items[0];
    if (header->type != OS9_TYPE_PROGRAM) {
        return error_set(error, "%s is a %s module, not a program", header->name,
                         os9_type_name(header->type));
    }
    arguments = arguments ? arguments : "";
    int length = snprintf(launch->command, sizeof launch->command, "%s%s%s", header->name,
                          *arguments ? " " : "", arguments);
    if (length > LAUNCH_MAX_COMMAND || strpbrk(arguments, "\r\n")) {
        return error_set(error, "the command must be one line of %d characters at most",
                         LAUNCH_MAX_COMMAND);
    }
    struct breakpoint entry = {
        .space = {.kind = SPACE_MODULE}, .address = header->entry, .once = true, .owner = "launch"};
    memcpy(entry.space.module, header->name, sizeof entry.space.module);
    const struct breakpoint *added = breakpoints_add(session, &entry, error);
    launch->breakpoint = added ? added->id : 0;
    return added != NULL;
}

static bool give_to_firmware(struct session *session, const struct launch *launch,
                             struct error *error)
{
    const struct os9_header *header = launch->headers.items;
    for (size_t i = 0; i < launch->files.count; i++) {
        const struct buffer *file = &launch->files.items[i];
        for (size_t at = 0; at < file->size; at += header++->size) {
            if (!firmware_load_module(session, file->bytes + at, header->size, error)) {
                return false;
            }
        }
    }
    return !*launch->command || firmware_run_command(session, launch->command, error);
}

bool launch_modules(struct launch *launch, struct session *session, struct module_files files,
                    bool start, const char *arguments, struct error *error)
{
    launch_give_up(launch, session);
    launch->files = files;
    bool launched = true;
    for (size_t i = 0; i < files.count && launched; i++) {
        launched = read_headers(launch, files.items[i].bytes, files.items[i].size, error);
    }
    launched = launched && (!start || prepare_start(session, launch, arguments, error));
    if (launched && firmware_is_installed(session)) {
        launched = give_to_firmware(session, launch, error) &&
                   old_copies_end_current(session, &launch->headers, error);
        module_files_free(&launch->files);
    } else if (launched) {
        launched = (session->machine->drives[0] || session_os9(session, NULL) ||
                    error_set(error, "a module needs OS-9 or the built-in system to run on")) &&
                   (session->machine->type->is_busy ||
                    error_set(error, "%s has no disk drives", session->machine->type->name));
        launch->has_ended_old = launched && old_copies_end(session, &launch->headers, NULL);
        launch->waited_until = session_cycles(session);
    }
    if (!launched) {
        launch_give_up(launch, session);
    }
    return launched;
}

const char *launch_waiting_module(const struct launch *launch)
{
    return launch->files.count > 0 ? launch->headers.items[0].name : NULL;
}

bool launch_poll(struct launch *launch, struct session *session)
{
    const struct machine *machine = session->machine;
    if (!launch_waiting_module(launch) || run_is_seeking(session) ||
        (history_is_replaying(session) && session_cycles(session) < launch->waited_until)) {
        return false;
    }
    launch->waited_until = session_cycles(session);
    if (!launch->has_ended_old) {
        launch->failure = (struct error){0};
        launch->has_ended_old = old_copies_end(session, &launch->headers, &launch->failure);
    }
    if (!launch->has_ended_old || machine->type->is_busy(machine)) {
        return false;
    }
    const struct os9 *os9 = session_os9(session, NULL);
    if (!os9) {
        return false;
    }
    struct os9_process_list list = os9_list_processes(os9);
    bool is_ready = shell_is_at_prompt(os9, &list) &&
                    !old_copies_are_active(&launch->headers, &list) &&
                    key_readers_count(session->machine) > 0;
    free(list.processes.items);
    return is_ready;
}

/* Only at the prompt is it known what the older copies need. The typist paces the later lines. */
static bool type_commands(const struct launch *launch, struct session *session,
                          const struct os9 *os9, int drive, struct error *error)
{
    struct os9_process_list list = os9_list_processes(os9);
    struct buffer lines = {0};
    old_copies_append_commands(&launch->headers, os9, &list, &lines);
    for (size_t i = 0; i < launch->files.count; i++) {
        char name[LAUNCH_FILE_NAME_SIZE];
        launch_floppy_file_name(i, name);
        buffer_printf(&lines, "load /d%d/%s\n", drive, name);
    }
    buffer_printf(&lines, "%s%s", launch->command, *launch->command ? "\n" : "");
    bool typed = shell_type(session, lines.bytes, lines.size, error);
    buffer_free(&lines);
    free(list.processes.items);
    return typed;
}

bool launch_load(struct launch *launch, struct session *session, const struct launch_host *host,
                 struct error *error)
{
    struct error *failure = &launch->failure;
    const struct os9 *os9 = session_os9(session, failure);
    int drive = 0;
    struct disk *disk =
        os9 ? launch_floppy_make(session->machine, os9, &launch->files, host->date, &drive, failure)
            : NULL;
    bool loaded = disk && host->insert_disk(host->context, disk, drive, failure) &&
                  type_commands(launch, session, os9, drive, failure);
    disk_free(disk);
    module_files_free(&launch->files);
    return loaded || error_set(error, "%s", failure->message);
}

bool launch_check(struct launch *launch, struct session *session, const struct stop *stop,
                  struct error *error)
{
    if (launch->headers.count == 0) {
        return true;
    }
    const struct os9_header *header = &launch->headers.items[0];
    const struct os9 *os9 = session_os9(session, NULL);
    struct os9_module module;
    bool arrived = !breakpoints_find(session, launch->breakpoint);
    if (arrived && os9 && os9_find_module(os9, header->name, &module, NULL) &&
        module.header.crc != header->crc) {
        error_format(error,
                     "an older %s is running: OS-9 keeps a module that shares its memory with "
                     "one in use, so give the new one another name",
                     header->name);
    } else if (arrived || stop->reason != STOP_LIMIT) {
        return true;
    } else if (launch->failure.message[0]) {
        *error = launch->failure;
    } else if (launch_waiting_module(launch)) {
        error_format(error, "%s was not started, because no shell came to its prompt",
                     header->name);
    } else {
        error_format(error, "the shell did not start %s; `screen` may show why", header->name);
    }
    launch_give_up(launch, session);
    return false;
}

void launch_give_up(struct launch *launch, struct session *session)
{
    breakpoints_remove(session, launch->breakpoint, NULL);
    module_files_free(&launch->files);
    free(launch->headers.items);
    memset(launch, 0, sizeof *launch);
}
