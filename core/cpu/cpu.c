/* The CPU between instructions: its lines, waiting, reset and state. */
#include "core/cpu/cpu.h"

#include "core/cpu/interpreter.h"
#include "core/cpu/interrupts.h"

void cpu_init(struct cpu *cpu, enum cpu_model model, struct bus *bus, struct scheduler *scheduler)
{
    *cpu = (struct cpu){.model = model, .bus = bus, .map = bus->maps, .scheduler = scheduler};
}

static void start_afresh(struct cpu *cpu)
{
    cpu->activity = CPU_RUNNING;
    cpu->transfer.under_way = false;
    cpu->instruction_pc = cpu->registers.pc;
}

void cpu_reset(struct cpu *cpu)
{
    cpu->registers.cc |= CC_F | CC_I;
    cpu->registers.dp = 0;
    cpu->registers.md = 0;
    cpu->registers.pc = (uint16_t)(bus_peek(cpu->bus, cpu->map, VECTOR_RESET) << 8 |
                                   bus_peek(cpu->bus, cpu->map, VECTOR_RESET + 1));
    cpu->nmi_pending = false;
    cpu->nmi_armed = false;
    cpu->resets++;
    start_afresh(cpu);
}

/* A 6809 has no MD, so it never enters native mode. */
static void drop_absent_registers(struct cpu *cpu)
{
    cpu->registers.md &= MD_NATIVE | MD_FIRQ_AS_IRQ | MD_ILLEGAL | MD_DIVIDE_BY_ZERO;
    if (cpu->model == CPU_6809) {
        cpu->registers.md = cpu->registers.e = cpu->registers.f = 0;
        cpu->registers.v = 0;
    }
}

void cpu_set_registers(struct cpu *cpu, const struct cpu_registers *registers)
{
    bool jumps = registers->pc != cpu->registers.pc;
    cpu->nmi_armed |= registers->s != cpu->registers.s;
    cpu->registers = *registers;
    drop_absent_registers(cpu);
    cpu->transfer.under_way &= registers->e != 0 || registers->f != 0;
    if (jumps) {
        start_afresh(cpu);
    }
}

void cpu_set_line(struct cpu *cpu, enum cpu_line line, bool asserted)
{
    uint8_t bit = (uint8_t)(1U << line);
    if (asserted && !(cpu->lines & bit)) {
        cpu->nmi_pending |= line == CPU_NMI && cpu->nmi_armed;
        end_burst(cpu);
    }
    cpu->lines = asserted ? cpu->lines | bit : cpu->lines & ~bit;
}

bool cpu_is_idle(const struct cpu *cpu)
{
    if (cpu->lines >> CPU_HALT & 1) {
        return true;
    }
    switch (cpu->activity) {
    case CPU_RUNNING:
        return false;
    case CPU_IN_SYNC:
        return !cpu_is_signalled(cpu);
    case CPU_IN_CWAI:
        return !cpu_is_interrupted(cpu);
    default:
        return true;
    }
}

/* Does whatever comes next, for as long as nothing needs attention. */
static bool run_burst(struct cpu *cpu)
{
    struct run run = {.cpu = cpu, .cycles = cpu->scheduler->cycles, .pc = cpu->registers.pc};
    bool allowed = true;
    set_cc(cpu, cpu->registers.cc);
    cpu->native = cpu->registers.md & MD_NATIVE;
    cpu->burst_end = cpu->scheduler->deadline;
    cpu->instruction_pc = run.pc;

    if (cpu->activity == CPU_IN_SYNC) {
        cpu->activity = CPU_RUNNING;
        run.cycles += SYNC_WAKE_CYCLES;
    } else if (cpu_is_interrupted(cpu)) {
        cpu_take_interrupt(&run);
    } else if (cpu->transfer.under_way) {
        cpu_continue_transfer(&run);
    } else {
        allowed = cpu_interpret(&run);
    }

    cpu->scheduler->cycles = run.cycles;
    cpu->registers.pc = run.pc;
    cpu->registers.cc = get_cc(cpu);
    return allowed;
}

static void tell_events(struct cpu *cpu)
{
    while (cpu->events_due) {
        enum cpu_event event = (enum cpu_event)__builtin_ctz(cpu->events_due);
        cpu->events_due &= ~CPU_EVENT_BIT(event);
        cpu->observer->event(cpu->observer->context, cpu, event);
    }
}

bool cpu_run(struct cpu *cpu)
{
    while (cpu->scheduler->cycles < cpu->scheduler->deadline && !cpu_is_idle(cpu)) {
        if (!run_burst(cpu)) {
            return false;
        }
        tell_events(cpu);
    }
    return true;
}

static void registers_state(struct cpu_registers *registers, struct state *state)
{
    STATE(state, "cc", &registers->cc);
    STATE(state, "a", &registers->a);
    STATE(state, "b", &registers->b);
    STATE(state, "dp", &registers->dp);
    STATE(state, "x", &registers->x);
    STATE(state, "y", &registers->y);
    STATE(state, "u", &registers->u);
    STATE(state, "s", &registers->s);
    STATE(state, "pc", &registers->pc);
    STATE(state, "md", &registers->md);
    STATE(state, "e", &registers->e);
    STATE(state, "f", &registers->f);
    STATE(state, "v", &registers->v);
}

void cpu_state(struct cpu *cpu, struct state *state)
{
    registers_state(&cpu->registers, state);
    STATE_BELOW(state, "activity", &cpu->activity, CPU_JAMMED + 1);
    STATE(state, "lines", &cpu->lines);
    STATE(state, "nmi_pending", &cpu->nmi_pending);
    STATE(state, "nmi_armed", &cpu->nmi_armed);
    STATE(state, "emuext", &cpu->has_emuext);
    STATE(state, "tfm_under_way", &cpu->transfer.under_way);
    STATE(state, "tfm_opcode", &cpu->transfer.opcode);
    STATE(state, "tfm_postbyte", &cpu->transfer.postbyte);
    if (state->loading) {
        drop_absent_registers(cpu);
        cpu->instruction_pc = cpu->registers.pc;
    }
}
