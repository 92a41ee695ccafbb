#include "core/cpu/interrupts.h"

static const struct interrupt {
    enum vector vector;
    uint8_t masks;
    enum cpu_event event;
} interrupts[] = {
    [CPU_NMI] = {VECTOR_NMI, CC_F | CC_I, CPU_EVENT_NMI},
    [CPU_FIRQ] = {VECTOR_FIRQ, CC_F | CC_I, CPU_EVENT_FIRQ},
    [CPU_IRQ] = {VECTOR_IRQ, CC_I, CPU_EVENT_IRQ},
};

void cpu_stack_registers(struct run *run)
{
    uint16_t *s = &run->cpu->registers.s;
    push(run, s, REGISTER_PC);
    push(run, s, REGISTER_U);
    push(run, s, REGISTER_Y);
    push(run, s, REGISTER_X);
    push(run, s, REGISTER_DP);
    if (run->cpu->native) {
        push(run, s, REGISTER_W);
    }
    push(run, s, REGISTER_D);
    push(run, s, REGISTER_CC);
}

static void take_vector(struct run *run, enum vector vector, uint8_t masks)
{
    run->cpu->registers.cc |= masks;
    run->pc = read16(run, vector);
}

void cpu_enter_handler(struct run *run, enum vector vector, uint8_t masks)
{
    run->cpu->registers.cc |= CC_E;
    cpu_stack_registers(run);
    take_vector(run, vector, masks);
}

void cpu_return_from_interrupt(struct run *run)
{
    uint16_t *s = &run->cpu->registers.s;
    pull(run, s, REGISTER_CC);
    if (run->cpu->registers.cc & CC_E) {
        spend(run, 9, 11);
        pull(run, s, REGISTER_D);
        if (run->cpu->native) {
            pull(run, s, REGISTER_W);
        }
        pull(run, s, REGISTER_DP);
        pull(run, s, REGISTER_X);
        pull(run, s, REGISTER_Y);
        pull(run, s, REGISTER_U);
    }
    pull(run, s, REGISTER_PC);
    announce(run->cpu, CPU_EVENT_RTI);
}

void cpu_trap(struct run *run, uint8_t reason)
{
    run->cpu->registers.md |= reason;
    cpu_enter_handler(run, VECTOR_TRAP, 0);
    announce(run->cpu, reason == MD_ILLEGAL ? CPU_EVENT_ILLEGAL : CPU_EVENT_DIVIDE_BY_ZERO);
}

void cpu_trap_illegal(struct run *run)
{
    run->cycles += (uint16_t)(run->pc - run->cpu->instruction_pc);
    spend(run, 19, 21);
    cpu_trap(run, MD_ILLEGAL);
}

static bool is_asserted(const struct cpu *cpu, enum cpu_line line)
{
    return cpu->lines >> line & 1;
}

static bool firq_is_served(const struct cpu *cpu)
{
    return is_asserted(cpu, CPU_FIRQ) && !(cpu->registers.cc & CC_F);
}

bool cpu_is_signalled(const struct cpu *cpu)
{
    return cpu->nmi_pending || is_asserted(cpu, CPU_FIRQ) || is_asserted(cpu, CPU_IRQ);
}

bool cpu_is_interrupted(const struct cpu *cpu)
{
    return cpu->nmi_pending || firq_is_served(cpu) ||
           (is_asserted(cpu, CPU_IRQ) && !(cpu->registers.cc & CC_I));
}

void cpu_take_interrupt(struct run *run)
{
    struct cpu *cpu = run->cpu;
    enum cpu_line line = cpu->nmi_pending ? CPU_NMI : firq_is_served(cpu) ? CPU_FIRQ : CPU_IRQ;
    const struct interrupt *interrupt = &interrupts[line];
    cpu->interrupt_cycle = run->cycles;
    cpu->nmi_pending = false;
    cpu->transfer.under_way = false; /* PC is still on the TFM, which starts again after RTI */

    if (cpu->activity == CPU_IN_CWAI) {
        cpu->activity = CPU_RUNNING;
        run->cycles += CWAI_WAKE_CYCLES;
    } else if (line == CPU_FIRQ && !(cpu->registers.md & MD_FIRQ_AS_IRQ)) {
        spend(run, 10, 13);
        cpu->registers.cc &= (uint8_t)~CC_E;
        push(run, &cpu->registers.s, REGISTER_PC);
        push(run, &cpu->registers.s, REGISTER_CC);
    } else {
        spend(run, 19, 22);
        cpu->registers.cc |= CC_E;
        cpu_stack_registers(run);
    }
    take_vector(run, interrupt->vector, interrupt->masks);
    announce(cpu, interrupt->event);
}
