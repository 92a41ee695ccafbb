#include "server/web/service.h"

#include <stdlib.h>

#include "server/rpc/peer.h"
#include "server/web/origin.h"
#include "server/web/page_files.h"
#include "server/web/web_port.h"
#include "server/web/websocket.h"

struct visitor {
    struct daemon *daemon;
    struct connection *connection;
    size_t searched; /* how much of the input is known not to end the request's head */

    /* Both are NULL until the connection has become a WebSocket. */
    struct websocket *websocket;
    struct json_peer *peer;
};

static void send_line(void *websocket, struct buffer *line)
{
    websocket_send_text(websocket, line->bytes, line->size - 1);
    buffer_free(line);
}

static void send_binary(void *websocket, const struct buffer *bytes)
{
    websocket_send_binary(websocket, bytes->bytes, bytes->size);
}

static void respond(struct visitor *visitor, struct buffer *response)
{
    connection_give(visitor->connection, response);
    connection_finish(visitor->connection);
}

static void refuse(struct visitor *visitor, const char *status, const char *reason)
{
    struct buffer response = {0};
    http_write_refusal(&response, status, reason);
    respond(visitor, &response);
}

static void open_websocket(struct visitor *visitor, const struct http_request *request)
{
    visitor->websocket = websocket_accept(visitor->connection, request);
    if (!visitor->websocket) {
        refuse(visitor, "400 Bad Request", "/rpc is a WebSocket, of version 13.");
        return;
    }
    visitor->peer =
        json_peer_open(visitor->daemon, visitor->connection, web_port_token(visitor->daemon),
                       (struct json_transport){visitor->websocket, send_line, send_binary});
}

static void send_file(struct visitor *visitor, const struct http_request *request)
{
    /* Trusted Types stop the page's own code from turning any string into HTML or a script. */
    static const char policy[] =
        "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; "
        "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'; require-trusted-types-for 'script'\r\n";
    const struct page_file *file = page_file_find(request->path);
    if (!file) {
        refuse(visitor, "404 Not Found", "The page has no such file.");
        return;
    }
    struct buffer response = {0};
    http_write_head(&response, "200 OK", page_file_type(file), file->size, policy);
    if (!text_is(request->method, "HEAD")) {
        buffer_append(&response, file->bytes, file->size);
    }
    respond(visitor, &response);
}

static void answer(struct visitor *visitor, const struct http_request *request)
{
    struct text_span host = request->headers[HTTP_HOST];
    struct text_span origin = request->headers[HTTP_ORIGIN];
    if (!origin_host_is_own(host, web_port_is_exposed(visitor->daemon))) {
        refuse(visitor, "403 Forbidden",
               "The Host is not this daemon's. Reach it as localhost, or by its numeric address.");
    } else if (origin.start && !origin_matches_host(origin, host)) {
        refuse(visitor, "403 Forbidden", "The Origin is not this daemon's own page.");
    } else if (!text_is(request->method, "GET") && !text_is(request->method, "HEAD")) {
        refuse(visitor, "501 Not Implemented", "The only methods are GET and HEAD.");
    } else if (text_is(request->path, "/rpc")) {
        open_websocket(visitor, request);
    } else {
        send_file(visitor, request);
    }
}

static bool serve_http(struct visitor *visitor, const uint8_t *input, size_t size, size_t *used)
{
    size = MIN_OF(size, HTTP_MAX_HEAD);
    *used = http_head_size(input, size, visitor->searched);
    visitor->searched = size;
    struct http_request request;
    if (*used == 0 && size < HTTP_MAX_HEAD) {
        return false;
    }
    if (*used == 0) {
        refuse(visitor, "431 Request Header Fields Too Large", "The request is too long.");
    } else if (!http_parse_request((struct text_span){(const char *)input, *used}, &request)) {
        refuse(visitor, "400 Bad Request", "The request is not valid HTTP/1.1.");
    } else {
        answer(visitor, &request);
    }
    return true;
}

static bool serve(void *context, const uint8_t *input, size_t size, size_t *used)
{
    struct visitor *visitor = context;
    if (!visitor->websocket) {
        return serve_http(visitor, input, size, used);
    }
    if (json_peer_continue(visitor->peer)) {
        return true;
    }
    struct buffer message;
    if (websocket_take_message(visitor->websocket, &message)) {
        json_peer_serve(visitor->peer, buffer_text(&message), message.size);
        buffer_free(&message);
        return true;
    }
    *used = websocket_read(visitor->websocket, input, size, json_peer_limit(visitor->peer));
    return *used > 0;
}

static void *open_visitor(struct daemon *daemon, struct connection *connection)
{
    connection_set_expendable(connection, true);
    return alloc_copy(&(struct visitor){daemon, connection}, sizeof(struct visitor));
}

static char *refusal(const char *reason)
{
    struct buffer response = {0};
    http_write_refusal(&response, "503 Service Unavailable", reason);
    return (char *)response.bytes;
}

static void close_visitor(void *context)
{
    struct visitor *visitor = context;
    if (visitor->websocket) {
        json_peer_close(visitor->peer);
        websocket_free(visitor->websocket);
    }
    free(visitor);
}

const struct service web_service = {
    .open = open_visitor,
    .serve = serve,
    .refusal = refusal,
    .close = close_visitor,
    .meets_browsers = true,
};
