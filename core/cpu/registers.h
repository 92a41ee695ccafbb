/* The registers of the 6809 and 6309, as fields and by name. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct cpu_registers {
    uint8_t cc, a, b, dp;
    uint16_t x, y, u, s, pc;
    uint8_t md, e, f; /* 6309 */
    uint16_t v;       /* 6309 */
};

enum {
    CC_C = 0x01, /* carry */
    CC_V = 0x02, /* overflow */
    CC_Z = 0x04, /* zero */
    CC_N = 0x08, /* negative */
    CC_I = 0x10, /* IRQ mask */
    CC_H = 0x20, /* half carry */
    CC_F = 0x40, /* FIRQ mask */
    CC_E = 0x80, /* entire state stacked */
};

enum { MD_NATIVE = 0x01, MD_FIRQ_AS_IRQ = 0x02, MD_ILLEGAL = 0x40, MD_DIVIDE_BY_ZERO = 0x80 };

/* A register as users name it. Pairs such as D are here too. */
struct cpu_register {
    const char *name; /* lower case */
    uint8_t bits;
    bool is_6309;
    uint8_t field_size;
    uint8_t fields[4]; /* offsets in struct cpu_registers, most significant first */
};

/* A pair comes before its halves. */
extern const struct cpu_register cpu_register_table[];
extern const size_t cpu_register_count;

/* Finds a register by name, in either case; NULL if there is none. */
const struct cpu_register *cpu_register_find(const char *name);
uint32_t cpu_register_get(const struct cpu_registers *registers, const struct cpu_register *which);
void cpu_register_set(struct cpu_registers *registers, const struct cpu_register *which,
                      uint32_t value);
