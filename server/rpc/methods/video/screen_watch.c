/* The live picture: each field, as the rows that differ from what a client was last sent. */
#include <stdlib.h>

#include "core/debug/run/control.h"
#include "core/machines/video.h"
#include "server/client.h"
#include "server/live/live_picture.h"
#include "server/rpc/pictures.h"

enum {
    /* A machine that runs flat out is sampled at about the pace of a real one. */
    FIELD_NANOSECONDS = 1000000000 / 75,
    BURST_FIELDS = 16,
    MOST_QUEUED = 1 << 19, /* bytes; a client with more than this to read misses fields */
};

struct watcher {
    struct client *client;
    bool is_binary;
    int64_t window; /* how many pictures it may have unacknowledged; 0 for any number */
    int64_t unacknowledged;
    uint64_t seen; /* the version of the last picture that it was sent */
};

struct watch {
    ARRAY_OF(struct watcher) watchers;
    struct session_listener listener;
    struct viewer *viewer; /* NULL while nobody watches */
    uint64_t paced_until;  /* on the wall clock, with FIELD_NANOSECONDS for each field drawn */
    bool was_running;

    struct live_picture live;
    struct picture spare; /* to draw the next one in */
    struct monitor monitor;
    bool is_stale; /* the live picture is not that of the machine as it is stopped now */
};

static void send_picture(const struct watch *watch, struct watcher *watcher)
{
    if (watcher->is_binary) {
        struct buffer message = {0};
        live_picture_to_binary(&watch->live, watcher->seen, &message);
        watcher->client->hear_binary(watcher->client, &message);
        buffer_free(&message);
    } else {
        client_notify(watcher->client, "screen.field",
                      live_picture_to_json(&watch->live, watcher->seen));
    }
    watcher->seen = watch->live.version;
    watcher->unacknowledged++;
}

static bool has_room(const struct watcher *watcher)
{
    return client_queued(watcher->client) < MOST_QUEUED &&
           (watcher->window == 0 || watcher->unacknowledged < watcher->window);
}

static bool anybody_has_room(const struct watch *watch)
{
    for (size_t i = 0; i < watch->watchers.count; i++) {
        if (has_room(&watch->watchers.items[i])) {
            return true;
        }
    }
    return false;
}

static void send_to_watchers(struct watch *watch)
{
    for (size_t i = 0; i < watch->watchers.count; i++) {
        struct watcher *watcher = &watch->watchers.items[i];
        if (watcher->seen < watch->live.version && has_room(watcher)) {
            send_picture(watch, watcher);
        }
    }
}

static void send_finished_fields(struct watch *watch)
{
    struct view_result result;
    uint64_t now = uv_hrtime();
    watch->paced_until = MAX_OF(watch->paced_until, now);
    while (watch->paced_until - now < (uint64_t)BURST_FIELDS * FIELD_NANOSECONDS &&
           anybody_has_room(watch) &&
           viewer_next_field(watch->viewer, watch->monitor, &watch->spare, &result)) {
        watch->paced_until += FIELD_NANOSECONDS;
        watch->is_stale = true;
        live_picture_update(&watch->live, &watch->spare, &result, false);
        send_to_watchers(watch);
    }
}

static void poll_watch(struct daemon *daemon, void *state)
{
    struct watch *watch = state;
    const struct session *session = daemon_session(daemon);
    if (!watch->viewer || run_is_seeking(session)) {
        watch->was_running = false;
        return;
    }
    const struct monitor *monitor = pictures_monitor(daemon);
    watch->is_stale |= monitor->is_composite != watch->monitor.is_composite ||
                       monitor->artifact != watch->monitor.artifact;
    watch->monitor = *monitor;

    if (run_is_active(session) || watch->was_running) {
        send_finished_fields(watch);
    }
    watch->was_running = run_is_active(session);
    if (watch->was_running) {
        return;
    }
    if (watch->is_stale && anybody_has_room(watch)) {
        const struct view_request request = {session_cycles(session), VIEW_AUTO, watch->monitor};
        struct view_result result;
        if (viewer_draw(watch->viewer, &request, &watch->spare, &result, NULL)) {
            live_picture_update(&watch->live, &watch->spare, &result, true);
        }
        watch->is_stale = false;
    }
    send_to_watchers(watch);
}

static void on_stop(void *context, const struct stop *stop)
{
    struct watch *watch = context;
    watch->is_stale |= !watch->live.is_of_stop || stop->cycles != watch->live.result.cycles ||
                       stop->reason == STOP_SNAPSHOT;
}

