/* The terminal, through ncurses. Text may hold the style sequences that output.h writes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct box {
    int x, y, width, height;
};

bool paint_open(void);
void paint_close(void);

/* Measures the terminal again, and repaints all of it next time. */
void paint_resize(void);

/* Whether Ctrl-C and its like are bytes rather than signals. */
void paint_set_raw(bool on);

/* Starts a frame, and returns the whole screen. */
struct box paint_begin(void);

/* Ends it. A negative `x` hides the cursor. */
void paint_end(int x, int y);

void paint_clear(struct box box);

/* One line, up to a line feed, less its first `skip` columns. Returns where the next starts. */
const char *paint_line(struct box box, const char *text, int skip);

/* The columns that the first line of `text` takes. */
int paint_measure(const char *text);

/* A rule with a title along the top, and one down the left unless the box is at the edge. */
struct box paint_frame(struct box box, const char *title);

/* A line in reverse video, with text at each end. The right gives way. */
void paint_bar(struct box box, const char *left, const char *right);
