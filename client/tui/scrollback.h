/* The latest lines of output. It starts as {0}. */
#pragma once

#include "client/tui/paint.h"

enum { SCROLLBACK_LINES = 2000 };

struct scrollback {
    char *lines[SCROLLBACK_LINES];
    size_t added; /* ever */
    int scrolled; /* rows back from the end */
};

void scrollback_free(struct scrollback *scrollback);
void scrollback_add(struct scrollback *scrollback, const char *text);

/* The rows that the lines from number `first` on take, when wrapped. */
int scrollback_rows(const struct scrollback *scrollback, size_t first, int width);

/* Fills the box from the bottom, and brings `scrolled` within range. */
void scrollback_paint(struct scrollback *scrollback, struct box box);
