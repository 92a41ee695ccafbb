/* Finds a method by its name, checks its parameters, runs it and delivers its reply. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/debug/run/control.h"
#include "server/client.h"
#include "server/rpc/method.h"
#include "server/worker.h"

#define METHOD_TABLE(area) extern const struct method area##_methods[];
#include "server/method_tables.inc"
#undef METHOD_TABLE

const struct method *const method_tables[] = {
#define METHOD_TABLE(area) area##_methods,
#include "server/method_tables.inc"
#undef METHOD_TABLE
    NULL,
};

struct waiter {
    struct call call;
    cJSON *params; /* a copy, which `call` points to */
    struct reply reply;
};

/* A call that the worker has. */
struct slow_call {
    const struct method *method;
    struct waiter waiter;
};

struct waiters {
    struct waiter *items;
    size_t count;
    size_t capacity;
};

static const struct feature waiting = {.size = sizeof(struct waiters)};

const struct method *method_find(const char *name)
{
    for (const struct method *const *table = method_tables; *table; table++) {
        for (const struct method *method = *table; method->name; method++) {
            if (method->handler && strcmp(method->name, name) == 0) {
                return method;
            }
        }
    }
    return NULL;
}

static const struct method *admit(const struct client *client, const char *name,
                                  const cJSON *params, struct fault *fault)
{
    const struct method *method = method_find(name);
    if (!client->trusted && strcmp(name, "server.auth") != 0) {
        fault_format(fault, FAULT_UNAUTHORIZED, "call server.auth with the token first");
    } else if (!method) {
        fault_format(fault, FAULT_NO_SUCH_METHOD,
                     "unknown method \"%.60s\"; server.describe lists them", name);
    } else if (cJSON_IsArray(params) && params->child) {
        fault_format(fault, FAULT_INVALID_PARAMS, "parameters go by name, in an object");
    } else if (client->waiting >= CLIENT_MAX_WAITING && strcmp(name, "exec.pause") != 0) {
        fault_format(fault, FAULT_LIMIT, "%d calls already wait for a stop, which is the limit",
                     CLIENT_MAX_WAITING);
    } else if (schema_check(method->params, params, fault)) {
        return method;
    }
    return NULL;
}

/* Without an error, the call has succeeded. */
static void answer(const struct call *call, struct reply reply, const struct error *error)
{
    if (!error) {
        reply.done(reply.context, call->result, NULL);
        return;
    }
    struct fault fault;
    fault_format(&fault, call->client->trusted ? FAULT_FAILED : FAULT_UNAUTHORIZED, "%s",
                 error->message);
    cJSON_Delete(call->result);
    reply.done(reply.context, NULL, &fault);
}

static struct waiter make_waiter(const struct call *call, struct reply reply)
{
    struct waiter waiter = {*call, cJSON_Duplicate(call->params, true), reply};
    waiter.call.params = waiter.params;
    return waiter;
}

/* The handler has done its work, well or not. Replies, unless the call is to wait for a stop. */
static void conclude(const struct method *method, struct call *call, struct reply reply, bool ok,
                     struct error *error)
{
    struct daemon *daemon = call->daemon;
    if (ok && method->changes) {
        daemon_broadcast(daemon, "changed", NULL);
    }
    if (!call->client) {
        cJSON_Delete(call->result);
        return;
    }
    if (ok && call->finish && run_is_active(call->session)) {
        call->client->waiting++;
        ARRAY_PUSH((struct waiters *)daemon_feature(daemon, &waiting), make_waiter(call, reply));
        daemon_start_slice(daemon);
        daemon_settle(daemon);
        return;
    }
    ok = ok && (!call->finish || call->finish(call, &call->session->stop, error));
    daemon_settle(daemon);
    answer(call, reply, ok ? NULL : error);
}

static void run_slow_call(void *context)
{
    struct slow_call *slow = context;
    struct call *call = &slow->waiter.call;
    struct error error = {""};
    bool ok = call->task(call, &error);
    if (call->client) {
        call->client->slow_call = NULL;
        connection_set_paused(call->client->connection, false);
    }
    conclude(slow->method, call, slow->waiter.reply, ok, &error);
    cJSON_Delete(slow->waiter.params);
    free(slow);
}

static void hand_to_worker(const struct method *method, const struct call *call, struct reply reply)
{
    const struct slow_call slow = {method, make_waiter(call, reply)};
    call->client->slow_call = alloc_copy(&slow, sizeof slow);
    connection_set_paused(call->client->connection, true);
    worker_submit(call->daemon, run_slow_call, call->client->slow_call);
}

void client_call(struct client *client, const char *name, const cJSON *params, struct reply reply)
{
    struct fault fault;
    const struct method *method = admit(client, name, params, &fault);
    if (!method) {
        reply.done(reply.context, NULL, &fault);
        return;
    }
    struct daemon *daemon = client->daemon;
    struct call call = {
        .daemon = daemon,
        .session = daemon_session(daemon),
        .client = client,
        .params = params,
        .result = cJSON_CreateObject(),
    };
    struct error error = {""};
    bool is_slow = method->is_slow || (method->is_slow_if && method->is_slow_if(&call));
    bool ok = is_slow ? call_on_worker(&call, method->handler) : method->handler(&call, &error);
    if (ok && call.task) {
        hand_to_worker(method, &call, reply);
    } else if (ok && call.relay) {
        cJSON_Delete(call.result);
        call.relay(&call, reply);
    } else {
        conclude(method, &call, reply, ok, &error);
    }
}

/* Answers the waiting calls of one client, or of all. With no stop they fail. */
static void release(struct daemon *daemon, const struct client *client, const struct stop *stop)
{
    struct waiters *waiters = daemon_feature(daemon, &waiting);
    struct waiters before = *waiters;
    *waiters = (struct waiters){0};
    for (size_t i = 0; i < before.count; i++) {
        struct waiter *waiter = &before.items[i];
        if (client && waiter->call.client != client) {
            ARRAY_PUSH(waiters, *waiter);
            continue;
        }
        struct error error = {"the connection closed"};
        bool ok = stop && waiter->call.finish(&waiter->call, stop, &error);
        waiter->call.client->waiting--;
        answer(&waiter->call, waiter->reply, ok ? NULL : &error);
        cJSON_Delete(waiter->params);
    }
    free(before.items);
}

void calls_finish(struct daemon *daemon, const struct stop *stop)
{
    release(daemon, NULL, stop);
}

void calls_cancel(struct client *client)
{
    release(client->daemon, client, NULL);
    if (client->slow_call) {
        struct waiter *waiter = &client->slow_call->waiter;
        struct fault fault;
        fault_format(&fault, FAULT_FAILED, "the connection closed");
        waiter->reply.done(waiter->reply.context, NULL, &fault);
        waiter->call.client = NULL;
        client->slow_call = NULL;
    }
}
