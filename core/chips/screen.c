#include "core/chips/screen.h"

#include <stdlib.h>

#include "core/base/alloc.h"

void text_cell_append(const struct text_cell *cell, struct buffer *text)
{
    static const uint8_t lead_bytes[] = {0x00, 0xC0, 0xE0, 0xF0};
    uint32_t code = cell->code_point;
    int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_append_byte(text, lead_bytes[trailing] | code >> 6 * trailing);
    while (trailing-- > 0) {
        buffer_append_byte(text, 0x80 | (code >> 6 * trailing & 0x3F));
    }
}

void text_screen_append_row(const struct text_screen *screen, int row, struct buffer *text)
{
    const struct text_cell *cells = screen->cells[row];
    int length = screen->columns;
    while (length > 0 && cells[length - 1].code_point == ' ') {
        length--;
    }
    for (int column = 0; column < length; column++) {
        text_cell_append(&cells[column], text);
    }
}

void text_screen_append(const struct text_screen *screen, struct buffer *text)
{
    for (int row = 0; row < screen->rows; row++) {
        text_screen_append_row(screen, row, text);
        buffer_append_byte(text, '\n');
    }
}

void picture_init(struct picture *picture, int width, int height, uint32_t colour)
{
    picture->width = width;
    picture->height = height;
    picture->pixels = alloc_zeroed((size_t)width * height, sizeof *picture->pixels);
    picture_fill(picture, 0, 0, width, height, colour);
}

void picture_free(struct picture *picture)
{
    free(picture->pixels);
    *picture = (struct picture){0};
}

void picture_fill(struct picture *picture, int x, int y, int width, int height, uint32_t colour)
{
    int right = MIN_OF(x + width, picture->width);
    int bottom = MIN_OF(y + height, picture->height);
    for (int row = MAX_OF(y, 0); row < bottom; row++) {
        for (int column = MAX_OF(x, 0); column < right; column++) {
            picture->pixels[row * picture->width + column] = colour;
        }
    }
}

void beam_paint(struct beam *beam, uint8_t byte, int depth, const uint32_t *colours)
{
    for (int shift = 8 - depth; shift >= 0; shift -= depth) {
        uint32_t colour = colours[byte >> shift & ((1 << depth) - 1)];
        picture_fill(beam->picture, beam->x, beam->y, beam->dot_width, beam->dot_height, colour);
        beam->x += beam->dot_width;
    }
}
