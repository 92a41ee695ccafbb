#include "server/rpc/method.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/hex.h"
#include "core/debug/c/language.h"
#include "server/rpc/stop_json.h"

const cJSON *call_param(const struct call *call, const char *name)
{
    return field_get(call->params, name);
}

bool call_has(const struct call *call, const char *name)
{
    return call_param(call, name) != NULL;
}

bool call_boolean(const struct call *call, const char *name, bool fallback)
{
    const cJSON *value = call_param(call, name);
    return value ? cJSON_IsTrue(value) : fallback;
}

int64_t call_integer(const struct call *call, const char *name, int64_t fallback)
{
    const cJSON *value = call_param(call, name);
    return value ? (int64_t)value->valuedouble : fallback;
}

double call_number(const struct call *call, const char *name, double fallback)
{
    const cJSON *value = call_param(call, name);
    return value ? value->valuedouble : fallback;
}

const char *call_string(const struct call *call, const char *name, const char *fallback)
{
    const char *text = cJSON_GetStringValue(call_param(call, name));
    return text ? text : fallback;
}

int call_choice(const struct call *call, const char *name, const char *const *choices, int fallback)
{
    const char *text = call_string(call, name, "");
    for (int i = 0; choices[i]; i++) {
        if (strcmp(text, choices[i]) == 0) {
            return i;
        }
    }
    return fallback;
}

void call_bytes(const struct call *call, const char *name, struct buffer *bytes)
{
    const char *text = call_string(call, name, "");
    size_t size = strlen(text) / 2;
    hex_decode(buffer_extend(bytes, size), text, size);
}

bool call_space(const struct call *call, struct space *space, struct error *error)
{
    *space = (struct space){0};
    int64_t pid = call_integer(call, "pid", 0);
    if (pid < 0 || pid > UINT8_MAX) {
        return error_set(error, "there is no process %lld", (long long)pid);
    }
    if (call_has(call, "space")) {
        if (!space_parse(call_string(call, "space", ""), space, error)) {
            return false;
        }
    } else if (call_has(call, "pid")) {
        *space = space_of_pid((uint8_t)pid);
    }
    space->cpu = (unsigned)MIN_OF(call_integer(call, "cpu", space->cpu), MACHINE_MAX_CPUS);
    if (space->kind != SPACE_PROCESS) {
        return true;
    }
    if (space->cpu < call->session->machine->cpu_count) {
        space->cpu = 0; /* processes run on the main CPU, whichever one a client has selected */
    }
    return pid == 0 || pid == space->pid ||
           error_set(error, "pid %lld and space pid:%u name different processes", (long long)pid,
                     space->pid);
}

bool call_place(const struct call *call, const char *name, struct space *space, uint32_t *address,
                struct error *error)
{
    const cJSON *value = call_param(call, name);
    if (!call_space(call, space, error)) {
        return false;
    }
    if (!value) {
        return true;
    }
    char number[16];
    snprintf(number, sizeof number, "$%X", (unsigned)value->valuedouble);
    const char *text = cJSON_IsString(value) ? value->valuestring : number;
    return language_address(call->session, text, space, address, error);
}

bool call_address(const struct call *call, const char *name, uint32_t *address, struct error *error)
{
    struct space space;
    return call_place(call, name, &space, address, error);
}

static bool add_stop(struct call *call, const struct stop *stop, struct error *error)
{
    (void)error;
    stop_to_json(call->session, stop, call->result);
    return true;
}

void call_wait_for_stop(struct call *call)
{
    call->finish = add_stop;
}

void call_wait_then(struct call *call,
                    bool (*finish)(struct call *call, const struct stop *stop, struct error *error))
{
    call->finish = finish;
}

bool call_on_worker(struct call *call, bool (*task)(struct call *call, struct error *error))
{
    call->task = task;
    return true;
}

bool call_relay(struct call *call, void (*relay)(struct call *call, struct reply reply))
{
    call->relay = relay;
    return true;
}

static cJSON *describe_method(const struct method *method)
{
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddStringToObject(entry, "name", method->name);
    cJSON_AddStringToObject(entry, "summary", method->summary);
    const char *outcome = method->example_result ? method->example_result : "{}";
    if (!method->handler) {
        cJSON_AddItemToObject(entry, "params", schema_describe(method->result));
        cJSON_AddItemToObject(entry, "example",
                              cJSON_Parse(method->example ? method->example : outcome));
        return entry;
    }
    cJSON_AddItemToObject(entry, "params", schema_describe(method->params));
    cJSON_AddItemToObject(entry, "result", schema_describe(method->result));
    cJSON_AddItemToObject(entry, "example", cJSON_Parse(method->example ? method->example : "{}"));
    cJSON_AddItemToObject(entry, "example_result", cJSON_Parse(outcome));
    return entry;
}

void methods_describe(cJSON *into)
{
    cJSON_AddStringToObject(into, "version", DRAIG_VERSION);
    cJSON *methods = cJSON_AddArrayToObject(into, "methods");
    cJSON *events = cJSON_AddArrayToObject(into, "events");
    for (const struct method *const *table = method_tables; *table; table++) {
        for (const struct method *method = *table; method->name; method++) {
            cJSON_AddItemToArray(method->handler ? methods : events, describe_method(method));
        }
    }
}
