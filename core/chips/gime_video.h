/*
 * The picture of the CoCo 3's GIME: text of 32 to 80 columns, graphics of 2, 4 or 16 colours, and
 * its imitation of the VDG and the SAM. It is 720 by 480 pixels with the border, or 640 by 480 if
 * the whole field imitates the VDG.
 *
 *   taken at field sync         the lines in the field
 *   taken as blanking ends      the vertical offset
 *   taken at the first row      the vertical scroll
 *   taken as each line starts   the horizontal offset, the width, and the lines and bytes in a row
 *   shown at once               the mode, the palette and the border
 *
 * Not modelled: the shapes of the letters (see font.h); a field length that changes within the
 *               field; the effect of the scroll register on the VDG's text.
 * Data sheet:   there is none. Tandy's Color Computer 3 Service Manual lists the registers. The
 *               times are those of a 1987 chip, as XRoar's author measured them.
 */
#pragma once

#include "core/chips/gime.h"
#include "core/chips/sam.h"
#include "core/chips/screen.h"
#include "core/video/beam.h"

/* What the picture is made from. */
struct gime_video_inputs {
    uint8_t registers[GIME_REGISTERS];
    uint8_t palette[16];
    bool blink;
    struct sam sam;
    uint8_t vdg_mode;      /* what was last written to $FF22 */
    uint32_t address_mask; /* of physical addresses, which is wider with a memory board */
};

struct gime_video {
    struct gime_video_inputs inputs; /* the owner keeps these up to date */

    /* The rest is the scanner's own. */
    int line; /* from field sync */
    int top_line, active_lines;
    uint32_t row_address;
    unsigned row_line;

    bool is_line_set_up;
    int left, right; /* of the area inside the border */
    unsigned stride;
    uint8_t offset; /* of the next byte in the row; it wraps, as in the chip */
    bool is_field_native;
};

extern const struct scanner gime_video_scanner;

static inline enum beam_burst gime_video_burst(uint8_t vmode)
{
    return vmode & VMODE_MOCH ? BURST_NONE : vmode & VMODE_BPI ? BURST_INVERTED : BURST_NORMAL;
}

struct screen_extent gime_video_extent(const struct gime_video_inputs *inputs);

/* False in a graphics mode. The colours are those of an RGB monitor. */
bool gime_video_read_text(const struct gime_video_inputs *inputs, const struct beam_memory *memory,
                          struct text_screen *screen);
