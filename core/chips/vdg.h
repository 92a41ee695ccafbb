/*
 * The picture of the MC6847 video display generator, wired as in the Dragon and the CoCo: data
 * bit 7 selects semigraphics, bit 6 inverts text, and GM0 is also the INT/EXT pin.
 *
 * The chip has no registers. It turns a field's bytes and its mode pins into text, semigraphics or
 * one of eight graphics modes. Semigraphics 8, 12 and 24 are text mode fed with a graphics mode's
 * addresses. Its timing is in raster.h.
 */
#pragma once

#include "core/chips/screen.h"

enum { VDG_LINES = 192, VDG_LINE_BYTES = 32, VDG_COLOURS = 16 };

/* The mode pins, where the second PIA's port B has them. */
enum { VDG_CSS = 0x08, VDG_GM0 = 0x10, VDG_GM1 = 0x20, VDG_GM2 = 0x40, VDG_GRAPHICS = 0x80 };

/* Colours are in the order of the GIME's palette. Each pair is the dark one, then the bright. */
enum {
    VDG_GREEN, /* then yellow, blue and red; buff, cyan, magenta and orange */
    VDG_BLACK = 8,
    VDG_TWO_COLOUR_PAIRS = 8,
    VDG_TEXT_PAIRS = 12,
};

extern const uint32_t vdg_colours[VDG_COLOURS];

/* All that decides one field. */
struct vdg_field {
    uint8_t mode;
    bool is_gime; /* its imitation: GM0 gives lower case, not semigraphics 6; GM1 inverts text */
    uint32_t colours[VDG_COLOURS];
    uint8_t bytes[VDG_LINES][VDG_LINE_BYTES];
};

void vdg_draw(const struct vdg_field *field, struct picture *picture);

/*
 * False in a graphics mode. Inverted letters read as lower case, which is what BASIC and OS-9 mean
 * by them, and semigraphics as block characters.
 */
bool vdg_read_text(const struct vdg_field *field, struct text_screen *screen);
