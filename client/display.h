/* A display shows the shell's text: on plain streams, above the prompt, or in the full screen. */
#pragma once

#include <stdbool.h>

#include <cJSON.h>

#include "protocol/command.h"

struct display {
    bool colour;
    int width;

    /* Prints whole lines, in which control characters have been escaped already. */
    void (*print)(struct display *display, const char *text, bool is_error);

    /* Shows a temporary note about a long command, or removes the note if `text` is NULL. */
    void (*progress)(struct display *display, const char *text);

    /* The rest may be NULL. This one gets every event, and every reply that no command awaits. */
    void (*observe)(struct display *display, const cJSON *message);

    /* Is called before each wait. Returns the milliseconds until it next has work, or -1. */
    int (*update)(struct display *display);

    /* Reads standard input while a command is at work. Returns true if a key asks for a pause. */
    bool (*read_ahead)(struct display *display);

    /* Carries out `console`, `tui` or `view`, or fails through command_fail(). */
    bool (*command)(struct display *display, struct command_call *call);

    /* Shows the `picture` of a result. It is NULL unless the output is a terminal with colours. */
    void (*draw)(struct display *display, const cJSON *picture);
};

/* Returns a display on standard output and error. It has colour on a terminal, unless NO_COLOR. */
struct display display_plain(void);

/* Writes "draig: MESSAGE" to standard error, and returns `status` for the program to exit with. */
int display_complaint(const char *message, int status);
