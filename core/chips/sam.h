/*
 * The MC6883 synchronous address multiplexer: the memory map, the CPU's clock and the video
 * addresses. The GIME imitates part of it.
 *
 * Its one register has 16 bits, and no data lines: a write to an even address from $FFC0 to $FFDF
 * clears a bit, and a write to the next address sets it. The memory size bits only choose how
 * addresses are split into rows and columns, so they are kept but have no effect.
 */
#pragma once

#include "core/base/state.h"

enum { SAM_FIRST = 0xFFC0, SAM_LAST = 0xFFDF };

enum {
    SAM_V = 0x0007,  /* video mode */
    SAM_F = 0x03F8,  /* display offset, in 512 bytes */
    SAM_P1 = 0x0400, /* which half of 64 KB is at $0000, while TY is clear */
    SAM_R0 = 0x0800, /* double speed in ROM */
    SAM_R1 = 0x1000, /* double speed everywhere */
    SAM_M = 0x6000,  /* memory size */
    SAM_TY = 0x8000, /* RAM in place of the ROMs */
};

/* Crystal ticks in a CPU cycle. */
enum { SAM_SLOW_TICKS = 16, SAM_FAST_TICKS = 8 };

struct sam {
    uint16_t bits;
};

/* Returns the bit that changed, or 0. */
uint16_t sam_write(struct sam *sam, uint16_t address);

/* The value of a field such as SAM_F. */
static inline unsigned sam_field(const struct sam *sam, unsigned mask)
{
    return (sam->bits & mask) / (mask & -mask);
}

unsigned sam_ticks_per_cycle(const struct sam *sam);

/* Where in RAM a scan line of the picture starts. */
uint16_t sam_line_address(const struct sam *sam, int line);

void sam_state(struct sam *sam, struct state *state);
