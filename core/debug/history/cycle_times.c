#include "core/debug/history/cycle_times.h"

#include "core/debug/history/history.h"
#include "core/debug/history/timeline.h"

static const double TOLERANCE_SECONDS = 0.0001;

static bool lies_between(struct cycle_time first, struct cycle_time middle, struct cycle_time last)
{
    double share = (double)(middle.cycles - first.cycles) / (double)(last.cycles - first.cycles);
    double error = first.seconds + share * (last.seconds - first.seconds) - middle.seconds;
    return error < TOLERANCE_SECONDS && error > -TOLERANCE_SECONDS;
}

static void add_point(struct cycle_times *times, struct cycle_time point)
{
    size_t count = times->points.count;
    const struct cycle_time *points = times->points.items;
    if (count > 0 && point.cycles <= points[count - 1].cycles) {
        return;
    }
    if (count > 1 && lies_between(points[count - 2], points[count - 1], point)) {
        times->points.count--;
    }
    ARRAY_PUSH(&times->points, point);
}

struct cycle_times cycle_times_list(const struct session *session)
{
    const struct timeline *timeline = history_timeline(session);
    const struct scheduler *clock = &session->machine->scheduler;
    double tick = 1.0 / clock->ticks_per_second;
    struct cycle_time latest = {clock->cycles, machine_seconds(session->machine)};
    struct cycle_times times = {0};
    for (size_t i = 0; i < timeline->moments.count; i++) {
        const struct moment *moment = &timeline->moments.items[i];
        const struct cycle_time point = {moment->cycles, (double)moment->ticks * tick};
        add_point(&times, point);
        latest = point.cycles > latest.cycles ? point : latest;
    }
    /* If the machine is in the past, the time of the end is estimated from the present rate. */
    uint64_t left = history_end(session).cycles - latest.cycles;
    latest.cycles += left;
    latest.seconds += (double)left * clock->ticks_per_cycle * tick;
    add_point(&times, latest);
    return times;
}
