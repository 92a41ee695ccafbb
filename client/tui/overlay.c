#include "client/tui/overlay.h"

#include <stdio.h>
#include <string.h>

#include <curses.h>

/* It is not a space, so curses never clears it along with the rest of a line. */
#define PLACEHOLDER ('.' | A_INVIS)

struct overlay {
    struct drawing drawing;
    int x, y;
};

/* Like the screens of curses, these last as long as the program. */
static struct overlay wanted, shown;

static void drop(struct overlay *overlay)
{
    buffer_free(&overlay->drawing.text);
    *overlay = (struct overlay){0};
}

void overlay_place(struct drawing drawing, int x, int y)
{
    drop(&wanted);
    wanted = (struct overlay){drawing, x, y};
    attrset(A_NORMAL);
    for (int row = 0; row < drawing.rows; row++) {
        mvhline(y + row, x, PLACEHOLDER, drawing.columns);
    }
}

void overlay_forget(void)
{
    drop(&shown);
}

/* A long answer covers the panes from below. A picture in sixel cannot be cut short. */
static void leave_out_covered_rows(struct overlay *overlay)
{
    int y = getcury(stdscr);
    int x = getcurx(stdscr);
    int rows = 0;
    while (rows < overlay->drawing.rows && mvinch(overlay->y + rows, overlay->x) == PLACEHOLDER) {
        rows++;
    }
    if (overlay->drawing.is_sixel && rows < overlay->drawing.rows) {
        for (int row = 0; row < rows; row++) {
            mvhline(overlay->y + row, overlay->x, ' ', overlay->drawing.columns);
        }
        drop(overlay);
    } else {
        overlay->drawing.rows = rows;
    }
    move(y, x);
}

static bool is_in_same_place(const struct overlay *one, const struct overlay *other)
{
    return one->x == other->x && one->y == other->y &&
           one->drawing.columns == other->drawing.columns &&
           one->drawing.rows == other->drawing.rows;
}

/* A picture in sixel counts as one line. Curses must find the cursor and its style as they were. */
static void write_changed_lines(void)
{
    const char *line = buffer_text(&wanted.drawing.text);
    const char *old = buffer_text(&shown.drawing.text);
    for (int row = 0; row < wanted.drawing.rows && *line; row++) {
        size_t length = strcspn(line, "\n");
        size_t old_length = strcspn(old, "\n");
        if (length != old_length || memcmp(line, old, length) != 0) {
            printf("\0337\033[0m\033[%d;%dH%.*s\0338", wanted.y + row + 1, wanted.x + 1,
                   (int)length, line);
        }
        line += length + (line[length] == '\n');
        old += old_length + (old[old_length] == '\n');
    }
    fflush(stdout);
}

void overlay_refresh(void)
{
    leave_out_covered_rows(&wanted);
    if (!is_in_same_place(&wanted, &shown)) {
        /* Some terminals keep a bitmap when text is written over it. */
        if (shown.drawing.is_sixel) {
            clearok(curscr, true);
        }
        drop(&shown);
    }
    refresh();
    write_changed_lines();
    drop(&shown);
    shown = wanted;
    wanted = (struct overlay){0};
}
