/* Tab completion, with names from the daemon. */
#pragma once

#include "client/shell.h"

void completion_install(struct shell *shell);
