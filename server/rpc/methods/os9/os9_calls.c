/* System calls as they happen: strace, and catchpoints. */
#include <stdio.h>
#include <stdlib.h>

#include "core/debug/breakpoints/call_filter.h"
#include "core/debug/breakpoints/catch.h"
#include "core/debug/os9/events.h"
#include "core/os9/names.h"
#include "server/rpc/os9_json.h"

enum { CALLS_KEPT = 1000 };

/* One client's strace. Commands from gdb's `monitor` have no client, and share one. */
struct subscription {
    struct client *client;
    struct os9_events *events; /* NULL once stopped; the calls are still kept */
    bool streams;

    uint8_t pid;
    char module[OS9_NAME_SIZE];
    struct call_filter filter;
    bool failed_only;

    cJSON *kept[CALLS_KEPT]; /* a ring */
    uint64_t count;
};

struct straces {
    ARRAY_OF(struct subscription *) subscriptions;
};

static void add_values(cJSON *row, const char *name, const struct os9_values *values)
{
    cJSON *array = cJSON_AddArrayToObject(row, name);
    for (size_t i = 0; i < values->count; i++) {
        cJSON *item = json_append_object(array);
        cJSON_AddStringToObject(item, "name", values->items[i].name);
        json_add_integer(item, "value", values->items[i].number);
        cJSON_AddStringToObject(item, "text", values->items[i].text);
    }
}

static cJSON *describe_call(const struct os9_event *event)
{
    const struct os9_call *call = &event->call->call;
    struct buffer text = {0};
    os9_call_format(call, &text);
    buffer_append_text(&text, call->has_returned ? "" : " = ?");

    cJSON *row = cJSON_CreateObject();
    json_add_integer(row, "pid", call->pid);
    json_add_text(row, "module", event->call->module);
    cJSON_AddBoolToObject(row, "kernel", event->call->from_kernel);
    cJSON_AddStringToObject(row, "name", call->name);
    json_add_integer(row, "code", call->code);
    json_add_integer(row, "pc", event->call->pc);
    json_add_integer(row, "cycles", (int64_t)event->call->cycles);
    if (call->has_arguments) {
        add_values(row, "arguments", &call->arguments);
    }
    if (call->has_arguments && call->has_returned) {
        json_add_integer(row, "duration", (int64_t)(event->cycles - event->call->cycles));
    }
    if (call->failed) {
        json_add_integer(row, "error", call->error);
        json_add_text(row, "error_name", os9_error_name(call->error));
    } else if (call->has_returned) {
        add_values(row, "results", &call->results);
    }
    cJSON_AddStringToObject(row, "text", buffer_text(&text));
    buffer_free(&text);
    return row;
}

static bool is_wanted(const struct subscription *subscription, const struct os9_event *event)
{
    const struct os9_call *call = &event->call->call;
    bool is_complete = event->kind == OS9_EVENT_RETURN || !os9_call_returns(call->code);
    return is_complete && (subscription->pid == 0 || subscription->pid == call->pid) &&
           (subscription->module[0] == '\0' ||
            os9_names_match(subscription->module, event->call->module)) &&
           (call->failed || !subscription->failed_only) &&
           call_filter_matches(&subscription->filter, call);
}

static void hear(void *context, const struct os9_event *event)
{
    struct subscription *subscription = context;
    if (!is_wanted(subscription, event)) {
        return;
    }
    cJSON **slot = &subscription->kept[subscription->count++ % CALLS_KEPT];
    cJSON_Delete(*slot);
    *slot = describe_call(event);
    if (subscription->streams) {
        client_notify(subscription->client, "os9.call", cJSON_Duplicate(*slot, true));
    }
}

static void unsubscribe(struct straces *straces, size_t index)
{
    struct subscription *subscription = straces->subscriptions.items[index];
    straces->subscriptions.items[index] =
        straces->subscriptions.items[--straces->subscriptions.count];
    os9_events_destroy(subscription->events);
    for (size_t i = 0; i < CALLS_KEPT; i++) {
        cJSON_Delete(subscription->kept[i]);
    }
    free(subscription);
}

static void forget_client(struct daemon *daemon, void *state, struct client *client)
{
    struct straces *straces = state;
    (void)daemon;
    for (size_t i = straces->subscriptions.count; i-- > 0;) {
        if (straces->subscriptions.items[i]->client == client) {
            unsubscribe(straces, i);
        }
    }
}

