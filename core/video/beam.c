#include "core/video/beam.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

const uint8_t beam_entries[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

struct beam *beam_create(const struct scanner *scanner, struct beam_memory memory,
                         bool keeps_sources)
{
    struct beam *beam = alloc_zeroed(1, sizeof *beam);
    beam->scanner = scanner;
    beam->chip = alloc_zeroed(1, scanner->size);
    beam->memory = memory;
    beam->dots = alloc_zeroed(BEAM_MAX_ROWS, sizeof *beam->dots);
    beam->sources = keeps_sources ? alloc_zeroed(BEAM_MAX_ROWS, sizeof *beam->sources) : NULL;
    return beam;
}

void beam_destroy(struct beam *beam)
{
    if (beam) {
        free(beam->sources);
        free(beam->dots);
        free(beam->chip);
        free(beam);
    }
}

void beam_restart(struct beam *beam, uint64_t time)
{
    beam->time = time;
    beam->reload_time = UINT64_MAX;
    beam->is_in_picture = false;
    beam->finished_fields = 0;
}

/* Returns true if the picture ends before this line, which has then yet to be started. */
static bool start_line(struct beam *beam)
{
    struct beam_position position = beam_position_at(&beam->timing, beam->time);
    /* A picture with no lines is finished as it starts, and must not start again. */
    if (position.line == beam->timing.reload_line && beam->time != beam->reload_time) {
        if (beam->is_in_picture) {
            return true;
        }
        beam->is_in_picture = true;
        beam->field = position.field;
        beam->reload_time = beam->time;
        beam->scanner->start_field(beam);
    }
    if (!beam->is_in_picture) {
        return false;
    }
    if (!beam->scanner->start_line(beam)) {
        return true;
    }
    if (beam->row == 0) {
        beam->first_line = position.line;
    }
    return false;
}

bool beam_advance(struct beam *beam, uint64_t time)
{
    uint32_t line_ticks = beam->timing.line_ticks;
    for (unsigned column = (unsigned)(beam->time % line_ticks); beam->time < time; column = 0) {
        if (column == 0 && start_line(beam)) {
            beam->is_in_picture = false;
            beam->finished_fields++;
            return true;
        }
        unsigned ticks = (unsigned)MIN_OF(line_ticks - column, time - beam->time);
        if (beam->is_in_picture) {
            beam->scanner->draw_to(beam, column + ticks);
        }
        beam->time += ticks;
    }
    return false;
}

bool beam_has_picture(const struct beam *beam)
{
    return beam->finished_fields >= (beam->window.is_interlaced ? 2U : 1U);
}

void beam_draw_still(struct beam *beam)
{
    beam_restart(beam, 0);
    for (beam->field = 0; !beam_has_picture(beam); beam->field++) {
        beam->scanner->start_field(beam);
        while (beam->scanner->start_line(beam)) {
            beam->scanner->draw_to(beam, INT_MAX);
        }
        beam->finished_fields++;
    }
}

void beam_paint(struct beam *beam, int width, uint8_t dot, const struct dot_source *source)
{
    memset(&beam->dots[beam->row][beam->x], dot, (size_t)width);
    for (int i = 0; beam->sources && i < width; i++) {
        struct dot_source *kept = &beam->sources[beam->row][beam->x + i];
        *kept = *source;
        kept->cycles = beam->cycles;
    }
    beam->x += width;
}

void beam_paint_border(struct beam *beam, int x, uint8_t dot)
{
    if (x > beam->x) {
        beam_paint(beam, x - beam->x, dot, &(struct dot_source){DOT_BORDER, .entry = DOT_NO_ENTRY});
    }
}

static void note_sources(struct beam *beam, const struct beam_byte *byte)
{
    unsigned mask = (1U << byte->depth) - 1;
    for (unsigned i = 0; i < byte->width; i++) {
        unsigned shift = 8 - byte->depth - i * 8 / byte->width / byte->depth * byte->depth;
        unsigned all_bits = byte->size == 2 ? UINT16_MAX : UINT8_MAX;
        beam->sources[beam->row][beam->x + (int)i] = (struct dot_source){
            .kind = (uint8_t)byte->kind,
            .size = byte->size,
            .bits = (uint16_t)(byte->kind == DOT_GRAPHICS ? mask << shift : all_bits),
            .address = byte->address,
            .entry = byte->palette ? byte->entries[byte->pattern >> shift & mask] : DOT_NO_ENTRY,
            .cycles = beam->cycles};
    }
}

void beam_paint_byte(struct beam *beam, const struct beam_byte *byte)
{
    if (beam->sources) {
        note_sources(beam, byte);
    }
    /* A copy, since the compiler must otherwise read the byte again after each dot is stored. */
    const struct beam_byte own = *byte;
    int pixel_width = MAX_OF(own.width * own.depth / 8, 1);
    int step = own.width * own.depth < 8 ? 2 * own.depth : own.depth;
    uint8_t *dots = &beam->dots[beam->row][beam->x];
    beam->x += own.width;
    for (int shift = 8 - own.depth; shift >= 0; shift -= step) {
        uint8_t entry = own.entries[own.pattern >> shift & ((1U << own.depth) - 1)];
        uint8_t dot = (own.palette ? own.palette[entry] % DOT_COLOURS : entry) | own.flags;
        int left = pixel_width;
        do {
            *dots++ = dot;
        } while (--left > 0);
    }
}
