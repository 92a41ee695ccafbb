/* Putting disks in drives, and saving them. */
#include <time.h>

#include "core/base/text.h"
#include "core/debug/session.h"
#include "server/load/disks.h"
#include "server/load/folder_disk.h"
#include "server/load/media_paths.h"
#include "server/media_sync/media.h"
#include "server/rpc/method_saving.h"
#include "server/worker.h"

#define FORMAT_CHOICES                                                                             \
    CHOICES("raw", "jvc", "vdk", "dmk", "sdf", "hfe", "dragon128-packed", "dragon128-spares",      \
            "dragon128-padded", "vhd")

/* clang-format off */
#define DRIVE_FIELD(summary) {"drive", FIELD_INTEGER, summary, .maximum = MACHINE_DRIVES - 1}
#define FILESYSTEM_FIELD(summary) \
    {"filesystem", FIELD_STRING, summary, .choices = CHOICES("os9", "decb", "dragondos")}
/* clang-format on */

#define DISK_FIELDS                                                                                \
    FIELDS({"drive", FIELD_INTEGER, "0 to 3 floppies, 4 and 5 hard disks, 6 to 9 DriveWire"},      \
           {"name", FIELD_STRING, "the file or folder that the disk came from"},                   \
           {"format", FIELD_STRING, "of its image, or folder"},                                    \
           {"cylinders", FIELD_INTEGER, "of a floppy"}, {"sides", FIELD_INTEGER, "of a floppy"},   \
           {"sectors", FIELD_INTEGER, "of a hard disk"},                                           \
           {"write_protected", FIELD_BOOLEAN, "whether writes are refused"},                       \
           {"unsaved", FIELD_BOOLEAN, "whether it has changes that no file holds"})

#define DISK_EXAMPLE(name, format)                                                                 \
    "{\"drive\": 1, \"name\": \"" name "\", \"format\": \"" format "\", \"cylinders\": 40, "       \
    "\"sides\": 1, \"write_protected\": false, \"unsaved\": false}"

static void describe(struct daemon *daemon, unsigned drive, cJSON *into)
{
    const struct disk *disk = disks_get(daemon, drive, NULL);
    json_add_integer(into, "drive", drive);
    cJSON_AddStringToObject(into, "name", disk->name);
    cJSON_AddStringToObject(
        into, "format",
        media_file_of(daemon, (int)drive).is_folder ? "folder" : disk_format_name(disk->format));
    if (disk_is_hard(disk)) {
        json_add_integer(into, "sectors", disk->sector_count);
    } else {
        json_add_integer(into, "cylinders", disk->cylinders);
        json_add_integer(into, "sides", disk->sides);
    }
    cJSON_AddBoolToObject(into, "write_protected", disk->write_protected);
    cJSON_AddBoolToObject(into, "unsaved", media_is_unsaved(daemon, (int)drive));
}

static bool list_disks(struct call *call, struct error *error)
{
    (void)error;
    cJSON *disks = cJSON_AddArrayToObject(call->result, "disks");
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        if (disks_get(call->daemon, drive, NULL)) {
            describe(call->daemon, drive, json_append_object(disks));
        }
    }
    return true;
}

/* Returns the file system that a request names, or NULL. The schema has checked the name. */
static const struct filesystem *chosen_filesystem(const struct call *call)
{
    return filesystem_named(call_string(call, "filesystem", ""), NULL);
}

