/*
 * Shows what the beam drew, at any cycle of history or live.
 *
 * The session's machine never draws. A viewer replays the last field or two on a replica, with a
 * beam beside it that hears of every write. So pictures cost nothing until they are wanted, and
 * watching cannot change the machine. A viewer that is kept goes on from where it was.
 */
#pragma once

#include "core/debug/session.h"
#include "core/video/monitor.h"

enum view {
    VIEW_AUTO,  /* the beam's, unless the debugger has made a change that it does not show yet */
    VIEW_BEAM,  /* the field so far, over what is left of the last one */
    VIEW_STATE, /* a whole picture from the registers and memory of that one moment */
};

struct view_request {
    uint64_t cycles; /* the session's present, or any cycle of its history */
    enum view view;
    struct monitor monitor;
};

struct view_result {
    enum view view;     /* never VIEW_AUTO */
    const char *reason; /* why it is VIEW_STATE though that was not asked for; otherwise NULL */
    uint64_t cycles;    /* the first instruction boundary at or after the one asked for */
    struct beam_position position;
};

/*
 * When a write that the CPU is making shows in the picture, in ticks. It takes effect as its cycle
 * ends. Besides, a real 6809 takes two cycles to notice an interrupt and ours takes none, so a
 * program that is timed by one runs that far ahead of the beam.
 */
static inline uint64_t viewer_write_time(const struct scheduler *scheduler)
{
    enum { DELAY_CYCLES = 1 + 2 };
    return scheduler_now(scheduler) + (uint64_t)DELAY_CYCLES * scheduler->ticks_per_cycle;
}

/* Fails, saying why, unless the cycle is the present one or is in history. */
bool viewer_check_cycle(const struct session *session, uint64_t cycle, struct error *error);

/*
 * Returns a cycle of history that is quick to draw: this one, or else an earlier one just after a
 * checkpoint. Checkpoints are far apart in the distant past.
 */
uint64_t viewer_quick_cycle(const struct session *session, uint64_t cycle);

/* The machine must have a screen. Destroy the viewer before its session. */
struct viewer *viewer_create(const struct session *session, bool keeps_sources);
void viewer_destroy(struct viewer *viewer); /* accepts NULL */

/* Fills in only the result's `cycles` and `position`. Fails if the cycle is not in history. */
bool viewer_locate(struct viewer *viewer, uint64_t cycles, struct view_result *result,
                   struct error *error);

/* Fails only if the cycle is not in history. */
bool viewer_draw(struct viewer *viewer, const struct view_request *request, struct picture *picture,
                 struct view_result *result, struct error *error);

/* What a pixel of the picture that viewer_draw last gave was made from. Needs `keeps_sources`. */
const struct dot_source *viewer_source(const struct viewer *viewer, int x, int y);

struct picture_border viewer_border(const struct viewer *viewer); /* of that picture */

/* Where the beam drew the top left pixel of that picture, if its view was VIEW_BEAM. */
struct beam_position viewer_origin(const struct viewer *viewer);

/*
 * Draws the next field that the session's machine has finished, or returns false if there is none
 * yet. A viewer that has fallen behind by several fields skips to the latest. With history off,
 * each field is drawn from the machine's present state.
 */
bool viewer_next_field(struct viewer *viewer, struct monitor monitor, struct picture *picture,
                       struct view_result *result);
