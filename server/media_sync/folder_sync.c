#include "server/media_sync/folder_sync.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/save/save.h"
#include "server/worker.h"

/* A file or a folder that both sides have. */
struct entry {
    char *path; /* as the host spells it */
    bool is_folder;
    struct file_version host;
    /* Each version of the guest's file that has reached the host. The last is the current one. */
    ARRAY_OF(struct file_version) guest;
    bool has_diverged; /* the guest's file does not descend from `host` */
    char *spare;       /* the copy beside it that takes the guest's changes */
    struct file_version spare_version;
    const struct guest_file *file; /* during a sync: the guest's, or NULL if that has gone */
};

struct folder_sync {
    const struct guest_file_system *system;
    struct files root; /* no write leaves the folder, even through a link */
    uint32_t volume;
    ARRAY_OF(struct entry *) entries; /* each folder comes before what it holds */
};

struct folder_sync *folder_sync_create(const struct guest_file_system *system, const char *path)
{
    const struct folder_sync sync = {system, {alloc_string(path)}};
    return alloc_copy(&sync, sizeof sync);
}

static void forget(struct folder_sync *sync, size_t index)
{
    struct entry *entry = sync->entries.items[index];
    free(entry->path);
    free(entry->guest.items);
    free(entry->spare);
    free(entry);
    ARRAY_REMOVE(&sync->entries, index);
}

void folder_sync_destroy(struct folder_sync *sync)
{
    if (!sync) {
        return;
    }
    while (sync->entries.count > 0) {
        forget(sync, sync->entries.count - 1);
    }
    free(sync->entries.items);
    files_free(&sync->root);
    free(sync);
}

static struct file_version version_of(const struct buffer *bytes)
{
    return file_version_of(bytes->bytes, bytes->size);
}

static struct entry *add_entry(struct folder_sync *sync, const char *path, bool is_folder)
{
    const struct entry entry = {alloc_string(path), is_folder};
    ARRAY_PUSH(&sync->entries, alloc_copy(&entry, sizeof entry));
    return sync->entries.items[sync->entries.count - 1];
}

void folder_sync_add(struct folder_sync *sync, const char *path, const struct buffer *bytes)
{
    add_entry(sync, path, !bytes)->host = bytes ? version_of(bytes) : (struct file_version){0};
}

static struct entry *find_entry(const struct folder_sync *sync, const char *path, bool is_folder)
{
    for (size_t i = 0; i < sync->entries.count; i++) {
        struct entry *entry = sync->entries.items[i];
        if (entry->is_folder == is_folder && strcasecmp(entry->path, path) == 0) {
            return entry;
        }
    }
    return NULL;
}

static void free_guest_files(struct guest_files *files)
{
    for (size_t i = 0; i < files->list.count; i++) {
        free(files->list.items[i].path);
        buffer_free(&files->list.items[i].bytes);
    }
    free(files->list.items);
}

/* Reads the disk, and points each entry at its file there. */
static bool read_guest(struct folder_sync *sync, const struct disk *disk, struct guest_files *files,
                       struct error *error)
{
    worker_leave_loop();
    bool is_read = sync->system->read_all(disk, files, error);
    for (size_t i = 0; i < sync->entries.count; i++) {
        sync->entries.items[i]->file = NULL;
    }
    for (size_t i = 0; is_read && i < files->list.count; i++) {
        const struct guest_file *file = &files->list.items[i];
        struct entry *entry = find_entry(sync, file->path, file->is_folder);
        if (entry) {
            entry->file = file;
        }
    }
    worker_rejoin_loop();
    return is_read;
}

bool folder_sync_start(struct folder_sync *sync, const struct disk *disk, struct error *error)
{
    struct guest_files files = {0};
    bool is_read = read_guest(sync, disk, &files, error);
    sync->volume = files.volume;
    for (size_t i = sync->entries.count; is_read && i-- > 0;) {
        struct entry *entry = sync->entries.items[i];
        if (entry->file) {
            ARRAY_PUSH(&entry->guest, version_of(&entry->file->bytes));
        } else {
            forget(sync, i);
        }
    }
    free_guest_files(&files);
    return is_read;
}

static bool is_current(const struct entry *entry, const struct guest_file *file)
{
    return entry->guest.count > 0 && file_version_equals(entry->guest.items[entry->guest.count - 1],
                                                         version_of(&file->bytes));
}

