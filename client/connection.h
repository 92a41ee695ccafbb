/* A JSON-RPC connection to the daemon. Events and unclaimed replies wait in a queue, in order. */
#pragma once

#include <cJSON.h>

#include "protocol/fault.h"

struct connection;

/*
 * `address` is HOST:PORT, [IPV6]:PORT, HOST or PORT. If it is NULL, the daemon is the one in
 * $DRAIG_CONNECT, else that of this user's newest `draig run`, else 127.0.0.1:6809. The token comes
 * from `token_file`, else from $DRAIG_TOKEN; without either there is no authentication.
 */
struct connection *connection_open(const char *address, const char *token_file,
                                   struct fault *fault);
void connection_close(struct connection *connection);

/* The host alone, without brackets, and HOST:PORT. */
const char *connection_host(const struct connection *connection);
const char *connection_address(const struct connection *connection);

/* For poll(). Empty the queue first: what is already in it does not make this readable. */
int connection_descriptor(const struct connection *connection);

/* True once the daemon has gone. The queue may still hold its last messages. */
bool connection_is_lost(const struct connection *connection);
void connection_explain_loss(const struct connection *connection, struct fault *fault);

/* Makes connection_call() give up after that long. It starts as -1, which is for ever. */
void connection_set_patience(struct connection *connection, int milliseconds);

/* Calls a method and waits. Takes over `params`, which may be NULL. Delete the result. */
cJSON *connection_call(struct connection *connection, const char *method, cJSON *params,
                       struct fault *fault);

/* Sends a request without waiting, and returns its id. Takes over `params`. */
long connection_send(struct connection *connection, const char *method, cJSON *params);

/* Queues what has arrived, waiting up to that long (-1: for ever) for the first bytes. */
void connection_receive(struct connection *connection, int milliseconds);

/* The oldest queued message, whole, or NULL. Delete it. An event is one that has a `method`. */
cJSON *connection_next(struct connection *connection);

/* Whether a message is the reply to that request. */
bool connection_is_reply(const cJSON *message, long id);

/* Deletes a reply and returns its result, or NULL with its error in `fault`. */
cJSON *connection_unwrap(cJSON *reply, struct fault *fault);
