#include "core/chips/raster.h"

static void toggle_field_sync(void *context, uint64_t due)
{
    struct raster *raster = context;
    raster->in_sync = !raster->in_sync;
    if (raster->in_sync) {
        raster->field_start = due;
    }
    raster->field_sync(raster->context, !raster->in_sync);
    uint64_t lines = raster->in_sync ? raster->sync_lines : raster->lines - raster->sync_lines;
    scheduler_at(raster->scheduler, &raster->edge, due + lines * RASTER_LINE_TICKS);
}

void raster_init(struct raster *raster, struct scheduler *scheduler, uint16_t lines,
                 uint16_t sync_lines, void (*field_sync)(void *context, bool level), void *context)
{
    *raster = (struct raster){.scheduler = scheduler,
                              .field_sync = field_sync,
                              .context = context,
                              .sync_lines = sync_lines,
                              .lines = lines};
    scheduler_add(scheduler, &raster->edge, toggle_field_sync, raster);
    scheduler_at(scheduler, &raster->edge, scheduler_now(scheduler));
}

unsigned raster_line(const struct raster *raster)
{
    return (scheduler_now(raster->scheduler) - raster->field_start) / RASTER_LINE_TICKS;
}

void raster_state(struct raster *raster, struct state *state)
{
    STATE(state, "lines", &raster->lines);
    state_require(state, raster->lines > raster->sync_lines, "lines");
    STATE(state, "in_sync", &raster->in_sync);
    STATE(state, "field_start", &raster->field_start);
    scheduler_event_state(raster->scheduler, &raster->edge, "edge", state);
}
