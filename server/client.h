/* A client makes calls and receives events. It is a JSON connection, or gdb through `monitor`. */
#pragma once

#include "protocol/fault.h"
#include "server/connection.h"
#include "server/daemon.h"

/* A front end puts one at the start of its own struct. */
struct client {
    struct daemon *daemon;
    struct connection *connection;
    const char *token;           /* what it must give to server.auth, or NULL */
    bool trusted;                /* it gave the token, or needs none */
    size_t waiting;              /* how many of its calls wait for a stop */
    struct slow_call *slow_call; /* the one that the worker has, if any */
    void (*hear)(struct client *client, const char *event, const cJSON *params);

    /* Sends a binary message. It is NULL for gdb, which cannot take one. */
    void (*hear_binary)(struct client *client, const struct buffer *bytes);

    /* Optional: comes after the event `stopped` and the replies to waiting calls. */
    void (*stopped)(struct client *client, const struct stop *stop);
    bool wants_stop_events; /* false spares the cost of describing each stop */
};

void daemon_add_client(struct daemon *daemon, struct client *client);
void daemon_remove_client(struct daemon *daemon, struct client *client);

/* The token of --token-file, or NULL. */
const char *daemon_token(const struct daemon *daemon);

/* Compares with the client's token. True if it needs none. */
bool client_token_matches(const struct client *client, const char *token);

/*
 * Gives a run that has just been started its first slice now, so that a step is over before the
 * next request is read.
 */
void daemon_start_slice(struct daemon *daemon);

/* After a request: announces a run that it started, and polls the features. */
void daemon_settle(struct daemon *daemon);

/* Where the outcome of a call goes. `done` is called exactly once, and takes over `result`. */
struct reply {
    void (*done)(void *context, cJSON *result, const struct fault *fault);
    void *context;
};

enum { CLIENT_MAX_WAITING = 1000 };

/* Checks and runs a method. The reply comes at once, at the next stop, from the worker, or as the
 * client goes. */
void client_call(struct client *client, const char *name, const cJSON *params, struct reply reply);

/* For the daemon: answers the calls that wait for a stop, and drops those of a client that goes. */
void calls_finish(struct daemon *daemon, const struct stop *stop);
void calls_cancel(struct client *client);
