/* What the function keys do, by the bytes that xterm, rxvt, tmux and the Linux console send. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define PAUSE_KEY "\033[17~"

enum { KEY_MAX_SEQUENCES = 3 };

enum key_action {
    ACTION_NONE,
    ACTION_SWITCH_CODE,
    ACTION_NEXT_PAGE,
    ACTION_SCROLL_UP,
    ACTION_SCROLL_DOWN,
};

struct key_binding {
    const char *sequences[KEY_MAX_SEQUENCES];
    const char *command; /* or NULL */
    enum key_action action;
};

/* Ends with {0}. */
extern const struct key_binding key_bindings[];

/* The same in a line, for the screen. */
extern const char key_legend[];

bool key_binding_matches(const struct key_binding *key, const char *bytes, size_t size);
