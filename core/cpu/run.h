/*
 * What the parts of the interpreter share: the instruction under way, registers, flags and memory.
 *
 * Nearly everything here is inlined into each opcode's case, where the register and the mode are
 * constants, so that the compiler leaves only the lines that the opcode needs.
 */
#pragma once

#include "core/base/bytes.h"
#include "core/cpu/bus_cache.h"
#include "core/cpu/cpu.h"

#ifndef __has_feature
#define __has_feature(name) 0
#endif

/* Forced inlining compiles slowly, so only the hottest files ask for it, in optimised builds. */
#if defined(INLINE_EVERYTHING) && defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__) &&       \
    !__has_feature(address_sanitizer)
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

enum vector {
    VECTOR_TRAP = 0xFFF0,
    VECTOR_SWI3 = 0xFFF2,
    VECTOR_SWI2 = 0xFFF4,
    VECTOR_FIRQ = 0xFFF6,
    VECTOR_IRQ = 0xFFF8,
    VECTOR_SWI = 0xFFFA,
    VECTOR_NMI = 0xFFFC,
    VECTOR_RESET = 0xFFFE,
};

/* The values that every instruction changes. They live in the host's registers. */
struct run {
    struct cpu *cpu;
    uint64_t cycles;
    const uint8_t *code; /* the next byte of the instruction */
    uint16_t pc;         /* its address */
    uint16_t address;    /* the effective address, once found */
};

/* The slow paths, in access.c. `cycles` is the count at the end of the instruction. */

/* The bytes of the instruction at `pc`, or NULL if the observer refuses it. */
const uint8_t *cpu_fetch_marked(struct cpu *cpu, uint16_t pc, uint64_t start_cycle);
const uint8_t *cpu_gather(struct cpu *cpu, uint16_t pc);
uint8_t cpu_read_marked(struct cpu *cpu, uint16_t address, uint64_t cycles);
uint16_t cpu_read16_marked(struct cpu *cpu, uint16_t address, uint64_t cycles);
void cpu_write_marked(struct cpu *cpu, uint16_t address, uint8_t value, uint64_t cycles);

/* A read whose value is thrown away. Devices see it, but watchpoints do not. */
void cpu_read_dummy(struct cpu *cpu, uint16_t address, uint64_t cycles);

/* Time and events */

INLINE void spend(struct run *run, unsigned cycles, unsigned native_cycles)
{
    run->cycles += cycles - ((uint64_t)cycles - native_cycles) * run->cpu->native;
}

/* Makes the interpreter check interrupt lines and events when this instruction ends. */
INLINE void end_burst(struct cpu *cpu)
{
    cpu->burst_end = 0;
}

INLINE void announce(struct cpu *cpu, enum cpu_event event)
{
    if (cpu->observer && (cpu->observer->events & CPU_EVENT_BIT(event))) {
        cpu->events_due |= CPU_EVENT_BIT(event);
        end_burst(cpu);
    }
}

/* Flags. While instructions run, only E, F and I are up to date in registers.cc. */

INLINE bool flag_n(const struct cpu *cpu)
{
    return cpu->flags.nz < 0;
}

INLINE bool flag_z(const struct cpu *cpu)
{
    return (uint16_t)cpu->flags.nz == 0;
}

INLINE bool flag_v(const struct cpu *cpu)
{
    return cpu->flags.overflow >> 7;
}

INLINE void set_n_and_z(struct cpu *cpu, bool negative, bool zero)
{
    cpu->flags.nz = (negative ? INT32_MIN : 0) | !zero;
}

INLINE void set_z(struct cpu *cpu, bool zero)
{
    set_n_and_z(cpu, flag_n(cpu), zero);
}

INLINE void set_v(struct cpu *cpu, bool overflow)
{
    cpu->flags.overflow = (uint8_t)(overflow << 7);
}

INLINE uint8_t get_cc(const struct cpu *cpu)
{
    return (uint8_t)((cpu->registers.cc & (CC_E | CC_F | CC_I)) |
                     (cpu->flags.half_carry << 1 & CC_H) | flag_n(cpu) * CC_N | flag_z(cpu) * CC_Z |
                     flag_v(cpu) * CC_V | cpu->flags.carry);
}

INLINE void set_cc(struct cpu *cpu, uint8_t cc)
{
    cpu->registers.cc = cc;
    cpu->flags.half_carry = cc >> 1;
    set_n_and_z(cpu, cc & CC_N, cc & CC_Z);
    set_v(cpu, cc & CC_V);
    cpu->flags.carry = cc & CC_C;
    if (cpu->lines) {
        end_burst(cpu); /* a mask may have been lifted */
    }
}

/* Registers */

INLINE unsigned register_bits(enum register_code which)
{
    return which < REGISTER_A ? 16 : 8; /* REGISTER_NONE stands for a byte in memory */
}

/* Any register but PC, which is in `struct run` while instructions run. */
INLINE unsigned get_stored(const struct cpu *cpu, enum register_code which)
{
    const struct cpu_registers *registers = &cpu->registers;
    switch (which) {
    case REGISTER_D:
        return (unsigned)registers->a << 8 | registers->b;
    case REGISTER_X:
        return registers->x;
    case REGISTER_Y:
        return registers->y;
    case REGISTER_U:
        return registers->u;
    case REGISTER_S:
        return registers->s;
    case REGISTER_W:
        return (unsigned)registers->e << 8 | registers->f;
    case REGISTER_V:
        return registers->v;
    case REGISTER_A:
        return registers->a;
    case REGISTER_B:
        return registers->b;
    case REGISTER_CC:
        return get_cc(cpu);
    case REGISTER_DP:
        return registers->dp;
    case REGISTER_E:
        return registers->e;
    case REGISTER_F:
        return registers->f;
    default:
        return 0;
    }
}

