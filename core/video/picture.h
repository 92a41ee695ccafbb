/* A finished picture, with a byte for each pixel and a table of colours. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { PICTURE_COLOURS = 256 };

/* Starts as {0}, may be drawn into any number of times, and ends with picture_free. */
struct picture {
    int width;
    int rows;
    int row_height;                    /* each row is shown this many times */
    uint8_t *pixels;                   /* row by row, from the top left */
    uint32_t colours[PICTURE_COLOURS]; /* 0xRRGGBB */
};

/* The pixels at each side of a picture, and the rows above and below, that show only its border. */
struct picture_border {
    int width, rows;
};

void picture_free(struct picture *picture);

/* Gives the picture a size. Its pixels are then undefined. */
void picture_resize(struct picture *picture, int width, int rows, int row_height);

void picture_remove_border(struct picture *picture, struct picture_border border);

static inline int picture_height(const struct picture *picture)
{
    return picture->rows * picture->row_height;
}

static inline uint8_t *picture_row(const struct picture *picture, int row)
{
    return picture->pixels + (long)row * picture->width;
}

/* The colour of a pixel; `y` is below picture_height. */
static inline uint32_t picture_colour_at(const struct picture *picture, int x, int y)
{
    return picture->colours[picture_row(picture, y / picture->row_height)[x]];
}

/* Whether two pictures have the same size and the same table of colours. */
bool picture_has_format_of(const struct picture *picture, const struct picture *other);

/* Whether a row differs between two pictures of one format. */
bool picture_row_differs(const struct picture *picture, const struct picture *other, int row);

bool picture_equals(const struct picture *picture, const struct picture *other);
void picture_copy(struct picture *copy, const struct picture *original);
