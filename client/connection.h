/*
 * A JSON-RPC connection to the daemon. Events, and replies that no call is waiting for, are kept in
 * a queue in the order in which they arrived.
 */
#pragma once

#include <cJSON.h>

#include "protocol/fault.h"

struct connection;

/*
 * Connects to `address`, which is HOST:PORT, [IPV6]:PORT, HOST or PORT. If that is NULL, it uses
 * $DRAIG_CONNECT, or else this user's newest `draig run`, or else 127.0.0.1:6809. It authenticates
 * with the token in `token_file`, or else with $DRAIG_TOKEN if that is set.
 */
struct connection *connection_open(const char *address, const char *token_file,
                                   struct fault *fault);
void connection_close(struct connection *connection);

/* Returns the token that connection_open() would give, for the caller to free, or NULL. */
char *connection_find_token(const char *token_file, struct fault *fault);

/* These return the host without brackets, and the whole HOST:PORT. */
const char *connection_host(const struct connection *connection);
const char *connection_address(const struct connection *connection);

/* Returns the socket, for poll(). Empty the queue first, as its messages do not wake poll(). */
int connection_descriptor(const struct connection *connection);

/* Whether the daemon has gone. The queue may still hold its last messages. */
bool connection_is_lost(const struct connection *connection);
void connection_explain_loss(const struct connection *connection, struct fault *fault);

/*
 * Sets how long a call waits for its reply, which is 10 seconds at first. A call waits only a
 * second once a signal has come, or while the daemon has been silent since an earlier call gave up.
 */
void connection_set_patience(struct connection *connection, int milliseconds);

/* Calls a method and waits. It takes over `params`, which may be NULL. Delete the result. */
cJSON *connection_call(struct connection *connection, const char *method, cJSON *params,
                       struct fault *fault);

/* Sends a request without waiting for its reply, and returns its id. It takes over `params`. */
long connection_send(struct connection *connection, const char *method, cJSON *params);

/* Adds the messages that have arrived to the queue. It does not wait. */
void connection_receive(struct connection *connection);

/* Removes and returns the oldest message, or NULL. Delete it. Only an event has a `method`. */
cJSON *connection_next(struct connection *connection);

/* Whether a message is the reply to the request with that id. */
bool connection_is_reply(const cJSON *message, long id);

/* Deletes a reply and returns its result. For a refusal, it returns NULL and fills in `fault`. */
cJSON *connection_unwrap(cJSON *reply, struct fault *fault);
