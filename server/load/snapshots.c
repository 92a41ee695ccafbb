#include "server/load/snapshots.h"

#include "core/debug/history/snapshot.h"
#include "server/load/launcher.h"
#include "server/media_sync/media.h"
#include "server/worker.h"

struct restore {
    struct daemon *daemon;
    struct snapshot snapshot;
};

static bool replace_machine(void *context, struct error *error)
{
    const struct restore *restore = context;
    launcher_cancel(restore->daemon);
    return snapshot_apply(&restore->snapshot, daemon_session(restore->daemon), error);
}

bool snapshots_open(struct daemon *daemon, const struct files *files, const char *path,
                    struct error *error)
{
    struct restore restore = {daemon};
    struct buffer file = {0};
    worker_leave_loop();
    bool is_read = files_read(files, path, &file, error);
    bool ok = is_read && snapshot_read(file.bytes, file.size, &restore.snapshot, error);
    buffer_free(&file);
    worker_rejoin_loop();
    ok = ok && snapshot_fits(&restore.snapshot, daemon_session(daemon)->machine, error) &&
         media_replace_all(daemon, replace_machine, &restore, error);
    snapshot_free(&restore.snapshot);
    if (!ok && is_read) {
        error_format_prefix(error, "%.200s: ", path);
    }
    return ok;
}
