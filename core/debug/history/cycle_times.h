/* The emulated time of each cycle of history. It is not a fixed ratio: the CPU's rate may change.
 */
#pragma once

#include "core/debug/session.h"

struct cycle_time {
    uint64_t cycles;
    double seconds;
};

struct cycle_times {
    ARRAY_OF(struct cycle_time) points;
};

/*
 * Returns points in order from the start of history to its end. Between two of them, time is close
 * to proportional to cycles. The caller frees `points.items`.
 */
struct cycle_times cycle_times_list(const struct session *session);
