/* The files on a disk, which is in a drive or is an image on the host. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/debug/session.h"
#include "server/load/disk_images.h"
#include "server/load/disks.h"
#include "server/load/folder_disk.h"
#include "server/load/media_paths.h"
#include "server/media_sync/medium.h"
#include "server/rpc/method_saving.h"
#include "server/worker.h"

enum { MAX_INLINE_SIZE = 1 << 20, LARGE_FILE_SIZE = 1 << 20 };

#define WHERE_FIELDS                                                                               \
    {"drive", FIELD_INTEGER, "the drive that holds the disk (0)", .maximum = MACHINE_DRIVES - 1},  \
    {                                                                                              \
        "image", FIELD_STRING, "an image file to use instead of a drive"                           \
    }

/* The disk that a request is about. */
struct target {
    const struct disk *disk;
    struct disk_image image; /* holds the same disk, if it is an image or a copy of a drive's */
    const struct filesystem *filesystem;
    char *image_path;
    unsigned drive;
    const char *path; /* on the disk */
    struct buffer patch;
};

/* Guests write a path on drive 1 as /d1/file, and that is understood here too. */
static const char *take_drive(const char *path, unsigned *drive)
{
    bool named = path[0] == '/' && (path[1] == 'd' || path[1] == 'D') && path[2] >= '0' &&
                 path[2] < '0' + MACHINE_FLOPPY_DRIVES && (path[3] == '/' || path[3] == '\0');
    if (!named) {
        return path;
    }
    *drive = (unsigned)(path[2] - '0');
    return path + 3;
}

static bool open_disk(const struct call *call, struct target *target, struct error *error)
{
    *target = (struct target){.drive = (unsigned)call_integer(call, "drive", 0),
                              .path = call_string(call, "file", "")};
    const char *image = call_string(call, "image", NULL);
    if (!image) {
        if (!call_has(call, "drive")) {
            target->path = take_drive(target->path, &target->drive);
        }
        target->disk = disks_get(call->daemon, target->drive, error);
        return target->disk != NULL;
    }
    if (call_has(call, "drive")) {
        return error_set(error, "give a drive or an image, not both");
    }
    const struct files *files = daemon_files(call->daemon);
    worker_leave_loop();
    target->image_path = media_paths_find_one(files, image, FILE_DISK, error);
    bool is_open =
        target->image_path && disk_image_open(files, target->image_path, &target->image, error);
    worker_rejoin_loop();
    target->disk = target->image.disk;
    return is_open;
}

static bool open_target(const struct call *call, struct target *target, struct error *error)
{
    target->filesystem = open_disk(call, target, error) ? filesystem_of(target->disk, error) : NULL;
    return target->filesystem != NULL;
}

/* Work off the loop needs a disk that the guest cannot change. */
static void leave_loop_with(struct target *target)
{
    if (!target->image.disk) {
        target->disk = target->image.disk = disk_copy(target->disk);
    }
    worker_leave_loop();
}

/* The change adds to what was just read from the file, so it suits an image that is loaded too. */
static bool patch_image(const struct call *call, struct target *target, struct error *error)
{
    const struct medium medium = {target->image.disk};
    const struct medium_file file = {&medium, medium.disk->format, target->image_path};
    struct save save = {daemon_files(call->daemon), target->image_path,
                        .expected = &target->image.version};
    medium_prepare(&file, &save);
    char *real = files_resolve(save.files, save.path, NULL);
    int drive = real ? media_find_file(call->daemon, real) : MEDIA_NO_SLOT;
    free(real);
    save.lock = drive == MEDIA_NO_SLOT ? NULL : media_lock_of(call->daemon, drive);
    worker_leave_loop();
    bool ok = disk_apply_patch(medium.disk, target->patch.bytes, target->patch.size, error);
    worker_rejoin_loop();
    ok = ok && save_file(call->daemon, &save, error);
    if (ok && drive != MEDIA_NO_SLOT) {
        daemon_warn(call->daemon, "the disk in drive %d does not have this change; insert %s again",
                    drive, target->image_path);
    }
    return ok;
}

