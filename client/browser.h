/* Opens an address in the user's web browser. */
#pragma once

#include <stdbool.h>

/*
 * Starts the first program in $BROWSER, or else the desktop's own opener, and does not wait for it.
 * Returns false if there is none, as over ssh.
 */
bool browser_open(const char *url);
