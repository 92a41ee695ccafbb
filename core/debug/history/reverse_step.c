#include "core/debug/history/reverse_step.h"

#include <stdlib.h>

#include "core/os9/process.h"

/* Without this, a step would go on into an earlier process that had the same ID. */
static void note_absence(struct reverse_stepper *stepper)
{
    size_t count = stepper->trail.count;
    if (stepper->scope.pid && (count == 0 || !stepper->trail.items[count - 1].is_absence)) {
        const struct os9 *os9 = session_os9(stepper->session, NULL);
        if (!os9 || !os9_descriptor_address(os9, stepper->scope.pid)) {
            ARRAY_PUSH(&stepper->trail, (struct trail_entry){.is_absence = true});
        }
    }
}

/*
 * A step back from the start of a C function's body goes on to its caller. If that has no source,
 * as with `main`, the step ends at the function's first line instead.
 */
static bool starts_line(struct reverse_stepper *stepper, const struct space *space, uint16_t pc)
{
    const struct description place = names_describe(stepper->session, space, pc);
    enum c_step_place before = stepper->c_place;
    stepper->c_place = c_step_place_of(&place, pc);
    return step_scope_lands_on(&stepper->scope, stepper->kind, &place) &&
           stepper->c_place != C_STEP_HIDDEN &&
           (stepper->c_place != C_STEP_PROLOGUE || before == C_STEP_HIDDEN);
}

static void on_executing(void *context, struct cpu *cpu)
{
    struct reverse_stepper *stepper = context;
    struct session *session = stepper->session;
    if (!step_scope_holds(&stepper->scope, session, cpu)) {
        note_absence(stepper);
        return;
    }
    const struct space space = {.cpu = stepper->scope.cpu};
    uint16_t pc = cpu->registers.pc;
    struct trail_entry entry = {.cycles = session_cycles(session),
                                .is_landing =
                                    !stepper->scope.by_line || starts_line(stepper, &space, pc)};
    if (stepper->kind != RUN_STEP_INTO) {
        struct instruction instruction = space_decode(session, &space, pc);
        entry.footprint = footprint_of_instruction(&instruction, cpu->registers.s);
    }
    ARRAY_PUSH(&stepper->trail, entry);
}

static void on_interrupt(void *context, struct cpu *cpu, enum cpu_event event)
{
    (void)event;
    struct reverse_stepper *stepper = context;
    if (!stepper->scope.pid && session_cpu_number(stepper->session, cpu) == stepper->scope.cpu) {
        const struct trail_entry entry = {
            cpu->interrupt_cycle, footprint_of_interrupt(cpu->instruction_pc, &cpu->registers)};
        ARRAY_PUSH(&stepper->trail, entry);
    }
}

void reverse_stepper_start(struct reverse_stepper *stepper, struct session *session,
                           const struct run_goal *goal, const struct step_scope *scope)
{
    *stepper = (struct reverse_stepper){.session = session,
                                        .scope = *scope,
                                        .kind = goal->kind,
                                        .remaining = MAX_OF(goal->count, 1),
                                        .earliest = session_cycles(session),
                                        .later_pc = scope->pc,
                                        .later_s = scope->s,
                                        .probe = {.context = stepper,
                                                  .executing = on_executing,
                                                  .event = on_interrupt,
                                                  .events = STEP_INTERRUPTS,
                                                  .sees_replays = true}};
    probe_add(session, &stepper->probe);
}

void reverse_stepper_watch(struct reverse_stepper *stepper, bool wanted)
{
    if (stepper->session) {
        step_trap_all(stepper->session, &stepper->traps_all, wanted);
    }
}

void reverse_stepper_end(struct reverse_stepper *stepper)
{
    if (stepper->session) {
        reverse_stepper_watch(stepper, false);
        probe_remove(stepper->session, &stepper->probe);
        free(stepper->trail.items);
        free(stepper->postponed.items);
        call_search_free(&stepper->search);
        *stepper = (struct reverse_stepper){0};
    }
}

/* Walking the trail */

/*
 * Finds each entry's departure, and returns how many entries at the start of the trail must wait.
 * Whether a jump is a departure depends on the instructions that run straight into it.
 */
static size_t find_departures(struct reverse_stepper *stepper)
{
    struct departure_finder finder = {0};
    size_t undecided = 0;
    bool has_transfer = false;
    for (size_t i = 0; i < stepper->trail.count; i++) {
        struct trail_entry *entry = &stepper->trail.items[i];
        const struct footprint *footprint = &entry->footprint;
        bool is_last = i + 1 == stepper->trail.count;
        uint16_t pc = is_last ? stepper->later_pc : entry[1].footprint.pc;
        uint16_t s = is_last ? stepper->later_s : entry[1].footprint.s;
        entry->departure = footprint_departure(&finder, footprint, pc, s);
        if (!has_transfer && pc != footprint_next_pc(footprint)) {
            has_transfer = true;
            undecided = footprint->flow == FLOW_JUMP || footprint->flow == FLOW_BRANCH ? i + 1 : 0;
        }
    }
    return undecided;
}

static void move_entries(struct trail *to, struct trail *from)
{
    for (size_t i = 0; i < from->count; i++) {
        ARRAY_PUSH(to, from->items[i]);
    }
    from->count = 0;
}

