/* Pictures as PNG files. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/error.h"

/* Appends the file for `width` by `height` pixels, each 0xRRGGBB, row by row. */
bool png_encode(const uint32_t *pixels, int width, int height, struct buffer *file,
                struct error *error);