/* A large patch goes onto the copy in slices, and then the copy takes the place of the disk. */
static bool patch_copy(const struct call *call, struct target *target, struct error *error)
{
    enum { SLICE_SIZE = 4096 * DISK_PATCH_ENTRY_SIZE };
    struct disk *copy = target->image.disk;
    uint32_t checksum = disk_checksum(copy);
    const struct buffer *patch = &target->patch;
    for (size_t at = 0; at < patch->size; at += SLICE_SIZE) {
        if (!disk_apply_patch(copy, patch->bytes + at, MIN_OF(patch->size - at, SLICE_SIZE),
                              error)) {
            return false;
        }
        worker_leave_loop();
        worker_rejoin_loop();
    }
    const struct disk *disk = disks_get(call->daemon, target->drive, error);
    if (disk && (disk_checksum(disk) != checksum || strcmp(disk->name, copy->name) != 0)) {
        return error_set(error, "the disk changed while the file was copied; try again");
    }
    const struct machine_input input = {INPUT_PATCH_DISK, target->drive, .disk = copy};
    return disk && session_apply(call->session, &input, error);
}

static bool apply_patch(const struct call *call, struct target *target, struct error *error)
{
    if (target->image.disk) {
        return (target->image_path ? patch_image : patch_copy)(call, target, error);
    }
    const struct machine_input input = {INPUT_PATCH_DISK, target->drive,
                                        .bytes = target->patch.bytes, .size = target->patch.size};
    return session_apply(call->session, &input, error);
}

/* Makes any change that has been worked out, if all is `sound`. */
static bool close_target(const struct call *call, struct target *target, bool sound,
                         struct error *error)
{
    sound = sound && (target->patch.size == 0 || apply_patch(call, target, error));
    if (target->image_path) {
        worker_leave_loop(); /* an image shares nothing with the machine */
        disk_image_free(&target->image);
        worker_rejoin_loop();
    }
    buffer_free(&target->patch);
    disk_image_free(&target->image);
    free(target->image_path);
    return sound;
}

/* A request that reads or writes a host file goes to the worker. */
static bool uses_host(const struct call *call)
{
    return call_has(call, "image") || call_has(call, "path");
}

static void describe_os9_entry(const struct filesystem_entry *entry, cJSON *into)
{
    char attributes[] = "dsewrewr";
    for (unsigned i = 0; attributes[i]; i++) {
        attributes[i] = entry->attributes & 0x80 >> i ? attributes[i] : '-';
    }
    const struct rbf_date *date = &entry->modified;
    char modified[32];
    snprintf(modified, sizeof modified, "%04d-%02d-%02d %02d:%02d", 1900 + date->year, date->month,
             date->day, date->hour, date->minute);
    cJSON_AddStringToObject(into, "attributes", attributes);
    json_add_integer(into, "owner", entry->owner);
    cJSON_AddStringToObject(into, "modified", modified);
}

static void describe_entry(const struct filesystem *filesystem,
                           const struct filesystem_entry *entry, cJSON *into)
{
    cJSON_AddStringToObject(into, "name", entry->name);
    cJSON_AddBoolToObject(into, "directory", entry->is_directory);
    json_add_integer(into, "size", entry->size);
    if (filesystem == &os9_filesystem) {
        describe_os9_entry(entry, into);
    } else {
        cJSON_AddStringToObject(into, "type",
                                filesystem_type_names[entry->type - FILESYSTEM_BASIC]);
        bool is_decb = filesystem == &decb_filesystem;
        cJSON_AddBoolToObject(into, is_decb ? "ascii" : "protected",
                              is_decb ? entry->is_ascii : entry->is_protected);
    }
    json_add_integer(into, "sector", entry->sector);
}

static bool list_files(struct call *call, struct error *error)
{
    struct target target;
    struct filesystem_listing listing;
    bool listed = open_target(call, &target, error) &&
                  target.filesystem->list(target.disk, target.path, &listing, error);
    if (listed) {
        cJSON *files = cJSON_AddArrayToObject(call->result, "files");
        for (size_t i = 0; i < listing.entries.count; i++) {
            describe_entry(target.filesystem, &listing.entries.items[i], json_append_object(files));
        }
        json_add_integer(call->result, "free", listing.free_bytes);
        cJSON_AddStringToObject(call->result, "filesystem", target.filesystem->name);
        free(listing.entries.items);
    }
    return close_target(call, &target, listed, error);
}

static bool read_file(const struct call *call, const struct target *target, struct buffer *contents,
                      struct error *error)
{
    if (!target->filesystem->read(target->disk, target->path, contents, error)) {
        return false;
    }
    bool is_text = call_boolean(call, "text", false);
    for (size_t i = 0; is_text && i < contents->size; i++) {
        contents->bytes[i] = contents->bytes[i] == '\r' ? '\n' : contents->bytes[i];
    }
    return true;
}

static bool deliver(const struct call *call, const struct buffer *contents, struct error *error)
{
    json_add_integer(call->result, "size", (int64_t)contents->size);
    if (call_has(call, "path")) {
        return call_save_bytes(call, CONTENT_GUEST_FILE, contents, error);
    }
    if (contents->size > MAX_INLINE_SIZE) {
        return error_set(error, "a file of over %d KB needs a path to be saved at",
                         MAX_INLINE_SIZE >> 10);
    }
    json_add_hex(call->result, "data", contents->bytes, contents->size);
    return true;
}