static void announce_missing(const struct folder_sync *sync, struct daemon *daemon)
{
    struct buffer paths = {0};
    for (size_t i = 0; i < sync->entries.count; i++) {
        const struct entry *entry = sync->entries.items[i];
        if (!entry->file && !entry->is_folder) {
            buffer_printf(&paths, "%s%s", paths.size ? ", " : "", entry->path);
        }
    }
    if (paths.size > 0) {
        daemon_warn(daemon, "%s keeps files that the disk lacks after a rewind or a restore: %.*s",
                    sync->root.root, (int)paths.size, (const char *)paths.bytes);
    }
    buffer_free(&paths);
}

/* After a rewind or a restore, a file may be missing or older although the guest did nothing. */
static void start_from_other_state(struct folder_sync *sync)
{
    for (size_t i = sync->entries.count; i-- > 0;) {
        struct entry *entry = sync->entries.items[i];
        if (!entry->file) {
            forget(sync, i);
        } else if (!entry->is_folder && !is_current(entry, entry->file)) {
            entry->has_diverged = true;
            free(entry->spare);
            entry->spare = NULL;
            struct file_version version = version_of(&entry->file->bytes);
            for (size_t j = 0; j < entry->guest.count && !is_current(entry, entry->file); j++) {
                if (file_version_equals(entry->guest.items[j], version)) {
                    ARRAY_PUSH(&entry->guest, version);
                }
            }
        }
    }
}

/* Writing */

struct pass {
    struct folder_sync *sync;
    struct daemon *daemon;
    struct error *error;
    bool is_requested;
    bool is_whole;
};

static void note_failure(struct pass *pass, const struct error *reason)
{
    pass->is_whole =
        error_set(pass->error, "in %.120s: %s", pass->sync->root.root, reason->message);
}

/* The host's path for a new guest file, which keeps the host's spelling of its folder. */
static char *host_path_for(const struct folder_sync *sync, const char *path)
{
    const char *slash = strrchr(path, '/');
    char *folder = files_folder_of(path);
    const struct entry *parent = slash ? find_entry(sync, folder, true) : NULL;
    free(folder);
    return parent ? alloc_format("%s%s", parent->path, slash) : alloc_string(path);
}

static bool write_beside(struct pass *pass, struct entry *entry, struct save save,
                         const struct error *reason, struct error *error)
{
    struct file_version version;
    save.written = &version;
    struct save again = save;
    again.path = entry->spare;
    again.expected = &entry->spare_version;
    if (!entry->spare || !save_file(pass->daemon, &again, NULL)) {
        char *path = save_beside(&save, files_extension_of(entry->path), error);
        if (!path) {
            return false;
        }
        free(entry->spare);
        entry->spare = path;
        daemon_warn(pass->daemon, "%s; the guest's version is saved as %s", reason->message, path);
    }
    entry->spare_version = version;
    return true;
}

static void write_file(struct pass *pass, struct entry *entry)
{
    struct folder_sync *sync = pass->sync;
    struct buffer old = {0};
    struct buffer bytes = {0};
    bool exists = files_read(&sync->root, entry->path, &old, NULL);
    sync->system->to_host(&entry->file->bytes, &old, &bytes);

    const struct save save = {&sync->root, entry->path, .bytes = bytes.bytes, .size = bytes.size,
                              .expected = &entry->host};
    struct error reason;
    struct error failure;
    error_format(&reason, "%.250s holds work that the guest's copy lacks", entry->path);
    bool is_there = exists && file_version_equals(version_of(&old), version_of(&bytes));
    if (is_there ||
        ((!entry->has_diverged || !exists) && save_file(pass->daemon, &save, &reason))) {
        entry->host = version_of(&bytes);
        entry->has_diverged = false;
        ARRAY_PUSH(&entry->guest, version_of(&entry->file->bytes));
    } else if (write_beside(pass, entry, save, &reason, &failure)) {
        ARRAY_PUSH(&entry->guest, version_of(&entry->file->bytes));
    } else {
        note_failure(pass, exists ? &failure : &reason);
    }
    buffer_free(&old);
    buffer_free(&bytes);
}

/* The entry of a file that has gone and held just what this new one does, if there is one. */
static struct entry *find_renamed(const struct folder_sync *sync, const struct guest_file *file)
{
    for (size_t i = 0; i < sync->entries.count; i++) {
        struct entry *entry = sync->entries.items[i];
        if (!entry->file && !entry->is_folder && !entry->has_diverged && !entry->spare &&
            is_current(entry, file)) {
            return entry;
        }
    }
    return NULL;
}

