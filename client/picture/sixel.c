#include "client/picture/sixel.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

/* Colours that agree in the top four bits of each channel share a bin, and so a register. */
enum { BINS = 1 << 12, EMPTY_SIXEL = '?', SHORTEST_REPEAT = 4 };

struct bin {
    uint32_t count;
    uint32_t colour; /* the one that most of its pixels have, if there is such a colour */
    uint32_t lead;   /* of that colour over the others, in Boyer and Moore's majority vote */
};

struct registers {
    uint32_t colours[SIXEL_MAX_COLOURS];
    int count;
    uint8_t of_bin[BINS];
};

static unsigned bin_of(uint32_t colour)
{
    return (colour >> 12 & 0xF00) | (colour >> 8 & 0xF0) | (colour >> 4 & 0xF);
}

static int compare_counts(const void *left, const void *right)
{
    uint32_t one = ((const struct bin *)left)->count;
    uint32_t other = ((const struct bin *)right)->count;
    return (one < other) - (one > other);
}

static uint8_t nearest_register(const struct registers *registers, uint32_t colour)
{
    int nearest = 0;
    int least = INT_MAX;
    for (int i = 0; i < registers->count; i++) {
        int distance = colour_distance(colour, registers->colours[i]);
        nearest = distance < least ? i : nearest;
        least = MIN_OF(distance, least);
    }
    return (uint8_t)nearest;
}

static void choose_registers(const struct image *image, int most, struct registers *registers)
{
    struct bin *bins = alloc_zeroed(BINS, sizeof *bins);
    for (long i = 0; i < (long)image->width * image->height; i++) {
        struct bin *bin = &bins[bin_of(image->pixels[i])];
        bin->count++;
        bin->colour = bin->lead ? bin->colour : image->pixels[i];
        bin->lead = bin->colour == image->pixels[i] ? bin->lead + 1 : bin->lead - 1;
    }
    qsort(bins, BINS, sizeof *bins, compare_counts);
    for (int i = 0; i < BINS && bins[i].count; i++) {
        if (i < most) {
            registers->colours[registers->count++] = bins[i].colour;
        }
        registers->of_bin[bin_of(bins[i].colour)] = nearest_register(registers, bins[i].colour);
    }
    free(bins);
}

/* Appends one colour's sixels in a band, without the empty ones at the end. */
static void append_sixels(const uint8_t *sixels, int width, struct buffer *text)
{
    for (int x = 0; x < width;) {
        int first = x;
        while (x < width && sixels[x] == sixels[first]) {
            x++;
        }
        if (x == width && !sixels[first]) {
            return;
        }
        int count = x - first;
        if (count >= SHORTEST_REPEAT) {
            buffer_printf(text, "!%d", count);
            count = 1;
        }
        memset(buffer_extend(text, (size_t)count), EMPTY_SIXEL + sixels[first], (size_t)count);
    }
}

/* A band is six rows, which are drawn once for each colour. `sixels` has a row for each register.
 */
static void append_band(const struct image *image, int top, const struct registers *registers,
                        uint8_t *sixels, struct buffer *text)
{
    size_t width = (size_t)image->width;
    bool is_used[SIXEL_MAX_COLOURS] = {false};
    for (int y = top; y < MIN_OF(top + SIXEL_HEIGHT, image->height); y++) {
        for (int x = 0; x < image->width; x++) {
            uint8_t number = registers->of_bin[bin_of(image_pixel(image, x, y))];
            sixels[number * width + (size_t)x] |= 1 << (y - top);
            is_used[number] = true;
        }
    }
    for (int number = 0; number < registers->count; number++) {
        if (is_used[number]) {
            uint8_t *row = sixels + (size_t)number * width;
            buffer_printf(text, "#%d", number);
            append_sixels(row, image->width, text);
            buffer_append_byte(text, '$');
            memset(row, 0, width);
        }
    }
}

void sixel_encode(const struct image *image, int most_colours, struct buffer *text)
{
    struct registers registers = {0};
    choose_registers(image, MIN_OF(most_colours, SIXEL_MAX_COLOURS), &registers);

    /* The pixels are square, and those that are not drawn are left as they were. */
    buffer_printf(text, "\033P0;1q\"1;1;%d;%d", image->width, image->height);
    for (int number = 0; number < registers.count; number++) {
        buffer_printf(text, "#%d;2", number);
        for (int channel = 0; channel < 3; channel++) {
            int level = colour_channel(registers.colours[number], channel);
            buffer_printf(text, ";%d", (level * 100 + 127) / 255);
        }
    }
    uint8_t *sixels = alloc_zeroed((size_t)registers.count, (size_t)image->width);
    for (int top = 0; top < image->height; top += SIXEL_HEIGHT) {
        buffer_append_text(text, top ? "-" : "");
        append_band(image, top, &registers, sixels, text);
    }
    free(sixels);
    buffer_append_text(text, "\033\\");
}
