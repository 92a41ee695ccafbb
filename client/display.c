#include "client/display.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "client/picture/drawing.h"
#include "core/base/alloc.h"

enum { USUAL_WIDTH = 80, USUAL_HEIGHT = 24, LEAST_WIDTH = 40 };

static bool is_smart_terminal(int descriptor)
{
    const char *kind = getenv("TERM");
    return isatty(descriptor) && kind && *kind && strcmp(kind, "dumb") != 0;
}

static void print(struct display *display, const char *text, bool is_error)
{
    (void)display;
    FILE *file = is_error ? stderr : stdout;
    fputs(text, file);
    fflush(file);
}

static void show_progress(struct display *display, const char *text)
{
    if (is_smart_terminal(STDERR_FILENO)) {
        fprintf(stderr, "\r\033[K%.*s", display->width - 1, text ? text : "");
    }
}

static struct winsize terminal_size(void)
{
    struct winsize size;
    bool has_size = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col;
    return has_size ? size : (struct winsize){.ws_row = USUAL_HEIGHT, .ws_col = USUAL_WIDTH};
}

/* It leaves a row for the heading and a row for the prompt. */
static void draw(struct display *display, const cJSON *picture)
{
    const struct winsize size = terminal_size();
    const struct drawing_room room = {size.ws_col, size.ws_row - 2, .can_scroll = true};
    struct drawing drawing = drawing_of(picture, terminal_graphics(), room);
    buffer_append_text(&drawing.text, drawing.is_sixel ? "\n" : "");
    print(display, buffer_text(&drawing.text), false);
    buffer_free(&drawing.text);
}

struct display display_plain(void)
{
    const char *no_colour = getenv("NO_COLOR");
    bool has_colour = is_smart_terminal(STDOUT_FILENO) && !(no_colour && *no_colour);
    int width = terminal_size().ws_col;
    return (struct display){
        .colour = has_colour,
        .width = MAX_OF(width, LEAST_WIDTH),
        .print = print,
        .progress = show_progress,
        .draw = has_colour && terminal_graphics_are_wanted() ? draw : NULL,
    };
}

int display_complaint(const char *message, int status)
{
    struct output output = {stderr};
    output_printf(&output, "draig: ");
    output_lines(&output, message);
    output_printf(&output, "\n");
    return status;
}
