/*
 * JSON methods. Each AREA.c below server/rpc/methods defines `const struct method AREA_methods[]`,
 * ended by {0}, and the build registers it by its file name. That table drives dispatch,
 * validation, server.describe and the reference page:
 *
 *     static bool read_memory(struct call *call, struct error *error) { ... }
 *
 *     const struct method memory_methods[] = {
 *         {.name = "memory.read",
 *          .summary = "Read bytes, changing nothing.",
 *          .params = FIELDS({"address", FIELD_ADDRESS, "the first byte", .required = true},
 *                           {"length", FIELD_INTEGER, "how many (1)", .maximum = 65536},
 *                           SPACE_FIELD),
 *          .result = FIELDS({"data", FIELD_HEX, "the bytes"}),
 *          .example = "{\"address\": \"$4000\", \"length\": 2}",
 *          .example_result = "{\"data\": \"8601\"}",
 *          .handler = read_memory},
 *         {0},
 *     };
 */
#pragma once

#include <cJSON.h>

#include "core/base/buffer.h"
#include "core/base/error.h"
#include "protocol/json.h"
#include "protocol/schema.h"
#include "server/daemon.h"

struct reply;
struct space;

/* One request. `params` has been checked against the method's fields. */
struct call {
    struct daemon *daemon;
    struct session *session;
    struct client *client;
    const cJSON *params; /* an object, or NULL */
    cJSON *result;       /* an empty object for the handler to fill */

    /* Set by call_wait_for_stop() and call_wait_then(). */
    bool (*finish)(struct call *call, const struct stop *stop, struct error *error);

    /* Set by call_on_worker(). */
    bool (*task)(struct call *call, struct error *error);

    /* Set by call_relay(). */
    void (*relay)(struct call *call, struct reply reply);
};

struct method {
    const char *name;
    const char *summary; /* one or more sentences */
    const struct field *params;
    const struct field *result;
    const char *example;        /* parameters, as JSON; NULL for none */
    const char *example_result; /* what they might give; NULL for {} */

    bool changes; /* it alters registers, memory, breakpoints or symbols: all get `changed` */
    bool is_slow; /* the whole handler runs as by call_on_worker() */
    bool (*is_slow_if)(const struct call *call); /* optional: the same, for some calls only */

    /* A row without a handler describes an event, whose parameters are in `result`. */
    bool (*handler)(struct call *call, struct error *error);
};

#define SPACE_FIELD                                                                                \
    {                                                                                              \
        "space", FIELD_SPACE, "cpu (the default), physical, system or pid:N"                       \
    }

/* Parameters. One that is absent or null gives `fallback`. */
const cJSON *call_param(const struct call *call, const char *name);
bool call_has(const struct call *call, const char *name);
bool call_boolean(const struct call *call, const char *name, bool fallback);
int64_t call_integer(const struct call *call, const char *name, int64_t fallback);
double call_number(const struct call *call, const char *name, double fallback);
const char *call_string(const struct call *call, const char *name, const char *fallback);

/* The parameter's index in `choices`, which ends with NULL. */
int call_choice(const struct call *call, const char *name, const char *const *choices,
                int fallback);

/* Appends the bytes of a FIELD_HEX parameter. */
void call_bytes(const struct call *call, const char *name, struct buffer *bytes);

/* The parameter `space`; without it the space of the parameter `pid`, or else that of `cpu`. */
bool call_space(const struct call *call, struct space *space, struct error *error);

/* Evaluates a FIELD_ADDRESS parameter in that space. If it is absent, `address` is left alone. */
bool call_address(const struct call *call, const char *name, uint32_t *address,
                  struct error *error);

/*
 * Both at once. A name such as shell:loop may resolve in another address space, which is then
 * returned.
 */
bool call_place(const struct call *call, const char *name, struct space *space, uint32_t *address,
                struct error *error);

/*
 * Holds back the reply until the machine next stops, and then adds the stop's fields to `result`.
 * Start the machine first. Later requests are served meanwhile.
 */
void call_wait_for_stop(struct call *call);

/* The same, but at the stop `finish` fills in the result, or fails. `params` is still there. */
void call_wait_then(struct call *call, bool (*finish)(struct call *call, const struct stop *stop,
                                                      struct error *error));

/*
 * Does the rest of a slow call as a task of the worker (see worker.h), and replies when that ends:
 * `return call_on_worker(call, save_disk);`. The client's later requests wait, so they still take
 * effect in order, but other clients are served whenever the task has left the loop. The task runs
 * even if the client goes, and `call->client` is then NULL.
 */
bool call_on_worker(struct call *call, bool (*task)(struct call *call, struct error *error));

/*
 * Hands the reply to `relay`, which answers it exactly once, with a result of its own. This lets a
 * method answer from the outcome of another, which it starts with client_call() (see client.h).
 */
bool call_relay(struct call *call, void (*relay)(struct call *call, struct reply reply));

/* Every table, ended by NULL. */
extern const struct method *const method_tables[];

/* The method of that name, or NULL. */
const struct method *method_find(const char *name);

/* Adds the result of server.describe. */
void methods_describe(cJSON *into);
