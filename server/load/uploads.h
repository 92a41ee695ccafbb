/*
 * Opens a file whose bytes came from a client, as when a user drops one on the web page. Nothing on
 * the host is read or written, so a disk or a tape has no file until it is saved.
 */
#pragma once

#include "server/daemon.h"
#include "server/load/file_type.h"

/* Whether the machine is switched off and on, to start from the file. */
enum upload_restart {
    UPLOAD_RESTART_IF_UNUSED, /* if it is idle since power-on, or runs only the built-in system */
    UPLOAD_RESTART,
    UPLOAD_NO_RESTART,
};

struct upload_result {
    enum file_kind kind;
    int drive; /* of a disk, or of the first of a set */
    bool has_restarted;
};

/*
 * Inserts a disk, a tape or a cartridge, runs a program, or loads a snapshot or symbols. The file
 * may also be an archive of these. A machine that has something new to run is set running, except
 * that a source stops at its entry. Call this in a task of the worker.
 */
bool uploads_open(struct daemon *daemon, const struct file_in_memory *file,
                  enum upload_restart restart, struct upload_result *result, struct error *error);
