#include "server/load/folder_disk.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <time.h>

#include "core/base/text.h"
#include "core/basic/for_dos.h"
#include "core/debug/session.h"
#include "core/firmware/firmware.h"
#include "core/machines/basic_detect.h"
#include "core/machines/board.h"
#include "core/media/file_name.h"
#include "core/os9/module.h"
#include "server/media_sync/folder_files.h"
#include "server/worker.h"

enum { MAX_DEPTH = 16, MAX_FLOPPY_BYTES = 720 << 10 };

struct copy {
    struct daemon *daemon;
    const struct files *files;
    const struct filesystem *filesystem;
    struct disk *disk;
    struct folder_sync *sync;
    bool directories; /* this pass makes them; the next fills them */
};

bool folder_disk_recognise(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const struct filesystem *folder_disk_filesystem(struct daemon *daemon)
{
    struct session *session = daemon_session(daemon);
    const struct machine *machine = session->machine;
    if (firmware_is_installed(session)) {
        return &os9_filesystem;
    }
    for (size_t drive = 0; drive < MACHINE_DRIVES; drive++) {
        const struct filesystem *filesystem = filesystem_of(machine->drives[drive], NULL);
        if (filesystem) {
            return filesystem;
        }
    }
    const struct board *board = board_of(machine);
    if (!board || !board->slot.has_dos ||
        (session_cycles(session) > 0 && !basic_is_resident(&machine->cpus[0]))) {
        return &os9_filesystem;
    }
    return board_boots(board, "dragon64") ? &dragondos_filesystem : &decb_filesystem;
}

struct rbf_geometry folder_disk_geometry(struct daemon *daemon, const struct filesystem *filesystem)
{
    if (filesystem != &os9_filesystem) {
        return (struct rbf_geometry){RBF_FLOPPY, filesystem->usual_cylinders, .sides = 1};
    }
    const struct machine *machine = daemon_session(daemon)->machine;
    struct rbf_geometry geometry;
    if (rbf_floppy_geometry(machine->drives[0], &geometry)) {
        return geometry;
    }
    if (strcmp(machine->type->name, "dragon128") == 0) {
        return (struct rbf_geometry){RBF_DRAGON128_FLOPPY, .cylinders = 80, .sides = 1};
    }
    return (struct rbf_geometry){RBF_FLOPPY, .cylinders = 40, .sides = 1};
}

struct rbf_date folder_disk_date(int64_t seconds)
{
    time_t time = (time_t)seconds;
    struct tm local = {0};
    localtime_r(&time, &local);
    return (struct rbf_date){(uint8_t)local.tm_year, (uint8_t)(local.tm_mon + 1),
                             (uint8_t)local.tm_mday, (uint8_t)local.tm_hour, (uint8_t)local.tm_min};
}

/* Only wide text is decoded. The guest has no encoding to convert any other to. */
static bool read_text(const struct buffer *file, enum host_contents contents, struct buffer *text)
{
    const char *start = buffer_text(file);
    if (memchr(start, 0, file->size)) {
        bool marked = strncmp(start, "\xFF\xFE", 2) == 0 || strncmp(start, "\xFE\xFF", 2) == 0;
        return (marked || contents == CONTENTS_TEXT) &&
               text_decode(file->bytes, file->size, text, NULL);
    }
    buffer_append_text(text, start + (strncmp(start, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0));
    return true;
}

bool folder_disk_is_text(const struct buffer *text)
{
    for (size_t i = 0; i < text->size; i++) {
        if (text->bytes[i] < ' ' && !strchr("\t\n\f\r\x1B", text->bytes[i])) {
            return false;
        }
    }
    return true;
}

struct filesystem_file folder_disk_convert(struct buffer *bytes, enum host_contents contents,
                                           int64_t modified)
{
    bool is_module = os9_is_module(bytes->bytes, bytes->size);
    struct buffer text = {0};
    bool is_text = contents != CONTENTS_BINARY && !is_module && read_text(bytes, contents, &text) &&
                   (contents == CONTENTS_TEXT || folder_disk_is_text(&text));
    if (is_text) {
        buffer_truncate(bytes, 0);
        for (const char *at = buffer_text(&text); *at; at++) {
            at += at[0] == '\r' && at[1] == '\n';
            buffer_append_byte(bytes, *at == '\n' ? '\r' : (uint8_t)*at);
        }
    }
    buffer_free(&text);
    return (struct filesystem_file){bytes->bytes, bytes->size, folder_disk_date(modified), is_text};
}

void folder_disk_convert_basic(const struct filesystem *filesystem, const char *name,
                               struct buffer *bytes, struct filesystem_file *file,
                               struct error *warning)
{
    *warning = (struct error){0};
    bool is_basic = file->type == FILESYSTEM_UNTYPED ? file_name_ends_in(name, ".bas .asc")
                                                     : file->type == FILESYSTEM_BASIC;
    if (is_basic && !file->is_verbatim && filesystem != &os9_filesystem) {
        basic_convert_for_dos(bytes, filesystem == &decb_filesystem ? BASIC_COCO : BASIC_DRAGON,
                              warning);
        file->bytes = bytes->bytes;
        file->size = bytes->size;
    }
}

static void warn(const struct copy *copy, const char *path, const char *fate, const char *reason)
{
    worker_rejoin_loop();
    daemon_warn(copy->daemon, "%s%s%s: %s", path, *fate ? " " : "", fate, reason);
    worker_leave_loop();
}

/* One program that cannot be converted for this DOS does not spoil the whole disk. */
static bool write_file(const struct copy *copy, const char *path, const char *target,
                       struct filesystem_file file, struct buffer *patch, struct error *error)
{
    struct error reason;
    if (copy->filesystem->write(copy->disk, target, &file, patch, &reason)) {
        return true;
    }
    file.is_verbatim = true;
    buffer_truncate(patch, 0);
    if (!copy->filesystem->write(copy->disk, target, &file, patch, error)) {
        return false;
    }
    warn(copy, path, "is copied as it is", reason.message);
    return true;
}

static bool copy_entry(const struct copy *copy, const struct file_entry *entry, const char *target,
                       struct error *error)
{
    struct buffer bytes = {0};
    struct buffer patch = {0};
    bool copied;
    if (entry->is_folder) {
        folder_sync_add(copy->sync, target + 1, NULL);
        copied = copy->filesystem->make_directory(copy->disk, target,
                                                  folder_disk_date(entry->modified), &patch, error);
    } else if (entry->size > (disk_is_hard(copy->disk) ? FOLDER_DISK_MAX_SIZE : MAX_FLOPPY_BYTES)) {
        copied = error_set(error, "it is too big for %s",
                           disk_is_hard(copy->disk) ? "the disk" : "a floppy");
    } else {
        copied = files_read(copy->files, entry->path, &bytes, error);
        folder_sync_add(copy->sync, target + 1, &bytes);
        struct filesystem_file file =
            folder_disk_convert(&bytes, CONTENTS_BY_LOOK, entry->modified);
        struct error warning;
        folder_disk_convert_basic(copy->filesystem, target, &bytes, &file, &warning);
        if (*warning.message) {
            warn(copy, entry->path, "", warning.message);
        }
        copied = copied && write_file(copy, entry->path, target, file, &patch, error);
    }
    copied = copied && disk_apply_patch(copy->disk, patch.bytes, patch.size, error);
    buffer_free(&bytes);
    buffer_free(&patch);
    return copied || error_prefix(error, "%s: ", entry->path);
}

/* Fails if an entry of a folder cannot be on the disk. */
static bool check_entry(const struct filesystem *filesystem, const struct file_list *list,
                        size_t index, struct error *error)
{
    if (!filesystem->is_valid_name(list->items[index].name)) {
        return error_set(error, "%s cannot spell its name, which must be %s", filesystem->title,
                         filesystem->name_rule);
    }
    if (list->items[index].is_folder && !filesystem->make_directory) {
        return error_set(error, "%s has no directories", filesystem->title);
    }
    for (size_t i = 0; i < index; i++) {
        if (strcasecmp(list->items[i].name, list->items[index].name) == 0) {
            return error_set(error, "its name differs from another only in case");
        }
    }
    return true;
}

static bool copy_folder(const struct copy *copy, const char *path, struct buffer *target,
                        unsigned depth, struct error *error)
{
    if (depth > MAX_DEPTH) {
        return error_set(error, "%s: folders may be %d deep at most", path, MAX_DEPTH);
    }
    struct file_list list = {0};
    bool copied = files_list(copy->files, path, &list, error);
    size_t length = target->size;
    for (size_t i = 0; copied && i < list.count; i++) {
        const struct file_entry *entry = &list.items[i];
        struct error reason;
        if (!check_entry(copy->filesystem, &list, i, &reason)) {
            if (!copy->directories && entry->name[0] != '.') {
                warn(copy, entry->path, "is left off the disk", reason.message);
            }
            continue;
        }
        buffer_printf(target, "/%s", entry->name);
        if (entry->is_folder == copy->directories) {
            copied = copy_entry(copy, entry, buffer_text(target), error);
        }
        if (copied && entry->is_folder) {
            copied = copy_folder(copy, entry->path, target, depth + 1, error);
        }
        buffer_truncate(target, length);
    }
    file_list_free(&list);
    return copied;
}

struct disk *folder_disk_make(struct daemon *daemon, const struct files *files, const char *path,
                              const struct filesystem *filesystem,
                              const struct rbf_geometry *geometry, struct folder_sync **sync,
                              struct error *error)
{
    const char *label = strrchr(path, '/') + 1;
    struct copy copy = {daemon, files, filesystem, .directories = true};
    copy.disk = filesystem->format(path, geometry, label, folder_disk_date(time(NULL)), error);
    if (!copy.disk) {
        return NULL;
    }
    /*
     * OS-9 remembers a process's current directories by their sectors. Making directories first
     * keeps them in place from one refresh to the next, however the files change.
     */
    struct buffer target = {0};
    copy.sync = folder_sync_create(&folder_files, path);
    worker_leave_loop();
    bool copied = copy_folder(&copy, path, &target, 0, error);
    copy.directories = false;
    copied = copied && copy_folder(&copy, path, &target, 0, error);
    worker_rejoin_loop();
    buffer_free(&target);
    if (!copied || !folder_sync_start(copy.sync, copy.disk, error)) {
        folder_sync_destroy(copy.sync);
        disk_free(copy.disk);
        return NULL;
    }
    *sync = copy.sync;
    return copy.disk;
}
