#include "core/debug/history/reverse_run.h"

#include <inttypes.h>

#include "core/debug/breakpoints/breakpoints.h"
#include "core/debug/history/history.h"

enum {
    FIRST_REACH = 2048, /* cycles: a single step needs no more, so it costs little but the seek */
    REACH_GROWTH = 8,
    TRAIL_REACH = 1 << 18, /* bounds the memory that a step's trail takes */
    LONGEST_REACH = 1 << 30,
    RUN_UP = 1 << 18, /* several clock ticks, and longer than a call that does no I/O */
    LEG_COST = 10000, /* a leg's restore and checkpoint take about as long as this many cycles */
};

static void search_earlier(struct reverse_run *run);

static uint64_t now(const struct reverse_run *run)
{
    return session_cycles(run->session);
}

/* A leg that no probe sees. */
static void seek(struct reverse_run *run, uint64_t cycle, void (*arrive)(struct reverse_run *run))
{
    probes_set_audience(run->session, PROBES_NONE);
    reverse_stepper_watch(&run->stepper, false);
    history_rewind(run->session, cycle);
    run->target = cycle;
    run->arrive = arrive;
}

/* A leg from here that the probes of replays see. */
static void replay(struct reverse_run *run, uint64_t cycle, void (*arrive)(struct reverse_run *run))
{
    probes_set_audience(run->session, PROBES_OF_REPLAYS);
    reverse_stepper_watch(&run->stepper, true);
    probes_tell_jump(run->session);
    run->target = cycle;
    run->arrive = arrive;
}

static void finish(struct reverse_run *run)
{
    run->is_done = true;
}

static void go_home(struct reverse_run *run)
{
    run->match = (struct stop){.reason = STOP_LIMIT, .is_unmoved = true};
    seek(run, run->origin, finish);
}

static void search_from(struct reverse_run *run, uint64_t cycle)
{
    run->low = cycle;
    run->reach = FIRST_REACH;
    search_earlier(run);
}

/* An access is seen once its instruction has run. One step back from there is its start. */
static void land_before(struct reverse_run *run, uint64_t cycle, unsigned cpu)
{
    reverse_stepper_end(&run->stepper);
    reverse_stepper_start(&run->stepper, run->session, &(struct run_goal){.kind = RUN_STEP_INTO},
                          &(struct step_scope){.cpu = cpu});
    run->heeds_breakpoints = false;
    run->is_landing = true;
    run->floor = history_status(run->session).start;
    search_from(run, cycle);
}

static void name_writer(struct reverse_run *run)
{
    run->session->has_os9 = false;
    last_write_search_describe(&run->last_write, run->session);
    go_home(run);
}

static void land(struct reverse_run *run, uint64_t cycle)
{
    seek(run, cycle, run->goal.kind == RUN_WHO_WROTE ? name_writer : finish);
}

static bool found_writer(struct reverse_run *run)
{
    const struct last_write *write = &run->last_write.latest;
    if (!write->found || run->is_landing) {
        return false;
    }
    last_write_search_end(&run->last_write);
    if (write->by_debugger) {
        go_home(run);
    } else {
        land_before(run, write->cycles, write->cpu);
    }
    return true;
}

static void judge_span(struct reverse_run *run)
{
    const struct stop *match = &run->match;
    struct reverse_walk walk = reverse_stepper_walk(&run->stepper, run->low <= run->floor);
    bool has_match = match->reason != STOP_NONE && !run->is_landing;
    if (has_match && match->cycles >= walk.cycles + run->match_is_after) {
        if (run->match_is_after) {
            land_before(run, match->cycles, match->cpu);
        } else {
            land(run, match->cycles);
        }
    } else if (walk.reason != STOP_NONE) {
        if (!run->is_landing) {
            run->match = (struct stop){.reason = walk.reason, .cpu = run->stepper.scope.cpu};
        }
        land(run, walk.cycles);
    } else if (walk.has_overshot) {
        run->match = (struct stop){0};
        search_from(run, walk.cycles);
    } else if (!found_writer(run)) {
        search_earlier(run);
    }
}

static void span_starts_here(struct reverse_run *run)
{
    history_mark(run->session);
    run->low = MIN_OF(now(run), run->high);
}

static void scan_span(struct reverse_run *run)
{
    span_starts_here(run);
    replay(run, run->high, judge_span);
}

/* What the run-up found is left to the next span, which sees it after a run-up of its own. */
static void scan_span_after_run_up(struct reverse_run *run)
{
    span_starts_here(run);
    run->match = (struct stop){0};
    run->target = run->high;
    run->arrive = judge_span;
}

