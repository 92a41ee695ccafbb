#include "server/daemon_private.h"

#include <stdarg.h>
#include <string.h>

#include "core/debug/run/control.h"
#include "protocol/output.h"
#include "server/rpc/method.h"
#include "server/rpc/stop_json.h"
#include "server/rpc/stop_log.h"

struct session *daemon_session(const struct daemon *daemon)
{
    return daemon->session;
}

const struct options *daemon_options(const struct daemon *daemon)
{
    return daemon->options;
}

uv_loop_t *daemon_loop(struct daemon *daemon)
{
    return &daemon->loop;
}

const struct files *daemon_files(const struct daemon *daemon)
{
    return &daemon->files;
}

void daemon_describe_ports(const struct daemon *daemon, cJSON *into)
{
    static const char *const names[PORT_KINDS] = {"port", "gdb_port", "gdb_native_port",
                                                  "web_port"};
    for (size_t i = 0; i < PORT_KINDS; i++) {
        if (daemon->ports[i]) {
            json_add_integer(into, names[i], port_number(daemon->ports[i]));
        }
    }
    if (daemon->serial_port != PORT_OFF) {
        json_add_integer(into, "serial_port", daemon->serial_port);
    }
}

enum speed daemon_speed(const struct daemon *daemon)
{
    return daemon->pacer.speed;
}

void daemon_set_speed(struct daemon *daemon, enum speed speed)
{
    daemon->pacer.speed = speed;
    pacer_wake(&daemon->pacer);
}

void daemon_wake(struct daemon *daemon)
{
    pacer_wake(&daemon->pacer);
}

const char *daemon_token(const struct daemon *daemon)
{
    return daemon->token;
}

/* The time taken must not tell how much of a guess was right. */
bool client_token_matches(const struct client *client, const char *token)
{
    if (!client->token) {
        return true;
    }
    size_t length = strlen(client->token);
    size_t given = strlen(token);
    size_t difference = length ^ given;
    for (size_t i = 0; i < given; i++) {
        difference |= (uint8_t)(token[i] ^ client->token[i % length]);
    }
    return difference == 0;
}

void *daemon_feature(struct daemon *daemon, const struct feature *feature)
{
    for (size_t i = 0; i < daemon->features.count; i++) {
        if (daemon->features.items[i].feature == feature) {
            return daemon->features.items[i].state;
        }
    }
    void *state = alloc_zeroed(1, MAX_OF(feature->size, 1));
    ARRAY_PUSH(&daemon->features, (struct feature_slot){feature, state});
    return state;
}

static void poll_features(struct daemon *daemon)
{
    for (size_t i = 0; i < daemon->features.count && !daemon->closed; i++) {
        struct feature_slot slot = daemon->features.items[i];
        if (slot.feature->poll) {
            slot.feature->poll(daemon, slot.state);
        }
    }
}

void daemon_add_client(struct daemon *daemon, struct client *client)
{
    ARRAY_PUSH(&daemon->clients, client);
}

void daemon_remove_client(struct daemon *daemon, struct client *client)
{
    for (size_t i = 0; i < daemon->clients.count; i++) {
        if (daemon->clients.items[i] == client) {
            daemon->clients.items[i] = daemon->clients.items[--daemon->clients.count];
        }
    }
    calls_cancel(client);
    for (size_t i = 0; i < daemon->features.count && !daemon->closed; i++) {
        struct feature_slot slot = daemon->features.items[i];
        if (slot.feature->client_left) {
            slot.feature->client_left(daemon, slot.state, client);
        }
    }
    daemon_wake(daemon);
}

size_t client_queued(const struct client *client)
{
    return connection_queued(client->connection);
}

void client_notify(struct client *client, const char *event, cJSON *params)
{
    params = params ? params : cJSON_CreateObject();
    client->hear(client, event, params);
    cJSON_Delete(params);
}

void daemon_broadcast(struct daemon *daemon, const char *event, cJSON *params)
{
    params = params ? params : cJSON_CreateObject();
    for (size_t i = 0; i < daemon->clients.count; i++) {
        struct client *client = daemon->clients.items[i];
        if (client->trusted) {
            client->hear(client, event, params);
        }
    }
    cJSON_Delete(params);
}

void daemon_print(const char *message)
{
    fputs("draigd: ", stderr);
    output_text(&(struct output){.file = stderr}, message); /* it may quote the guest */
    fputc('\n', stderr);
}

