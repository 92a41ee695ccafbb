#include "server/rpc/peer.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "protocol/base64.h"
#include "protocol/json.h"
#include "protocol/rpc.h"
#include "protocol/wire.h"
#include "server/worker.h"

struct json_peer {
    struct client client;
    struct json_transport transport;
    size_t owed; /* replies still to come */
    ARRAY_OF(struct huge_reply *) huge_replies;

    /* The batch being worked through, one request to a piece of work. */
    struct batch *batch;
    cJSON *requests;
    const cJSON *next_request;
};

/* The replies to a batch go out together, when the last is there. */
struct batch {
    struct buffer replies;
    size_t unfinished;
};

/* A request whose reply is to come. */
struct ticket {
    struct json_peer *peer;
    struct batch *batch; /* or NULL */
    cJSON *id;           /* NULL for a notification */
};

/* A reply that the worker prints. The peer's later requests wait for it. */
struct huge_reply {
    struct json_peer *peer; /* NULL once it has gone */
    struct batch *batch;
    cJSON *message;
};

/* Sends a line, or adds it to a batch, and frees it. */
static void deliver_line(struct json_peer *peer, struct batch *batch, char *line, size_t length)
{
    if (batch) {
        buffer_append_byte(&batch->replies, batch->replies.size ? ',' : '[');
        buffer_append(&batch->replies, line, length - 1);
        free(line);
    } else {
        peer->transport.send_line(peer->transport.context,
                                  &(struct buffer){(uint8_t *)line, length, length + 1});
    }
}

/* The same for a message. */
static void deliver(struct json_peer *peer, struct batch *batch, cJSON *message)
{
    size_t length;
    char *line = wire_print(message, &length);
    deliver_line(peer, batch, line, length);
    cJSON_Delete(message);
}

static void release_batch(struct json_peer *peer, struct batch *batch)
{
    if (!batch || --batch->unfinished > 0) {
        return;
    }
    if (batch->replies.size) {
        buffer_append_text(&batch->replies, "]\n");
        peer->transport.send_line(peer->transport.context, &batch->replies);
    }
    buffer_free(&batch->replies);
    free(batch);
}

static void print_huge_reply(void *context)
{
    struct huge_reply *reply = context;
    worker_leave_loop();
    size_t length;
    char *line = wire_print(reply->message, &length);
    cJSON_Delete(reply->message);
    worker_rejoin_loop();
    struct json_peer *peer = reply->peer;
    if (peer) {
        ARRAY_REMOVE(&peer->huge_replies, 0);
        peer->owed--;
        deliver_line(peer, reply->batch, line, length);
        release_batch(peer, reply->batch);
        connection_set_paused(peer->client.connection,
                              peer->client.slow_call || peer->huge_replies.count > 0);
    } else {
        free(line);
    }
    free(reply);
}

static void submit_huge_reply(const struct huge_reply *reply)
{
    struct json_peer *peer = reply->peer;
    struct huge_reply *copy = alloc_copy(reply, sizeof *reply);
    ARRAY_PUSH(&peer->huge_replies, copy);
    connection_set_paused(peer->client.connection, true);
    worker_submit(peer->client.daemon, print_huge_reply, copy);
}

static void on_reply(void *context, cJSON *result, const struct fault *fault)
{
    struct ticket *ticket = context;
    struct json_peer *peer = ticket->peer;
    if (ticket->id && result && json_is_huge(result)) {
        submit_huge_reply(
            &(struct huge_reply){peer, ticket->batch, rpc_result(ticket->id, result)});
    } else if (ticket->id) {
        peer->owed--;
        deliver(peer, ticket->batch,
                result ? rpc_result(ticket->id, result) : rpc_error(ticket->id, fault));
        release_batch(peer, ticket->batch);
    } else {
        cJSON_Delete(result);
    }
    cJSON_Delete(ticket->id);
    free(ticket);
}

/* Returns false after a wrong token, for each guess at it costs a new connection. */
static bool serve_request(struct json_peer *peer, struct batch *batch, const cJSON *message)
{
    struct rpc_request request;
    struct fault fault;
    if (!rpc_read_request(message, &request, &fault)) {
        deliver(peer, batch, rpc_error(request.id, &fault));
        return true;
    }
    struct ticket *ticket = alloc_zeroed(1, sizeof *ticket);
    ticket->peer = peer;
    if (request.id) {
        ticket->id = cJSON_Duplicate(request.id, false);
        ticket->batch = batch;
        peer->owed++;
        if (batch) {
            batch->unfinished++;
        }
    }
    if (batch && batch->replies.size > JSON_MAX_BATCH_REPLY) {
        fault_format(&fault, FAULT_LIMIT, "the batch's replies are over the limit of %d MB",
                     JSON_MAX_BATCH_REPLY >> 20);
        on_reply(ticket, NULL, &fault);
        return true;
    }
    client_call(&peer->client, request.method, request.params, (struct reply){on_reply, ticket});
    connection_set_expendable(peer->client.connection, !peer->client.trusted);
    return peer->client.trusted || strcmp(request.method, "server.auth") != 0;
}

