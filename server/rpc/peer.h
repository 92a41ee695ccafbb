/*
 * One JSON-RPC 2.0 client: its requests, batches, replies and events. A transport finds where each
 * message starts and ends. There are two: lines on a TCP connection, and a WebSocket.
 */
#pragma once

#include "server/client.h"

enum {
    JSON_MAX_MESSAGE = 16 << 20,
    JSON_MAX_UNTRUSTED_MESSAGE = 4096, /* before the token */
    JSON_MAX_BATCH = 1000,
    JSON_MAX_BATCH_REPLY = 16 << 20,
};

struct json_transport {
    void *context;

    /* Sends one message, which is a line of JSON with its line end, and empties the buffer. */
    void (*send_line)(void *context, struct buffer *line);

    /* Optional: sends a binary message. */
    void (*send_binary)(void *context, const struct buffer *bytes);
};

/* The client must give `token` to server.auth first, unless it is NULL. It is not copied. */
struct json_peer *json_peer_open(struct daemon *daemon, struct connection *connection,
                                 const char *token, struct json_transport transport);
void json_peer_close(struct json_peer *peer);

/* Serves the next request of a batch. Call this until it returns false before each new message. */
bool json_peer_continue(struct json_peer *peer);

/* Serves a request, or starts on a batch. */
void json_peer_serve(struct json_peer *peer, const char *text, size_t length);

/* The size of the longest message that the client may send now. */
size_t json_peer_limit(const struct json_peer *peer);

/* Tells the client that a message was longer than that. */
void json_peer_refuse_long_message(struct json_peer *peer);

bool json_peer_owes_reply(const struct json_peer *peer);
