/* What a timeline of history shows: its times, its stops, and a track for each OS-9 process. */
#include <stdlib.h>

#include "core/debug/history/cycle_times.h"
#include "core/debug/history/history.h"
#include "core/debug/history/process_tracks.h"
#include "server/rpc/method.h"
#include "server/rpc/stop_log.h"

enum {
    WORK_NANOSECONDS = 8000000, /* how long one request may keep the other clients waiting */
    DEFAULT_DIVISIONS = 1000,
    MOST_DIVISIONS = 4000,
};

static bool report_timeline(struct call *call, struct error *error)
{
    (void)error;
    struct history_status status = history_status(call->session);
    cJSON_AddBoolToObject(call->result, "enabled", status.enabled);
    json_add_integer(call->result, "start", (int64_t)status.start);
    json_add_integer(call->result, "cycles", (int64_t)session_cycles(call->session));
    json_add_integer(call->result, "end", (int64_t)status.end);

    cJSON *rows = cJSON_AddArrayToObject(call->result, "times");
    struct cycle_times times = cycle_times_list(call->session);
    for (size_t i = 0; i < times.points.count; i++) {
        cJSON *row = json_append_object(rows);
        json_add_integer(row, "cycles", (int64_t)times.points.items[i].cycles);
        cJSON_AddNumberToObject(row, "seconds", times.points.items[i].seconds);
    }
    free(times.points.items);
    stop_log_to_json(call->daemon, cJSON_AddArrayToObject(call->result, "stops"));
    return true;
}

struct tracks_state {
    struct process_tracks *tracks; /* NULL until they are first wanted */
    const struct client *reader;   /* the client that asked for them last */
};

static void forget_reader(struct daemon *daemon, void *context, struct client *client)
{
    (void)daemon;
    struct tracks_state *state = context;
    if (client == state->reader) {
        state->reader = NULL;
        process_tracks_rest(state->tracks);
    }
}

static bool close_tracks(struct daemon *daemon, void *context, struct error *error)
{
    (void)daemon, (void)error;
    struct tracks_state *state = context;
    process_tracks_destroy(state->tracks);
    *state = (struct tracks_state){0};
    return true;
}

static const struct feature feature = {
    .size = sizeof(struct tracks_state), .client_left = forget_reader, .close = close_tracks};

/* The part of history that a request asks about. Runs are joined up to the length `grain`. */
struct window {
    uint64_t from, to, grain;
};

static void add_runs(cJSON *numbers, const struct process_track *track, struct window window)
{
    const struct process_run *runs = track->runs.items;
    for (size_t i = 0; i < track->runs.count;) {
        struct process_run run = runs[i++];
        if (run.end < window.from || run.start > window.to) {
            continue;
        }
        while (i < track->runs.count && process_run_join(&run, &runs[i], window.grain)) {
            i++;
        }
        cJSON_AddItemToArray(numbers, json_integer((int64_t)run.start));
        cJSON_AddItemToArray(numbers, json_integer((int64_t)run.end));
        cJSON_AddItemToArray(numbers, json_integer((int64_t)run.busy));
    }
}

static void add_tracks(cJSON *rows, const struct process_tracks *tracks, struct window window)
{
    const struct process_track *track;
    for (size_t i = 0; (track = process_tracks_at(tracks, i)); i++) {
        if (track->end >= window.from && track->start <= window.to) {
            cJSON *row = json_append_object(rows);
            json_add_integer(row, "pid", track->pid);
            json_add_text(row, "module", track->module);
            json_add_integer(row, "start", (int64_t)track->start);
            json_add_integer(row, "end", (int64_t)track->end);
            add_runs(cJSON_AddArrayToObject(row, "runs"), track, window);
        }
    }
}

