/*
 * The modes of the VDG, the GIME and the Dragon 128, in which any memory can be drawn.
 *
 * A screen is a grid of cells. A cell is a byte of graphics, a character with any attributes, or on
 * the Dragon 128 a stack of eight words.
 */
#pragma once

#include "core/video/beam.h"

enum video_chip { CHIP_VDG, CHIP_GIME, CHIP_DRAGON128 };

/* As users read them, by enum video_chip. */
extern const char *const video_chip_names[];

struct graphics_mode {
    const char *name;
    const char *summary;
    enum video_chip chip;

    /* The VDG's pins and the SAM's V bits, the GIME's VMODE and VRES, or the Dragon 128's control.
     */
    uint8_t settings[2];

    uint8_t columns, rows; /* the cells of a whole screen */
    uint8_t cell_bytes;
    uint8_t cell_rows; /* of a picture */
    uint8_t depth;     /* the bits in a pixel; 0 for characters and semigraphics */
};

/* The list ends with a NULL name. */
extern const struct graphics_mode graphics_modes[];

/* Returns the mode of that name, or NULL. BASIC's names, such as pmode4, are taken too. */
const struct graphics_mode *graphics_mode_named(const char *name);

/* The width of a cell, in pixels of a picture. */
int graphics_mode_cell_width(const struct graphics_mode *mode);

/* The bytes by which each row of a picture within one cell follows the row above; usually 0. */
static inline int graphics_mode_cell_stride(const struct graphics_mode *mode)
{
    return mode->chip == CHIP_DRAGON128 && mode->depth ? 2 : 0;
}

/* The memory that a whole screen takes. */
static inline struct screen_extent graphics_mode_screen(const struct graphics_mode *mode,
                                                        uint32_t address)
{
    unsigned row_bytes = (unsigned)mode->columns * mode->cell_bytes;
    return (struct screen_extent){address, row_bytes, row_bytes, mode->rows};
}
