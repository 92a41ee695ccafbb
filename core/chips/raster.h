/*
 * The sync pulses of a television picture, as the VDG and the GIME time them.
 *
 * Field sync takes two events a field. Line sync takes none: lines start at multiples of
 * RASTER_LINE_TICKS, so the edges follow from the time.
 */
#pragma once

#include "core/base/scheduler.h"

enum {
    RASTER_NTSC_HZ = 14318180,
    RASTER_PAL_HZ = 14218000, /* the Dragon's crystal */
    RASTER_LINE_TICKS = 912,
    RASTER_LINE_SYNC_TICKS = 64,
};

struct raster {
    struct scheduler *scheduler;
    void (*field_sync)(void *context, bool level);
    void *context;
    uint16_t sync_lines; /* field sync is low for these */

    uint16_t lines; /* in a field; may change when field sync falls */
    bool in_sync;
    uint64_t field_start; /* when field sync last fell */
    struct event edge;
};

/* The first field starts now. */
void raster_init(struct raster *raster, struct scheduler *scheduler, uint16_t lines,
                 uint16_t sync_lines, void (*field_sync)(void *context, bool level), void *context);

/* The first time after `now` that is `offset` ticks into a line. */
static inline uint64_t raster_next_in_line(uint64_t now, unsigned offset)
{
    uint64_t next = now - now % RASTER_LINE_TICKS + offset;
    return next > now ? next : next + RASTER_LINE_TICKS;
}

/* The scan line, counted from the fall of field sync. */
unsigned raster_line(const struct raster *raster);

void raster_state(struct raster *raster, struct state *state);