static bool report_processes(struct call *call, struct error *error)
{
    struct history_status status = history_status(call->session);
    if (!status.enabled) {
        return error_set(error, "history is off");
    }
    struct window window = {(uint64_t)call_integer(call, "from", (int64_t)status.start),
                            (uint64_t)call_integer(call, "to", (int64_t)status.end)};
    if (window.to < window.from) {
        return error_set(error, "the span ends before it starts");
    }
    window.grain =
        (window.to - window.from) / (uint64_t)call_integer(call, "divisions", DEFAULT_DIVISIONS);

    struct tracks_state *state = daemon_feature(call->daemon, &feature);
    if (!state->tracks) {
        state->tracks = process_tracks_create(call->session);
    }
    state->reader = call->client;
    uint64_t began = uv_hrtime();
    bool has_more = true;
    while (has_more && uv_hrtime() - began < WORK_NANOSECONDS) {
        has_more = process_tracks_advance(state->tracks);
    }
    cJSON_AddBoolToObject(call->result, "complete", !has_more);
    json_add_integer(call->result, "known", (int64_t)process_tracks_known(state->tracks));
    add_tracks(cJSON_AddArrayToObject(call->result, "tracks"), state->tracks, window);
    return true;
}

const struct method timeline_methods[] = {
    {.name = "history.timeline",
     .summary = "Give the emulated times of history's cycles, and the latest 256 stops in it.",
     .result = FIELDS(
         {"enabled", FIELD_BOOLEAN, "false if history is off"},
         {"start", FIELD_INTEGER, "the earliest cycle within reach"},
         {"cycles", FIELD_INTEGER, "the present one"}, {"end", FIELD_INTEGER, "the latest"},
         {"times", FIELD_ARRAY, "points from the start to the end; interpolate between them",
          .item = FIELD_OBJECT,
          .fields = FIELDS({"cycles", FIELD_INTEGER, "since power-on"},
                           {"seconds", FIELD_NUMBER, "the emulated time of that cycle"})},
         {"stops", FIELD_ARRAY,
          "in the order they were made, without moves in history or all but the last of a series "
          "of steps",
          .item = FIELD_OBJECT,
          .fields =
              FIELDS({"cycles", FIELD_INTEGER, "when"}, {"reason", FIELD_STRING, "as in `stopped`"},
                     {"pc", FIELD_INTEGER, "the next instruction"},
                     {"breakpoint", FIELD_INTEGER, "the id of the one that fired"})}),
     .example_result =
         "{\"enabled\": true, \"start\": 0, \"cycles\": 894886, \"end\": 894886, \"times\": "
         "[{\"cycles\": 0, \"seconds\": 0}, {\"cycles\": 894886, \"seconds\": 1}], \"stops\": "
         "[{\"cycles\": 894886, \"reason\": \"pause\", \"pc\": 16384}]}",
     .handler = report_timeline},
    {.name = "history.processes",
     .summary = "Say which OS-9 processes existed during history, and when each had the CPU. The "
                "daemon finds out by replaying history on a second machine, a little for each "
                "request, so ask again until `complete` is true. A turn on the CPU that is shorter "
                "than half a millisecond may be missed.",
     .params = FIELDS({"from", FIELD_INTEGER, "the first cycle of interest (the start of history)"},
                      {"to", FIELD_INTEGER, "the last (the end of history)"},
                      {"divisions", FIELD_INTEGER,
                       "runs are joined if they fit in one of this many parts of that span (1000)",
                       .minimum = 1, .maximum = MOST_DIVISIONS}),
     .result = FIELDS(
         {"complete", FIELD_BOOLEAN, "false if more of history is still to be replayed"},
         {"known", FIELD_INTEGER, "the cycle that the replay has reached"},
         {"tracks", FIELD_ARRAY, "one for each program that a process ran; the latest 2000",
          .item = FIELD_OBJECT,
          .fields = FIELDS({"pid", FIELD_INTEGER, "the process"},
                           {"module", FIELD_STRING, "its primary module"},
                           {"start", FIELD_INTEGER, "the cycle at which it was first seen"},
                           {"end", FIELD_INTEGER, "and last seen"},
                           {"runs", FIELD_ARRAY,
                            "three numbers for each run: its first cycle, its last, and for how "
                            "many of them the process had the CPU",
                            .item = FIELD_INTEGER})}),
     .example_result = "{\"complete\": true, \"known\": 894886, \"tracks\": [{\"pid\": 2, "
                       "\"module\": \"Shell\", \"start\": 500000, \"end\": 894886, \"runs\": "
                       "[500000, 520000, 20000]}]}",
     .handler = report_processes},
    {0},
};
