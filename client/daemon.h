/*
 * A private draigd on free ports. It is found beside this program or on PATH, and ends when this
 * program does, however that happens. Signals from the terminal do not reach it.
 */
#pragma once

#include <stdio.h>
#include <sys/types.h>

#include "protocol/fault.h"

struct private_daemon {
    pid_t pid; /* 0 if none runs */
    int port;
    int gdb_port;
    char address[300]; /* for connection_open() */

    int lifeline; /* its standard input: it exits when this closes */
    FILE *log;    /* its standard error */
    off_t log_read;
};

/*
 * `arguments` are draigd's options and files, ended by NULL. If it refuses them, the reason that it
 * gave is in `fault`. Call private_daemon_free() only after success.
 */
bool private_daemon_start(struct private_daemon *daemon, const char *const *arguments,
                          struct fault *fault);

/* What it has written for people since the last call, to be freed, or NULL. */
char *private_daemon_messages(struct private_daemon *daemon);

/* Ends it and waits. False if it failed, as when it could not write a disk back. */
bool private_daemon_stop(struct private_daemon *daemon);

/* Stops it too, if need be. */
void private_daemon_free(struct private_daemon *daemon);