static bool has_slow_reader(struct daemon *daemon, void *state)
{
    const struct straces *straces = state;
    (void)daemon;
    for (size_t i = 0; i < straces->subscriptions.count; i++) {
        const struct subscription *subscription = straces->subscriptions.items[i];
        if (subscription->streams && client_queued(subscription->client) >= CLIENT_HIGH_WATER) {
            return true;
        }
    }
    return false;
}

static bool close_straces(struct daemon *daemon, void *state, struct error *error)
{
    struct straces *straces = state;
    (void)daemon;
    (void)error;
    while (straces->subscriptions.count > 0) {
        unsubscribe(straces, 0);
    }
    free(straces->subscriptions.items);
    *straces = (struct straces){0};
    return true;
}

static const struct feature feature = {
    .size = sizeof(struct straces),
    .holds_machine = has_slow_reader,
    .client_left = forget_client,
    .close = close_straces,
};

static struct subscription *find_subscription(const struct call *call)
{
    const struct straces *straces = daemon_feature(call->daemon, &feature);
    for (size_t i = 0; i < straces->subscriptions.count; i++) {
        if (straces->subscriptions.items[i]->client == call->client) {
            return straces->subscriptions.items[i];
        }
    }
    return NULL;
}

static bool set_strace(struct call *call, struct error *error)
{
    bool enabled = call_boolean(call, "enabled", true);
    struct call_filter filter;
    if (!call_filter_parse(call_string(call, "calls", NULL), false, &filter, error)) {
        return false;
    }
    struct subscription *subscription = find_subscription(call);
    if (!subscription) {
        struct straces *straces = daemon_feature(call->daemon, &feature);
        subscription = alloc_zeroed(1, sizeof *subscription);
        subscription->client = call->client;
        ARRAY_PUSH(&straces->subscriptions, subscription);
    }
    os9_events_destroy(subscription->events);
    subscription->events = NULL;
    subscription->streams = enabled && call->client && call_boolean(call, "stream", true);
    subscription->pid = (uint8_t)call_integer(call, "pid", 0);
    subscription->filter = filter;
    subscription->failed_only = call_boolean(call, "failed", false);
    (void)snprintf(subscription->module, sizeof subscription->module, "%s",
                   call_string(call, "module", ""));
    if (enabled) {
        subscription->events = os9_events_create(
            call->session,
            &(struct os9_event_listener){subscription, hear, OS9_EVENT_CALL | OS9_EVENT_RETURN,
                                         .kernel_calls = call_boolean(call, "kernel", false)});
    }
    cJSON_AddBoolToObject(call->result, "enabled", enabled);
    cJSON_AddBoolToObject(call->result, "stream", subscription->streams);
    return true;
}

static bool list_calls(struct call *call, struct error *error)
{
    const struct subscription *subscription = find_subscription(call);
    if (!subscription) {
        return error_set(error, "strace has not been started on this connection");
    }
    uint64_t end = subscription->count;
    uint64_t since = MIN_OF((uint64_t)call_integer(call, "since", 0), end);
    uint64_t first =
        MAX_OF(since, end - MIN_OF(end, (uint64_t)call_integer(call, "count", CALLS_KEPT)));
    cJSON *rows = cJSON_AddArrayToObject(call->result, "calls");
    for (uint64_t i = first; i < end; i++) {
        cJSON_AddItemToArray(rows, cJSON_Duplicate(subscription->kept[i % CALLS_KEPT], true));
    }
    json_add_integer(call->result, "next", (int64_t)end);
    json_add_integer(call->result, "skipped", (int64_t)(first - since));
    return true;
}

static bool add_catchpoint(struct call *call, struct error *error)
{
    const struct breakpoint request = {
        .kind = BREAK_CATCH,
        .event = call_string(call, "event", ""),
        .argument = call_string(call, "argument", NULL),
        .pid = (uint8_t)call_integer(call, "pid", 0),
        .condition = call_string(call, "condition", NULL),
        .ignore = (uint64_t)call_integer(call, "ignore", 0),
        .once = call_boolean(call, "once", false),
    };
    const struct breakpoint *catchpoint = breakpoints_add(call->session, &request, error);
    if (catchpoint) {
        json_add_integer(call->result, "id", catchpoint->id);
    }
    return catchpoint != NULL;
}

static const struct field value_fields[] = {
    {"name", FIELD_STRING, "such as path"},
    {"value", FIELD_INTEGER, "the register; for a name or a buffer, its address"},
    {"text", FIELD_STRING, "the same decoded"},
    {0},
};