static bool get_file(struct call *call, struct error *error)
{
    struct target target;
    struct buffer contents = {0};
    bool got = open_target(call, &target, error);
    if (got) {
        leave_loop_with(&target);
        got = read_file(call, &target, &contents, error);
        worker_rejoin_loop();
    }
    got = got && deliver(call, &contents, error);
    buffer_free(&contents);
    return close_target(call, &target, got, error);
}

/* As with cp, a file that is put in a directory keeps its name. */
static void choose_name(const struct target *target, const char *source, struct buffer *name)
{
    buffer_append_text(name, target->path);
    struct filesystem_listing listing;
    if (source && target->filesystem->list(target->disk, target->path, &listing, NULL)) {
        const char *slash = strrchr(source, '/');
        bool separate = name->size > 0 && name->bytes[name->size - 1] != '/';
        buffer_printf(name, "%s%s", separate ? "/" : "", slash ? slash + 1 : source);
        free(listing.entries.items);
    }
}

/* Works out the patch that puts these bytes on the disk. */
static bool plan_put(const struct call *call, struct target *target, struct buffer *bytes,
                     struct error *warning, struct error *error)
{
    enum { COPIES_MADE = 5 }; /* by converting, by the patch as it grows, and on the disk */
    const char *source = call_string(call, "path", NULL);
    if (!alloc_has_room(COPIES_MADE * bytes->size)) {
        return error_set(error, "there is not enough memory to copy the file");
    }
    enum host_contents contents =
        source && !call_has(call, "address") ? CONTENTS_BY_LOOK : CONTENTS_BINARY;
    if (call_has(call, "text")) {
        contents = call_boolean(call, "text", false) ? CONTENTS_TEXT : CONTENTS_BINARY;
    }
    struct buffer name = {0};
    choose_name(target, source, &name);
    struct filesystem_file file = folder_disk_convert(bytes, contents, time(NULL));
    file.is_verbatim = contents == CONTENTS_BINARY;
    file.type = FILESYSTEM_BASIC + call_choice(call, "type", filesystem_type_names, -1);
    file.has_address = call_has(call, "address");
    file.address = (uint16_t)call_integer(call, "address", 0);
    folder_disk_convert_basic(target->filesystem, buffer_text(&name), bytes, &file, warning);
    bool fits =
        target->filesystem->write(target->disk, buffer_text(&name), &file, &target->patch, error);
    cJSON_AddStringToObject(call->result, "file", buffer_text(&name));
    json_add_integer(call->result, "size", (int64_t)file.size);
    buffer_free(&name);
    buffer_free(bytes);
    return fits;
}

static bool put_file(struct call *call, struct error *error)
{
    const char *source = call_string(call, "path", NULL);
    if (call_has(call, "data") == (source != NULL)) {
        return error_set(error, "give either a path or data");
    }
    struct target target = {0};
    struct buffer bytes = {0};
    struct error warning = {0};
    call_bytes(call, "data", &bytes);
    worker_leave_loop();
    bool put = !source || files_read(daemon_files(call->daemon), source, &bytes, error);
    worker_rejoin_loop();
    put = put && open_target(call, &target, error);
    session_hold(call->session);
    if (put && bytes.size > LARGE_FILE_SIZE) {
        leave_loop_with(&target);
        put = plan_put(call, &target, &bytes, &warning, error);
        worker_rejoin_loop();
    } else if (put) {
        put = plan_put(call, &target, &bytes, &warning, error);
    }
    if (put && *warning.message) {
        daemon_warn(call->daemon, "%s: %s", source ? source : target.path, warning.message);
    }
    buffer_free(&bytes);
    put = close_target(call, &target, put, error);
    session_release(call->session);
    return put;
}

static bool delete_file(struct call *call, struct error *error)
{
    struct target target;
    bool sound = open_target(call, &target, error) &&
                 target.filesystem->remove(target.disk, target.path, &target.patch, error);
    return close_target(call, &target, sound, error);
}

static bool make_directory(struct call *call, struct error *error)
{
    struct target target;
    bool sound = open_target(call, &target, error) &&
                 (target.filesystem->make_directory ||
                  error_set(error, "%s has no directories", target.filesystem->title)) &&
                 target.filesystem->make_directory(
                     target.disk, target.path, folder_disk_date(time(NULL)), &target.patch, error);
    return close_target(call, &target, sound, error);
}

