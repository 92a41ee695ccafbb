/*
 * Fires breakpoints. A hit is noted as its trap fires, and judged once the registers can be
 * trusted: before the instruction for a breakpoint, and after it for a watchpoint.
 */
#include <stdio.h>

#include "core/debug/breakpoints/breakpoints_private.h"
#include "core/debug/breakpoints/log_format.h"
#include "core/debug/c/language.h"
#include "core/debug/run/control.h"

#define KIND_BIT(kind) (1U << (kind))

enum { HIT_COST = 50, FRAME_COST = 5000 }; /* for run_charge */

static bool applies(struct session *session, const struct breakpoint *breakpoint, unsigned cpu)
{
    return (!breakpoint->cpus || breakpoint->cpus & 1U << cpu) &&
           (!breakpoint->pid || (cpu == 0 && breakpoint->pid == session_pid(session)));
}

/* A logical trap springs in every map, but may be meant for one. */
static bool is_in_its_map(struct session *session, const struct span *span)
{
    const struct space *space = &span->group->space;
    if (span->is_physical || space->kind == SPACE_CPU) {
        return true;
    }
    const struct os9 *os9 = session_os9(session, NULL);
    return os9 && os9_map_is_active(os9, space->pid);
}

/* One instruction is one hit. Two neighbouring bytes make a word, and a write outranks a read. */
static void merge_access(struct stop_access *first, const struct stop_access *next)
{
    if (next->is_write && !first->is_write) {
        *first = *next;
    } else if (first->size == 1 && first->is_write == next->is_write &&
               (next->address == first->address + 1 || next->address + 1 == first->address)) {
        struct stop_access high = next->address > first->address ? *first : *next;
        struct stop_access low = next->address > first->address ? *next : *first;
        *first = high;
        first->size = 2;
        first->value = (uint16_t)(high.value << 8 | low.value);
        first->previous = (uint16_t)(high.previous << 8 | low.previous);
    }
}

static void note_watch(struct breakpoints *breakpoints, const struct stop *hit)
{
    size_t *index = &breakpoints_entry(breakpoints, hit->hits[0])->noted_at;
    if (*index < breakpoints->hits.count &&
        breakpoints->hits.items[*index].hits[0] == hit->hits[0]) {
        merge_access(&breakpoints->hits.items[*index].access, &hit->access);
        return;
    }
    *index = breakpoints->hits.count;
    ARRAY_PUSH(&breakpoints->hits, *hit);
    machine_interrupt(breakpoints->session->machine);
}

static void note_hit(struct breakpoints *breakpoints, const struct cpu *cpu,
                     const struct cpu_access *access, const struct span *span, uint32_t address)
{
    struct stop hit = {.reason = access ? STOP_WATCHPOINT : STOP_BREAKPOINT,
                       .cpu = session_cpu_number(breakpoints->session, cpu),
                       .hits = {span->group->breakpoint->id},
                       .hit_count = 1,
                       .macro_depth = span->group->macro_depth};
    if (!access) {
        ARRAY_PUSH(&breakpoints->hits, hit);
        return;
    }
    hit.access =
        (struct stop_access){.address = span->address + (address - span->start),
                             .pc = cpu->instruction_pc,
                             .size = 1,
                             .is_write = access->is_write,
                             .value = access->value,
                             .previous = access->is_write ? access->previous : access->value};
    if (access->is_dma) {
        snprintf(hit.detail, sizeof hit.detail,
                 "the hard disk made this access, on that instruction's command");
    }
    note_watch(breakpoints, &hit);
}

/* Notes the breakpoints on an access, or with none those on the instruction. */
static void note_hits(struct breakpoints *breakpoints, const struct cpu *cpu,
                      const struct cpu_access *access, bool is_physical, uint32_t address)
{
    struct session *session = breakpoints->session;
    unsigned kinds =
        !access ? KIND_BIT(BREAK_EXEC)
                : KIND_BIT(BREAK_ACCESS) | KIND_BIT(access->is_write ? BREAK_WRITE : BREAK_READ);
    const struct spans *spans = traps_near(&breakpoints->traps, is_physical, address);
    run_charge(session, spans->count);
    for (size_t i = 0; i < spans->count; i++) {
        const struct span *span = &spans->items[i];
        if (address - span->start < span->size && kinds & KIND_BIT(span->group->breakpoint->kind) &&
            applies(session, span->group->breakpoint, session_cpu_number(session, cpu)) &&
            is_in_its_map(session, span)) {
            note_hit(breakpoints, cpu, access, span, address);
        }
    }
}

static void note_boot_hits(struct breakpoints *breakpoints, const struct cpu *cpu)
{
    const struct traps *traps = &breakpoints->traps;
    if (!traps->watches_boot || session_cpu_number(breakpoints->session, cpu) != 0) {
        return;
    }
    run_charge(breakpoints->session, traps->of_modules.count);
    for (size_t i = 0; i < traps->of_modules.count; i++) {
        const struct span span = {.group = traps->of_modules.items[i]};
        if (traps_is_at_boot_module(traps, span.group, cpu->registers.pc) &&
            applies(breakpoints->session, span.group->breakpoint, 0)) {
            note_hit(breakpoints, cpu, NULL, &span, cpu->registers.pc);
        }
    }
}

