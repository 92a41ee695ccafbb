#include "server/load/launcher.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "core/firmware/firmware.h"
#include "core/launch/autorun.h"
#include "core/launch/dos_programs.h"
#include "core/launch/install.h"
#include "core/launch/os9_shell.h"
#include "server/load/disks.h"
#include "server/load/folder_disk.h"
#include "server/load/reload.h"
#include "server/save/loaded_files.h"

struct launcher {
    struct launch launch;
    bool is_at_entry;
};

static bool insert_disk(void *daemon, const struct disk *disk, int drive, struct error *error)
{
    return disks_insert_new(daemon, disk, &drive, error);
}

static void poll_launcher(struct daemon *daemon, void *state)
{
    struct launcher *launcher = state;
    if (!launch_poll(&launcher->launch, daemon_session(daemon))) {
        return;
    }
    const struct launch_host host = {folder_disk_date(time(NULL)), insert_disk, daemon};
    struct error error;
    if (!launch_load(&launcher->launch, daemon_session(daemon), &host, &error)) {
        daemon_warn(daemon, "%s", error.message);
    }
}

static bool close_launcher(struct daemon *daemon, void *state, struct error *error)
{
    (void)error;
    struct launcher *launcher = state;
    launch_give_up(&launcher->launch, daemon_session(daemon));
    return true;
}

static struct launcher *launcher_of(struct daemon *daemon)
{
    static const struct feature feature = {
        .size = sizeof(struct launcher),
        .poll = poll_launcher,
        .close = close_launcher,
    };
    return daemon_feature(daemon, &feature);
}

static void warn_if_dos_is_missing(struct daemon *daemon, const struct program *program)
{
    struct error lack;
    if (!dos_program_check_rom(daemon_session(daemon)->machine, program, &lack)) {
        daemon_warn(daemon, "%s", lack.message);
    }
}

static void finish_install(struct daemon *daemon, struct program_file *file, bool has_started,
                           const char *arguments)
{
    programs_add_tables(daemon, &file->tables);
    warn_if_dos_is_missing(daemon, &file->program);
    reload_note_program(daemon, file, has_started, arguments);
}

bool launcher_install(struct daemon *daemon, struct program_file *file, bool start,
                      const char *arguments, struct error *error)
{
    if (!install_program(&launcher_of(daemon)->launch, daemon_session(daemon), &file->program,
                         start, arguments, error)) {
        return false;
    }
    finish_install(daemon, file, start, arguments);
    return true;
}

bool launcher_install_modules(struct daemon *daemon, struct module_files files, bool start,
                              const char *arguments, struct error *error)
{
    return launch_modules(&launcher_of(daemon)->launch, daemon_session(daemon), files, start,
                          arguments, error);
}

bool launcher_reset(struct daemon *daemon, bool is_cold, struct error *error)
{
    struct session *session = daemon_session(daemon);
    bool had_firmware = firmware_is_installed(session); /* it lives in RAM, with no loader */
    return session_apply(session, &(struct machine_input){INPUT_RESET, .values = {is_cold}},
                         error) &&
           (!had_firmware || firmware_install(session, error));
}

static void pass_on(struct daemon *daemon, const struct error *warning)
{
    if (*warning->message) {
        daemon_warn(daemon, "%s", warning->message);
    }
}

bool launcher_install_basic(struct daemon *daemon, const struct basic_file *file, bool start,
                            struct basic_placement *placement, struct error *error)
{
    if (!basic_program_install(daemon_session(daemon), file, start, placement, error)) {
        return false;
    }
    pass_on(daemon, &placement->warning);
    return true;
}

bool launcher_autorun(struct daemon *daemon, struct error *error)
{
    struct session *session = daemon_session(daemon);
    struct autorun autorun;
    if (!autorun_plan(session->machine, &autorun, error)) {
        return false;
    }
    pass_on(daemon, &autorun.warning);
    return !*autorun.keys ||
           shell_type(session, (const uint8_t *)autorun.keys, strlen(autorun.keys), error);
}

