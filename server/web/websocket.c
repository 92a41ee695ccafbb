#include "server/web/websocket.h"

#include <stdlib.h>
#include <string.h>

#include <sha1.h>
#include <wslay/wslay.h>

#include "core/base/alloc.h"
#include "protocol/base64.h"

enum {
    KEY_LENGTH = 24,    /* 16 bytes in base64 */
    MOST_READ = 1 << 16 /* at a time, so that other connections get their turns */
};

struct websocket {
    struct connection *connection;
    wslay_event_context_ptr frames;
    struct buffer output; /* frames that have yet to be given to the connection */

    struct text_span input; /* what websocket_read() has left to give to wslay */
    size_t limit;
    bool is_in_control_frame;
    struct buffer partial;
    ARRAY_OF(struct buffer) messages; /* whole ones, oldest first */
};

static void refuse(struct websocket *websocket, uint16_t status, const char *reason)
{
    wslay_event_queue_close(websocket->frames, status, (const uint8_t *)reason, strlen(reason));
    wslay_event_shutdown_read(websocket->frames);
}

static ssize_t give_input(wslay_event_context_ptr frames, uint8_t *into, size_t room, int flags,
                          void *context)
{
    (void)flags;
    struct websocket *websocket = context;
    size_t size = MIN_OF(room, websocket->input.length);
    if (size == 0 || websocket->messages.count > 0) {
        wslay_event_set_error(frames, WSLAY_ERR_WOULDBLOCK);
        return -1;
    }
    memcpy(into, websocket->input.start, size);
    websocket->input = text_skip(websocket->input, size);
    return (ssize_t)size;
}

static ssize_t take_output(wslay_event_context_ptr frames, const uint8_t *bytes, size_t size,
                           int flags, void *context)
{
    (void)frames;
    (void)flags;
    struct websocket *websocket = context;
    buffer_append(&websocket->output, bytes, size);
    return (ssize_t)size;
}

static void on_frame(wslay_event_context_ptr frames,
                     const struct wslay_event_on_frame_recv_start_arg *frame, void *context)
{
    (void)frames;
    struct websocket *websocket = context;
    websocket->is_in_control_frame = wslay_is_ctrl_frame(frame->opcode);
    if (frame->opcode == WSLAY_BINARY_FRAME) {
        refuse(websocket, WSLAY_CODE_UNSUPPORTED_DATA, "requests must be text messages");
    }
}

static void on_payload(wslay_event_context_ptr frames,
                       const struct wslay_event_on_frame_recv_chunk_arg *chunk, void *context)
{
    (void)frames;
    struct websocket *websocket = context;
    if (websocket->is_in_control_frame) {
        return;
    }
    if (websocket->partial.size + chunk->data_length > websocket->limit) {
        refuse(websocket, WSLAY_CODE_MESSAGE_TOO_BIG, "the message is too long");
    } else {
        buffer_append(&websocket->partial, chunk->data, chunk->data_length);
    }
}

static void on_message(wslay_event_context_ptr frames,
                       const struct wslay_event_on_msg_recv_arg *message, void *context)
{
    struct websocket *websocket = context;
    if (message->opcode == WSLAY_TEXT_FRAME && wslay_event_get_read_enabled(frames)) {
        ARRAY_PUSH(&websocket->messages, websocket->partial);
        websocket->partial = (struct buffer){0};
    }
}

static void flush(struct websocket *websocket)
{
    wslay_event_send(websocket->frames);
    if (websocket->output.size > 0) {
        connection_give(websocket->connection, &websocket->output);
    }
}

static void send_handshake(struct connection *connection, struct text_span key)
{
    static const char suffix[] = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"; /* from the RFC */
    uint8_t digest[SHA1_DIGEST_LENGTH];
    SHA1_CTX hash;
    SHA1Init(&hash);
    SHA1Update(&hash, (const uint8_t *)key.start, key.length);
    SHA1Update(&hash, (const uint8_t *)suffix, strlen(suffix));
    SHA1Final(digest, &hash);

    char *answer = base64_encode(digest, sizeof digest);
    struct buffer response = {0};
    buffer_printf(&response,
                  "HTTP/1.1 101 Switching Protocols\r\n"
                  "Upgrade: websocket\r\n"
                  "Connection: Upgrade\r\n"
                  "Sec-WebSocket-Accept: %s\r\n\r\n",
                  answer);
    connection_give(connection, &response);
    free(answer);
}

struct websocket *websocket_accept(struct connection *connection,
                                   const struct http_request *request)
{
    static const struct wslay_event_callbacks callbacks = {
        .recv_callback = give_input,
        .send_callback = take_output,
        .on_frame_recv_start_callback = on_frame,
        .on_frame_recv_chunk_callback = on_payload,
        .on_msg_recv_callback = on_message,
    };
    const struct text_span *headers = request->headers;
    if (!text_is(headers[HTTP_UPGRADE], "websocket") ||
        !text_is(headers[HTTP_WEBSOCKET_VERSION], "13") ||
        headers[HTTP_WEBSOCKET_KEY].length != KEY_LENGTH) {
        return NULL;
    }
    struct websocket *websocket = alloc_zeroed(1, sizeof *websocket);
    websocket->connection = connection;
    int status = wslay_event_context_server_init(&websocket->frames, &callbacks, websocket);
    websocket->frames = alloc_checked(status == 0 ? websocket->frames : NULL);

    /* wslay would allocate a block for each fragment of a message, however small. */
    wslay_event_config_set_no_buffering(websocket->frames, true);
    send_handshake(connection, headers[HTTP_WEBSOCKET_KEY]);
    return websocket;
}

void websocket_free(struct websocket *websocket)
{
    for (size_t i = 0; i < websocket->messages.count; i++) {
        buffer_free(&websocket->messages.items[i]);
    }
    free(websocket->messages.items);
    buffer_free(&websocket->partial);
    wslay_event_context_free(websocket->frames);
    free(websocket);
}

size_t websocket_read(struct websocket *websocket, const uint8_t *input, size_t size, size_t limit)
{
    size = MIN_OF(size, MOST_READ);
    websocket->input = (struct text_span){(const char *)input, size};
    websocket->limit = limit;
    bool ok = wslay_event_recv(websocket->frames) == 0;
    flush(websocket);
    if (!ok || !wslay_event_get_read_enabled(websocket->frames)) {
        connection_finish(websocket->connection);
    }
    return size - websocket->input.length;
}

bool websocket_take_message(struct websocket *websocket, struct buffer *message)
{
    if (websocket->messages.count == 0) {
        return false;
    }
    *message = websocket->messages.items[0];
    ARRAY_REMOVE(&websocket->messages, 0);
    return true;
}

static void send_message(struct websocket *websocket, const struct wslay_event_msg *message)
{
    wslay_event_queue_msg(websocket->frames, message);
    flush(websocket);
}

void websocket_send_text(struct websocket *websocket, const uint8_t *text, size_t size)
{
    send_message(websocket, &(struct wslay_event_msg){WSLAY_TEXT_FRAME, text, size});
}

void websocket_send_binary(struct websocket *websocket, const uint8_t *bytes, size_t size)
{
    send_message(websocket, &(struct wslay_event_msg){WSLAY_BINARY_FRAME, bytes, size});
}
