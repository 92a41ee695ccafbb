/* Finds out how the terminal on standard output can show a picture. */
#pragma once

#include <stdbool.h>

enum graphics_kind { GRAPHICS_256_COLOURS, GRAPHICS_24_BIT, GRAPHICS_SIXEL };

struct terminal_graphics {
    enum graphics_kind kind;

    /* These are for sixel only. */
    int cell_width, cell_height; /* of a character, in pixels */
    int colours;
};

/* False if $DRAIG_PICTURES is `off`. */
bool terminal_graphics_are_wanted(void);

/*
 * Goes by $DRAIG_PICTURES, or else by the terminal. The first call may ask the terminal, and wait
 * for its answer. Keys that come meanwhile are kept as typeahead.
 */
struct terminal_graphics terminal_graphics(void);
