/* The daemon as methods see it: one session, its clients, and the state that features keep. */
#pragma once

#include <cJSON.h>
#include <uv.h>

#include "core/base/error.h"
#include "server/load/files.h"
#include "server/options.h"

struct client; /* a JSON connection */
struct daemon;
struct session;
struct stop;

struct session *daemon_session(const struct daemon *daemon);
const struct options *daemon_options(const struct daemon *daemon);
uv_loop_t *daemon_loop(struct daemon *daemon);

/* The numbers of the ports in use, as `port`, `gdb_port` and any others that are open. */
void daemon_describe_ports(const struct daemon *daemon, cJSON *into);

/* The folder that requests are confined to. */
const struct files *daemon_files(const struct daemon *daemon);

enum speed daemon_speed(const struct daemon *daemon);
void daemon_set_speed(struct daemon *daemon, enum speed speed);

/* Has the loop look at the session again, after a change made outside any request. */
void daemon_wake(struct daemon *daemon);

/* Soon closes every feature and connection, so that the loop ends. */
void daemon_shut_down(struct daemon *daemon);

/* Writes a line to standard error, after the program's name. */
void daemon_print(const char *message);

/* Warns the user, on standard error and as the event `warning`. */
void daemon_warn(struct daemon *daemon, const char *format, ...) PRINTF_LIKE(2, 3);

/*
 * Warns that a file which was being written in the background has failed. The event has `failure`
 * set, and the exit status will be 1.
 */
void daemon_fail(struct daemon *daemon, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sends an event to every client, or to one. Both take over `params`. */
void daemon_broadcast(struct daemon *daemon, const char *event, cJSON *params);
void client_notify(struct client *client, const char *event, cJSON *params);

/*
 * How many bytes the client has yet to take. A stream should pause at CLIENT_HIGH_WATER, where the
 * daemon also stops reading requests. A client with over CLIENT_MAX_QUEUED is disconnected.
 */
enum { CLIENT_HIGH_WATER = 1 << 20, CLIENT_MAX_QUEUED = 32 << 20 };
size_t client_queued(const struct client *client);

/*
 * State that a feature keeps in the daemon from its own file. Define one `static const struct
 * feature`, and call daemon_feature() with it wherever the state is needed. Every hook may be NULL.
 */
struct feature {
    size_t size; /* of the state, which starts zeroed */

    /* After each slice of running, each request, and each time that queued output is taken. */
    void (*poll)(struct daemon *daemon, void *state);

    /* While true, a running machine waits: for a slow reader, say. */
    bool (*holds_machine)(struct daemon *daemon, void *state);

    /* The machine has stopped. This follows `poll`, and comes before clients are told. */
    void (*stopped)(struct daemon *daemon, void *state, const struct stop *stop);

    /* The client is about to be freed; forget it. */
    void (*client_left)(struct daemon *daemon, void *state, struct client *client);

    /*
     * At exit, while the session still exists; false makes the exit status 1. The state itself is
     * freed after the loop has ended, so it may hold libuv handles, which this must uv_close().
     */
    bool (*close)(struct daemon *daemon, void *state, struct error *error);
};

/* The feature's state, made on first use. */
void *daemon_feature(struct daemon *daemon, const struct feature *feature);
