/* What daemon.c, lifetime.c and web/web_port.c share. */
#pragma once

#include "server/client.h"
#include "server/pacer.h"

enum { PORT_JSON, PORT_GDB, PORT_GDB_NATIVE, PORT_WEB, PORT_KINDS };
enum { ENDING_SIGNALS = 3 };

struct feature_slot {
    const struct feature *feature;
    void *state;
};

struct daemon {
    const struct options *options;
    struct files files;
    char *token; /* or NULL */
    struct session *session;
    struct session_listener listener;
    struct pacer pacer;

    uv_loop_t loop;
    uv_signal_t signals[ENDING_SIGNALS];
    uv_pipe_t lifeline; /* standard input, with --exit-with-stdin */
    uv_timer_t ending;
    struct port *ports[PORT_KINDS];
    int serial_port;

    ARRAY_OF(struct client *) clients;
    ARRAY_OF(struct feature_slot) features;

    bool seen_running; /* clients have been sent `running`, and no `stopped` since */
    bool closed;
    bool failed;
};

/* Starts passing on what the session does, and giving it time. */
void daemon_watch_session(struct daemon *daemon);
