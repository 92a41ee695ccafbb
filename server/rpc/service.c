#include "server/rpc/service.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/rpc.h"
#include "protocol/wire.h"
#include "server/rpc/peer.h"

struct line_reader {
    struct connection *connection;
    struct json_peer *peer;
    size_t searched; /* how much of the input is known to hold no line end */
    bool skipping;   /* the rest of a line that is too long */
};

static bool serve(void *context, const uint8_t *input, size_t size, size_t *used)
{
    struct line_reader *reader = context;
    if (json_peer_continue(reader->peer)) {
        return true;
    }
    const char *text = (const char *)input;
    const char *end = memchr(text + reader->searched, '\n', size - reader->searched);
    size_t length = end ? (size_t)(end - text) : size;
    bool too_long = length > json_peer_limit(reader->peer);
    bool whole = end || connection_has_ended(reader->connection);
    if (size == 0 || !(whole || too_long || reader->skipping)) {
        reader->searched = size;
        return false;
    }
    reader->searched = 0;
    *used = end ? length + 1 : length;

    if (reader->skipping || too_long) {
        if (!reader->skipping) {
            json_peer_refuse_long_message(reader->peer);
        }
        reader->skipping = !whole;
    } else if (strspn(text, " \t\r") < length) {
        json_peer_serve(reader->peer, text, length);
    }
    return true;
}

static void send_line(void *connection, struct buffer *line)
{
    connection_give(connection, line);
}

static void *open_reader(struct daemon *daemon, struct connection *connection)
{
    struct line_reader *reader = alloc_zeroed(1, sizeof *reader);
    reader->connection = connection;
    reader->peer = json_peer_open(daemon, connection, daemon_token(daemon),
                                  (struct json_transport){connection, send_line});
    return reader;
}

static bool owes_reply(const void *context)
{
    const struct line_reader *reader = context;
    return json_peer_owes_reply(reader->peer);
}

static char *refusal(const char *reason)
{
    struct fault fault;
    fault_format(&fault, FAULT_LIMIT, "%s", reason);
    cJSON *message = rpc_error(NULL, &fault);
    size_t length;
    char *line = wire_print(message, &length);
    cJSON_Delete(message);
    return line;
}

static void close_reader(void *context)
{
    struct line_reader *reader = context;
    json_peer_close(reader->peer);
    free(reader);
}

const struct service json_service = {
    .open = open_reader,
    .serve = serve,
    .owes_reply = owes_reply,
    .refusal = refusal,
    .close = close_reader,
};
