/*
 * Starts a private draigd on free ports. The program is looked for beside this one and then on
 * PATH. The daemon ends when this program ends, for whatever reason, and the terminal's signals do
 * not reach it.
 */
#pragma once

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

enum { DAEMON_MESSAGES_SIZE = 16 * 1024 };

struct private_daemon {
    pid_t pid; /* 0 if no daemon is running */
    int port;
    int gdb_port;
    char address[300]; /* for connection_open() */
    int fatal_signal; /* the signal that killed it, once private_daemon_stop() has returned; or 0 */
    char refusal[DAEMON_MESSAGES_SIZE]; /* after a failure to start: the reason, a line for each
                                           error */

    int lifeline; /* the daemon's standard input; it exits when this is closed */
    FILE *log;    /* the daemon's standard error */
    off_t log_read;
};

/*
 * `arguments` are draigd's options and files, ended by NULL. If it refuses them, the reason that it
 * gave is in `refusal`. Call private_daemon_free() only after success.
 */
bool private_daemon_start(struct private_daemon *daemon, const char *const *arguments);

/* Returns the daemon's next whole lines of messages, for the caller to free, or NULL. */
char *private_daemon_messages(struct private_daemon *daemon);

/* Ends the daemon and waits. Returns false if it failed, as when it could not write a disk back. */
bool private_daemon_stop(struct private_daemon *daemon);

/* Also ends the daemon, if it is still running. */
void private_daemon_free(struct private_daemon *daemon);
