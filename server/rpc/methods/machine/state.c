/* Snapshots. */
#include "core/debug/history/snapshot.h"
#include "core/debug/run/control.h"
#include "server/load/snapshots.h"
#include "server/rpc/method_saving.h"
#include "server/rpc/stop_json.h"
#include "server/worker.h"

/* The daemon could not read a larger file. */
static bool append_within_limit(void *context, const uint8_t *bytes, size_t size,
                                struct error *error)
{
    struct new_file *file = context;
    return file->size + size <= FILES_MAX_SIZE
               ? new_file_append(file, bytes, size, error)
               : error_set(error, "the snapshot would be over %d MB", FILES_MAX_SIZE >> 20);
}

static bool write_snapshot(const void *snapshot, struct new_file *file, struct error *error)
{
    return snapshot_write(snapshot, (struct byte_sink){append_within_limit, file}, error);
}

static bool save_state(struct call *call, struct error *error)
{
    if (!run_check_not_seeking(call->session, error)) {
        return false;
    }
    uint64_t cycles = session_cycles(call->session);
    struct snapshot snapshot = snapshot_take(call->session->machine);
    struct file_version written = {0};
    struct save save = call_save(call, CONTENT_SNAPSHOT);
    save.write = write_snapshot;
    save.context = &snapshot;
    save.written = &written;
    bool is_saved = save_file(call->daemon, &save, error);
    snapshot_free(&snapshot);
    json_add_integer(call->result, "size", (int64_t)written.size);
    json_add_integer(call->result, "cycles", (int64_t)cycles);
    return is_saved;
}

static bool load_state(struct call *call, struct error *error)
{
    if (!snapshots_open(call->daemon, daemon_files(call->daemon), call_string(call, "path", ""),
                        error)) {
        return false;
    }
    stop_to_json(call->session, &call->session->stop, call->result);
    return true;
}

static bool sum_state(struct call *call, struct error *error)
{
    (void)error;
    uint64_t cycles = session_cycles(call->session);
    struct snapshot snapshot = snapshot_take(call->session->machine);
    worker_leave_loop();
    uint32_t checksum = snapshot_body_checksum(&snapshot.body);
    worker_rejoin_loop();
    snapshot_free(&snapshot);
    json_add_integer(call->result, "checksum", checksum);
    json_add_integer(call->result, "cycles", (int64_t)cycles);
    return true;
}

const struct method state_methods[] = {
    {.name = "state.save",
     .summary = "Save a snapshot of the whole machine, with its ROMs, media and waiting keys.",
     .params = FIELDS({"path", FIELD_STRING, "below --files", .required = true}, FORCE_FIELD),
     .result = FIELDS({"size", FIELD_INTEGER, "of the file"},
                      {"cycles", FIELD_INTEGER, "when it was taken"}),
     .example = "{\"path\": \"booted.draig\"}",
     .example_result = "{\"size\": 301552, \"cycles\": 98437210}",
     .is_slow = true,
     .handler = save_state},
    {.name = "state.load",
     .summary = "Load a snapshot of this kind of machine, and stop there. History starts afresh; "
                "breakpoints, symbols and connections stay. A refused file changes nothing.",
     .params = FIELDS({"path", FIELD_STRING, "below --files", .required = true}),
     .result = STOP_FIELDS,
     .example = "{\"path\": \"booted.draig\"}",
     .example_result = "{\"reason\": \"snapshot\", \"pc\": 64875, \"cycles\": 98437210}",
     .changes = true,
     .is_slow = true,
     .handler = load_state},
    {.name = "state.checksum",
     .summary = "Checksum all that a snapshot would hold, to tell whether two states are the same.",
     .result = FIELDS({"checksum", FIELD_INTEGER, "a CRC-32, comparable within one release"},
                      {"cycles", FIELD_INTEGER, "the present one"}),
     .example_result = "{\"checksum\": 2743117609, \"cycles\": 98437210}",
     .is_slow = true,
     .handler = sum_state},
    {0},
};
