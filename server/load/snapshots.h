/* Replaces the machine with a snapshot, while the daemon is serving. */
#pragma once

#include "server/daemon.h"

/* `files` is as in files.h. Call this in a task of the worker. It leaves the machine stopped. */
bool snapshots_open(struct daemon *daemon, const struct files *files, const char *path,
                    struct error *error);
