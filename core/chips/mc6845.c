#include "core/chips/mc6845.h"

#include "core/base/alloc.h"
#include "core/base/bytes.h"

enum {
    ADDRESS_MASK = 0x3FFF,
    INDEX_MASK = 0x1F,
    RASTER_MASK = 0x1F,
    INTERLACE_SYNC_AND_VIDEO = 0x03,
    CURSOR_MODE_SHIFT = 5,
    /* A chip that nobody has set up would make a field of every character. */
    SHORTEST_FIELD_MICROSECONDS = 4000,
};

enum cursor_mode { CURSOR_STEADY, CURSOR_OFF, CURSOR_16_FIELDS, CURSOR_32_FIELDS };

uint32_t mc6845_line_ticks(const struct mc6845 *crtc)
{
    return (crtc->registers[MC6845_HORIZONTAL_TOTAL] + 1U) * crtc->clock_ticks;
}

bool mc6845_is_interlaced(const struct mc6845 *crtc)
{
    return (crtc->registers[MC6845_INTERLACE] & INTERLACE_SYNC_AND_VIDEO) ==
           INTERLACE_SYNC_AND_VIDEO;
}

unsigned mc6845_rasters(const struct mc6845 *crtc)
{
    return crtc->registers[MC6845_MAXIMUM_RASTER] + (mc6845_is_interlaced(crtc) ? 2U : 1U);
}

static uint64_t field_ticks(const struct mc6845 *crtc)
{
    const uint8_t *registers = crtc->registers;
    unsigned half_lines = (registers[MC6845_VERTICAL_TOTAL] + 1U) * mc6845_rasters(crtc) *
                          (mc6845_is_interlaced(crtc) ? 1 : 2);
    half_lines += 2U * registers[MC6845_VERTICAL_ADJUST] + (registers[MC6845_INTERLACE] & 1);
    return MAX_OF((uint64_t)half_lines * mc6845_line_ticks(crtc) / 2,
                  scheduler_microseconds(crtc->scheduler, SHORTEST_FIELD_MICROSECONDS));
}

static void on_edge(void *context, uint64_t time)
{
    struct mc6845 *crtc = context;
    unsigned lines = crtc->registers[MC6845_SYNC_WIDTH] >> 4;
    uint64_t field = field_ticks(crtc);
    uint64_t pulse = MIN_OF((uint64_t)(lines ? lines : 16) * mc6845_line_ticks(crtc), field / 2);
    crtc->vsync = !crtc->vsync;
    crtc->fields += crtc->vsync;
    scheduler_at(crtc->scheduler, &crtc->edge, time + (crtc->vsync ? pulse : field - pulse));
    crtc->vsync_changed(crtc->context);
}

void mc6845_init(struct mc6845 *crtc, struct scheduler *scheduler, uint8_t clock_ticks,
                 void (*vsync_changed)(void *context), void *context)
{
    *crtc = (struct mc6845){scheduler, vsync_changed, context, .clock_ticks = clock_ticks};
    scheduler_add(scheduler, &crtc->edge, on_edge, crtc);
    scheduler_at(scheduler, &crtc->edge, scheduler_now(scheduler) + field_ticks(crtc));
}

uint8_t mc6845_read(const struct mc6845 *crtc, unsigned address)
{
    bool readable = crtc->index >= MC6845_START_HIGH && crtc->index < MC6845_REGISTERS;
    return address & 1 && readable ? crtc->registers[crtc->index] : 0;
}

static const uint8_t register_masks[MC6845_REGISTERS] = {
    0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0x1F, 0x7F, 0x7F, 0xF3,
    0x1F, 0x7F, 0x1F, 0x3F, 0xFF, 0x3F, 0xFF, 0x3F, 0xFF,
};

void mc6845_write(struct mc6845 *crtc, unsigned address, uint8_t value)
{
    if (!(address & 1)) {
        crtc->index = value & INDEX_MASK;
    } else if (crtc->index < MC6845_PEN_HIGH) {
        crtc->registers[crtc->index] = value & register_masks[crtc->index];
    }
}

uint16_t mc6845_address(const struct mc6845 *crtc, unsigned column, unsigned row)
{
    unsigned start = get_be16(crtc->registers + MC6845_START_HIGH);
    return (start + row * crtc->registers[MC6845_HORIZONTAL_DISPLAYED] + column) & ADDRESS_MASK;
}

bool mc6845_shows_cursor(const struct mc6845 *crtc, uint16_t address, unsigned raster)
{
    const uint8_t *registers = crtc->registers;
    unsigned mode = registers[MC6845_CURSOR_START] >> CURSOR_MODE_SHIFT;
    bool lit = mode == CURSOR_STEADY || (mode == CURSOR_16_FIELDS && crtc->fields & 8) ||
               (mode == CURSOR_32_FIELDS && crtc->fields & 16);
    return lit && address == get_be16(registers + MC6845_CURSOR_HIGH) &&
           raster >= (registers[MC6845_CURSOR_START] & RASTER_MASK) &&
           raster <= registers[MC6845_CURSOR_END];
}

void mc6845_strobe_pen(struct mc6845 *crtc, uint16_t address)
{
    put_be16(crtc->registers + MC6845_PEN_HIGH, address & ADDRESS_MASK);
}

void mc6845_state(struct mc6845 *crtc, struct state *state)
{
    STATE(state, "clock_ticks", &crtc->clock_ticks);
    if (!state_require(state, crtc->clock_ticks > 0, "clock_ticks")) {
        crtc->clock_ticks = 1;
    }
    STATE(state, "index", &crtc->index);
    state_bytes(state, "registers", crtc->registers, sizeof crtc->registers);
    for (size_t i = 0; state->loading && i < MC6845_REGISTERS; i++) {
        crtc->registers[i] &= register_masks[i];
    }
    STATE(state, "vsync", &crtc->vsync);
    STATE(state, "fields", &crtc->fields);
    scheduler_event_state(crtc->scheduler, &crtc->edge, "edge", state);
}
