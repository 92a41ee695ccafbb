#include "client/connection.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "client/clock.h"
#include "client/daemon_registry.h"
#include "client/dial.h"
#include "client/signals.h"
#include "core/base/alloc.h"
#include "protocol/output.h"
#include "protocol/rpc.h"
#include "protocol/token.h"
#include "protocol/wire.h"

enum {
    READ_SIZE = 64 * 1024,
    MAX_MESSAGE_SIZE = 256 * 1024 * 1024,
    MAX_TOKEN_FILE_SIZE = 64 * 1024
};

/* How long the daemon may keep us waiting: usually; and after a signal, or an earlier silence. */
enum { USUAL_PATIENCE_MS = 10000, SHORT_PATIENCE_MS = 1000 };

struct connection {
    struct endpoint endpoint;
    int descriptor;
    int patience;
    bool is_silent; /* a wait has run out, and nothing has arrived since */
    long last_id;
    cJSON *queue;
    char *input; /* the start of a message whose line feed has not come */
    size_t input_size;
    size_t input_capacity;
    bool lost;
    char loss[200];
};

static void lose(struct connection *connection, const char *reason)
{
    if (!connection->lost) {
        connection->lost = true;
        snprintf(connection->loss, sizeof connection->loss, "%s", reason);
    }
}

static char *read_token(const char *path, struct fault *fault)
{
    FILE *file = fopen(path, "r");
    uint8_t *bytes = alloc_zeroed(MAX_TOKEN_FILE_SIZE, 1);
    size_t size = file ? fread(bytes, 1, MAX_TOKEN_FILE_SIZE, file) : 0;
    struct error error;
    char *token = NULL;
    if (!file || ferror(file)) {
        error_format(&error, "%s", strerror(errno));
    } else {
        token = token_parse(bytes, size, &error);
    }
    if (!token) {
        fault_format(fault, FAULT_FAILED, "%s: %s", path, error.message);
    }
    if (file) {
        fclose(file);
    }
    free(bytes);
    return token;
}

char *connection_find_token(const char *token_file, struct fault *fault)
{
    const char *variable = getenv("DRAIG_TOKEN");
    return token_file ? read_token(token_file, fault)
           : variable ? token_parse((const uint8_t *)variable, strlen(variable), NULL)
                      : NULL;
}

static bool authenticate(struct connection *connection, const char *token_file, struct fault *fault)
{
    char *token = connection_find_token(token_file, fault);
    if (!token) {
        return !token_file;
    }
    cJSON *result =
        connection_call(connection, "server.auth", json_with_text("token", token), fault);
    bool accepted = result != NULL;
    cJSON_Delete(result);
    free(token);
    return accepted;
}

struct connection *connection_open(const char *address, const char *token_file, struct fault *fault)
{
    address = address ? address : getenv("DRAIG_CONNECT");
    char *registered = address ? NULL : registry_find();
    struct endpoint endpoint;
    bool parsed = dial_parse(&endpoint, address ? address : registered ? registered : "", fault);
    free(registered);
    int descriptor = parsed ? dial(&endpoint, fault) : -1;
    if (descriptor < 0) {
        return NULL;
    }
    struct connection *connection = alloc_resize(NULL, 1, sizeof *connection);
    *connection =
        (struct connection){endpoint, descriptor, USUAL_PATIENCE_MS, .queue = cJSON_CreateArray()};
    if (!authenticate(connection, token_file, fault)) {
        connection_close(connection);
        return NULL;
    }
    return connection;
}

void connection_close(struct connection *connection)
{
    if (connection) {
        close(connection->descriptor);
        cJSON_Delete(connection->queue);
        free(connection->input);
        free(connection);
    }
}

const char *connection_host(const struct connection *connection)
{
    return connection->endpoint.host;
}

const char *connection_address(const struct connection *connection)
{
    return connection->endpoint.address;
}

int connection_descriptor(const struct connection *connection)
{
    return connection->lost ? -1 : connection->descriptor;
}

bool connection_is_lost(const struct connection *connection)
{
    return connection->lost;
}

void connection_set_patience(struct connection *connection, int milliseconds)
{
    connection->patience = milliseconds;
}

void connection_explain_loss(const struct connection *connection, struct fault *fault)
{
    fault_format(fault, FAULT_FAILED, "lost the daemon at %s: %s", connection->endpoint.address,
                 connection->loss);
}

static void queue_message(struct connection *connection, const char *line, size_t length)
{
    cJSON *message = cJSON_ParseWithLength(line, length);
    wire_keep_numbers(message, line, length, wire_is_long_integer);
    if (!cJSON_IsObject(message)) {
        lose(connection, "what answers there does not speak JSON-RPC");
    } else if (field_get(message, "error") && !field_get(message, "id")) {
        /* The daemon could not tell which request it refused, so no reply will come. */
        lose(connection, field_text(message, "error.message"));
    } else {
        cJSON_AddItemToArray(connection->queue, message);
        return;
    }
    cJSON_Delete(message);
}

