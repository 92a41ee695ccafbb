#include "server/load/uploads.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/run/control.h"
#include "core/firmware/firmware.h"
#include "core/launch/install.h"
#include "core/machines/board.h"
#include "core/machines/boot_drive.h"
#include "core/machines/catalog.h"
#include "core/media/cas.h"
#include "core/media/tape_file.h"
#include "server/load/cartridges.h"
#include "server/load/disks.h"
#include "server/load/launcher.h"
#include "server/load/machine_fit.h"
#include "server/load/media_paths.h"
#include "server/load/snapshots.h"
#include "server/media_sync/media.h"
#include "server/peripherals/peripherals.h"
#include "server/worker.h"

struct upload {
    struct daemon *daemon;
    struct session *session;
    struct files files;
    enum upload_restart restart;
    struct upload_result *result;

    /* The file, or the member of an archive, that is being opened. */
    const char *path;
    struct buffer bytes;
};

/* `can_start` says whether the machine would start the file after a restart. */
static bool wants_restart(const struct upload *upload, bool can_start)
{
    const struct machine *machine = upload->session->machine;
    const struct board *board = board_of(machine);
    if (upload->restart != UPLOAD_RESTART_IF_UNUSED) {
        return upload->restart == UPLOAD_RESTART;
    }
    bool is_empty = board && !machine->drives[0] && !slot_selected_pak(&board->slot) &&
                    board->cassette.length == 0 && !session_os9(upload->session, NULL);
    return can_start && (firmware_is_installed(upload->session) || (is_empty && !machine->is_used));
}

static bool has_basic(const struct upload *upload)
{
    const struct board *board = board_of(upload->session->machine);
    return board && board->has_basic;
}

static bool check_is_saved(struct daemon *daemon, int slot, struct error *error)
{
    if (!media_is_unsaved(daemon, slot) || media_is_written_back(daemon, slot)) {
        return true;
    }
    return slot == MEDIA_TAPE
               ? error_set(error, "the tape has unsaved recordings; save or eject it first")
               : error_set(error, "the disk in drive %d has unsaved writes; save or eject it first",
                           slot);
}

/* Takes out whatever the machine would start from instead of the new file. */
static bool eject_rivals(const struct upload *upload, struct error *error)
{
    struct daemon *daemon = upload->daemon;
    const struct machine *machine = upload->session->machine;
    const struct board *board = board_of(machine);
    struct boot_track boot;
    bool ok = !board || check_is_saved(daemon, MEDIA_TAPE, error);
    for (int drive = machine->drives[0] ? 0 : machine_find_boot_drive(machine, &boot);
         ok && drive >= 0; drive = machine_find_boot_drive(machine, &boot)) {
        ok = check_is_saved(daemon, drive, error) && disks_eject(daemon, (unsigned)drive, error);
    }
    if (ok && board && board->cassette.length > 0) {
        ok = tape_open(daemon, NULL, NULL, error);
    }
    const struct machine_input eject = {INPUT_EJECT_CARTRIDGE};
    return ok && (!board || !slot_selected_pak(&board->slot) ||
                  session_apply(upload->session, &eject, error));
}

static bool switch_off_and_on(const struct upload *upload, struct error *error)
{
    launcher_cancel(upload->daemon);
    upload->result->has_restarted = true;
    return session_apply(upload->session, &(struct machine_input){INPUT_RESET, .values = {true}},
                         error);
}

static bool set_running(const struct upload *upload, struct error *error)
{
    return run_is_active(upload->session) ||
           run_start(upload->session, &(struct run_goal){0}, error);
}

/* A disk or a tape that has nothing to start is still in the machine, so that is only a warning. */
static bool start_from_medium(const struct upload *upload, struct error *error)
{
    if (!switch_off_and_on(upload, error)) {
        return false;
    }
    struct error reason;
    if (!catalog_check_boot(upload->session->machine, &reason) ||
        !launcher_autorun(upload->daemon, &reason)) {
        daemon_warn(upload->daemon, "%s: %s", upload->path, reason.message);
    }
    return set_running(upload, error);
}