static bool open_basic(struct daemon *daemon, const struct basic_file *file, struct error *error)
{
    struct basic_placement placement;
    return basic_program_prepare(daemon_session(daemon), file, error) &&
           launcher_install_basic(daemon, file, true, &placement, error);
}

/* A source stops at its entry. What was built elsewhere just runs, unless asked to stop too. */
static bool open_program(struct daemon *daemon, const struct options *options,
                         struct program_file *file, struct error *error)
{
    struct session *session = daemon_session(daemon);
    struct launcher *launcher = launcher_of(daemon);
    enum install_outcome outcome;
    if (!install_at_start(&launcher->launch, session, &file->program,
                          file->is_source || options->stop_at_entry, options->arguments, &outcome,
                          error)) {
        return false;
    }
    finish_install(daemon, file, install_is_runnable(&file->program), options->arguments);
    launcher->is_at_entry |= outcome != INSTALL_RUNS_ON;
    return outcome != INSTALL_BEFORE_ENTRY ||
           install_run_to_entry(&launcher->launch, session, error);
}

/* The floppy for a program that only LOADM can start; or NULL, if it is to be stored in memory. */
static struct disk *floppy_for(struct daemon *daemon, const struct options *options,
                               const struct files *files, const char *path)
{
    struct buffer file = {0};
    struct disk *disk = !options->stop_at_entry && options->address == ADDRESS_NONE &&
                                files_read(files, path, &file, NULL)
                            ? dos_program_floppy(daemon_session(daemon)->machine, &file)
                            : NULL;
    buffer_free(&file);
    return disk;
}

static bool open_from_floppy(struct daemon *daemon, const struct disk *disk,
                             struct program_file *file, const char *path, struct error *error)
{
    int drive = DISKS_NEXT_DRIVE;
    if (!disks_insert_new(daemon, disk, &drive, error)) {
        return false;
    }
    daemon_warn(daemon,
                "%s seems to read the end of its own file, so LOADM starts it from a new floppy in "
                "drive %d",
                path, drive);
    programs_add_tables(daemon, &file->tables);
    char keys[64];
    int length = snprintf(keys, sizeof keys, "LOADM\"" DOS_PROGRAM_NAME ":%d\":EXEC\n", drive);
    return shell_type(daemon_session(daemon), (const uint8_t *)keys, (size_t)length, error);
}

bool launcher_open(struct daemon *daemon, const struct files *files, const char *path,
                   struct error *error)
{
    return launcher_open_with(daemon, daemon_options(daemon), files, path, error);
}

bool launcher_open_with(struct daemon *daemon, const struct options *options,
                        const struct files *files, const char *path, struct error *error)
{
    struct program_request request =
        programs_request_of(options, path, daemon_session(daemon)->machine->cpus[0].model);
    request.files = files;
    struct disk *floppy = floppy_for(daemon, options, files, path);
    struct program_file file;
    /* From a floppy nothing is left out, so the reader's warning about that is not wanted. */
    bool ok = programs_read(floppy ? NULL : daemon, &request, &file, error);
    if (ok) {
        ok = (floppy          ? open_from_floppy(daemon, floppy, &file, path, error)
              : file.is_basic ? open_basic(daemon, &file.basic, error)
                              : open_program(daemon, options, &file, error)) ||
             error_prefix(error, "%s: ", path);
        loaded_files_add(daemon, files, path);
        programs_free(&file);
    }
    disk_free(floppy);
    return ok;
}

bool launcher_is_at_entry(struct daemon *daemon)
{
    return launcher_of(daemon)->is_at_entry;
}

bool launcher_check(struct daemon *daemon, const struct stop *stop, struct error *error)
{
    return launch_check(&launcher_of(daemon)->launch, daemon_session(daemon), stop, error);
}

void launcher_cancel(struct daemon *daemon)
{
    struct launch *launch = &launcher_of(daemon)->launch;
    const char *module = launch_waiting_module(launch);
    if (module) {
        daemon_warn(daemon, "module %s was still waiting for a prompt, and will not be loaded",
                    module);
        launch_give_up(launch, daemon_session(daemon));
    }
}
