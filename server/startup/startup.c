#include "server/startup/startup.h"

#include <stdlib.h>

#include "core/base/text.h"
#include "core/debug/history/history.h"
#include "core/debug/history/snapshot.h"
#include "core/firmware/firmware.h"
#include "server/load/cartridges.h"
#include "server/load/disks.h"
#include "server/load/launcher.h"
#include "server/load/roms.h"
#include "server/media_sync/media.h"
#include "server/peripherals/becker_link.h"
#include "server/peripherals/peripherals.h"
#include "server/startup/startup_plan.h"

struct startup *startup_plan(const struct options *options, struct error *error)
{
    struct startup *startup = alloc_zeroed(1, sizeof *startup);
    startup->options = options;
    startup->config.vdg = (enum fitted_vdg)options->vdg;
    startup->config.tv = (enum tv_standard)options->tv;
    startup->config.cpu = CPU_6809;
    if (startup_plan_files(startup, error) && roms_load(&startup->roms, options->rom_dir, error) &&
        startup_choose_machine(startup, error)) {
        return startup;
    }
    startup_free(startup);
    return NULL;
}

static bool open_snapshot(struct daemon *daemon, const struct files *files, const char *path,
                          struct error *error)
{
    struct session *session = daemon_session(daemon);
    struct buffer file = {0};
    bool ok =
        files_read(files, path, &file, error) &&
        (snapshot_load(session, file.bytes, file.size, error) || error_prefix(error, "%s: ", path));
    buffer_free(&file);
    if (ok) {
        media_note_snapshot(daemon);
    }
    if (ok && firmware_is_installed(session)) {
        firmware_add_symbols(session);
    }
    return ok;
}

static bool open_cartridge(struct daemon *daemon, const struct files *files, const char *path,
                           struct error *error)
{
    (void)files;
    struct program_file file;
    if (startup_read_as_listed(daemon, path, &file)) {
        programs_add_tables(daemon, &file.tables); /* from a listing beside it */
        programs_free(&file);
    }
    return cartridges_open_options(daemon, path, error);
}

/* The built-in system is not installed yet, so a folder cannot see that it is to be OS-9's. */
static bool open_disks(const struct startup *startup, struct daemon *daemon, struct error *error)
{
    const char *name = startup->options->filesystem;
    const struct filesystem *filesystem = name ? filesystem_named(name, error)
                                          : startup_wants_firmware(startup) ? &os9_filesystem
                                                                            : NULL;
    bool ok = filesystem || !name;
    for (size_t i = 0; ok && i < startup->paths[FILE_DISK].count; i++) {
        int drive = i < startup->drivewire_disks ? DISKS_NEXT_DRIVEWIRE : DISKS_NEXT_DRIVE;
        ok = disks_insert(daemon, NULL, startup->paths[FILE_DISK].items[i], &drive, false,
                          filesystem, error);
    }
    return ok;
}

static bool open_files(const struct startup *startup, struct daemon *daemon, enum file_kind first,
                       enum file_kind last, struct error *error)
{
    static bool (*const openers[FILE_KINDS])(struct daemon *, const struct files *, const char *,
                                             struct error *) = {
        [FILE_SNAPSHOT] = open_snapshot, [FILE_CARTRIDGE] = open_cartridge,
        [FILE_TAPE] = tape_open,         [FILE_SYMBOLS] = programs_open_symbols,
        [FILE_PROGRAM] = launcher_open,
    };
    for (size_t kind = first; kind <= last; kind++) {
        for (size_t i = 0; i < startup->paths[kind].count; i++) {
            if (!openers[kind](daemon, NULL, startup->paths[kind].items[i], error)) {
                return false;
            }
        }
    }
    return true;
}

static bool open_peripherals(struct daemon *daemon, int *serial_port, struct error *error)
{
    const struct options *options = daemon_options(daemon);
    const struct machine_input joystick = {INPUT_JOYSTICK_INTERFACE,
                                           .values = {options->hires_joystick}};
    disks_watch(daemon);
    media_watch(daemon);
    return (!options->becker || becker_link_connect(daemon, options->becker, error)) &&
           (!options->hires_joystick || session_apply(daemon_session(daemon), &joystick, error)) &&
           (!options->sound || sound_record(daemon, NULL, options->sound, false, error)) &&
           (!options->printer || printer_capture(daemon, NULL, options->printer, false, error)) &&
           (options->serial_port == PORT_OFF ||
            serial_listen(daemon, options->serial_port, serial_port, error));
}

static void give_warnings(const struct startup *startup, struct daemon *daemon)
{
    struct text_lines lines = text_lines_of(buffer_text(&startup->warnings));
    for (struct text_span line; text_next_line(&lines, &line);) {
        daemon_warn(daemon, "%.*s", (int)line.length, line.start);
    }
}

bool startup_load(const struct startup *startup, struct daemon *daemon, int *serial_port,
                  struct error *error)
{
    struct session *session = daemon_session(daemon);
    history_set_budget(session, (size_t)startup->options->history_mb << 20);
    if (!open_files(startup, daemon, FILE_SNAPSHOT, FILE_SNAPSHOT, error) ||
        !open_disks(startup, daemon, error) ||
        !open_files(startup, daemon, FILE_CARTRIDGE, FILE_TAPE, error) ||
        (!startup->paths[FILE_CARTRIDGE].count && !cartridges_open_options(daemon, NULL, error)) ||
        (startup_wants_firmware(startup) && !firmware_install(session, error)) ||
        !open_files(startup, daemon, FILE_SYMBOLS, FILE_PROGRAM, error) ||
        !open_peripherals(daemon, serial_port, error) ||
        (startup->options->run && !startup->paths[FILE_PROGRAM].count &&
         !(launcher_autorun(daemon, error) || error_prefix(error, "--run: ")))) {
        return false;
    }
    history_restart(session);
    give_warnings(startup, daemon);
    startup_warn_if_nothing_will_run(startup, daemon);
    return true;
}

void startup_free(struct startup *startup)
{
    if (!startup) {
        return;
    }
    for (size_t kind = 0; kind < FILE_KINDS; kind++) {
        free(startup->paths[kind].items);
    }
    media_paths_free(&startup->found);
    rom_set_free(&startup->roms);
    buffer_free(&startup->boot_rom);
    buffer_free(&startup->warnings);
    free(startup);
}