static const struct field call_fields[] = {
    {"pid", FIELD_INTEGER, "the process that made it; 0 is the system"},
    {"module", FIELD_STRING, "its primary module"},
    {"kernel", FIELD_BOOLEAN, "whether the kernel made it, on that process's behalf"},
    {"name", FIELD_STRING, "such as I$Open"},
    {"code", FIELD_INTEGER, "the byte after SWI2"},
    {"pc", FIELD_INTEGER, "of the instruction"},
    {"cycles", FIELD_INTEGER, "when it began"},
    {"duration", FIELD_INTEGER, "cycles until it returned"},
    {"arguments", FIELD_ARRAY, "absent if it began before the strace did", .item = FIELD_OBJECT,
     .fields = value_fields},
    {"results", FIELD_ARRAY, "if it succeeded", .item = FIELD_OBJECT, .fields = value_fields},
    {"error", FIELD_INTEGER, "if it failed"},
    {"error_name", FIELD_STRING, "such as E$PNNF"},
    {"text", FIELD_STRING, "the whole call on one line"},
    {0},
};

#define CALL_EXAMPLE                                                                               \
    "{\"pid\": 3, \"module\": \"Dir\", \"name\": \"I$Close\", \"error\": 201, \"error_name\": "    \
    "\"E$BPNum\", \"text\": \"I$Close(path=7) = E$BPNum (201, bad path number)\"}"

const struct method os9_calls_methods[] = {
    {.name = "os9.strace",
     .summary =
         "Report system calls to this connection, each as it returns. It may be started before "
         "OS-9 boots. The machine waits for a slow reader.",
     .params =
         FIELDS({"enabled", FIELD_BOOLEAN, "false to stop (true)"}, PID_FIELD("only this process"),
                {"module", FIELD_STRING, "only processes that run this module"},
                {"calls", FIELD_STRING, "only these, with commas between, such as open,F$Fork"},
                {"failed", FIELD_BOOLEAN, "only those that fail (false)"},
                {"kernel", FIELD_BOOLEAN, "the kernel's own calls too (false)"},
                {"stream", FIELD_BOOLEAN,
                 "send os9.call events (true); else only keep them for os9.calls"}),
     .result = FIELDS({"enabled", FIELD_BOOLEAN, "whether it is on"},
                      {"stream", FIELD_BOOLEAN, "whether events will be sent"}),
     .example = "{\"module\": \"dir\", \"failed\": true}",
     .example_result = "{\"enabled\": true, \"stream\": true}",
     .handler = set_strace},
    {.name = "os9.calls",
     .summary = "List the latest calls that this connection's strace has seen. It keeps 1,000.",
     .params = FIELDS({"since", FIELD_INTEGER, "the `next` of an earlier reply (0)"},
                      {"count", FIELD_INTEGER, "at most this many, the latest (1000)", .minimum = 1,
                       .maximum = CALLS_KEPT}),
     .result =
         FIELDS({"calls", FIELD_ARRAY, "oldest first", .item = FIELD_OBJECT, .fields = call_fields},
                {"next", FIELD_INTEGER, "the `since` that reads on from here"},
                {"skipped", FIELD_INTEGER, "how many after `since` are left out"}),
     .example_result = "{\"calls\": [" CALL_EXAMPLE "], \"next\": 1, \"skipped\": 0}",
     .handler = list_calls},
    {.name = "os9.call",
     .summary = "A system call has ended, while os9.strace is on.",
     .result = call_fields,
     .example_result = CALL_EXAMPLE},
    {.name = "break.catch",
     .summary = "Set a catchpoint: a breakpoint on something that OS-9 does, on a crash, on an "
                "interrupt, or on a place of the beam. Its stop has the reason `catchpoint`, and "
                "says what happened in `detail`.",
     .params =
         FIELDS({"event", FIELD_STRING, "what to catch", .required = true, .choices = catch_events},
                {"argument", FIELD_STRING,
                 "only these calls, errors, signals, modules, sources of interrupts or scan lines, "
                 "with commas between"},
                PID_FIELD("only while this process is current"),
                {"condition", FIELD_STRING, "stop only if this expression is not 0"},
                {"ignore", FIELD_INTEGER, "hits to let pass first (0)"},
                {"once", FIELD_BOOLEAN, "remove it at its first stop (false)"}),
     .result = FIELDS({"id", FIELD_INTEGER, "as for any breakpoint"}),
     .example = "{\"event\": \"syscall\", \"argument\": \"I$Open\"}",
     .example_result = "{\"id\": 1}",
     .changes = true,
     .handler = add_catchpoint},
    {0},
};
