/*
 * A step watches every instruction, and stops before the first that ends it. It sets no
 * breakpoint at a return address, because 6809 routines often return somewhere else: past the
 * string that follows the call, say. footprint.h has the rules.
 */
#include "core/debug/run/step.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/debug/c/stepping.h"
#include "core/os9/calls.h"
#include "core/os9/process.h"

/* Calls that are never seen to end would pile up. Those beyond this many are not followed. */
enum { MAX_OPEN_CALLS = 4096 };

/* A step gives up on a CPU that has waited this long. No timer or disk drive is as slow. */
enum { LONGEST_WAIT_SECONDS = 10 };

bool step_scope_init(struct step_scope *scope, struct session *session, const struct run_goal *goal,
                     struct error *error)
{
    *scope = (struct step_scope){.cpu = goal->pid ? 0 : goal->cpu, .pid = goal->pid};
    if (!goal->pid && goal->cpu == 0 && session_runs_own_code(session, session_pid(session))) {
        scope->pid = session_pid(session);
        scope->enters_calls = goal->kind == RUN_STEP_INTO && !goal->by_line;
    }
    struct space space = scope->pid ? space_of_pid(scope->pid) : (struct space){0};
    space.cpu = scope->cpu;
    if (!space_check(session, &space, error)) {
        return false;
    }
    /* Mid-way into the kernel a process has no registers, but it can still be stepped. */
    struct cpu_registers registers = {0};
    if (space_get_registers(session, &space, &registers, NULL)) {
        const struct source_line *line = names_describe(session, &space, registers.pc).line;
        scope->by_line = goal->by_line && goal->kind != RUN_STEP_OUT && line;
        scope->macro_depth = line ? line->macro_depth : 0;
    }
    bool is_in_kernel = !scope->pid && session_os9(session, NULL);
    scope->reach = is_in_kernel ? FOOTPRINT_KERNEL_REACH : FOOTPRINT_PROGRAM_REACH;
    scope->pc = registers.pc;
    scope->s = registers.s;
    return true;
}

bool step_scope_holds(const struct step_scope *scope, struct session *session,
                      const struct cpu *cpu)
{
    return session_cpu_number(session, cpu) == scope->cpu &&
           (!scope->pid || session_runs_own_code(session, scope->pid));
}

bool step_scope_lands_on(const struct step_scope *scope, enum run_kind kind,
                         const struct description *place)
{
    return place->starts_line &&
           (kind == RUN_STEP_INTO || place->line->macro_depth <= scope->macro_depth);
}

void step_trap_all(struct session *session, bool *is_set, bool wanted)
{
    if (wanted != *is_set) {
        (wanted ? bus_trap : bus_untrap)(&session->machine->bus, BUS_EVERYWHERE, 0, 0,
                                         BUS_TRAP_EXECUTE);
        *is_set = wanted;
    }
}

static bool is_passing(const struct stepper *stepper)
{
    return stepper->calls.count > 0;
}

static void pass_over(struct stepper *stepper, const struct footprint *call)
{
    if (stepper->calls.count < MAX_OPEN_CALLS) {
        ARRAY_PUSH(&stepper->calls, *call);
    }
}

/* The CPU has come to `pc` and `s`. Ends the calls that the instruction before has left. */
static void end_calls(struct stepper *stepper, uint16_t pc, uint16_t s)
{
    if (!stepper->has_previous) {
        return;
    }
    stepper->has_previous = false;
    struct departure departure = footprint_departure(&stepper->finder, &stepper->previous, pc, s);
    const struct footprint *outermost = stepper->calls.items;
    if (is_passing(stepper) && pc == footprint_next_pc(outermost) && s == outermost->s) {
        stepper->calls.count = 0; /* however it got here */
    }
    for (size_t i = stepper->calls.count; departure.kind != DEPARTURE_NONE && i-- > 0;) {
        enum call_end end =
            footprint_call_end(&stepper->calls.items[i], &departure, stepper->scope.reach);
        if (end != CALL_CONTINUES) {
            stepper->calls.count = i;
            stepper->has_unwound |= i == 0 && end == CALL_IS_UNWOUND && !departure.is_strict;
        }
        if (end == CALL_RETURNS) {
            break;
        }
    }
}

