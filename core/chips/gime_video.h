/*
 * The GIME's picture on an RGB monitor: text of 32 to 80 columns, graphics of 2, 4 or 16 colours,
 * and its imitation of the VDG. A field is drawn whole, from the registers as they are now.
 */
#pragma once

#include "core/chips/gime.h"
#include "core/chips/sam.h"
#include "core/chips/screen.h"

/* What the picture is made from. */
struct gime_video {
    const struct gime *gime;
    const struct sam *sam;
    uint8_t vdg_mode; /* what was last written to $FF22 */
    const uint8_t *ram;
    uint32_t ram_size; /* a power of two */
};

void gime_draw(const struct gime_video *video, struct picture *picture);

/* False in a graphics mode. */
bool gime_read_text(const struct gime_video *video, struct text_screen *screen);
