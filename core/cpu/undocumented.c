/* What a real MC6809 does with the opcodes that its data sheet leaves out. */
#include "core/cpu/interpreter.h"
#include "core/cpu/operations.h"

/* NEG when carry is clear, COM when it is set. */
UNARY(xnc,
      cpu->flags.carry ? alu_complement(cpu, bits, value) : alu_subtract(cpu, bits, 0, value, 0))

/* DEC that also sets carry, unless it wraps. */
UNARY(xdec, (cpu->flags.carry = value != 0, alu_decrement(cpu, bits, value)))

/* CLR that leaves carry alone. */
OPERATION(xclr)
{
    store(run, form, alu_logic(run->cpu, 8, 0));
}

/* An addition that sets flags only. The high half of U does not reach the adder. */
OPERATION(xadd)
{
    unsigned left = get(run, form.target) | (form.target == REGISTER_U ? 0xFF00 : 0);
    alu_add(run->cpu, 16, left, load(run, form), 0);
}

/* Store immediate. A 16-bit register's low byte overwrites the last byte of the instruction. */
OPERATION(xst)
{
    load(run, form);
    if (form.mode == MODE_IMMEDIATE16) {
        write8(run, (uint16_t)(run->pc - 1), (uint8_t)get(run, form.target));
    }
    alu_logic(run->cpu, 8, 0xFF);
}

/* CC is masked by the next byte, which is not consumed, and shifted left. Z also reaches V. */
OPERATION(xaslcc)
{
    unsigned masked = get_cc(run->cpu) & *run->code;
    set_cc(run->cpu, (uint8_t)(masked << 1 | (masked & CC_Z ? CC_V : 0)));
}

/* SWI through the reset vector, without setting E. */
OPERATION(xres)
{
    cpu_stack_registers(run);
    run->cpu->registers.cc |= CC_F | CC_I;
    run->pc = read16(run, VECTOR_RESET);
}

OPERATION(xfirq)
{
    cpu_enter_handler(run, VECTOR_FIRQ, CC_F | CC_I);
}

/* A factory test mode, which only reset ends. */
OPERATION(hcf)
{
    run->pc = run->cpu->instruction_pc;
    stand_by(run->cpu, CPU_JAMMED);
}

static bool is_prefix(unsigned byte)
{
    return byte == OPCODE_PREFIX_2 || byte == OPCODE_PREFIX_3;
}

/* Only the first of several prefixes counts, and a prefix that means nothing is ignored. Each
 * still takes its cycle. */
static unsigned drop_prefixes(struct run *run, unsigned slot)
{
    if (!is_prefix(slot & 0xFF)) {
        run->cycles++;
        return slot & 0xFF;
    }
    do {
        run->cycles++;
        if (run->pc == run->cpu->instruction_pc) { /* all of memory is prefixes */
            op_hcf(run, (struct form){0});
            return SLOT_NONE;
        }
        run->code = cpu_gather(run->cpu, run->pc);
    } while (is_prefix(take8(run)));
    return (slot & ~0xFFU) | run->code[-1];
}

unsigned cpu_run_undocumented(struct run *run, unsigned slot)
{
    announce(run->cpu, CPU_EVENT_ILLEGAL);
    switch (slot) {
#define BOTH(...)
#define UNDOC OPCODE_CASE
#define HD6309(...)
#include "core/cpu/opcodes.def"
    default:
        return drop_prefixes(run, slot);
    }
    return SLOT_NONE;
}
