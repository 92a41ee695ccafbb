/* The prompt's history, kept in $XDG_STATE_HOME/draig/history from one run to the next. */
#pragma once

/* Returns the file's path, to be freed, or NULL if there is no home for it. */
char *line_history_load(void);

/* Appends at once, so that several clients share the file and a crash loses nothing. */
void line_history_add(const char *path, const char *line);