static void split_input(struct connection *connection, size_t added)
{
    char *start = connection->input;
    char *search = start + connection->input_size;
    char *end = search + added;
    char *feed;
    while ((feed = memchr(search, '\n', (size_t)(end - search)))) {
        queue_message(connection, start, (size_t)(feed - start));
        start = search = feed + 1;
    }
    connection->input_size = (size_t)(end - start);
    if (start != connection->input) {
        memmove(connection->input, start, connection->input_size);
    }
    if (connection->input_size > MAX_MESSAGE_SIZE) {
        lose(connection, "a message from it is too long");
    }
}

void connection_receive(struct connection *connection)
{
    if (connection->lost) {
        return;
    }
    if (connection->input_capacity < connection->input_size + READ_SIZE) {
        connection->input_capacity = 2 * connection->input_size + READ_SIZE;
        connection->input = alloc_resize(connection->input, connection->input_capacity, 1);
    }
    ssize_t size =
        recv(connection->descriptor, connection->input + connection->input_size, READ_SIZE, 0);
    if (size > 0) {
        connection->is_silent = false;
        split_input(connection, (size_t)size);
    } else if (size == 0) {
        lose(connection, "it closed the connection");
    } else if (errno != EAGAIN && errno != EINTR) {
        lose(connection, strerror(errno));
    }
}

/* Waits a little for the socket, and reads it. Returns false if the wait since `start` has run out.
 */
static bool wait_for_daemon(struct connection *connection, short events, int64_t start)
{
    bool is_hurried = connection->is_silent || signals_ending() || signals_is_pending(SIGINT);
    int64_t left =
        start + (is_hurried ? SHORT_PATIENCE_MS : connection->patience) - clock_milliseconds();
    if (left <= 0) {
        connection->is_silent = true;
        return false;
    }
    poll(&(struct pollfd){connection->descriptor, events}, 1, (int)MIN_OF(left, SHORT_PATIENCE_MS));
    connection_receive(connection);
    return true;
}

long connection_send(struct connection *connection, const char *method, cJSON *params)
{
    cJSON *request = rpc_request((double)++connection->last_id, method, params);
    size_t length;
    char *line = wire_print(request, &length);
    int64_t start = clock_milliseconds();
    for (size_t done = 0; done < length && !connection->lost;) {
        ssize_t size = send(connection->descriptor, line + done, length - done, MSG_NOSIGNAL);
        int problem = size < 0 ? errno : 0;
        done += size > 0 ? (size_t)size : 0;
        if (problem == EAGAIN) {
            /* The daemon may be waiting for us to read before it reads any more. */
            if (!wait_for_daemon(connection, POLLIN | POLLOUT, start)) {
                lose(connection, "it has stopped reading");
            }
        } else if (problem && problem != EINTR) {
            connection_receive(connection);
            lose(connection, strerror(problem));
        }
    }
    free(line);
    cJSON_Delete(request);
    return connection->last_id;
}

cJSON *connection_next(struct connection *connection)
{
    return cJSON_DetachItemFromArray(connection->queue, 0);
}

bool connection_is_reply(const cJSON *message, long id)
{
    return !field_get(message, "method") && field_integer(message, "id") == id;
}

cJSON *connection_unwrap(cJSON *reply, struct fault *fault)
{
    cJSON *result = cJSON_DetachItemFromObjectCaseSensitive(reply, "result");
    if (!result) {
        fault_format(fault, (enum fault_code)field_integer(reply, "error.code"), "%s",
                     field_text(reply, "error.message"));
    }
    cJSON_Delete(reply);
    return result;
}

cJSON *connection_call(struct connection *connection, const char *method, cJSON *params,
                       struct fault *fault)
{
    long id = connection_send(connection, method, params);
    int64_t start = clock_milliseconds();
    cJSON *seen = NULL;
    for (;;) {
        for (cJSON *message = seen ? seen->next : connection->queue->child; message;
             message = message->next) {
            if (connection_is_reply(message, id)) {
                cJSON *reply = cJSON_DetachItemViaPointer(connection->queue, message);
                return connection_unwrap(reply, fault);
            }
            seen = message;
        }
        if (connection->lost) {
            connection_explain_loss(connection, fault);
            return NULL;
        }
        if (!wait_for_daemon(connection, POLLIN, start)) {
            fault_format(fault, FAULT_FAILED, "the daemon at %s does not answer",
                         connection->endpoint.address);
            return NULL;
        }
    }
}