static void leave_footprint(struct stepper *stepper, const struct footprint *footprint)
{
    stepper->previous = *footprint;
    stepper->has_previous = true;
}

static bool has_returned(const struct stepper *stepper, const struct cpu_registers *registers)
{
    return stepper->last.flow == FLOW_RTI ||
           ((stepper->last.flow == FLOW_RETURN || stepper->has_unwound) &&
            registers->s > stepper->scope.s);
}

static bool has_called(const struct stepper *stepper, const struct cpu_registers *registers)
{
    return stepper->last.flow == FLOW_CALL && registers->s < stepper->last.s;
}

/* As in gdb, a step ends at the start of another line, or at the start of a function's body. */
static bool ends_in_c(struct stepper *stepper, const struct description *place, bool is_entering)
{
    const struct source_line before = stepper->c_line;
    stepper->c_line = *place->line;
    return is_entering || stepper->may_end_mid_line ||
           (place->starts_line &&
            (place->line->line != before.line || place->line->file != before.file));
}

static bool ends_line_step(struct stepper *stepper, const struct cpu_registers *registers)
{
    const struct space space = {.cpu = stepper->scope.cpu};
    struct description place = names_describe(stepper->session, &space, registers->pc);
    enum c_step_place before = stepper->c_place;
    stepper->c_place = c_step_place_of(&place, registers->pc);
    switch (stepper->c_place) {
    case C_STEP_PROLOGUE:
        stepper->is_in_c = true;
        return false;
    case C_STEP_BODY:
        stepper->is_in_c = true;
        return ends_in_c(stepper, &place,
                         before == C_STEP_PROLOGUE || has_called(stepper, registers));
    case C_STEP_ASSEMBLY:
        stepper->is_in_c = false;
        return step_scope_lands_on(&stepper->scope, stepper->kind, &place) ||
               has_returned(stepper, registers);
    case C_STEP_HIDDEN:
        break;
    }
    if (has_called(stepper, registers)) {
        stepper->c_place = before;
        pass_over(stepper, &stepper->last);
        return false;
    }
    /* C jumps into its library for a `switch`, and returns into it from a callback. */
    bool has_left_c = before != C_STEP_HIDDEN &&
                      (stepper->last.flow == FLOW_RETURN || stepper->last.flow == FLOW_RTI);
    return !stepper->is_in_c ||
           (has_left_c && !c_step_has_caller(stepper->session, stepper->scope.cpu));
}

static bool ends_step(struct stepper *stepper, const struct cpu_registers *registers)
{
    end_calls(stepper, registers->pc, registers->s);
    if (is_passing(stepper) || !stepper->has_moved) {
        return false;
    }
    if (stepper->kind == RUN_STEP_OUT) {
        return has_returned(stepper, registers);
    }
    return !stepper->scope.by_line || ends_line_step(stepper, registers);
}

/* A step from a macro's call into its body runs no instruction. Takes the steps that are such. */
static void enter_macros(struct stepper *stepper, uint16_t pc)
{
    struct step_scope *scope = &stepper->scope;
    const struct space space = {.cpu = scope->cpu};
    const struct source_line *shown = names_describe(stepper->session, &space, pc).line;
    const struct source_line *innermost =
        names_describe_in_macro(stepper->session, &space, pc, UINT8_MAX).line;
    scope->macro_depth = shown ? shown->macro_depth : 0;
    while (stepper->kind == RUN_STEP_INTO && stepper->remaining > 0 && innermost &&
           scope->macro_depth < innermost->macro_depth) {
        scope->macro_depth++;
        stepper->remaining--;
    }
}