/* Catchpoints need to have seen a call begin, or a process leave, to know what follows. */
static void run_up_to_span(struct reverse_run *run)
{
    replay(run, run->low, scan_span_after_run_up);
}

/* No span ends with the inputs that were given at the very start. */
static void look_at_first_inputs(struct reverse_run *run)
{
    probes_set_audience(run->session, PROBES_OF_REPLAYS);
    probes_tell_jump(run->session);
    history_retell_inputs(run->session);
    go_home(run);
}

static void run_out_of_history(struct reverse_run *run)
{
    if (run->is_landing) {
        land(run, run->floor);
    } else if (run->goal.kind == RUN_WHO_WROTE) {
        seek(run, run->floor, look_at_first_inputs);
    } else {
        bool is_limit = run->floor > history_status(run->session).start;
        run->match = (struct stop){.reason = is_limit ? STOP_LIMIT : STOP_HISTORY_START,
                                   .cpu = run->goal.cpu};
        seek(run, run->floor, finish);
    }
}

static void search_earlier(struct reverse_run *run)
{
    run->high = run->low;
    if (run->high <= run->floor) {
        run_out_of_history(run);
        return;
    }
    uint64_t low = run->high - MIN_OF(run->reach, run->high - run->floor);
    uint64_t checkpoint = history_checkpoint_before(run->session, run->high - 1);
    run->low = MAX_OF(low, checkpoint);
    uint64_t longest = run->stepper.session ? TRAIL_REACH : LONGEST_REACH;
    run->reach = MIN_OF(run->reach * REACH_GROWTH, longest);
    if (run->heeds_breakpoints && !run->stepper.session &&
        breakpoints_count_catchpoints(run->session) > 0) {
        uint64_t room = run->low - history_status(run->session).start;
        seek(run, run->low - MIN_OF(RUN_UP, room), run_up_to_span);
    } else {
        seek(run, run->low, scan_span);
    }
}

static void search_from_here(struct reverse_run *run)
{
    search_from(run, now(run));
}

static void search_from_origin(struct reverse_run *run)
{
    search_from(run, run->origin);
}

/*
 * A limit is moved to the instruction boundary that follows it, so that spans start on one. But it
 * always lets the machine go back by one instruction.
 */
static void floor_is_here(struct reverse_run *run)
{
    if (now(run) >= run->origin && run->target > history_status(run->session).start) {
        seek(run, run->target - 1, floor_is_here);
        return;
    }
    run->floor = MIN_OF(now(run), run->origin);
    search_from_origin(run);
}

/* The CPU's rate may have changed on the way, so a time is closed in on by halves. */
static void approach_floor_time(struct reverse_run *run)
{
    const struct scheduler *clock = &run->session->machine->scheduler;
    uint64_t cycle = MIN_OF(scheduler_cycle_at(clock, run->floor_ticks), run->origin);
    if (cycle > clock->cycles) {
        seek(run, clock->cycles + (cycle - clock->cycles + 1) / 2, approach_floor_time);
    } else {
        seek(run, MAX_OF(clock->cycles, run->floor), floor_is_here);
    }
}

static void start_search(struct reverse_run *run)
{
    const struct scheduler *clock = &run->session->machine->scheduler;
    const struct run_goal *goal = &run->goal;
    uint64_t start = run->floor;
    if (goal->cycles > 0) {
        run->floor = run->origin - MIN_OF(goal->cycles, run->origin - start);
    }
    double ticks = (double)scheduler_now(clock) - goal->seconds * clock->ticks_per_second;
    if (goal->seconds > 0 && ticks > 0) {
        run->floor_ticks = (uint64_t)ticks;
        seek(run, history_checkpoint_at_time(run->session, run->floor_ticks), approach_floor_time);
    } else if (goal->kind == RUN_WHO_WROTE && goal->to > 0) {
        seek(run, goal->to, search_from_here);
    } else if (run->floor > start) {
        seek(run, run->floor, floor_is_here);
    } else {
        search_from_origin(run);
    }
}

static void replay_span(struct reverse_run *run)
{
    replay(run, run->goal.to, go_home);
}

static bool check_cycle(const struct history_status *history, uint64_t cycle, struct error *error)
{
    return (cycle >= history->start && cycle <= history->end) ||
           error_set(error,
                     "cycle %" PRIu64 " is not in history, which runs from %" PRIu64 " to %" PRIu64,
                     cycle, history->start, history->end);
}

