/*
 * Keys pressed under the panes while a command is at work. They are read at once, to look for the
 * pause key, and the others are handed to readline later.
 */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* Standard input is readable. Returns true if the pause key came. */
bool typeahead_read(void);

bool typeahead_is_waiting(void);
void typeahead_clear(void);

/* For rl_getc_function: what is waiting comes first. */
int typeahead_getc(FILE *stream);