static void stop_if_done(struct stepper *stepper)
{
    if (stepper->remaining == 0) {
        const struct stop stop = {
            .reason = STOP_STEP,
            .cpu = stepper->scope.cpu,
            .has_returned = stepper->kind == RUN_STEP_OUT && stepper->last.flow == FLOW_RETURN,
            .returned_from = stepper->last.pc,
            .macro_depth = stepper->scope.by_line ? stepper->scope.macro_depth : 0};
        run_request_stop(stepper->session, &stop);
    }
}

static void before_instruction(void *context, struct cpu *cpu)
{
    struct stepper *stepper = context;
    if (!step_scope_holds(&stepper->scope, stepper->session, cpu) ||
        !ends_step(stepper, &cpu->registers)) {
        return;
    }
    stepper->has_moved = false;
    stepper->scope.s = cpu->registers.s;
    stepper->remaining--;
    if (stepper->scope.by_line) {
        enter_macros(stepper, cpu->registers.pc);
    }
    stop_if_done(stepper);
}

/* Once the process has left its own code, task switches say when to look for it again. */
static void follow_switches(struct stepper *stepper)
{
    const struct os9 *os9 = session_os9(stepper->session, NULL);
    if (os9 && stepper->switches.size == 0) {
        stepper->switches = os9_current_process_range(os9);
        bus_trap(&stepper->session->machine->bus, BUS_PHYSICAL, stepper->switches.physical,
                 stepper->switches.size, BUS_TRAP_WRITE);
        machine_interrupt(stepper->session->machine);
    }
}

static void on_executing(void *context, struct cpu *cpu)
{
    struct stepper *stepper = context;
    struct step_scope *scope = &stepper->scope;
    stepper->last_ran = scheduler_now(&stepper->session->machine->scheduler);
    if (!step_scope_holds(scope, stepper->session, cpu)) {
        if (scope->pid) {
            follow_switches(stepper);
        }
        return;
    }
    const struct instruction instruction =
        space_decode(stepper->session, &(struct space){.cpu = scope->cpu}, cpu->registers.pc);
    const struct footprint footprint = footprint_of_instruction(&instruction, cpu->registers.s);
    leave_footprint(stepper, &footprint);
    if (is_passing(stepper)) {
        if (footprint_is_call(&footprint)) {
            pass_over(stepper, &footprint);
        }
        return;
    }
    stepper->last = footprint;
    stepper->has_moved = true;
    stepper->has_unwound = false;

    bool never_returns = instruction.is_os9_call && instruction.operand == OS9_F_CHAIN;
    bool is_trap = instruction.flow == FLOW_SWI && !never_returns;
    if (instruction.flow == FLOW_SWI && scope->enters_calls) {
        scope->pid = 0;
    } else if (stepper->kind == RUN_STEP_INTO ? is_trap && scope->by_line
                                              : is_trap || instruction.flow == FLOW_CALL) {
        pass_over(stepper, &footprint);
    } else if (instruction.flow == FLOW_WAIT || instruction.flow == FLOW_HALT) {
        machine_interrupt(stepper->session->machine); /* to see whether anything can wake it */
    }
}

static void on_interrupt(void *context, struct cpu *cpu, enum cpu_event event)
{
    (void)event;
    struct stepper *stepper = context;
    const struct step_scope *scope = &stepper->scope;
    bool enters = stepper->kind == RUN_STEP_INTO && !scope->by_line;
    if (!enters && !scope->pid && session_cpu_number(stepper->session, cpu) == scope->cpu) {
        const struct footprint entry = footprint_of_interrupt(cpu->instruction_pc, &cpu->registers);
        end_calls(stepper, entry.pc, entry.s);
        leave_footprint(stepper, &entry);
        pass_over(stepper, &entry);
    }
}

static void on_access(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    (void)cpu;
    const struct stepper *stepper = context;
    if (access->physical - stepper->switches.physical < stepper->switches.size) {
        machine_interrupt(stepper->session->machine);
    }
}