/* A disk that was uploaded before and has not been written to is not left in two drives. */
static bool eject_copies(const struct upload *upload, const struct disk *disk, struct error *error)
{
    bool ok = true;
    for (int drive = 0; ok && drive < MACHINE_DRIVES; drive++) {
        const struct disk *old = upload->session->machine->drives[drive];
        if (old && strcmp(old->name, disk->name) == 0 &&
            !media_file_of(upload->daemon, drive).path &&
            !media_is_unsaved(upload->daemon, drive)) {
            ok = disks_eject(upload->daemon, (unsigned)drive, error);
        }
    }
    return ok;
}

static bool can_start_disk(const struct upload *upload, const struct disk *disk)
{
    const struct board *board = board_of(upload->session->machine);
    struct boot_track boot;
    return boot_track_read(disk, &boot) ? board && board_boots(board, boot.machine)
                                        : has_basic(upload) && !os9_filesystem.recognise(disk);
}

/* Without this, a tape or a disk would go in and nothing would say why it does not start. */
static void warn_if_no_basic(const struct upload *upload)
{
    if (board_of(upload->session->machine) && !has_basic(upload)) {
        daemon_warn(upload->daemon,
                    "%s needs BASIC to load it, and the machine has no BASIC ROM; start Draig with "
                    "--rom-dir",
                    upload->path);
    }
}

/* The drive that a disk can boot from is empty once its rivals have gone. */
static int drive_to_boot(const struct disk *disk)
{
    struct boot_track boot;
    bool needs_drivewire = boot_track_read(disk, &boot) && boot.device == BOOT_BECKER_PORT;
    return needs_drivewire ? DISKS_NEXT_DRIVEWIRE : DISKS_NEXT_DRIVE;
}

static bool open_disk(struct upload *upload, struct error *error)
{
    worker_leave_loop();
    struct disk *disk = disk_parse(upload->path, upload->bytes.bytes, upload->bytes.size, error);
    worker_rejoin_loop();
    if (!disk) {
        return error_prefix(error, "%s: ", upload->path);
    }
    if (*disk->damage.message) {
        daemon_warn(upload->daemon, "%s: %s", upload->path, disk->damage.message);
    }
    machine_fit_check_disk(upload->daemon, upload->path, disk);
    if (decb_filesystem.recognise(disk) || dragondos_filesystem.recognise(disk)) {
        warn_if_no_basic(upload);
    }
    bool restarts = wants_restart(upload, can_start_disk(upload, disk));
    int drive = restarts ? drive_to_boot(disk) : DISKS_NEXT_DRIVE;
    bool ok = (!restarts || eject_rivals(upload, error)) && eject_copies(upload, disk, error) &&
              disks_insert_new(upload->daemon, disk, &drive, error) &&
              (!restarts || start_from_medium(upload, error));
    disk_free(disk);
    if (upload->result->drive < 0) {
        upload->result->drive = drive;
    }
    return ok;
}

static void check_tape_fits(const struct upload *upload, const struct buffer *cas)
{
    struct cas_catalog catalog = cas_list(cas->bytes, cas->size);
    machine_fit_check_family(upload->daemon, upload->path, catalog.evidence);
    free(catalog.files.items);
    warn_if_no_basic(upload);
}

static bool open_tape(struct upload *upload, struct error *error)
{
    struct buffer cas = {0};
    struct error damage = {""};
    worker_leave_loop();
    bool ok = tape_file_read(upload->path, upload->bytes.bytes, upload->bytes.size, &cas, &damage,
                             error) ||
              error_prefix(error, "%s: ", upload->path);
    worker_rejoin_loop();
    if (ok && *damage.message) {
        daemon_warn(upload->daemon, "%s: %s", upload->path, damage.message);
    }
    if (ok) {
        check_tape_fits(upload, &cas);
    }
    const struct machine_input input = {INPUT_INSERT_TAPE, .name = upload->path, .bytes = cas.bytes,
                                        .size = cas.size};
    bool restarts = wants_restart(upload, has_basic(upload));
    ok = ok && tape_recorder(upload->daemon, error) &&
         (restarts ? eject_rivals(upload, error)
                   : check_is_saved(upload->daemon, MEDIA_TAPE, error)) &&
         media_change(upload->daemon, MEDIA_TAPE, &input, &(struct media_source){0}, error) &&
         (!restarts || start_from_medium(upload, error));
    buffer_free(&cas);
    return ok;
}

