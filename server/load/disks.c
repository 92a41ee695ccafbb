#include "server/load/disks.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/debug/session.h"
#include "core/machines/basic_detect.h"
#include "core/machines/board.h"
#include "core/media/disk/boot_track.h"
#include "core/media/filesystems/boot_file.h"
#include "server/load/disk_images.h"
#include "server/load/folder_disk.h"
#include "server/media_sync/folder_sync.h"
#include "server/media_sync/media.h"
#include "server/peripherals/becker_link.h"
#include "server/worker.h"

const struct disk *disks_get(struct daemon *daemon, unsigned drive, struct error *error)
{
    const struct disk *disk = daemon_session(daemon)->machine->drives[drive];
    if (!disk) {
        error_format(error, "drive %u is empty", drive);
    }
    return disk;
}

enum disk_format disks_format_for(struct daemon *daemon, unsigned drive, const char *path)
{
    const struct disk *disk = disks_get(daemon, drive, NULL);
    if (!path) {
        struct media_file file = media_file_of(daemon, (int)drive);
        return file.path ? file.format : disk->format;
    }
    /* Every format that is little more than sectors goes by the extension .dsk. */
    enum disk_format format = disk_format_from_path(path, disk->format);
    bool is_flat = disk->format != DISK_VDK && disk->format != DISK_DMK &&
                   disk->format != DISK_HFE && disk->format != DISK_SDF;
    return format == DISK_RAW && is_flat ? disk->format : format;
}

static bool is_drivewire(int drive)
{
    return drive == DISKS_NEXT_DRIVEWIRE || drive >= MACHINE_FIRST_DRIVEWIRE;
}

static enum boot_device boot_device_of(const struct disk *disk)
{
    struct boot_track boot;
    return boot_track_read(disk, &boot) ? boot.device : BOOT_FLOPPY;
}

/* Chooses among the drives of one kind, from `first` up to `end`. */
static bool choose_among(const struct machine *machine, const char *kind, int first, int end,
                         int *drive, struct error *error)
{
    for (int i = first; i < end && *drive < 0; i++) {
        *drive = machine->drives[i] ? *drive : i;
    }
    return (*drive >= first && *drive < end) ||
           error_set(error, "a %s goes in drives %d to %d%s", kind, first, end - 1,
                     *drive < 0 ? ", and they are all in use" : "");
}

static bool choose_drive(struct daemon *daemon, const struct disk *disk, int *drive,
                         struct error *error)
{
    const struct machine *machine = daemon_session(daemon)->machine;
    if (is_drivewire(*drive)) {
        return choose_among(machine, "DriveWire disk", MACHINE_FIRST_DRIVEWIRE, MACHINE_DRIVES,
                            drive, error) &&
               becker_link_fit(daemon, error);
    }
    if (!disk_is_hard(disk)) {
        return choose_among(machine, "floppy", 0, MACHINE_FLOPPY_DRIVES, drive, error);
    }
    return board_of(machine)
               ? choose_among(machine, "hard disk", MACHINE_FLOPPY_DRIVES, MACHINE_FIRST_DRIVEWIRE,
                              drive, error)
               : error_set(error, "the machine %s has no hard disk interface", machine->type->name);
}

/* History logs a floppy as its image file, which is far smaller than its tracks. */
static bool insert(struct daemon *daemon, const struct disk_image *image, int *drive,
                   bool write_protect, const struct media_source *source, struct error *error)
{
    if (!choose_drive(daemon, image->disk, drive, error)) {
        folder_sync_destroy(source->folder);
        return false;
    }
    const struct machine_input input = {
        .kind = INPUT_INSERT_DISK,
        .unit = (unsigned)*drive,
        .values = {write_protect || image->disk->write_protected},
        .name = image->disk->name,
        .bytes = image->file.bytes,
        .size = image->file.size,
        .disk = image->file.size == 0 ? image->disk : NULL,
    };
    return media_change(daemon, *drive, &input, source, error);
}

/* Takes over `disk`. */
static bool insert_made(struct daemon *daemon, struct disk *disk, int *drive,
                        const struct media_source *source, struct error *error)
{
    struct disk_image image = {disk};
    if (!disk_is_hard(disk)) {
        disk_serialize(disk, disk->format, &image.file, NULL);
    }
    bool inserted = insert(daemon, &image, drive, false, source, error);
    disk_image_free(&image);
    return inserted;
}

bool disks_insert_new(struct daemon *daemon, const struct disk *disk, int *drive,
                      struct error *error)
{
    static const struct feature unnamed_disks = {.size = sizeof(unsigned)};
    struct disk *named = disk_copy(disk);
    if (!*named->name) {
        unsigned *count = daemon_feature(daemon, &unnamed_disks);
        snprintf(named->name, sizeof named->name, "new disk %u", ++*count);
    }
    return insert_made(daemon, named, drive, &(struct media_source){0}, error);
}

