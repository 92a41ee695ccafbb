/*
 * Keeps the machine's disks and its tape in step with their host files, under the rule of save.h.
 *
 * A medium descends from its file if the machine once held just what the file holds, and has only
 * gone forward since. After a rewind or a restore it may not, however much the guest then writes.
 * Write-back replaces a file only with a descendant, and otherwise writes a copy beside it. An
 * explicit save always reaches the file, and first keeps a version that it does not descend from.
 *
 * Write-back happens once the guest has stopped writing, when the machine goes back in history, and
 * when a medium leaves. It reaches only files that this daemon opened, whatever name a snapshot
 * gives a medium. Writes that no file will hold are announced as they are dropped.
 *
 * Functions that write must be called in a task of the worker, or while no task can run (worker.h).
 */
#pragma once

#include "core/machines/machine.h"
#include "server/daemon.h"
#include "server/save/file_version.h"

/* A slot is the number of a drive, or one of these. */
enum { MEDIA_TAPE = MACHINE_DRIVES, MEDIA_SLOTS, MEDIA_ALL_SLOTS = -2, MEDIA_NO_SLOT = -1 };

struct folder_sync;

/* Where a medium came from. */
struct media_source {
    const char *path; /* resolved; NULL for a new medium */
    struct file_version version;
    bool is_confined;           /* a client named it, so it lies in the --files folder */
    bool is_converted;          /* the file holds more than the tape's bits, such as sound */
    struct folder_sync *folder; /* for a folder; media_change() takes it over */
};

/* Starts to watch the media for writes. The first call of any other function here does the same. */
void media_watch(struct daemon *daemon);

/*
 * Applies an input that replaces the medium in a slot, after writing the old one back or announcing
 * its loss. `source` is NULL for an eject. With --write-back the new medium's file is locked.
 */
bool media_change(struct daemon *daemon, int slot, const struct machine_input *input,
                  const struct media_source *source, struct error *error);

/* The same for all slots, which `replace` fills from a snapshot. */
bool media_replace_all(struct daemon *daemon, bool (*replace)(void *context, struct error *error),
                       void *context, struct error *error);

/* For a daemon that starts from a snapshot, and so had no media before. */
void media_note_snapshot(struct daemon *daemon);

/* Writes back a slot, or MEDIA_ALL_SLOTS, at once. It fails if some write has reached no file. */
bool media_write_back(struct daemon *daemon, int slot, struct error *error);

struct media_save {
    int slot;
    const char *path;        /* a client's, or NULL for the medium's own file */
    enum disk_format format; /* of a disk */
    bool force;
};

bool media_save(struct daemon *daemon, const struct media_save *request, struct error *error);

/* What is known of a medium's own file. `path` is NULL if it has none. */
struct media_file {
    const char *path;
    enum disk_format format;
    bool is_confined;
    bool is_folder;
    struct file_version version; /* when it was last read or written */
};

struct media_file media_file_of(struct daemon *daemon, int slot);

/* The slot whose medium came from the file at a resolved path, or MEDIA_NO_SLOT. */
int media_find_file(struct daemon *daemon, const char *path);

/* Whether --write-back is on, and the medium has a file for it to write. */
bool media_is_written_back(struct daemon *daemon, int slot);

/* Returns this daemon's lock on the medium's file, for `lock` in a save, or NULL if it has none. */
int *media_lock_of(struct daemon *daemon, int slot);

/* Whether the medium has changes that no file holds. */
bool media_is_unsaved(struct daemon *daemon, int slot);

/* Writes back what it can, then appends a line for each medium that a shutdown would still drop. */
void media_list_at_risk(struct daemon *daemon, struct buffer *lines);