static void on_change(void *context, enum session_change change)
{
    struct watch *watch = context;
    watch->is_stale |= change == SESSION_EDITED;
}

static void remove_watcher(struct daemon *daemon, void *state, struct client *client)
{
    struct watch *watch = state;
    for (size_t i = watch->watchers.count; i-- > 0;) {
        if (watch->watchers.items[i].client == client) {
            ARRAY_REMOVE(&watch->watchers, i);
        }
    }
    if (watch->watchers.count == 0 && watch->viewer) {
        session_unlisten(daemon_session(daemon), &watch->listener);
        viewer_destroy(watch->viewer);
        live_picture_free(&watch->live);
        picture_free(&watch->spare);
        free(watch->watchers.items);
        *watch = (struct watch){0};
    }
}

static bool close_watch(struct daemon *daemon, void *state, struct error *error)
{
    (void)error;
    struct watch *watch = state;
    while (watch->watchers.count > 0) {
        remove_watcher(daemon, watch, watch->watchers.items[0].client);
    }
    return true;
}

static const struct feature feature = {.size = sizeof(struct watch),
                                       .poll = poll_watch,
                                       .client_left = remove_watcher,
                                       .close = close_watch};

static bool set_watch(struct call *call, struct error *error)
{
    if (!video_check(call->session->machine, error)) {
        return false;
    }
    bool is_binary = call_boolean(call, "binary", false);
    if (is_binary && !call->client->hear_binary) {
        return error_set(error, "this connection cannot take binary messages");
    }
    struct watch *watch = daemon_feature(call->daemon, &feature);
    remove_watcher(call->daemon, watch, call->client);
    if (!call_boolean(call, "enabled", true)) {
        return true;
    }
    if (!watch->viewer) {
        watch->viewer = viewer_create(call->session, false);
        watch->listener = (struct session_listener){watch, on_stop, on_change};
        watch->is_stale = true;
        session_listen(call->session, &watch->listener);
    }
    ARRAY_PUSH(&watch->watchers,
               (struct watcher){call->client, is_binary, call_integer(call, "window", 0)});
    return true;
}

static bool acknowledge(struct call *call, struct error *error)
{
    (void)error;
    struct watch *watch = daemon_feature(call->daemon, &feature);
    for (size_t i = 0; i < watch->watchers.count; i++) {
        struct watcher *watcher = &watch->watchers.items[i];
        if (watcher->client == call->client && watcher->unacknowledged > 0) {
            watcher->unacknowledged--;
        }
    }
    return true;
}

const struct method screen_watch_methods[] = {
    {.name = "screen.watch",
     .summary = "Send this connection a screen.field event for each field that the beam finishes, "
                "and for each change while the machine is stopped. A slow reader misses fields, "
                "and never holds the machine back.",
     .params = FIELDS({"enabled", FIELD_BOOLEAN, "false to stop (true)"},
                      {"binary", FIELD_BOOLEAN, "send binary messages instead of events (false)"},
                      {"window", FIELD_INTEGER,
                       "skip fields while this many pictures lack a screen.ack (no limit)",
                       .minimum = 1, .maximum = 1000}),
     .handler = set_watch},
    {.name = "screen.ack",
     .summary =
         "Say that one more picture has been shown. A reader that gives screen.watch a `window` "
         "and then calls this never falls behind, however much its link can buffer.",
     .handler = acknowledge},
    {.name = "screen.field",
     .summary = "There is a new picture, while screen.watch is on. It is given as changes to the "
                "last one that this connection was sent.",
     .result = FIELDS(
         VIEW_RESULT_ROWS,
         {"stopped", FIELD_BOOLEAN, "it is the picture of a stopped machine, as in screen.png"},
         {"width", FIELD_INTEGER, "in pixels"}, {"rows", FIELD_INTEGER, "how many there are"},
         {"row_height", FIELD_INTEGER, "how many times each row is shown"},
         {"colours", FIELD_ARRAY,
          "256 colours (0xRRGGBB), given with every row when they or the size have changed",
          .item = FIELD_INTEGER},
         {"changes", FIELD_ARRAY, "runs of rows that differ", .item = FIELD_OBJECT,
          .fields = FIELDS({"row", FIELD_INTEGER, "the first"},
                           {"pixels", FIELD_HEX, "whole rows, each pixel an index of `colours`"})}),
     .example_result =
         "{\"view\": \"beam\", \"cycles\": 894886, \"field\": 59, \"stopped\": false, "
         "\"width\": 640, \"rows\": 240, \"row_height\": 2, \"changes\": []}"},
    {0},
};
