#include "server/rpc/stop_log.h"

#include "core/debug/history/history.h"
#include "protocol/json.h"

enum { MOST_STOPS = 256 };

struct logged_stop {
    struct history_point point;
    enum stop_reason reason;
    uint16_t pc;
    uint32_t breakpoint; /* 0 for none */
};

struct stop_log {
    struct logged_stop stops[MOST_STOPS];
    size_t count;
};

static void remove_stop(struct stop_log *log, size_t index)
{
    alloc_close_gap(log->stops, &log->count, index, 1, sizeof *log->stops);
}

/* A move through history is not noted, and of a series of steps only the last is kept. */
static void note_stop(struct daemon *daemon, void *state, const struct stop *stop)
{
    struct stop_log *log = state;
    if (stop->is_unmoved || stop->reason == STOP_GOTO || stop->reason == STOP_HISTORY_START) {
        return;
    }
    if (stop->reason == STOP_STEP && log->count && log->stops[log->count - 1].reason == STOP_STEP) {
        log->count--;
    }
    const struct session *session = daemon_session(daemon);
    const struct history_point here = history_here(session);
    for (size_t i = log->count; i-- > 0;) {
        const struct logged_stop *old = &log->stops[i];
        if (old->point.cycles == here.cycles && history_leads_to(session, old->point, here)) {
            if (old->breakpoint) {
                return;
            }
            remove_stop(log, i);
        }
    }
    if (log->count == MOST_STOPS) {
        remove_stop(log, 0);
    }
    log->stops[log->count++] =
        (struct logged_stop){here, stop->reason, stop->pc, stop->hit_count ? stop->hits[0] : 0};
}

static const struct feature feature = {.size = sizeof(struct stop_log), .stopped = note_stop};

void stop_log_start(struct daemon *daemon)
{
    daemon_feature(daemon, &feature);
}

void stop_log_to_json(struct daemon *daemon, cJSON *stops)
{
    const struct stop_log *log = daemon_feature(daemon, &feature);
    const struct session *session = daemon_session(daemon);
    for (size_t i = 0; i < log->count; i++) {
        const struct logged_stop *stop = &log->stops[i];
        if (stop->point.cycles < history_status(session).start ||
            !history_leads_to(session, stop->point, history_end(session))) {
            continue;
        }
        cJSON *row = json_append_object(stops);
        json_add_integer(row, "cycles", (int64_t)stop->point.cycles);
        cJSON_AddStringToObject(row, "reason", stop_reason_name(stop->reason));
        json_add_integer(row, "pc", stop->pc);
        if (stop->breakpoint) {
            json_add_integer(row, "breakpoint", stop->breakpoint);
        }
    }
}