static void end_batch(struct json_peer *peer)
{
    release_batch(peer, peer->batch);
    cJSON_Delete(peer->requests);
    peer->batch = NULL;
    peer->requests = NULL;
}

bool json_peer_continue(struct json_peer *peer)
{
    if (!peer->batch) {
        return false;
    }
    bool goes_on = serve_request(peer, peer->batch, peer->next_request);
    peer->next_request = peer->next_request->next;
    if (!peer->next_request || !goes_on) {
        end_batch(peer);
    }
    if (!goes_on) {
        connection_finish(peer->client.connection);
    }
    return true;
}

static bool serve_message(struct json_peer *peer, const char *text, size_t length,
                          struct fault *fault)
{
    cJSON *message = rpc_parse(text, length, fault);
    if (!message) {
        return false;
    }
    if (!cJSON_IsArray(message)) {
        if (!serve_request(peer, NULL, message)) {
            connection_finish(peer->client.connection);
        }
        cJSON_Delete(message);
        return true;
    }
    int count = cJSON_GetArraySize(message);
    if (count == 0 || count > JSON_MAX_BATCH) {
        cJSON_Delete(message);
        return fault_set(fault, count ? FAULT_LIMIT : FAULT_INVALID_REQUEST,
                         "a batch must hold from 1 to %d requests", JSON_MAX_BATCH);
    }
    peer->batch = alloc_zeroed(1, sizeof *peer->batch);
    peer->batch->unfinished = 1; /* until end_batch() */
    peer->requests = message;
    peer->next_request = message->child;
    return true;
}

void json_peer_serve(struct json_peer *peer, const char *text, size_t length)
{
    struct fault fault;
    if (!serve_message(peer, text, length, &fault)) {
        deliver(peer, NULL, rpc_error(NULL, &fault));
    }
}

size_t json_peer_limit(const struct json_peer *peer)
{
    return peer->client.trusted ? JSON_MAX_MESSAGE : JSON_MAX_UNTRUSTED_MESSAGE;
}

void json_peer_refuse_long_message(struct json_peer *peer)
{
    struct fault fault;
    if (peer->client.trusted) {
        fault_format(&fault, FAULT_LIMIT, "the message is over the limit of %d MB",
                     JSON_MAX_MESSAGE >> 20);
    } else {
        fault_format(&fault, FAULT_UNAUTHORIZED, "call server.auth with the token first");
    }
    deliver(peer, NULL, rpc_error(NULL, &fault));
}

static void hear(struct client *client, const char *event, const cJSON *params)
{
    cJSON *reference = cJSON_CreateObjectReference(params->child);
    deliver((struct json_peer *)client, NULL, rpc_notification(event, reference));
}

static void hear_binary(struct client *client, const struct buffer *bytes)
{
    const struct json_transport *transport = &((struct json_peer *)client)->transport;
    if (transport->send_binary) {
        transport->send_binary(transport->context, bytes);
        return;
    }
    cJSON *params = cJSON_CreateObject();
    char *data = base64_encode(bytes->bytes, bytes->size);
    cJSON_AddStringToObject(params, "base64", data);
    free(data);
    client_notify(client, "binary", params);
}

struct json_peer *json_peer_open(struct daemon *daemon, struct connection *connection,
                                 const char *token, struct json_transport transport)
{
    struct json_peer *peer = alloc_zeroed(1, sizeof *peer);
    peer->transport = transport;
    peer->client = (struct client){
        .daemon = daemon,
        .connection = connection,
        .token = token,
        .trusted = !token,
        .hear = hear,
        .hear_binary = hear_binary,
        .wants_stop_events = true,
    };
    connection_set_expendable(connection, !peer->client.trusted);
    daemon_add_client(daemon, &peer->client);
    return peer;
}

bool json_peer_owes_reply(const struct json_peer *peer)
{
    return peer->owed > 0;
}

void json_peer_close(struct json_peer *peer)
{
    daemon_remove_client(peer->client.daemon, &peer->client);
    for (size_t i = 0; i < peer->huge_replies.count; i++) {
        peer->huge_replies.items[i]->peer = NULL;
        release_batch(peer, peer->huge_replies.items[i]->batch);
    }
    end_batch(peer);
    free(peer->huge_replies.items);
    free(peer);
}
