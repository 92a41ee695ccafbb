/* Where the shell's text goes: to plain streams, around the prompt, or into the full screen. */
#pragma once

#include <stdbool.h>

#include <cJSON.h>

#include "protocol/command.h"

struct display {
    bool colour;
    int width;

    /* Whole lines, already escaped. */
    void (*print)(struct display *display, const char *text, bool is_error);

    /* A passing note on a long command. NULL removes it. */
    void (*progress)(struct display *display, const char *text);

    /* The rest may be NULL. This one sees every event, and every reply that is not the shell's. */
    void (*observe)(struct display *display, const cJSON *message);

    /* Comes before each wait. Returns the milliseconds until it next has work, or -1. */
    int (*update)(struct display *display);

    /* Reads standard input while a command is at work. Returns true if a key asks for a pause. */
    bool (*read_ahead)(struct display *display);

    /* Carries out `console`, `tui` or `view`, or fails through command_fail(). */
    bool (*command)(struct display *display, struct command_call *call);
};

/* Standard output and standard error. Colour needs a terminal, and no NO_COLOR. */
struct display display_plain(void);