INLINE unsigned get(const struct run *run, enum register_code which)
{
    return which == REGISTER_PC ? run->pc : get_stored(run->cpu, which);
}

/* Keeps as many low bits of `value` as fit. */
INLINE void set(struct run *run, enum register_code which, unsigned value)
{
    struct cpu_registers *registers = &run->cpu->registers;
    switch (which) {
    case REGISTER_D:
        registers->a = (uint8_t)(value >> 8);
        registers->b = (uint8_t)value;
        break;
    case REGISTER_X:
        registers->x = (uint16_t)value;
        break;
    case REGISTER_Y:
        registers->y = (uint16_t)value;
        break;
    case REGISTER_U:
        registers->u = (uint16_t)value;
        break;
    case REGISTER_S:
        registers->s = (uint16_t)value;
        run->cpu->nmi_armed = true;
        break;
    case REGISTER_PC:
        run->pc = (uint16_t)value;
        break;
    case REGISTER_W:
        registers->e = (uint8_t)(value >> 8);
        registers->f = (uint8_t)value;
        break;
    case REGISTER_V:
        registers->v = (uint16_t)value;
        break;
    case REGISTER_A:
        registers->a = (uint8_t)value;
        break;
    case REGISTER_B:
        registers->b = (uint8_t)value;
        break;
    case REGISTER_CC:
        set_cc(run->cpu, (uint8_t)value);
        break;
    case REGISTER_DP:
        registers->dp = (uint8_t)value;
        break;
    case REGISTER_E:
        registers->e = (uint8_t)value;
        break;
    case REGISTER_F:
        registers->f = (uint8_t)value;
        break;
    default:
        break;
    }
}

/* The instruction stream */

INLINE void skip(struct run *run, unsigned size)
{
    run->code += size;
    run->pc += size;
}

INLINE uint8_t take8(struct run *run)
{
    skip(run, 1);
    return run->code[-1];
}

INLINE uint16_t take16(struct run *run)
{
    skip(run, 2);
    return get_be16(run->code - 2);
}

/* Memory */

INLINE uint8_t read8(struct run *run, uint16_t address)
{
    const struct bus_map *map = run->cpu->map;
    size_t page = address / BUS_PAGE_SIZE;
    size_t offset = address % BUS_PAGE_SIZE;
    if (UNLIKELY(map->read_marks[page][offset] & BUS_TRAP_READ)) {
        return cpu_read_marked(run->cpu, address, run->cycles);
    }
    return map->read[page][offset];
}

INLINE void write8(struct run *run, uint16_t address, uint8_t value)
{
    const struct bus_map *map = run->cpu->map;
    size_t page = address / BUS_PAGE_SIZE;
    size_t offset = address % BUS_PAGE_SIZE;
    if (UNLIKELY(map->write_marks[page][offset] & BUS_TRAP_WRITE)) {
        cpu_write_marked(run->cpu, address, value, run->cycles);
    } else {
        map->write[page][offset] = value;
    }
}

INLINE bool either_is_marked(const uint8_t *marks, enum bus_trap_kind kind)
{
    return get_le16(marks) & (kind << 8 | kind);
}

INLINE uint16_t read16(struct run *run, uint16_t address)
{
    const struct bus_map *map = run->cpu->map;
    size_t page = address / BUS_PAGE_SIZE;
    size_t offset = address % BUS_PAGE_SIZE;
    if (UNLIKELY(either_is_marked(map->read_marks[page] + offset, BUS_TRAP_READ))) {
        return cpu_read16_marked(run->cpu, address, run->cycles);
    }
    return get_be16(map->read[page] + offset);
}

/* Stores write the high byte first, and pushes the low byte. */
enum byte_order { HIGH_FIRST, LOW_FIRST };

void cpu_write16_marked(struct cpu *cpu, uint16_t address, uint16_t value, enum byte_order order,
                        uint64_t cycles);

INLINE void write16(struct run *run, uint16_t address, uint16_t value, enum byte_order order)
{
    const struct bus_map *map = run->cpu->map;
    size_t page = address / BUS_PAGE_SIZE;
    size_t offset = address % BUS_PAGE_SIZE;
    if (UNLIKELY(either_is_marked(map->write_marks[page] + offset, BUS_TRAP_WRITE))) {
        cpu_write16_marked(run->cpu, address, value, order, run->cycles);
    } else {
        put_be16(map->write[page] + offset, value);
    }
}

/* The stacks */

INLINE uint16_t *stack_pointer(struct run *run, enum register_code stack)
{
    return stack == REGISTER_S ? &run->cpu->registers.s : &run->cpu->registers.u;
}

INLINE void push(struct run *run, uint16_t *pointer, enum register_code which)
{
    *pointer -= register_bits(which) / 8;
    if (register_bits(which) == 16) {
        write16(run, *pointer, (uint16_t)get(run, which), LOW_FIRST);
    } else {
        write8(run, *pointer, (uint8_t)get(run, which));
    }
}

INLINE void pull(struct run *run, uint16_t *pointer, enum register_code which)
{
    uint16_t top = *pointer;
    *pointer += register_bits(which) / 8;
    set(run, which, register_bits(which) == 16 ? read16(run, top) : read8(run, top));
}