/* An archive may hold several disks. The result describes the first. */
static bool insert_disk(struct call *call, struct error *error)
{
    const struct files *files = daemon_files(call->daemon);
    struct media_paths found = {0};
    worker_leave_loop();
    bool ok = media_paths_find(files, call_string(call, "path", ""), FILE_DISK, &found, error);
    worker_rejoin_loop();
    int next = call_boolean(call, "drivewire", false) ? DISKS_NEXT_DRIVEWIRE : DISKS_NEXT_DRIVE;
    int first = (int)call_integer(call, "drive", next);
    for (size_t i = 0; ok && i < found.count; i++) {
        int drive = i == 0 ? first : next;
        ok = disks_insert(call->daemon, files, found.items[i].path, &drive,
                          call_boolean(call, "write_protect", false), chosen_filesystem(call),
                          error);
        if (ok && i == 0) {
            describe(call->daemon, (unsigned)drive, call->result);
        } else if (ok) {
            daemon_warn(call->daemon, "%s is in drive %d", found.items[i].path, drive);
        }
    }
    struct text_lines lines = text_lines_of(buffer_text(&found.warnings));
    for (struct text_span line; ok && text_next_line(&lines, &line);) {
        daemon_warn(call->daemon, "%.*s", (int)line.length, line.start);
    }
    media_paths_free(&found);
    return ok;
}

static bool eject_disk(struct call *call, struct error *error)
{
    return disks_eject(call->daemon, (unsigned)call_integer(call, "drive", 0), error);
}

static bool refresh_folders(struct call *call, struct error *error)
{
    if (call_has(call, "drive")) {
        return disks_refresh(call->daemon, (unsigned)call_integer(call, "drive", 0), error);
    }
    bool found = false;
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        if (media_file_of(call->daemon, (int)drive).is_folder) {
            found = true;
            if (!disks_refresh(call->daemon, drive, error)) {
                return false;
            }
        }
    }
    return found || error_set(error, "no drive holds a folder");
}

static bool save_disk(struct call *call, struct error *error)
{
    unsigned drive = (unsigned)call_integer(call, "drive", 0);
    if (!disks_get(call->daemon, drive, error)) {
        return false;
    }
    const char *path = call_string(call, "path", NULL);
    enum disk_format format = disks_format_for(call->daemon, drive, path);
    if (call_has(call, "format") &&
        !disk_format_from_name(call_string(call, "format", ""), &format, error)) {
        return false;
    }
    struct media_file own = media_file_of(call->daemon, (int)drive);
    json_add_text(call->result, "path", path ? path : own.path);
    cJSON_AddStringToObject(call->result, "format",
                            !path && own.is_folder ? "folder" : disk_format_name(format));
    const struct media_save request = {(int)drive, path, format,
                                       call_boolean(call, "force", false)};
    return media_save(call->daemon, &request, error);
}

static struct disk *make_disk(const struct call *call, struct error *error)
{
    enum { SECTORS_A_MEGABYTE = (1 << 20) / DISK_SECTOR_SIZE };
    const struct filesystem *filesystem = chosen_filesystem(call);
    filesystem = filesystem ? filesystem : &os9_filesystem;
    struct rbf_geometry geometry = folder_disk_geometry(call->daemon, filesystem);
    geometry.cylinders = (unsigned)call_integer(call, "cylinders", geometry.cylinders);
    geometry.sides = (unsigned)call_integer(call, "sides", geometry.sides);
    if (call_has(call, "megabytes")) {
        geometry.medium = RBF_HARD_DISK;
        geometry.sector_count = (uint32_t)call_integer(call, "megabytes", 0) * SECTORS_A_MEGABYTE;
    }
    if (call_has(call, "label") || call_has(call, "filesystem")) {
        return filesystem->format("", &geometry, call_string(call, "label", ""),
                                  folder_disk_date(time(NULL)), error);
    }
    if (call_has(call, "cylinders") || call_has(call, "sides")) {
        error_format(
            error,
            "an unformatted floppy has no geometry: give a label or a file system to format it");
        return NULL;
    }
    return geometry.medium == RBF_HARD_DISK ? disk_new_hard("", geometry.sector_count)
                                            : disk_new_floppy("", DISK_DMK);
}

static bool new_disk(struct call *call, struct error *error)
{
    int drive = (int)call_integer(call, "drive", DISKS_NEXT_DRIVE);
    struct disk *disk = make_disk(call, error);
    bool inserted = disk && disks_insert_new(call->daemon, disk, &drive, error);
    disk_free(disk);
    if (inserted) {
        describe(call->daemon, (unsigned)drive, call->result);
    }
    return inserted;
}

