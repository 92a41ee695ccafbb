/*
 * A picture as the text that makes a terminal show it: either sixel, or lines of half blocks, in
 * which each character is two pixels, one above the other.
 */
#pragma once

#include <cJSON.h>

#include "client/picture/terminal_graphics.h"
#include "core/base/buffer.h"

/* It ends with buffer_free of its text. */
struct drawing {
    struct buffer text; /* each line of half blocks sets its own colours, and ends with \n */
    int columns, rows;  /* the characters that it covers; 0 if the picture was malformed */
    bool is_sixel;
};

struct drawing_room {
    int columns, rows;
    bool can_scroll; /* a tall, narrow picture may take more rows rather than become illegible */
};

/* Draws the `picture` of a result in the room, keeping its proportions. */
struct drawing drawing_of(const cJSON *picture, struct terminal_graphics graphics,
                          struct drawing_room room);
