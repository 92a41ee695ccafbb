/*
 * The full screen shows the panes, a status bar, the output so far and the line being typed. This
 * module only draws, while readline reads the keys. It never waits for the answers to its requests.
 */
#pragma once

#include "client/keys.h"
#include "client/shell.h"

struct tui;

/* The full screen starts closed. While it is closed, it only collects output. */
struct tui *tui_create(struct shell *shell);
void tui_destroy(struct tui *tui);

/*
 * These take over the terminal and give it back, and either may be called twice. With
 * `marks_pastes`, the terminal is asked to put brackets round pasted text.
 */
bool tui_open(struct tui *tui, bool marks_pastes);
void tui_close(struct tui *tui);
bool tui_is_open(const struct tui *tui);

/* Adds whole lines to the output. A long answer covers the panes until the next command. */
void tui_log(struct tui *tui, const char *text, bool is_answer);

/* Adds the `picture` of a result to the output, in half blocks. */
void tui_log_picture(struct tui *tui, const cJSON *picture);

/* Sets the bottom line. `cursor` is an offset in `text`, in bytes. */
void tui_set_input(struct tui *tui, const char *label, const char *text, size_t cursor);

/* Shows only the guest's screen, and makes keys such as Ctrl-C arrive as bytes. */
void tui_set_console(struct tui *tui, bool on);

/*
 * Says in the console's status bar why a key did not reach the guest, or with "" stops saying so.
 * The daemon's own refusals are shown there too.
 */
void tui_set_key_refusal(struct tui *tui, const char *reason);

/* These carry out the `view` command, a key's action and a change of size. */
bool tui_view(struct tui *tui, struct command_call *call);
void tui_act(struct tui *tui, enum key_action action);
void tui_resize(struct tui *tui);

/* Makes the panes ask again, because the machine may have changed. */
void tui_invalidate(struct tui *tui);

/* These serve as the `observe` and `update` functions of a struct display. */
void tui_observe(struct tui *tui, const cJSON *message);
int tui_update(struct tui *tui);
