/* The daemon from start to end, for main() and for tests that embed it. */
#pragma once

#include "server/daemon.h"

/* Builds the machine, loads the files and opens the ports. `options` must outlive the daemon. */
struct daemon *daemon_create(const struct options *options, struct error *error);

/* Serves until shut down. */
void daemon_run(struct daemon *daemon);

/* False if something could not be saved, which has then been said on standard error. */
bool daemon_destroy(struct daemon *daemon);
