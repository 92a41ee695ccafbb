#include "client/picture/drawing.h"

#include <math.h>
#include <stdlib.h>

#include "client/picture/image.h"
#include "client/picture/sixel.h"
#include "core/base/alloc.h"

enum {
    SGR_FOREGROUND = 38,
    SGR_BACKGROUND = 48,
    NO_COLOUR = -1,
    LEGIBLE_COLUMNS = 48,
    LARGEST_SIXEL = 1000, /* xterm cuts off what is wider or taller than this */
    MOST_ENLARGEMENT = 4,
};

/* The colour as the terminal is told it: 0xRRGGBB, or one of the 256. */
static long code_of(uint32_t colour, enum graphics_kind kind)
{
    return kind == GRAPHICS_24_BIT ? (long)colour : colour_nearest_of_256(colour);
}

static void set_colour(struct buffer *text, enum graphics_kind kind, int layer, long code,
                       long *present)
{
    if (code != *present && kind == GRAPHICS_24_BIT) {
        buffer_printf(text, "\033[%d;2;%ld;%ld;%ldm", layer, code >> 16, code >> 8 & 0xFF,
                      code & 0xFF);
    } else if (code != *present) {
        buffer_printf(text, "\033[%d;5;%ldm", layer, code);
    }
    *present = code;
}

/* Where both halves are alike it writes a space, which no font draws with a gap. */
static void append_half_blocks(const struct image *image, enum graphics_kind kind,
                               struct buffer *text)
{
    for (int y = 0; y < image->height; y += 2) {
        long foreground = NO_COLOUR;
        long background = NO_COLOUR;
        for (int x = 0; x < image->width; x++) {
            long upper = code_of(image_pixel(image, x, y), kind);
            long lower = code_of(image_pixel(image, x, y + 1), kind);
            set_colour(text, kind, SGR_BACKGROUND, upper, &background);
            if (lower != upper) {
                set_colour(text, kind, SGR_FOREGROUND, lower, &foreground);
            }
            buffer_append_text(text, lower == upper ? " " : "▄");
        }
        buffer_append_text(text, "\033[0m\n");
    }
}

/* The largest scale at which the image fits a room that is measured in the terminal's pixels. */
static double fit(const struct image *image, int width, int height, double legible_width)
{
    double legible = fmin(legible_width / image->width, 1);
    return fmin((double)width / image->width, fmax((double)height / image->height, legible));
}

static int scaled_size(int size, double scale)
{
    return MAX_OF((int)(size * scale + 1e-6), 1);
}

/* Most modes' pixels are two of the picture's each way, so half size shows each exactly once. */
static struct drawing draw_half_blocks(const struct image *image, enum graphics_kind kind,
                                       struct drawing_room room)
{
    double scale = fit(image, room.columns, 2 * room.rows, room.can_scroll ? LEGIBLE_COLUMNS : 0);
    bool is_small = scale >= 1 && image->height <= 2 * room.rows;
    scale = is_small ? 1 : fmin(scale, 0.5);
    struct drawing drawing = {.columns = scaled_size(image->width, scale),
                              .rows = (scaled_size(image->height, scale) + 1) / 2};
    struct image scaled = image_scale(image, drawing.columns, 2 * drawing.rows);
    append_half_blocks(&scaled, kind, &drawing.text);
    free(scaled.pixels);
    return drawing;
}

/* Steps of a half keep such pixels all the same size. */
static struct drawing draw_sixel(const struct image *image, struct terminal_graphics graphics,
                                 struct drawing_room room)
{
    int width = MIN_OF(room.columns * graphics.cell_width, LARGEST_SIXEL);
    int height = MIN_OF(room.rows * graphics.cell_height, LARGEST_SIXEL);
    double scale = fit(image, width, height - height % SIXEL_HEIGHT, 0);
    scale = scale >= 0.5 ? fmin(floor(2 * scale) / 2, MOST_ENLARGEMENT) : scale;
    struct image scaled =
        image_scale(image, scaled_size(image->width, scale), scaled_size(image->height, scale));
    struct drawing drawing = {.columns = (scaled.width - 1) / graphics.cell_width + 1,
                              .rows = (scaled.height - 1) / graphics.cell_height + 1,
                              .is_sixel = true};
    sixel_encode(&scaled, graphics.colours, &drawing.text);
    free(scaled.pixels);
    return drawing;
}

struct drawing drawing_of(const cJSON *picture, struct terminal_graphics graphics,
                          struct drawing_room room)
{
    struct image image;
    if (room.columns < 1 || room.rows < 1 || !image_from_json(&image, picture)) {
        return (struct drawing){0};
    }
    struct drawing drawing = graphics.kind == GRAPHICS_SIXEL
                                 ? draw_sixel(&image, graphics, room)
                                 : draw_half_blocks(&image, graphics.kind, room);
    free(image.pixels);
    return drawing;
}
