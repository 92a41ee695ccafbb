/*
 * Arithmetic and its flags, on operands of 8 or 16 `bits`. Results may have higher bits set.
 * Where the data sheet calls H undefined, real chips leave it alone.
 */
#pragma once

#include "core/cpu/run.h"

INLINE unsigned sign_bit(unsigned bits)
{
    return 1U << (bits - 1);
}

INLINE unsigned alu_nz(struct cpu *cpu, unsigned bits, unsigned value)
{
    cpu->flags.nz = bits == 8 ? (int8_t)value : (int16_t)value;
    return value;
}

/* Loads, stores, TST and the logical operations. */
INLINE unsigned alu_logic(struct cpu *cpu, unsigned bits, unsigned value)
{
    set_v(cpu, false);
    return alu_nz(cpu, bits, value);
}

/* Overflow is the carry into the top bit differing from the carry out of it. */
INLINE unsigned alu_nzvc(struct cpu *cpu, unsigned bits, unsigned left, unsigned right,
                         unsigned result)
{
    cpu->flags.overflow = (uint8_t)((left ^ right ^ result ^ result >> 1) >> (bits - 8));
    cpu->flags.carry = result >> bits & 1;
    return alu_nz(cpu, bits, result);
}

INLINE unsigned alu_add(struct cpu *cpu, unsigned bits, unsigned left, unsigned right,
                        unsigned carry)
{
    unsigned sum = left + right + carry;
    if (bits == 8) {
        cpu->flags.half_carry = (uint8_t)(left ^ right ^ sum);
    }
    return alu_nzvc(cpu, bits, left, right, sum);
}

INLINE unsigned alu_subtract(struct cpu *cpu, unsigned bits, unsigned left, unsigned right,
                             unsigned borrow)
{
    return alu_nzvc(cpu, bits, left, right, left - right - borrow);
}

INLINE unsigned alu_complement(struct cpu *cpu, unsigned bits, unsigned value)
{
    cpu->flags.carry = 1;
    return alu_logic(cpu, bits, ~value);
}

INLINE unsigned alu_increment(struct cpu *cpu, unsigned bits, unsigned value)
{
    set_v(cpu, value + 1 == sign_bit(bits));
    return alu_nz(cpu, bits, value + 1);
}

INLINE unsigned alu_decrement(struct cpu *cpu, unsigned bits, unsigned value)
{
    set_v(cpu, value == sign_bit(bits));
    return alu_nz(cpu, bits, value - 1);
}

INLINE unsigned alu_shift_left(struct cpu *cpu, unsigned bits, unsigned value, unsigned incoming)
{
    return alu_nzvc(cpu, bits, value, value, value << 1 | incoming);
}

INLINE unsigned alu_shift_right(struct cpu *cpu, unsigned bits, unsigned value, unsigned incoming)
{
    cpu->flags.carry = value & 1;
    return alu_nz(cpu, bits, value >> 1 | incoming << (bits - 1));
}

/* Branch opcodes come in pairs, and the odd one takes the opposite sense. */
INLINE bool alu_condition(const struct cpu *cpu, unsigned opcode)
{
    enum { ALWAYS, HIGHER, CARRY_CLEAR, NOT_EQUAL, OVERFLOW_CLEAR, PLUS, NOT_LESS, GREATER };
    bool opposite = opcode & 1;
    switch (opcode >> 1 & 7) {
    case HIGHER:
        return (cpu->flags.carry | flag_z(cpu)) == opposite;
    case CARRY_CLEAR:
        return (cpu->flags.carry != 0) == opposite;
    case NOT_EQUAL:
        return flag_z(cpu) == opposite;
    case OVERFLOW_CLEAR:
        return flag_v(cpu) == opposite;
    case PLUS:
        return flag_n(cpu) == opposite;
    case NOT_LESS:
        return (flag_n(cpu) != flag_v(cpu)) == opposite;
    case GREATER:
        return ((flag_n(cpu) != flag_v(cpu)) || flag_z(cpu)) == opposite;
    default:
        return !opposite;
    }
}
