/* The part of HTTP/1.1 that the web port needs: one request without a body on each connection. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/text.h"

/* Browsers send the cookies of every other server on this host too, and they can be long. */
enum { HTTP_MAX_HEAD = 64 * 1024 };

enum http_header {
    HTTP_HOST,
    HTTP_ORIGIN,
    HTTP_UPGRADE,
    HTTP_WEBSOCKET_KEY,
    HTTP_WEBSOCKET_VERSION,
    HTTP_HEADERS
};

/* The spans point into the text of the request. */
struct http_request {
    struct text_span method;
    struct text_span path;                  /* without the query, and not decoded */
    struct text_span headers[HTTP_HEADERS]; /* `start` is NULL for one that is absent */
};

/*
 * Returns the size of the request's head with the empty line that ends it, or 0 if that line has
 * not come yet. The first `searched` bytes are known from an earlier call to hold no such line.
 */
size_t http_head_size(const uint8_t *input, size_t size, size_t searched);

/* Reads a whole head. Returns false if it is malformed, or repeats one of the headers above. */
bool http_parse_request(struct text_span head, struct http_request *request);

/* Appends the head of a response. `status` is like "200 OK", and `extra` is whole header lines. */
void http_write_head(struct buffer *response, const char *status, const char *type, size_t length,
                     const char *extra);

/* Appends a whole response that explains a refusal in plain text. */
void http_write_refusal(struct buffer *response, const char *status, const char *reason);
