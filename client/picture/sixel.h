/* Sixel, the format in which DEC's terminals and many later ones take bitmaps. */
#pragma once

#include "client/picture/image.h"
#include "core/base/buffer.h"

enum { SIXEL_HEIGHT = 6, SIXEL_MAX_COLOURS = 256 };

/* Appends the whole sequence. If the image has more than `most_colours`, it keeps the commonest. */
void sixel_encode(const struct image *image, int most_colours, struct buffer *text);