static void move_to(struct reverse_stepper *stepper, const struct trail_entry *entry)
{
    stepper->later_pc = entry->footprint.pc;
    stepper->later_s = entry->footprint.s;
    if (!entry->footprint.is_interrupt) {
        stepper->earliest = entry->cycles;
    }
}

/* Goes back to an entry that is not passed over. Returns whether the last step ends there. */
static bool arrive(struct reverse_stepper *stepper, const struct trail_entry *entry,
                   bool has_passed_call)
{
    const struct footprint *footprint = &entry->footprint;
    move_to(stepper, entry);
    if (footprint->is_interrupt) {
        stepper->is_out |= stepper->kind == RUN_STEP_OUT && !has_passed_call;
        return false;
    }
    bool enters_here =
        footprint->flow == FLOW_CALL || (footprint->flow == FLOW_SWI && !stepper->scope.pid);
    bool ends = stepper->kind == RUN_STEP_OUT ? stepper->is_out || (enters_here && !has_passed_call)
                                              : entry->is_landing;
    stepper->is_out = false;
    return ends && --stepper->remaining == 0;
}

static void note_answer(struct reverse_stepper *stepper, size_t index)
{
    stepper->answer = stepper->trail.items[index];
    stepper->answer_index = index;
}

/* Returns whether the last step ends at this entry. */
static bool walk_entry(struct reverse_stepper *stepper, size_t index)
{
    const struct trail_entry *entry = &stepper->trail.items[index];
    if (entry->departure.kind == DEPARTURE_NONE || entry->footprint.flow == FLOW_SWI ||
        stepper->is_out) {
        return arrive(stepper, entry, false);
    }
    stepper->is_searching = true;
    struct departure departure = entry->departure;
    if (departure.kind == DEPARTURE_RESUME && !stepper->scope.pid) {
        departure.kind = DEPARTURE_RETURN; /* every way into a handler is in the trail */
    }
    call_search_start(&stepper->search, &entry->footprint, &departure, stepper->scope.reach);
    note_answer(stepper, index);
    move_to(stepper, entry);
    return false;
}

/* Returns whether the search for a call ends at this entry. */
static bool search_entry(struct reverse_stepper *stepper, size_t index)
{
    const struct trail_entry *entry = &stepper->trail.items[index];
    struct call_verdict verdict =
        call_search_take(&stepper->search, &entry->footprint, &entry->departure);
    if (verdict.is_answer) {
        note_answer(stepper, index);
    }
    move_to(stepper, entry);
    return verdict.ends_search;
}

/* How far back the steps are sure to go, when a span has been walked and they have not ended. */
static uint64_t sure_cycle(const struct reverse_stepper *stepper)
{
    /* PSHS and RTS can serve as a jump, but hardly this far apart. */
    enum { SURELY_A_ROUTINE = 1000 };
    const struct call_search *search = &stepper->search;
    if (stepper->is_searching) {
        bool is_sure = call_search_is_inside(search) && search->below > SURELY_A_ROUTINE;
        return is_sure ? 0 : stepper->answer.cycles;
    }
    const struct trail *postponed = &stepper->postponed;
    return postponed->count > 0 ? postponed->items[postponed->count - 1].cycles : 0;
}

/* Walks down to entry `first`. The search for a call may pass its answer, and come back to it. */
static struct reverse_walk walk_down_to(struct reverse_stepper *stepper, size_t first,
                                        bool is_earliest)
{
    for (size_t next = stepper->trail.count;;) {
        bool is_absent = next > first && stepper->trail.items[next - 1].is_absence;
        if (next == first || is_absent) {
            bool must_settle = (is_absent || is_earliest) && stepper->is_searching &&
                               !call_search_is_inside(&stepper->search);
            if (!must_settle) {
                return (struct reverse_walk){is_absent ? STOP_HISTORY_START : STOP_NONE,
                                             stepper->earliest};
            }
        } else if (!stepper->is_searching) {
            if (walk_entry(stepper, --next)) {
                return (struct reverse_walk){STOP_STEP, stepper->earliest};
            }
            continue;
        } else if (!search_entry(stepper, --next)) {
            continue;
        }
        stepper->is_searching = false;
        if (arrive(stepper, &stepper->answer, true)) {
            return (struct reverse_walk){STOP_STEP, stepper->earliest};
        }
        if (stepper->answer_index == SIZE_MAX) {
            return (struct reverse_walk){STOP_NONE, stepper->answer.cycles, .has_overshot = true};
        }
        next = stepper->answer_index;
    }
}

struct reverse_walk reverse_stepper_walk(struct reverse_stepper *stepper, bool is_earliest)
{
    move_entries(&stepper->trail, &stepper->postponed);
    size_t undecided = find_departures(stepper);
    size_t first = is_earliest ? 0 : undecided;
    stepper->answer_index = SIZE_MAX;
    struct reverse_walk walk = walk_down_to(stepper, first, is_earliest);
    if (walk.reason == STOP_NONE && !walk.has_overshot) {
        stepper->trail.count = first;
        move_entries(&stepper->postponed, &stepper->trail);
        walk.cycles = sure_cycle(stepper);
    }
    stepper->trail.count = 0;
    return walk;
}
