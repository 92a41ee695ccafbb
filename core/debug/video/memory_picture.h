/*
 * Draws any memory as a screen of any size would show it, in any mode of any video chip.
 *
 * The chips' own scanners do the drawing, one screenful at a time, so the result always agrees with
 * the machine's picture. Its pixels are the same size as that picture's, and it has no border.
 */
#pragma once

#include "core/debug/space.h"
#include "core/debug/video/screen_setup.h"

enum { MEMORY_PICTURE_MAX_PIXELS = 1 << 21 };

/* Replaces the first values of the palette, which are then read as the mode's chip reads them. */
void memory_picture_set_palette(struct screen_setup *setup, const uint8_t *values, size_t count);

/*
 * Draws `setup->extent` of a space, and appends the bytes that are shown to `bytes`. An unmapped
 * byte is drawn in grey, and is given as 0. It fails if the picture would be too large, or if a
 * row is not a whole number of cells.
 */
bool memory_picture_draw(struct session *session, const struct space *space,
                         const struct screen_setup *setup, struct monitor monitor,
                         struct picture *picture, struct buffer *bytes, struct error *error);
