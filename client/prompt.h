/* The readline prompt, alone or under the full-screen panes. There is only ever one. */
#pragma once

#include "client/shell.h"

/* Runs the -c and -x options, then reads commands until the user leaves. */
bool prompt_run(struct shell *shell);