/* A renamed file is moved, so that it keeps its bytes, its mode and its time. */
static void add_file(struct pass *pass, const struct guest_file *file)
{
    struct folder_sync *sync = pass->sync;
    char *path = host_path_for(sync, file->path);
    struct entry *moved = file->is_folder ? NULL : find_renamed(sync, file);
    struct error reason;
    if (moved && files_exist(&sync->root, moved->path) &&
        save_rename(&sync->root, moved->path, path, &moved->host, NULL)) {
        free(moved->path);
        moved->path = alloc_string(path);
        moved->file = file;
    } else if (file->is_folder && !save_make_folder(&sync->root, path, &reason)) {
        note_failure(pass, &reason);
    } else {
        struct entry *entry = add_entry(sync, path, file->is_folder);
        entry->file = file;
        entry->has_diverged = true; /* from any file that the host has by that name */
    }
    free(path);
}

static void remove_file(struct pass *pass, const struct entry *entry)
{
    const struct files *root = &pass->sync->root;
    struct error reason;
    error_format(&reason, "%.250s holds work that the guest's copy lacked", entry->path);
    if (entry->is_folder) {
        save_remove_folder(root, entry->path);
    } else if (entry->has_diverged ? files_exist(root, entry->path)
                                   : !save_remove(root, entry->path, &entry->host, &reason)) {
        daemon_warn(pass->daemon, "%s; it stays in %s, although the guest deleted it",
                    reason.message, root->root);
    }
}

static bool is_at_or_below(const char *path, const char *top)
{
    size_t length = strlen(top);
    return strncasecmp(path, top, length) == 0 && (path[length] == '\0' || path[length] == '/');
}

/* Removes what the guest no longer has: all of it, or only what is in the way of a new name. */
static void remove_files(struct pass *pass, const char *only)
{
    struct folder_sync *sync = pass->sync;
    for (size_t i = sync->entries.count; i-- > 0;) {
        const struct entry *entry = sync->entries.items[i];
        if (!entry->file && (!only || is_at_or_below(entry->path, only))) {
            remove_file(pass, entry);
            forget(sync, i);
        }
    }
}

/* A user who goes back and saves wants the earlier version too, which the host no longer has. */
static bool needs_writing(const struct pass *pass, const struct entry *entry)
{
    return !is_current(entry, entry->file) ||
           (pass->is_requested && entry->has_diverged && !entry->spare);
}

/* Files are removed last, and only once all are written, since one may be the source of another. */
static void write_changes(struct pass *pass, const struct guest_files *files)
{
    struct folder_sync *sync = pass->sync;
    for (size_t i = 0; i < files->list.count; i++) {
        const struct guest_file *file = &files->list.items[i];
        if (!find_entry(sync, file->path, file->is_folder)) {
            if (file->is_folder) {
                remove_files(pass, file->path);
            }
            add_file(pass, file);
        }
    }
    for (size_t i = 0; i < files->list.count; i++) {
        const struct guest_file *file = &files->list.items[i];
        struct entry *entry = file->is_folder ? NULL : find_entry(sync, file->path, false);
        if (entry && needs_writing(pass, entry)) {
            remove_files(pass, file->path);
            write_file(pass, entry);
        }
    }
    if (pass->is_whole) {
        remove_files(pass, NULL);
    }
}

enum folder_outcome folder_sync_write(struct folder_sync *sync, struct daemon *daemon,
                                      const struct disk *disk, bool descends, bool is_requested,
                                      struct error *error)
{
    struct guest_files files = {0};
    bool is_read =
        read_guest(sync, disk, &files, error) &&
        (files.volume == sync->volume || !descends ||
         error_set(error, "the guest has formatted the disk, or changed its first sector"));
    if (!is_read) {
        free_guest_files(&files);
        error_format_prefix(error, "%.200s is left as it is: ", sync->root.root);
        return FOLDER_UNTOUCHED;
    }
    if (!descends) {
        sync->volume = files.volume;
        announce_missing(sync, daemon);
        start_from_other_state(sync);
    }
    struct pass pass = {sync, daemon, error, is_requested, .is_whole = true};
    write_changes(&pass, &files);
    free_guest_files(&files);
    return pass.is_whole ? FOLDER_WHOLE : FOLDER_PARTIAL;
}
