/* The `console` command: the terminal becomes the guest's screen and keyboard. */
#pragma once

#include "client/shell.h"
#include "client/tui/tui.h"

/* `tui` is open. Returns on Ctrl-], when the machine stops, or when the daemon goes. */
void console_run(struct shell *shell, struct tui *tui);
