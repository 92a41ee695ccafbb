/* An image in true colour, which is made from the `picture` of a result and scaled for a terminal.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include <cJSON.h>

/* It ends with free(image.pixels). */
struct image {
    int width, height;
    uint32_t *pixels; /* 0xRRGGBB, row by row */
};

/* Each row is repeated `row_height` times. Returns false if the picture is malformed. */
bool image_from_json(struct image *image, const cJSON *picture);

/*
 * Returns the image at another size. Where several pixels become one, those that stand out from
 * their surroundings count for more, so that a thin line or a lone dot stays visible.
 */
struct image image_scale(const struct image *image, int width, int height);

static inline uint32_t image_pixel(const struct image *image, int x, int y)
{
    return image->pixels[(long)y * image->width + x];
}

/* Channel 0 is red, 1 is green and 2 is blue. */
static inline int colour_channel(uint32_t colour, int channel)
{
    return (int)(colour >> (16 - 8 * channel) & 0xFF);
}

/* The square of the distance between two colours. */
int colour_distance(uint32_t one, uint32_t other);

/* The nearest of the colours from 16 to 255 of a 256-colour terminal. */
int colour_nearest_of_256(uint32_t colour);
