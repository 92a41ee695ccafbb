#include "core/video/picture.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

static size_t count_pixels(const struct picture *picture)
{
    return (size_t)picture->width * (size_t)picture->rows;
}

void picture_free(struct picture *picture)
{
    free(picture->pixels);
    *picture = (struct picture){0};
}

void picture_resize(struct picture *picture, int width, int rows, int row_height)
{
    picture->width = width;
    picture->rows = rows;
    picture->row_height = row_height;
    picture->pixels = alloc_resize(picture->pixels, count_pixels(picture), 1);
}

void picture_remove_border(struct picture *picture, struct picture_border border)
{
    const struct picture whole = *picture;
    picture->width -= 2 * border.width;
    picture->rows -= 2 * border.rows;
    for (int row = 0; row < picture->rows; row++) {
        memmove(picture_row(picture, row), picture_row(&whole, border.rows + row) + border.width,
                (size_t)picture->width);
    }
}

bool picture_has_format_of(const struct picture *picture, const struct picture *other)
{
    return picture->width == other->width && picture->rows == other->rows &&
           picture->row_height == other->row_height &&
           memcmp(picture->colours, other->colours, sizeof picture->colours) == 0;
}

bool picture_row_differs(const struct picture *picture, const struct picture *other, int row)
{
    return memcmp(picture_row(picture, row), picture_row(other, row), (size_t)picture->width) != 0;
}

bool picture_equals(const struct picture *picture, const struct picture *other)
{
    return picture_has_format_of(picture, other) &&
           memcmp(picture->pixels, other->pixels, count_pixels(picture)) == 0;
}

void picture_copy(struct picture *copy, const struct picture *original)
{
    picture_resize(copy, original->width, original->rows, original->row_height);
    memcpy(copy->pixels, original->pixels, count_pixels(original));
    memcpy(copy->colours, original->colours, sizeof copy->colours);
}
