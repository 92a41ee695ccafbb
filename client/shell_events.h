/* The part of the shell that listens to the daemon. Only shell.c uses this header. */
#pragma once

#include "client/shell.h"
#include "protocol/text_stream.h"

/* A page collects text for the display. It must not move between page_open() and page_show(). */
struct page {
    struct text_stream stream;
    struct output output;
};

struct output *page_open(struct page *page, const struct shell *shell);
void page_show(struct page *page, struct shell *shell, bool is_error);

/* Shows a picture. The display must have a `draw` function. */
void shell_draw(struct shell *shell, const cJSON *picture);

/*
 * Shows events and progress until `is_done` is true. The first Ctrl-C pauses the machine, and the
 * second ends the wait. It fails if the wait was ended, or if the daemon has gone.
 */
bool shell_wait(struct shell *shell, bool (*is_done)(const struct shell *shell),
                struct fault *fault);

/* Shows the stop that is being held back, unless the command's result repeats that same stop. */
void shell_settle_stop(struct shell *shell, const cJSON *result);

/* Takes in the first result of machine.status on a connection. */
void shell_learn_status(struct shell *shell, const cJSON *status);

void shell_print_json(struct shell *shell, const cJSON *value);
