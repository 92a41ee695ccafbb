/* The tape in the recorder, and the host file behind it. */
#include <stdlib.h>

#include "core/debug/session.h"
#include "core/machines/board.h"
#include "core/media/tape_file.h"
#include "server/media_sync/media.h"
#include "server/peripherals/peripherals.h"
#include "server/worker.h"

const struct cassette *tape_recorder(struct daemon *daemon, struct error *error)
{
    const struct machine *machine = daemon_session(daemon)->machine;
    const struct board *board = board_of(machine);
    if (!board) {
        machine_refuse(machine, &(struct machine_input){.kind = INPUT_INSERT_TAPE}, error);
        return NULL;
    }
    return &board->cassette;
}

bool tape_save(struct daemon *daemon, const char *path, bool force, struct error *error)
{
    const struct cassette *cassette = tape_recorder(daemon, error);
    return cassette && (cassette->length > 0 || error_set(error, "the tape is blank")) &&
           media_save(daemon, &(struct media_save){MEDIA_TAPE, path, .force = force}, error);
}

static bool read_tape(struct daemon *daemon, const char *path, struct media_source *source,
                      struct buffer *cas, struct error *error)
{
    struct buffer file = {0};
    struct error damage;
    worker_leave_loop();
    bool ok = files_read(NULL, source->path, &file, error) &&
              (tape_file_read(path, file.bytes, file.size, cas, &damage, error) ||
               error_prefix(error, "%.200s: ", path));
    source->version = file_version_of(file.bytes, file.size);
    source->is_converted = cas->size != file.size;
    buffer_free(&file);
    worker_rejoin_loop();
    if (ok && *damage.message) {
        daemon_warn(daemon, "%s: %s", path, damage.message);
    }
    return ok;
}

bool tape_open(struct daemon *daemon, const struct files *files, const char *path,
               struct error *error)
{
    char *real = path ? files_resolve(files, path, error) : NULL;
    struct media_source source = {real, .is_confined = files != NULL};
    struct buffer cas = {0};
    /* Writing back comes before reading, in case the new tape is the old one's file. */
    session_hold(daemon_session(daemon));
    bool ok = (real || !path) && tape_recorder(daemon, error) &&
              media_write_back(daemon, MEDIA_TAPE, error) &&
              (!path || read_tape(daemon, path, &source, &cas, error));
    const struct machine_input input = {
        .kind = INPUT_INSERT_TAPE, .name = real, .bytes = cas.bytes, .size = cas.size};
    ok = ok && media_change(daemon, MEDIA_TAPE, &input, &source, error);
    session_release(daemon_session(daemon));
    buffer_free(&cas);
    free(real);
    return ok;
}