const struct method disk_methods[] = {
    {.name = "disk.list",
     .summary = "List the disks in the drives.",
     .result = FIELDS({"disks", FIELD_ARRAY, "one for each drive that is not empty",
                       .item = FIELD_OBJECT, .fields = DISK_FIELDS}),
     .example_result = "{\"disks\": [" DISK_EXAMPLE("/home/me/work.dsk", "raw") "]}",
     .handler = list_disks},
    {.name = "disk.insert",
     .summary = "Put a disk image in a drive, or a folder as a floppy, which is write-protected "
                "unless --write-back is on. A disk that is there already is ejected.",
     .params = FIELDS(
         {"path", FIELD_STRING, "the image, archive or folder", .required = true},
         DRIVE_FIELD("where it goes (the first empty drive of its kind)"),
         {"drivewire", FIELD_BOOLEAN, "use the first empty one of DriveWire's drives (false)"},
         {"write_protect", FIELD_BOOLEAN, "refuse the guest's writes (false)"},
         FILESYSTEM_FIELD("for a folder (the one that the guest uses)")),
     .result = DISK_FIELDS,
     .example = "{\"path\": \"work.dsk\", \"drive\": 1}",
     .example_result = DISK_EXAMPLE("/home/me/work.dsk", "raw"),
     .is_slow = true,
     .handler = insert_disk},
    {.name = "disk.eject",
     .summary = "Empty a drive. Unsaved writes are written back with --write-back, and otherwise "
                "dropped with a warning.",
     .params = FIELDS(DRIVE_FIELD("which (0)")),
     .example = "{\"drive\": 1}",
     .is_slow = true,
     .handler = eject_disk},
    {.name = "disk.new",
     .summary = "Put a new disk in a drive: unformatted, or formatted if it has a label or a file "
                "system. It has "
                "no file until it is saved.",
     .params =
         FIELDS(DRIVE_FIELD("where it goes (the first empty drive of its kind)"),
                {"label", FIELD_STRING, "the name of the volume"},
                FILESYSTEM_FIELD("to format it with (os9, if it has a label)"),
                {"cylinders", FIELD_INTEGER, "of a formatted floppy (for OS-9, as in drive 0)",
                 .minimum = RBF_LEAST_CYLINDERS, .maximum = RBF_MOST_CYLINDERS},
                {"sides", FIELD_INTEGER, "of a formatted floppy (for OS-9, as in drive 0)",
                 .minimum = 1, .maximum = 2},
                {"megabytes", FIELD_INTEGER, "make a hard disk of this size", .minimum = 1,
                 .maximum = DISK_MAX_FILE_SIZE >> 20}),
     .result = DISK_FIELDS,
     .example = "{\"label\": \"Work\"}",
     .example_result = DISK_EXAMPLE("new disk 1", "raw"),
     .is_slow = true,
     .handler = new_disk},
    {.name = "disk.save",
     .summary = "Write a disk to an image file. It fails if the format cannot hold the whole disk.",
     .params = FIELDS(DRIVE_FIELD("which (0)"), {"path", FIELD_STRING, "the file (the disk's own)"},
                      {"format", FIELD_STRING, "of the file (by its extension, or the disk's own)",
                       .choices = FORMAT_CHOICES},
                      FORCE_FIELD),
     .result = FIELDS({"path", FIELD_STRING, "the file"}, {"format", FIELD_STRING, "its format"}),
     .example = "{\"drive\": 1, \"path\": \"copy.dmk\"}",
     .example_result = "{\"path\": \"copy.dmk\", \"format\": \"dmk\"}",
     .is_slow = true,
     .handler = save_disk},
    {.name = "disk.refresh",
     .summary = "Read a folder that is in a drive again.",
     .params = FIELDS(DRIVE_FIELD("which (all that hold folders)")),
     .is_slow = true,
     .handler = refresh_folders},
    {0},
};