const struct method disk_files_methods[] = {
    {.name = "disk.dir",
     .summary = "List a directory of an OS-9, Disk BASIC or DragonDOS disk. Here and below, a path "
                "on the disk may start "
                "with /d0 to /d3 to choose the drive.",
     .params = FIELDS({"file", FIELD_STRING, "the directory (the root)"}, WHERE_FIELDS),
     .result =
         FIELDS({"files", FIELD_ARRAY, "in the directory's order", .item = FIELD_OBJECT,
                 .fields = FIELDS({"name", FIELD_STRING, "without its directory"},
                                  {"directory", FIELD_BOOLEAN, "whether it is one"},
                                  {"size", FIELD_INTEGER, "in bytes"},
                                  {"attributes", FIELD_STRING, "as OS-9's attr shows them"},
                                  {"owner", FIELD_INTEGER, "a user number, on OS-9"},
                                  {"modified", FIELD_STRING, "the date and time, on OS-9"},
                                  {"type", FIELD_STRING, "basic, data, code or text; not on OS-9"},
                                  {"ascii", FIELD_BOOLEAN, "Disk BASIC's flag"},
                                  {"protected", FIELD_BOOLEAN, "DragonDOS's flag"},
                                  {"sector", FIELD_INTEGER, "its first, or its descriptor's"})},
                {"free", FIELD_INTEGER, "bytes left on the disk"},
                {"filesystem", FIELD_STRING, "os9, decb or dragondos"}),
     .example = "{\"file\": \"CMDS\"}",
     .example_result = "{\"files\": [{\"name\": \"echo\", \"directory\": false, \"size\": 34, "
                       "\"attributes\": \"--e-rewr\", \"owner\": 0, \"modified\": \"1984-05-17 "
                       "16:09\", \"sector\": 42}], \"free\": 92416, \"filesystem\": \"os9\"}",
     .is_slow_if = uses_host,
     .handler = list_files},
    {.name = "disk.get",
     .summary = "Read a file from a disk, with any header that it has there.",
     .params = FIELDS({"file", FIELD_STRING, "its path on the disk", .required = true},
                      {"path", FIELD_STRING, "a host file to save it as, instead of giving data"},
                      {"text", FIELD_BOOLEAN, "turn its CRs into line feeds (false)"}, FORCE_FIELD,
                      WHERE_FIELDS),
     .result = FIELDS({"size", FIELD_INTEGER, "in bytes"}, {"data", FIELD_HEX, "without a path"}),
     .example = "{\"file\": \"startup\"}",
     .example_result = "{\"size\": 4, \"data\": \"6469720d\"}",
     .is_slow_if = uses_host,
     .handler = get_file},
    {.name = "disk.put",
     .summary = "Create or replace a file on a disk. A module is made executable, and a program "
                "for the other DOS is converted. An image "
                "is saved at once, and a disk in a drive as after the guest's own writes.",
     .params = FIELDS({"path", FIELD_STRING, "the host file to copy"},
                      {"data", FIELD_HEX, "the contents, instead of a path"},
                      {"file", FIELD_STRING, "its path on the disk, or a directory (the root)"},
                      {"text", FIELD_BOOLEAN, "end lines with CR (if a host file looks like text)"},
                      {"type", FIELD_STRING, "what BASIC takes it for (by its contents and name)",
                       .choices = filesystem_type_names},
                      {"address", FIELD_INTEGER,
                       "make bare machine code a program that loads and starts there",
                       .maximum = UINT16_MAX},
                      WHERE_FIELDS),
     .result = FIELDS({"file", FIELD_STRING, "its path on the disk"},
                      {"size", FIELD_INTEGER, "in bytes"}),
     .example = "{\"path\": \"build/hello\", \"file\": \"CMDS\"}",
     .example_result = "{\"file\": \"CMDS/hello\", \"size\": 52}",
     .is_slow_if = uses_host,
     .handler = put_file},
    {.name = "disk.delete",
     .summary = "Delete a file or an empty directory from a disk.",
     .params =
         FIELDS({"file", FIELD_STRING, "its path on the disk", .required = true}, WHERE_FIELDS),
     .example = "{\"file\": \"CMDS/hello\"}",
     .is_slow_if = uses_host,
     .handler = delete_file},
    {.name = "disk.mkdir",
     .summary = "Make a directory on an OS-9 disk.",
     .params =
         FIELDS({"file", FIELD_STRING, "its path on the disk", .required = true}, WHERE_FIELDS),
     .example = "{\"file\": \"SOURCE\"}",
     .is_slow_if = uses_host,
     .handler = make_directory},
    {0},
};
