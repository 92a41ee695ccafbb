/* What a video chip shows, as characters or as pixels. Colours are 0xRRGGBB. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/base/buffer.h"

enum { TEXT_MAX_COLUMNS = 80, TEXT_MAX_ROWS = 32 };

struct text_cell {
    uint32_t code_point; /* Unicode; never a control character */
    uint32_t foreground;
    uint32_t background;
    bool underline;
    bool blink;
};

struct text_screen {
    int columns;
    int rows;
    struct text_cell cells[TEXT_MAX_ROWS][TEXT_MAX_COLUMNS];
};

/* Appends a cell's character as UTF-8. */
void text_cell_append(const struct text_cell *cell, struct buffer *text);

/* Appends one row as UTF-8, without the spaces at its end and with no line feed. */
void text_screen_append_row(const struct text_screen *screen, int row, struct buffer *text);

/* Appends every row, each followed by a line feed. */
void text_screen_append(const struct text_screen *screen, struct buffer *text);

/* Whoever draws a picture calls picture_init; whoever asked for it calls picture_free. */
struct picture {
    int width;
    int height;
    uint32_t *pixels; /* row by row, from the top left */
};

void picture_init(struct picture *picture, int width, int height, uint32_t colour);
void picture_free(struct picture *picture);

/* Paints a rectangle, less any part that lies outside the picture. */
void picture_fill(struct picture *picture, int x, int y, int width, int height, uint32_t colour);

/* The place of the next dot on a scan line, and the size of a dot in pixels. */
struct beam {
    struct picture *picture;
    int x, y;
    int dot_width, dot_height;
};

/* Paints the dots of a byte, leftmost in the top bits, each `depth` bits indexing `colours`. */
void beam_paint(struct beam *beam, uint8_t byte, int depth, const uint32_t *colours);
