/*
 * Keys that are pressed in the panes while a command is at work. They are read at once, so that the
 * pause key can take effect. The other keys wait here for readline or for the guest's console.
 */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* Reads standard input, which must be readable. Returns true if the pause key was among the keys.
 */
bool typeahead_read(void);

/* Adds keys that were read while something else was awaited. */
void typeahead_add(const char *keys, size_t size);

bool typeahead_is_waiting(void);
void typeahead_clear(void);

/* Moves up to `size` of the waiting bytes to `bytes`, and returns how many it moved. */
size_t typeahead_take(char *bytes, size_t size);

/* Serves as rl_getc_function. It returns the waiting keys before it reads the stream. */
int typeahead_getc(FILE *stream);
