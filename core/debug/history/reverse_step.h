/*
 * Stepping backwards. A span of history is replayed, which leaves a trail of its instructions, and
 * the trail is then walked from its end. The walk carries on into earlier spans until it arrives.
 */
#pragma once

#include "core/debug/history/call_search.h"
#include "core/debug/run/step.h"

struct trail_entry {
    uint64_t cycles;
    struct footprint footprint;
    struct departure departure;
    bool is_absence; /* the process being stepped does not exist here */
    bool is_landing; /* a step may end here: by line, it starts a line */
};

struct trail {
    struct trail_entry *items;
    size_t count;
    size_t capacity;
};

struct reverse_stepper {
    struct session *session;
    struct probe probe;
    struct step_scope scope;
    enum run_kind kind;
    uint64_t remaining;
    struct trail trail;
    struct trail postponed; /* the start of the last span, which waits for the span before it */
    bool traps_all;
    enum c_step_place c_place; /* of the latest instruction that was replayed */

    uint64_t earliest;          /* the cycle of the earliest instruction walked so far */
    uint16_t later_pc, later_s; /* at the footprint that was walked last */
    bool is_out; /* a step out has left its handler, and ends at the next footprint */

    /* While a departure's call is being looked for. With no call, the answer is the departure. */
    bool is_searching;
    struct call_search search;
    struct trail_entry answer;
    size_t answer_index; /* in the trail; SIZE_MAX if it was in a later span */
};

/* The outcome of walking one span. */
struct reverse_walk {
    /* STOP_STEP; STOP_HISTORY_START at the first instruction of a process; or STOP_NONE. */
    enum stop_reason reason;
    uint64_t cycles; /* where the steps end; with STOP_NONE, a cycle that they are sure to reach */
    bool has_overshot; /* the next span to walk is the one that ends at `cycles` */
};

/* Starts to record the trail of instructions during replays. */
void reverse_stepper_start(struct reverse_stepper *stepper, struct session *session,
                           const struct run_goal *goal, const struct step_scope *scope);
void reverse_stepper_end(struct reverse_stepper *stepper);

/* Traps every instruction, or stops doing so. */
void reverse_stepper_watch(struct reverse_stepper *stepper, bool wanted);

/* Walks the trail and clears it. `is_earliest` says that no span comes before this one. */
struct reverse_walk reverse_stepper_walk(struct reverse_stepper *stepper, bool is_earliest);
