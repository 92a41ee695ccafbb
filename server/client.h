/* Whoever makes calls and hears events: a JSON connection, or gdb through `monitor`. */
#pragma once

#include "protocol/fault.h"
#include "server/connection.h"
#include "server/daemon.h"

/* A front end puts one at the start of its own struct. */
struct client {
    struct daemon *daemon;
    struct connection *connection;
    bool trusted; /* it gave the token, or needs none */
    void (*hear)(struct client *client, const char *event, const cJSON *params);

    /* Optional: comes before the event `stopped`. */
    void (*stopped)(struct client *client, const struct stop *stop);
    bool wants_stop_events; /* false spares the cost of describing each stop */
};

void daemon_add_client(struct daemon *daemon, struct client *client);
void daemon_remove_client(struct daemon *daemon, struct client *client);

/* Compares with the contents of --token-file. True if there is none. */
bool daemon_token_matches(const struct daemon *daemon, const char *token);

/* Where the outcome of a call goes. `done` is called exactly once, and takes over `result`. */
struct reply {
    void (*done)(void *context, cJSON *result, const struct fault *fault);
    void *context;
};

enum { CLIENT_MAX_WAITING = 1000 };

/* Checks and runs a method. The reply comes at once, or at the next stop, or as the client goes. */
void client_call(struct client *client, const char *name, const cJSON *params, struct reply reply);