static void look_after_process(struct stepper *stepper)
{
    uint8_t pid = stepper->scope.pid;
    const struct os9 *os9 = session_os9(stepper->session, NULL);
    bool is_current = os9 && os9_current_pid(os9) == pid;
    step_trap_all(stepper->session, &stepper->traps_all, is_current);
    if (is_current) {
        return;
    }
    follow_switches(stepper);
    struct os9_process process;
    if (!os9 || !os9_descriptor_address(os9, pid) ||
        (os9_get_process(os9, pid, &process, NULL) && process.state == OS9_STATE_DEAD)) {
        struct stop stop = {.reason = STOP_EXIT};
        snprintf(stop.detail, sizeof stop.detail, "process %u has ended", pid);
        run_request_stop(stepper->session, &stop);
    }
}

static void end_if_stuck(struct stepper *stepper)
{
    const struct machine *machine = stepper->session->machine;
    const struct scheduler *clock = &machine->scheduler;
    if (!stepper->traps_all) {
        stepper->last_ran = scheduler_now(clock); /* other processes are running unseen */
    }
    uint64_t seconds = (scheduler_now(clock) - stepper->last_ran) / clock->ticks_per_second;
    bool is_stalled = machine_is_stalled(machine);
    if (is_stalled || seconds >= LONGEST_WAIT_SECONDS) {
        struct stop stop = {.reason = STOP_STEP, .cpu = stepper->scope.cpu};
        snprintf(stop.detail, sizeof stop.detail, "the CPU is waiting, and %s",
                 is_stalled ? "nothing can wake it" : "no interrupt has come to wake it");
        run_request_stop(stepper->session, &stop);
    }
}

static void on_settle(void *context)
{
    struct stepper *stepper = context;
    if (stepper->scope.pid) {
        look_after_process(stepper);
    }
    end_if_stuck(stepper);
}

static void note_first_line(struct stepper *stepper)
{
    const struct step_scope *scope = &stepper->scope;
    const struct space space =
        scope->pid ? space_of_pid(scope->pid) : (struct space){.cpu = scope->cpu};
    struct description place = names_describe(stepper->session, &space, scope->pc);
    stepper->c_place = c_step_place_of(&place, scope->pc);
    stepper->is_in_c = stepper->c_place == C_STEP_PROLOGUE || stepper->c_place == C_STEP_BODY;
    if (stepper->is_in_c) {
        stepper->c_line = *place.line;
    }
}

void stepper_start(struct stepper *stepper, struct session *session, const struct run_goal *goal,
                   const struct step_scope *scope)
{
    *stepper = (struct stepper){.session = session,
                                .scope = *scope,
                                .kind = goal->kind,
                                .may_end_mid_line = goal->may_end_mid_line,
                                .remaining = MAX_OF(goal->count, 1),
                                .last_ran = scheduler_now(&session->machine->scheduler),
                                .probe = {.context = stepper,
                                          .before = before_instruction,
                                          .executing = on_executing,
                                          .access = on_access,
                                          .event = on_interrupt,
                                          .events = STEP_INTERRUPTS,
                                          .settle = on_settle}};
    if (scope->by_line) {
        note_first_line(stepper);
    }
    const struct cpu *cpu = &session->machine->cpus[scope->cpu];
    if (scope->by_line && step_scope_holds(scope, session, cpu)) {
        enter_macros(stepper, cpu->registers.pc);
        stop_if_done(stepper);
    }
    /* A waiting CPU is part-way through an instruction, and the step finishes that one. */
    stepper->has_moved = !scope->pid && session->machine->cpus[scope->cpu].activity != CPU_RUNNING;
    step_trap_all(stepper->session, &stepper->traps_all, true);
    probe_add(session, &stepper->probe);
    on_settle(stepper);
}

void stepper_end(struct stepper *stepper)
{
    struct session *session = stepper->session;
    if (!session) {
        return;
    }
    step_trap_all(stepper->session, &stepper->traps_all, false);
    if (stepper->switches.size > 0) {
        bus_untrap(&session->machine->bus, BUS_PHYSICAL, stepper->switches.physical,
                   stepper->switches.size, BUS_TRAP_WRITE);
    }
    probe_remove(session, &stepper->probe);
    free(stepper->calls.items);
    *stepper = (struct stepper){0};
}
