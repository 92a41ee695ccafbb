/*
 * The full screen: panes, a status bar, the output so far and the line being typed. It only draws.
 * Readline reads the keys, and the panes are fed by requests that nobody waits for.
 */
#pragma once

#include "client/keys.h"
#include "client/shell.h"

struct tui;

/* It starts closed, and only collects output. */
struct tui *tui_create(struct shell *shell);
void tui_destroy(struct tui *tui);

/* Takes over the terminal, and gives it back. Either may be repeated. */
bool tui_open(struct tui *tui);
void tui_close(struct tui *tui);
bool tui_is_open(const struct tui *tui);

/* Adds whole lines to the output. A long answer to a command covers the panes until the next. */
void tui_log(struct tui *tui, const char *text, bool is_answer);

/* The bottom line. `cursor` counts bytes of `text`. */
void tui_set_input(struct tui *tui, const char *label, const char *text, size_t cursor);

/* Shows the guest's screen alone, and lets every key through as a byte. */
void tui_set_console(struct tui *tui, bool on);

bool tui_view(struct tui *tui, struct command_call *call);
void tui_act(struct tui *tui, enum key_action action);
void tui_resize(struct tui *tui);

/* The machine may have changed. */
void tui_invalidate(struct tui *tui);

/* As in struct display. */
void tui_observe(struct tui *tui, const cJSON *message);
int tui_update(struct tui *tui);