static bool open_cartridge(struct upload *upload, struct error *error)
{
    struct family_evidence evidence = {0};
    family_weigh_code(&evidence, upload->bytes.bytes, upload->bytes.size);
    machine_fit_check_family(upload->daemon, upload->path, evidence);
    upload->result->has_restarted = true;
    return cartridge_open(upload->daemon, &upload->files, upload->path, 0, PROGRAM_PAK_GUESS,
                          error) &&
           set_running(upload, error);
}

/* A program that is not a module needs BASIC's prompt, or at least a machine without OS-9. */
static bool prepare_for_fixed_program(const struct upload *upload, struct error *error)
{
    bool has_os9 = session_os9(upload->session, NULL);
    if (wants_restart(upload, has_os9 && firmware_is_installed(upload->session))) {
        return eject_rivals(upload, error) && switch_off_and_on(upload, error) &&
               (!has_basic(upload) || install_wait_for_text(upload->session, "OK", error));
    }
    return !has_os9 ||
           error_set(error, "%s is not an OS-9 module, so it needs a restart of the machine",
                     upload->path);
}

static bool open_program(struct upload *upload, struct error *error)
{
    const struct options options = {.address = ADDRESS_NONE};
    struct program_request request =
        programs_request_of(&options, upload->path, upload->session->machine->cpus[0].model);
    request.files = &upload->files;

    /* The file is read once beforehand, so that a bad one leaves the machine as it was. */
    struct program_file file;
    if (!programs_read(NULL, &request, &file, error)) {
        return false;
    }
    bool is_module = !file.is_basic && file.program.format == PROGRAM_OS9;
    bool stops_at_entry = file.is_source && (!is_module || firmware_is_installed(upload->session));
    if (!is_module) {
        machine_fit_check_family(upload->daemon, upload->path, machine_fit_weigh_program(&file));
    }
    programs_free(&file);
    if (!is_module && !prepare_for_fixed_program(upload, error)) {
        return false;
    }
    run_pause(upload->session);
    return launcher_open_with(upload->daemon, &options, &upload->files, upload->path, error) &&
           (stops_at_entry || set_running(upload, error));
}

static bool open_path(struct upload *upload, struct error *error)
{
    const struct file_type type =
        file_type_of(upload->path, upload->bytes.bytes, upload->bytes.size);
    upload->result->kind = type.kind;
    switch (type.kind) {
    case FILE_DISK:
        return open_disk(upload, error);
    case FILE_TAPE:
        return open_tape(upload, error);
    case FILE_CARTRIDGE:
        return open_cartridge(upload, error);
    case FILE_PROGRAM:
        return open_program(upload, error);
    case FILE_SNAPSHOT:
        return snapshots_open(upload->daemon, &upload->files, upload->path, error);
    case FILE_SYMBOLS:
        return programs_open_symbols(upload->daemon, &upload->files, upload->path, error);
    case FILE_ROM:
        return error_set(error, "%s is a system ROM; start Draig with it, or with --rom-dir",
                         upload->path);
    case FILE_UNSUPPORTED:
        return file_type_refuse(&type, FILE_DISK, error) ||
               error_prefix(error, "%s: ", upload->path);
    default:
        return error_set(error,
                         "%s is not a disk, tape, cartridge, program, snapshot or symbol file",
                         upload->path);
    }
}

bool uploads_open(struct daemon *daemon, const struct file_in_memory *file,
                  enum upload_restart restart, struct upload_result *result, struct error *error)
{
    struct upload upload = {daemon, daemon_session(daemon), {.only = file}, restart, result};
    struct media_paths found = {0};
    *result = (struct upload_result){FILE_UNKNOWN, -1};
    bool ok = run_check_not_seeking(upload.session, error) &&
              media_paths_find(&upload.files, file->name, FILE_UNKNOWN, &found, error);
    for (size_t i = 0; ok && i < found.count; i++) {
        upload.path = found.items[i].path;
        ok = files_read(&upload.files, upload.path, &upload.bytes, error) &&
             open_path(&upload, error);
        buffer_free(&upload.bytes);
        upload.restart = UPLOAD_NO_RESTART; /* The other disks of a set go in the next drives. */
    }
    media_paths_free(&found);
    return ok;
}
