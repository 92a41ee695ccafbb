/*
 * The operations of the documented 6809, one function for each name in that column of opcodes.def.
 * The 6309 applies many of them to its own registers. When one is called, the effective address
 * has been found and the row's cycles have been spent.
 */
#pragma once

#include "core/cpu/addressing.h"
#include "core/cpu/alu.h"
#include "core/cpu/interrupts.h"

#define OPERATION(name)                                                                            \
    INLINE void op_##name(struct run *run, __attribute__((unused)) struct form form)

/* A `case` that runs one row of opcodes.def. */
#define OPCODE_CASE(code, mnemonic, operation, target, mode, cycles, native_cycles)                \
    case OPCODE_SLOT(code): {                                                                      \
        const struct form form = {code, REGISTER_##target, MODE_##mode};                           \
        if (locate(run, form)) {                                                                   \
            spend(run, cycles, native_cycles);                                                     \
            op_##operation(run, form);                                                             \
        }                                                                                          \
        break;                                                                                     \
    }

/* Calls a function that is not inlined, on a copy, so that `run` can stay in registers. */
#define OUT_OF_LINE(function, ...)                                                                 \
    do {                                                                                           \
        struct run copy = *run;                                                                    \
        function(__VA_ARGS__);                                                                     \
        *run = copy;                                                                               \
    } while (0)

/* Loads and stores */

OPERATION(ld)
{
    set(run, form.target, alu_logic(run->cpu, register_bits(form.target), load(run, form)));
}

OPERATION(st)
{
    store(run, form, alu_logic(run->cpu, register_bits(form.target), get(run, form.target)));
}

OPERATION(lea)
{
    set(run, form.target, run->address);
    if (form.target == REGISTER_X || form.target == REGISTER_Y) {
        set_z(run->cpu, run->address == 0);
    }
}

/* A register with an operand. `result` is an expression in cpu, bits, left and right. */

#define BINARY(name, keeps_result, result)                                                         \
    OPERATION(name)                                                                                \
    {                                                                                              \
        struct cpu *cpu = run->cpu;                                                                \
        unsigned bits = register_bits(form.target);                                                \
        unsigned right = load(run, form);                                                          \
        unsigned left = get(run, form.target);                                                     \
        set(run, (keeps_result) ? form.target : REGISTER_NONE, result);                            \
    }

BINARY(add, true, alu_add(cpu, bits, left, right, 0))
BINARY(adc, true, alu_add(cpu, bits, left, right, cpu->flags.carry))
BINARY(sub, true, alu_subtract(cpu, bits, left, right, 0))
BINARY(sbc, true, alu_subtract(cpu, bits, left, right, cpu->flags.carry))
BINARY(cmp, false, alu_subtract(cpu, bits, left, right, 0))
BINARY(and, true, alu_logic(cpu, bits, (left & right)))
BINARY(bit, false, alu_logic(cpu, bits, (left & right)))
BINARY(or, true, alu_logic(cpu, bits, left | right))
BINARY(eor, true, alu_logic(cpu, bits, left ^ right))

/* A register or a byte of memory, changed in place. `result` is in cpu, bits and value. */

#define UNARY(name, result)                                                                        \
    OPERATION(name)                                                                                \
    {                                                                                              \
        struct cpu *cpu = run->cpu;                                                                \
        unsigned bits = register_bits(form.target);                                                \
        unsigned value = load(run, form);                                                          \
        store(run, form, result);                                                                  \
    }

UNARY(neg, alu_subtract(cpu, bits, 0, value, 0))
UNARY(com, alu_complement(cpu, bits, value))
UNARY(inc, alu_increment(cpu, bits, value))
UNARY(dec, alu_decrement(cpu, bits, value))
UNARY(asl, alu_shift_left(cpu, bits, value, 0))
UNARY(rol, alu_shift_left(cpu, bits, value, cpu->flags.carry))
UNARY(lsr, alu_shift_right(cpu, bits, value, 0))
UNARY(asr, alu_shift_right(cpu, bits, value, value >> (bits - 1)))
UNARY(ror, alu_shift_right(cpu, bits, value, cpu->flags.carry))

OPERATION(tst)
{
    alu_logic(run->cpu, register_bits(form.target), load(run, form));
}

/* CLR reads before it writes, which clears a PIA's interrupt flags. */
OPERATION(clr)
{
    struct cpu *cpu = run->cpu;
    if (form.mode != MODE_INHERENT && UNLIKELY(cpu->map->is_device[run->address / BUS_PAGE_SIZE])) {
        cpu_read_dummy(cpu, run->address, run->cycles);
    }
    cpu->flags.carry = 0;
    store(run, form, alu_logic(cpu, register_bits(form.target), 0));
}

/* Registers alone */

OPERATION(nop)
{
    (void)run;
}

OPERATION(abx)
{
    run->cpu->registers.x += run->cpu->registers.b;
}

OPERATION(sex)
{
    set(run, REGISTER_D, alu_nz(run->cpu, 16, (unsigned)(int8_t)get(run, REGISTER_B)));
}

OPERATION(mul)
{
    unsigned product = get(run, REGISTER_A) * get(run, REGISTER_B);
    set(run, REGISTER_D, product);
    set_z(run->cpu, product == 0);
    run->cpu->flags.carry = product >> 7 & 1; /* so that ADCA #0 rounds */
}

OPERATION(andcc)
{
    set_cc(run->cpu, get_cc(run->cpu) & take8(run));
}

OPERATION(orcc)
{
    set_cc(run->cpu, get_cc(run->cpu) | take8(run));
}

/* In register_operations.c. */
void cpu_decimal_adjust(struct cpu *cpu);
void cpu_transfer_register(struct run *run, uint8_t postbyte);
void cpu_exchange_registers(struct run *run, uint8_t postbyte);

OPERATION(daa)
{
    cpu_decimal_adjust(run->cpu);
}

OPERATION(tfr)
{
    uint8_t postbyte = take8(run);
    OUT_OF_LINE(cpu_transfer_register, &copy, postbyte);
}

OPERATION(exg)
{
    uint8_t postbyte = take8(run);
    OUT_OF_LINE(cpu_exchange_registers, &copy, postbyte);
}

/* The stacks. Each byte takes a cycle. */

INLINE enum register_code other_stack(enum register_code stack)
{
    return stack == REGISTER_S ? REGISTER_U : REGISTER_S;
}

INLINE void push_if(struct run *run, uint16_t *pointer, bool listed, enum register_code which)
{
    if (listed) {
        run->cycles += register_bits(which) / 8;
        push(run, pointer, which);
    }
}

INLINE void pull_if(struct run *run, uint16_t *pointer, bool listed, enum register_code which)
{
    if (listed) {
        run->cycles += register_bits(which) / 8;
        pull(run, pointer, which);
    }
}

OPERATION(psh)
{
    uint8_t list = take8(run);
    uint16_t *pointer = stack_pointer(run, form.target);
    push_if(run, pointer, list & LIST_PC, REGISTER_PC);
    push_if(run, pointer, list & LIST_OTHER_STACK, other_stack(form.target));
    push_if(run, pointer, list & LIST_Y, REGISTER_Y);
    push_if(run, pointer, list & LIST_X, REGISTER_X);
    push_if(run, pointer, list & LIST_DP, REGISTER_DP);
    push_if(run, pointer, list & LIST_B, REGISTER_B);
    push_if(run, pointer, list & LIST_A, REGISTER_A);
    push_if(run, pointer, list & LIST_CC, REGISTER_CC);
}

OPERATION(pul)
{
    uint8_t list = take8(run);
    uint16_t *pointer = stack_pointer(run, form.target);
    pull_if(run, pointer, list & LIST_CC, REGISTER_CC);
    pull_if(run, pointer, list & LIST_A, REGISTER_A);
    pull_if(run, pointer, list & LIST_B, REGISTER_B);
    pull_if(run, pointer, list & LIST_DP, REGISTER_DP);
    pull_if(run, pointer, list & LIST_X, REGISTER_X);
    pull_if(run, pointer, list & LIST_Y, REGISTER_Y);
    pull_if(run, pointer, list & LIST_OTHER_STACK, other_stack(form.target));
    pull_if(run, pointer, list & LIST_PC, REGISTER_PC);
}

/* Control */

OPERATION(branch)
{
    if (alu_condition(run->cpu, form.code)) {
        run->pc = run->address;
        spend(run, form.mode == MODE_RELATIVE16, 0);
    }
}

OPERATION(jmp)
{
    run->pc = run->address;
}

OPERATION(jsr)
{
    push(run, &run->cpu->registers.s, REGISTER_PC);
    run->pc = run->address;
}

OPERATION(rts)
{
    pull(run, &run->cpu->registers.s, REGISTER_PC);
}

OPERATION(rti)
{
    OUT_OF_LINE(cpu_return_from_interrupt, &copy);
}

OPERATION(swi)
{
    OUT_OF_LINE(cpu_enter_handler, &copy, VECTOR_SWI, CC_F | CC_I);
    announce(run->cpu, CPU_EVENT_SWI);
}

OPERATION(swi2)
{
    OUT_OF_LINE(cpu_enter_handler, &copy, VECTOR_SWI2, 0);
    announce(run->cpu, CPU_EVENT_SWI2);
}

OPERATION(swi3)
{
    OUT_OF_LINE(cpu_enter_handler, &copy, VECTOR_SWI3, 0);
    announce(run->cpu, CPU_EVENT_SWI3);
}

INLINE void stand_by(struct cpu *cpu, enum cpu_activity activity)
{
    cpu->activity = activity;
    end_burst(cpu);
}

OPERATION(sync)
{
    run->cycles -= SYNC_WAKE_CYCLES;
    stand_by(run->cpu, CPU_IN_SYNC);
}

OPERATION(cwai)
{
    run->cycles -= CWAI_WAKE_CYCLES;
    set_cc(run->cpu, (get_cc(run->cpu) & take8(run)) | CC_E);
    OUT_OF_LINE(cpu_stack_registers, &copy);
    stand_by(run->cpu, CPU_IN_CWAI);
}