static bool insert_folder(struct daemon *daemon, const struct files *files, const char *path,
                          int *drive, bool write_protect, const struct filesystem *filesystem,
                          struct error *error)
{
    struct media_source source = {path, .is_confined = files != NULL};
    filesystem = filesystem ? filesystem : folder_disk_filesystem(daemon);
    struct rbf_geometry geometry = folder_disk_geometry(daemon, filesystem);
    if (is_drivewire(*drive) && filesystem == &os9_filesystem) {
        geometry = (struct rbf_geometry){RBF_HARD_DISK,
                                         .sector_count = FOLDER_DISK_MAX_SIZE / DISK_SECTOR_SIZE};
    }
    struct disk *disk =
        folder_disk_make(daemon, files, path, filesystem, &geometry, &source.folder, error);
    if (!disk) {
        return false;
    }
    disk->write_protected = write_protect || !daemon_options(daemon)->write_back;
    return insert_made(daemon, disk, drive, &source, error);
}

/* With a server of the user's own, an image for the Becker port supplies only its boot track. */
static const char *missing_hardware(struct daemon *daemon, const struct disk *disk,
                                    enum boot_device device)
{
    if (device == BOOT_OTHER_DRIVEWIRE) {
        return "DriveWire on the bit-banger or another port instead of the Becker port";
    }
    return device == BOOT_BECKER_PORT && daemon_options(daemon)->becker
               ? NULL
               : boot_file_foreign_hardware(disk);
}

static void warn_of_image(struct daemon *daemon, const struct disk *disk, int drive,
                          enum boot_device device)
{
    if (*disk->damage.message) {
        daemon_warn(daemon, "%s: %s", disk->name, disk->damage.message);
    }
    bool would_boot = drive == 0 || !disks_get(daemon, 0, NULL);
    const char *hardware = would_boot ? missing_hardware(daemon, disk, device) : NULL;
    if (hardware) {
        daemon_warn(
            daemon,
            "%s is built to boot with %s, which Draig does not emulate; its files can still "
            "be read",
            disk->name, hardware);
    }
}

static bool insert_file(struct daemon *daemon, const struct files *files, const char *path,
                        int *drive, bool write_protect, struct error *error)
{
    struct disk_image image;
    worker_leave_loop();
    bool ok = disk_image_open(NULL, path, &image, error);
    enum boot_device device = boot_device_of(image.disk);
    worker_rejoin_loop();
    const struct machine *machine = daemon_session(daemon)->machine;
    if (device == BOOT_BECKER_PORT && *drive == DISKS_NEXT_DRIVE && board_of(machine) &&
        !machine->drives[MACHINE_FIRST_DRIVEWIRE]) {
        *drive = MACHINE_FIRST_DRIVEWIRE;
    }
    const struct media_source source = {path, image.version, .is_confined = files != NULL};
    ok = ok && insert(daemon, &image, drive, write_protect, &source, error);
    if (ok) {
        warn_of_image(daemon, image.disk, *drive, device);
    }
    disk_image_free(&image);
    return ok;
}

bool disks_insert(struct daemon *daemon, const struct files *files, const char *path, int *drive,
                  bool write_protect, const struct filesystem *filesystem, struct error *error)
{
    char *resolved = files_resolve(files, path, error);
    if (!resolved) {
        return false;
    }
    /* The disk that leaves may be this very one, which is then read after its last write. */
    struct session *session = daemon_session(daemon);
    bool replaces = *drive >= 0 && media_is_written_back(daemon, *drive);
    if (replaces) {
        session_hold(session);
    }
    bool inserted =
        (!replaces || media_write_back(daemon, *drive, error)) &&
        (folder_disk_recognise(resolved)
             ? insert_folder(daemon, files, resolved, drive, write_protect, filesystem, error)
             : insert_file(daemon, files, resolved, drive, write_protect, error));
    if (replaces) {
        session_release(session);
    }
    free(resolved);
    return inserted;
}

bool disks_refresh(struct daemon *daemon, unsigned drive, struct error *error)
{
    struct media_file file = media_file_of(daemon, (int)drive);
    if (!file.is_folder) {
        return error_set(error, "drive %u holds no folder", drive);
    }
    int number = (int)drive;
    const struct disk *disk = disks_get(daemon, drive, NULL);
    return disks_insert(daemon, file.is_confined ? daemon_files(daemon) : NULL, file.path, &number,
                        disk->write_protected, filesystem_of(disk, NULL), error);
}

bool disks_eject(struct daemon *daemon, unsigned drive, struct error *error)
{
    const struct machine_input input = {.kind = INPUT_EJECT_DISK, .unit = drive};
    return disks_get(daemon, drive, error) && media_change(daemon, (int)drive, &input, NULL, error);
}

static void warn_of_missing_dos(struct daemon *daemon, void *state)
{
    bool *has_warned = state;
    const struct board *board = board_of(daemon_session(daemon)->machine);
    if (!*has_warned && board && slot_dos_awaits_restart(&board->slot) &&
        basic_is_resident(&board->machine.cpus[0])) {
        *has_warned = true;
        daemon_warn(daemon, "BASIC started with no floppy, and so without its disk commands; "
                            "a cold reset (`reset cold`) brings them, and clears memory");
    }
}

void disks_watch(struct daemon *daemon)
{
    static const struct feature feature = {.size = sizeof(bool), .poll = warn_of_missing_dos};
    daemon_feature(daemon, &feature);
}