PRINTF_LIKE(3, 0)
static void warn(struct daemon *daemon, bool is_failure, const char *format, va_list arguments)
{
    char message[1000];
    vsnprintf(message, sizeof message, format, arguments);
    daemon_print(message);
    cJSON *params = cJSON_CreateObject();
    cJSON_AddStringToObject(params, "message", message);
    if (is_failure) {
        cJSON_AddTrueToObject(params, "failure");
    }
    daemon_broadcast(daemon, "warning", params);
    daemon->failed |= is_failure;
}

void daemon_warn(struct daemon *daemon, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    warn(daemon, false, format, arguments);
    va_end(arguments);
}

void daemon_fail(struct daemon *daemon, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    warn(daemon, true, format, arguments);
    va_end(arguments);
}

/* A step that ends in its first slice, or a look into history, is not worth announcing. */
static void announce_run(struct daemon *daemon)
{
    if (!daemon->seen_running && run_is_active(daemon->session) &&
        !run_is_seeking(daemon->session)) {
        daemon->seen_running = true;
        daemon_broadcast(daemon, "running", NULL);
    }
}

static bool features_let_run(struct daemon *daemon)
{
    for (size_t i = 0; i < daemon->features.count; i++) {
        struct feature_slot slot = daemon->features.items[i];
        if (slot.feature->holds_machine && slot.feature->holds_machine(daemon, slot.state)) {
            return false;
        }
    }
    return true;
}

static bool may_run(void *context)
{
    struct daemon *daemon = context;
    announce_run(daemon);
    poll_features(daemon);
    return features_let_run(daemon);
}

void daemon_start_slice(struct daemon *daemon)
{
    if (run_is_active(daemon->session) && features_let_run(daemon)) {
        pacer_slice(&daemon->pacer);
    }
}

void daemon_settle(struct daemon *daemon)
{
    announce_run(daemon);
    poll_features(daemon);
    daemon_wake(daemon);
}

static void announce_stop(struct daemon *daemon, const struct stop *stop)
{
    bool wanted = false;
    for (size_t i = 0; i < daemon->clients.count; i++) {
        wanted |= daemon->clients.items[i]->wants_stop_events;
    }
    if (wanted) {
        cJSON *params = cJSON_CreateObject();
        stop_to_json(daemon->session, stop, params);
        daemon_broadcast(daemon, "stopped", params);
    }
}

static void on_stopped(void *context, const struct stop *latest)
{
    struct daemon *daemon = context;
    const struct stop stop = *latest;
    poll_features(daemon);
    for (size_t i = 0; i < daemon->features.count; i++) {
        struct feature_slot slot = daemon->features.items[i];
        if (slot.feature->stopped) {
            slot.feature->stopped(daemon, slot.state, &stop);
        }
    }
    if (!stop.is_unmoved || daemon->seen_running) {
        announce_stop(daemon, &stop);
    }
    daemon->seen_running = false;
    calls_finish(daemon, &stop);
    for (size_t i = 0; i < daemon->clients.count; i++) {
        struct client *client = daemon->clients.items[i];
        if (client->stopped) {
            client->stopped(client, &stop);
        }
    }
}

static void on_changed(void *context, enum session_change change)
{
    struct daemon *daemon = context;
    if (change == SESSION_RESUMED) {
        pacer_restart(&daemon->pacer);
    } else {
        daemon_wake(daemon);
    }
}

static void on_logged(void *context, uint32_t breakpoint, const char *text)
{
    cJSON *params = cJSON_CreateObject();
    if (breakpoint) {
        json_add_integer(params, "breakpoint", breakpoint);
    }
    cJSON_AddStringToObject(params, "text", text);
    daemon_broadcast(context, "log", params);
}

static void on_printed(void *context, const char *text)
{
    cJSON *params = cJSON_CreateObject();
    cJSON_AddStringToObject(params, "text", text);
    daemon_broadcast(context, "output", params);
}

void daemon_watch_session(struct daemon *daemon)
{
    daemon->pacer.session = daemon->session;
    daemon->pacer.speed = daemon->options->speed;
    daemon->pacer.may_run = may_run;
    daemon->pacer.context = daemon;
    pacer_init(&daemon->pacer, &daemon->loop);
    daemon->listener =
        (struct session_listener){daemon, on_stopped, on_changed, on_logged, on_printed};
    session_listen(daemon->session, &daemon->listener);
    stop_log_start(daemon);
}
