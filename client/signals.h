/* Signals, turned into flags and a descriptor that wakes poll(). */
#pragma once

#include <stdbool.h>

/* Catches SIGINT, SIGTERM and SIGHUP; for a prompt also SIGWINCH and SIGTSTP. */
void signals_catch(bool for_prompt);

int signals_descriptor(void);

/* Empties the descriptor. The flags stay. */
void signals_drain(void);

/* Whether that signal has come since this was last asked. */
bool signals_take(int number);

/* SIGTERM or SIGHUP if one has come, else 0. */
int signals_ending(void);

/* Stops the program as Ctrl-Z would have, and returns when it is continued. */
void signals_suspend(void);
