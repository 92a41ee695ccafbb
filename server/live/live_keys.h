/*
 * Keys that a person presses on the host while the machine runs.
 *
 * The host reports presses at its own pace: a tap may last no time at all, and a slow link delivers
 * several at once. So the presses wait in a queue, and each key stays down for long enough, in
 * emulated time, for the guest to see it. They reach the machine as ordinary inputs, and only while
 * it runs. No key stays down after its client has gone, or after a move through history.
 */
#pragma once

#include "server/daemon.h"

/* Presses or releases a key by its name, as in input.key. Fails if the machine has no such key. */
bool live_keys_press(struct client *client, const char *name, bool down, struct error *error);

/*
 * Presses or releases the keys that give an ASCII character. A new character releases the last one.
 * OS-9 scans on every clock tick, so there the character is typed instead, and none is ever lost.
 * `is_repeat` marks the host's auto-repeat, which only such typing needs.
 */
bool live_keys_press_character(struct client *client, uint8_t character, bool down, bool is_repeat,
                               struct error *error);
