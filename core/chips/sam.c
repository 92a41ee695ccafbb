#include "core/chips/sam.h"

/*
 * With R0 each cycle is fast or slow by its address. Clock rates hold between instructions here,
 * so this is the average for code in ROM that works on data in RAM.
 */
enum { ADDRESS_DEPENDENT_TICKS = 12 };

uint16_t sam_write(struct sam *sam, uint16_t address)
{
    uint16_t bit = 1 << (address >> 1 & 15);
    uint16_t changed = (sam->bits & bit) ^ (address & 1 ? bit : 0);
    sam->bits ^= changed;
    return changed;
}

unsigned sam_ticks_per_cycle(const struct sam *sam)
{
    if (sam->bits & SAM_R1) {
        return SAM_FAST_TICKS;
    }
    return sam->bits & SAM_R0 ? ADDRESS_DEPENDENT_TICKS : SAM_SLOW_TICKS;
}

uint16_t sam_line_address(const struct sam *sam, int line)
{
    static const struct {
        uint8_t bytes_per_row;
        uint8_t lines_per_row;
    } modes[] = {{32, 12}, {16, 3}, {32, 3}, {16, 2}, {32, 2}, {16, 1}, {32, 1}, {32, 1}};
    unsigned mode = sam_field(sam, SAM_V);
    return sam_field(sam, SAM_F) * 512 +
           line / modes[mode].lines_per_row * modes[mode].bytes_per_row;
}

void sam_state(struct sam *sam, struct state *state)
{
    STATE(state, "bits", &sam->bits);
}