static void on_instruction(void *context, struct cpu *cpu)
{
    note_boot_hits(context, cpu);
    note_hits(context, cpu, NULL, false, cpu->registers.pc);
    note_hits(context, cpu, NULL, true, bus_translate(cpu->map, cpu->registers.pc));
}

void breakpoints_check_pc(struct session *session, struct cpu *cpu)
{
    if (session->breakpoints->unresolved_id != 0) {
        return; /* some are still at their old addresses */
    }
    on_instruction(session->breakpoints, cpu);
    breakpoints_judge(session);
}

static void on_access(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    struct breakpoints *breakpoints = context;
    note_hits(breakpoints, cpu, access, false, access->address);
    note_hits(breakpoints, cpu, access, true, access->physical);
    if (access->is_write) {
        traps_notice_write(&breakpoints->traps, access->physical);
    }
}

static void on_settle(void *context)
{
    traps_refresh(&((struct breakpoints *)context)->traps, false);
}

static void on_jump(void *context)
{
    traps_refresh(&((struct breakpoints *)context)->traps, true);
}

static void on_input(void *context, const struct machine_input *input)
{
    if (input->kind == INPUT_STORE || input->kind == INPUT_RESET) {
        on_jump(context);
    }
}

struct probe firing_probe(struct breakpoints *breakpoints)
{
    return (struct probe){.context = breakpoints,
                          .before = on_instruction,
                          .access = on_access,
                          .settle = on_settle,
                          .input = on_input,
                          .jumped = on_jump,
                          .sees_replays = true};
}

void breakpoints_trigger(struct session *session, const struct breakpoint *catchpoint,
                         const struct stop *caught)
{
    if (!catchpoint->disabled && applies(session, catchpoint, 0)) {
        struct stop hit = *caught;
        hit.reason = STOP_CATCHPOINT;
        hit.hits[0] = catchpoint->id;
        hit.hit_count = 1;
        ARRAY_PUSH(&session->breakpoints->hits, hit);
        machine_interrupt(session->machine);
    }
}

static void print_log(const struct expression_scope *scope, const struct breakpoint *breakpoint)
{
    struct buffer text = {0};
    run_charge_text(scope->session, breakpoint->log);
    log_format(scope, breakpoint->log, &text);
    session_tell_log(scope->session, breakpoint->id, buffer_text(&text));
    buffer_free(&text);
}

static void judge(struct session *session, struct breakpoint_entry *entry, struct stop *hit)
{
    struct breakpoint *breakpoint = &entry->breakpoint;
    struct frame frame;
    const struct expression_scope scope = {.session = session,
                                           .space = {.cpu = hit->cpu},
                                           .access = hit->access.size ? &hit->access : NULL,
                                           .frame = entry->local_name ? &frame : NULL,
                                           .language = breakpoint->language};
    bool is_true = true;
    struct error error;
    bool may_unwind = entry->local_name ||
                      ((breakpoint->condition || breakpoint->log) && c_site_any_loaded(session));
    run_charge(session, may_unwind ? FRAME_COST : HIT_COST);
    run_charge_text(session, breakpoint->condition);
    if (entry->local_name && !breakpoints_find_local(session, entry, &frame)) {
        return;
    }
    if (breakpoint->condition && !language_test(&scope, breakpoint->condition, &is_true, &error)) {
        snprintf(hit->detail, sizeof hit->detail, "its condition failed: %.170s", error.message);
        run_request_stop(session, hit);
        return;
    }
    if (!is_true) {
        return;
    }
    /* A search of history visits hits out of order, so it neither counts nor prints them. */
    if (run_is_seeking(session)) {
        if (!breakpoint->log) {
            run_request_stop(session, hit);
        }
        return;
    }
    breakpoint->hits++;
    if (breakpoint->ignore > 0) {
        breakpoint->ignore--;
        return;
    }
    if (breakpoint->log) {
        print_log(&scope, breakpoint);
    } else {
        run_request_stop(session, hit);
    }
    if (breakpoints_find(session, hit->hits[0]) && breakpoint->once) {
        breakpoints_remove(session, hit->hits[0], NULL);
    }
}

void breakpoints_judge(struct session *session)
{
    struct breakpoints *breakpoints = session->breakpoints;
    for (size_t i = 0; i < breakpoints->hits.count; i++) {
        struct stop *hit = &breakpoints->hits.items[i];
        struct breakpoint_entry *entry = breakpoints_entry(breakpoints, hit->hits[0]);
        if (entry) {
            judge(session, entry, hit);
        }
    }
    breakpoints->hits.count = 0;
}

void breakpoints_count_hits(struct session *session, const struct stop *stop)
{
    for (unsigned i = 0; i < stop->hit_count; i++) {
        struct breakpoint_entry *entry = breakpoints_entry(session->breakpoints, stop->hits[i]);
        if (entry && entry->breakpoint.once) {
            breakpoints_remove(session, stop->hits[i], NULL);
        } else if (entry) {
            entry->breakpoint.hits++;
        }
    }
}
