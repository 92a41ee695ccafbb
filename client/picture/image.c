#include "client/picture/image.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/hex.h"
#include "protocol/json.h"

enum { CHANNELS = 3, PICTURE_COLOURS = 256, MOST_PIXELS = 1 << 23 };

static struct image image_of_size(int width, int height)
{
    return (struct image){width, height,
                          alloc_zeroed((size_t)width * (size_t)height, sizeof(uint32_t))};
}

static bool is_in_range(long long size)
{
    return size > 0 && size <= MOST_PIXELS;
}

bool image_from_json(struct image *image, const cJSON *picture)
{
    long long width = field_integer(picture, "width");
    long long rows = field_integer(picture, "rows");
    long long row_height = field_integer(picture, "row_height");
    const char *hex = field_text(picture, "pixels");
    if (!is_in_range(width) || !is_in_range(rows) || !is_in_range(row_height) ||
        !is_in_range(width * rows) || !is_in_range(width * rows * row_height) ||
        strlen(hex) != (size_t)(2 * width * rows)) {
        return false;
    }
    uint32_t colours[PICTURE_COLOURS] = {0};
    size_t count = 0;
    const cJSON *colour;
    cJSON_ArrayForEach (colour, field_get(picture, "colours")) {
        colours[count++ % PICTURE_COLOURS] = (uint32_t)field_integer(colour, ".") & 0xFFFFFF;
    }
    *image = image_of_size((int)width, (int)(rows * row_height));
    uint8_t *row = alloc_zeroed((size_t)width, 1);
    uint32_t *pixel = image->pixels;
    for (long long y = 0; y < image->height; y++) {
        if (y % row_height == 0) {
            hex_decode(row, hex + 2 * width * (y / row_height), (size_t)width);
        }
        for (long long x = 0; x < width; x++) {
            *pixel++ = colours[row[x]];
        }
    }
    free(row);
    return true;
}

/* Colours. */

int colour_distance(uint32_t one, uint32_t other)
{
    int sum = 0;
    for (int channel = 0; channel < CHANNELS; channel++) {
        int difference = colour_channel(one, channel) - colour_channel(other, channel);
        sum += difference * difference;
    }
    return sum;
}

/* These terminals have a cube of six levels of each channel, and then 24 greys. */
int colour_nearest_of_256(uint32_t colour)
{
    enum { FIRST_OF_CUBE = 16, FIRST_GREY = 232, GREYS = 24 };
    int cube = 0;
    int total = 0;
    uint32_t cube_colour = 0;
    for (int channel = 0; channel < CHANNELS; channel++) {
        int value = colour_channel(colour, channel);
        int level = value < 48 ? 0 : value < 115 ? 1 : (value - 35) / 40;
        cube = cube * 6 + level;
        cube_colour = cube_colour << 8 | (uint32_t)(level ? 55 + 40 * level : 0);
        total += value;
    }
    int grey = MIN_OF((total / CHANNELS - 3) / 10, GREYS - 1);
    uint32_t grey_colour = 0x010101U * (uint32_t)(8 + 10 * grey);
    return colour_distance(colour, grey_colour) < colour_distance(colour, cube_colour)
               ? FIRST_GREY + grey
               : FIRST_OF_CUBE + cube;
}

/* Scaling. */

struct mixture {
    float sums[CHANNELS];
    float weight;
};

static void mix_in(struct mixture *mixture, uint32_t colour, float weight)
{
    for (int channel = 0; channel < CHANNELS; channel++) {
        mixture->sums[channel] += weight * (float)colour_channel(colour, channel);
    }
    mixture->weight += weight;
}

static uint32_t colour_of(const struct mixture *mixture)
{
    uint32_t colour = 0;
    for (int channel = 0; channel < CHANNELS; channel++) {
        colour = colour << 8 | (uint32_t)lroundf(mixture->sums[channel] / mixture->weight);
    }
    return colour;
}

/* The pixels of a row or column that one scaled pixel covers; there is at least one. */
struct span {
    int first, end;
};

static struct span span_of(int scaled, int scaled_size, int size)
{
    int first = (int)((long long)scaled * size / scaled_size);
    int end = (int)((scaled + 1LL) * size / scaled_size);
    return (struct span){first, MAX_OF(end, first + 1)};
}

/* Mixes a rectangle. With `surroundings`, a pixel weighs as much as it differs from that colour. */
static uint32_t mix(const struct image *image, struct span columns, struct span rows,
                    const uint32_t *surroundings)
{
    struct mixture mixture = {0};
    for (int y = rows.first; y < rows.end; y++) {
        for (int x = columns.first; x < columns.end; x++) {
            uint32_t colour = image_pixel(image, x, y);
            float difference =
                surroundings ? sqrtf((float)colour_distance(colour, *surroundings)) : 0;
            mix_in(&mixture, colour, 1 + difference);
        }
    }
    return colour_of(&mixture);
}

static struct span around(int place, int size)
{
    return (struct span){MAX_OF(place - 1, 0), MIN_OF(place + 2, size)};
}

/* Without `plain`, which is the same scaling done already, every pixel has the same weight. */
static struct image scale(const struct image *image, int width, int height,
                          const struct image *plain)
{
    struct image scaled = image_of_size(width, height);
    uint32_t *pixel = scaled.pixels;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            uint32_t surroundings =
                plain ? mix(plain, around(x, width), around(y, height), NULL) : 0;
            *pixel++ = mix(image, span_of(x, width, image->width),
                           span_of(y, height, image->height), plain ? &surroundings : NULL);
        }
    }
    return scaled;
}

struct image image_scale(const struct image *image, int width, int height)
{
    struct image plain = scale(image, width, height, NULL);
    if (width >= image->width && height >= image->height) {
        return plain;
    }
    struct image scaled = scale(image, width, height, &plain);
    free(plain.pixels);
    return scaled;
}
