/* The server's end of a WebSocket (RFC 6455) on a connection. The wslay library does the framing.
 */
#pragma once

#include "server/connection.h"
#include "server/web/http.h"

/* Answers a request to open a WebSocket. Returns NULL, and sends nothing, if it is not one. */
struct websocket *websocket_accept(struct connection *connection,
                                   const struct http_request *request);
void websocket_free(struct websocket *websocket);

/*
 * Takes input until a text message is whole, and returns how many bytes it took. Pings are
 * answered. A malformed frame, a binary message or a message of over `limit` bytes ends the
 * connection, in most cases with a status code that gives the reason.
 */
size_t websocket_read(struct websocket *websocket, const uint8_t *input, size_t size, size_t limit);

/* Hands over the oldest whole message for the caller to free, or returns false if there is none. */
bool websocket_take_message(struct websocket *websocket, struct buffer *message);

void websocket_send_text(struct websocket *websocket, const uint8_t *text, size_t size);
void websocket_send_binary(struct websocket *websocket, const uint8_t *bytes, size_t size);