bool reverse_run_check(struct session *session, const struct run_goal *goal, struct error *error)
{
    struct history_status history = history_status(session);
    if (!history.enabled) {
        return error_set(error, "history is off, so the machine cannot go back");
    }
    if (goal->until_screen || goal->until_output) {
        return error_set(error, "a run backwards cannot wait for text");
    }
    if (goal->kind == RUN_REPLAY) {
        return check_cycle(&history, goal->from, error) && check_cycle(&history, goal->to, error) &&
               (goal->from <= goal->to || error_set(error, "the span ends before it starts"));
    }
    if (goal->kind == RUN_WHO_WROTE &&
        bus_canonical(&session->machine->bus, goal->physical) == BUS_NOWHERE) {
        return error_set(error, "there is no memory at that address");
    }
    bool has_cycle = goal->kind == RUN_GOTO || (goal->kind == RUN_WHO_WROTE && goal->to > 0);
    return !has_cycle || check_cycle(&history, goal->to, error);
}

void reverse_run_start(struct reverse_run *run, struct session *session,
                       const struct run_goal *goal, const struct step_scope *scope)
{
    *run = (struct reverse_run){.session = session,
                                .goal = *goal,
                                .origin = session_cycles(session),
                                .floor = history_status(session).start,
                                .high = session_cycles(session)};
    history_pin(session); /* only now, when it cannot move the start of history past the goal */
    if (goal->kind == RUN_GOTO) {
        run->match = (struct stop){.reason = STOP_GOTO};
        seek(run, goal->to, finish);
    } else if (goal->kind == RUN_REPLAY) {
        seek(run, goal->from, replay_span);
    } else {
        if (goal->kind == RUN_WHO_WROTE) {
            last_write_search_start(&run->last_write, session, goal);
        } else if (goal->kind != RUN_CONTINUE) {
            reverse_stepper_start(&run->stepper, session, goal, scope);
        }
        run->heeds_breakpoints = goal->kind != RUN_WHO_WROTE;
        start_search(run);
    }
}

/* A replay runs on through every stop, and keeps the latest, which may be from a later span. */
static void note_request(struct reverse_run *run)
{
    bool is_before = probes_have_seen_here(run->session);
    struct stop stop = run_take_request(run->session);
    bool is_after = stop.reason == STOP_WATCHPOINT && !is_before;
    stop.cycles = now(run);
    /* A `break` instruction stops as a breakpoint does, but has no number to list as a hit. */
    bool has_fired = stop.hit_count > 0 || stop.reason == STOP_BREAKPOINT;
    if (run->heeds_breakpoints && has_fired && stop.cycles >= run->match.cycles &&
        (is_after || stop.cycles < run->origin)) {
        run->match = stop;
        run->match_is_after = is_after;
    }
}

void reverse_run_advance(struct reverse_run *run, uint64_t cycles)
{
    struct session *session = run->session;
    for (uint64_t spent = 0; !run->is_done && spent < cycles && !run_must_yield(session);) {
        uint64_t from = now(run);
        if (from >= run->target) {
            run->arrive(run);
            spent += LEG_COST;
            continue;
        }
        history_run(session, from + MIN_OF(run->target - from, cycles - spent));
        note_request(run);
        spent += now(run) - from;
    }
    if (run->is_done) {
        run->match.is_backwards = now(run) < run->origin || run->goal.reverse;
    }
}

void reverse_run_abandon(struct reverse_run *run)
{
    struct session *session = run->session;
    bool stays = run->heeds_breakpoints && run->high < run->origin;
    probes_set_audience(session, PROBES_NONE);
    uint64_t cycle = history_checkpoint_before(session, stays ? run->high : run->origin);
    history_rewind(session, cycle);
    run->match = (struct stop){.reason = STOP_PAUSE, .is_backwards = stays};
}

void reverse_run_end(struct reverse_run *run)
{
    struct session *session = run->session;
    if (!session) {
        return;
    }
    reverse_stepper_end(&run->stepper);
    last_write_search_end(&run->last_write);
    probes_set_audience(session, PROBES_ALL);
    run->session = NULL;
    probes_tell_jump(session);
}

double reverse_run_progress(const struct reverse_run *run)
{
    const struct run_goal *goal = &run->goal;
    if (goal->kind == RUN_REPLAY && run->arrive == go_home) {
        return (double)(now(run) - goal->from) / (double)(goal->to - goal->from + 1);
    }
    if (goal->kind == RUN_GOTO || goal->kind == RUN_REPLAY || run->origin <= run->floor) {
        return -1;
    }
    return (double)(run->origin - run->high) / (double)(run->origin - run->floor);
}
