#include <stdlib.h>

#include "core/debug/breakpoints/breakpoints.h"
#include "server/rpc/c_json.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/stop_json.h"
#include "server/worker.h"

/* A call that deals with more breakpoints than this shares the loop with other clients. */
enum { MOST_AT_ONCE = 200 };

static const char *const kinds[] = {"exec", "read", "write", "access", NULL};

static void add_place(struct session *session, const struct breakpoint *breakpoint, cJSON *into)
{
    char name[SPACE_NAME_SIZE];
    space_name(&breakpoint->space, name);
    json_add_integer(into, "address", breakpoint->address);
    json_add_integer(into, "length", breakpoint->length);
    cJSON_AddStringToObject(into, "space", name);
    struct description place = names_describe_in_macro(
        session, &breakpoint->space, breakpoint->address, breakpoint->macro_depth);
    place_to_json(&place, into);
    if (breakpoint->copy_count > 0) {
        json_add_integer(into, "places", (int64_t)breakpoint->copy_count + 1);
    }
}

static void breakpoint_to_json(struct session *session, const struct breakpoint *breakpoint,
                               cJSON *into)
{
    breakpoints_refresh(session, breakpoint->id);
    json_add_integer(into, "id", breakpoint->id);
    cJSON_AddStringToObject(into, "kind", breakpoint_kind_name(breakpoint->kind));
    json_add_text(into, "expression", breakpoint->expression);
    if (breakpoint->kind != BREAK_CATCH && !breakpoint->unresolved) {
        add_place(session, breakpoint, into);
    }
    json_add_text(into, "event", breakpoint->event);
    json_add_text(into, "argument", breakpoint->argument);
    if (breakpoint->pid) {
        json_add_integer(into, "pid", breakpoint->pid);
    }
    if (breakpoint->cpus) {
        json_add_integer(into, "cpu", breakpoint->cpus >> 1);
    }
    json_add_text(into, "condition", breakpoint->condition);
    if (breakpoint->language != LANGUAGE_USUAL) {
        json_add_text(into, "language", language_names[breakpoint->language - LANGUAGE_ASM]);
    }
    json_add_text(into, "log", breakpoint->log);
    json_add_text(into, "owner", breakpoint->owner);
    json_add_integer(into, "ignore", (int64_t)breakpoint->ignore);
    json_add_integer(into, "hits", (int64_t)breakpoint->hits);
    cJSON_AddBoolToObject(into, "once", breakpoint->once);
    cJSON_AddBoolToObject(into, "enabled", !breakpoint->disabled);
    cJSON_AddBoolToObject(into, "pending", !breakpoint->bound && !breakpoint->disabled);
}

static void take_settings(const struct call *call, struct breakpoint *breakpoint)
{
    breakpoint->condition = call_string(call, "condition", breakpoint->condition);
    breakpoint->language = call_language(call, breakpoint->language);
    breakpoint->log = call_string(call, "log", breakpoint->log);
    breakpoint->ignore = (uint64_t)call_integer(call, "ignore", (int64_t)breakpoint->ignore);
    breakpoint->once = call_boolean(call, "once", breakpoint->once);
    breakpoint->disabled = !call_boolean(call, "enabled", !breakpoint->disabled);
}

/* A watchpoint may be on one process's memory, and fire only while another is current. */
static bool take_space(const struct call *call, struct breakpoint *request, struct error *error)
{
    const struct space cpu = {.cpu = (unsigned)call_integer(call, "cpu", 0)};
    bool is_watch_in_space = request->kind != BREAK_EXEC && call_has(call, "space");
    if (!space_check(call->session, &cpu, error) ||
        !(is_watch_in_space ? space_parse(call_string(call, "space", ""), &request->space, error)
                            : call_space(call, &request->space, error))) {
        return false;
    }
    bool needs_process =
        request->pid || (request->kind == BREAK_EXEC && request->space.kind == SPACE_PROCESS);
    if (needs_process && cpu.cpu != 0) {
        return error_set(error, "processes run on CPU 0, so this would never fire on CPU %u",
                         cpu.cpu);
    }
    request->space.cpu = cpu.cpu;
    return true;
}

static void report_change(struct call *call, const struct breakpoint *breakpoint)
{
    breakpoint_to_json(call->session, breakpoint, call->result);
    if (!breakpoint->unresolved && breakpoints_is_ambiguous(call->session, breakpoint)) {
        cJSON_AddStringToObject(call->result, "note",
                                "the names here mean registers and addresses; for the C variables "
                                "of those names, add `language c`");
    }
}

static bool add(struct call *call, struct error *error)
{
    struct breakpoint request = {
        .kind = (enum breakpoint_kind)call_choice(call, "kind", kinds, BREAK_EXEC),
        .expression = call_string(call, "address", NULL),
        .length = (uint32_t)call_integer(call, "length", 0),
        .may_be_pending = call_boolean(call, "pending", false),
        .pid = (uint8_t)call_integer(call, "pid", 0),
        .cpus = call_has(call, "cpu") ? 1U << call_integer(call, "cpu", 0) : 0,
        .owner = call_string(call, "owner", NULL)};
    request.address = request.expression ? 0 : (uint32_t)call_integer(call, "address", 0);
    take_settings(call, &request);
    if (!take_space(call, &request, error)) {
        return false;
    }
    const struct breakpoint *breakpoint = breakpoints_add(call->session, &request, error);
    if (breakpoint) {
        report_change(call, breakpoint);
    }
    return breakpoint;
}

static uint32_t id_of(const struct call *call)
{
    return (uint32_t)call_integer(call, "id", 0);
}

static const struct breakpoint *find(const struct call *call, struct error *error)
{
    const struct breakpoint *breakpoint = breakpoints_find(call->session, id_of(call));
    if (!breakpoint) {
        error_format(error, "there is no breakpoint %u", id_of(call));
    }
    return breakpoint;
}

static bool update(struct call *call, struct error *error)
{
    const struct breakpoint *breakpoint = find(call, error);
    if (!breakpoint) {
        return false;
    }
    struct breakpoint edited = *breakpoint;
    take_settings(call, &edited);
    if (!breakpoints_update(call->session, &edited, error)) {
        return false;
    }
    report_change(call, breakpoint);
    return true;
}

/* Other clients may add breakpoints during a long call. Those have ids above this one. */
static uint32_t last_id(const struct session *session)
{
    size_t count = breakpoints_count(session);
    return count > 0 ? breakpoints_get(session, count - 1)->id : 0;
}

static bool call_for_all(struct call *call, bool (*task)(struct call *call, struct error *error),
                         struct error *error)
{
    return breakpoints_count(call->session) > MOST_AT_ONCE ? call_on_worker(call, task)
                                                           : task(call, error);
}

/* The latest go first, which spares moving the rest of the list. */
static bool remove_all(struct call *call, struct error *error)
{
    (void)error;
    struct session *session = call->session;
    size_t count = breakpoints_count(session);
    uint32_t *ids = alloc_zeroed(count + 1, sizeof *ids);
    for (size_t i = 0; i < count; i++) {
        ids[i] = breakpoints_get(session, i)->id;
    }
    while (count-- > 0) {
        breakpoints_remove(session, ids[count], NULL);
        worker_share_loop();
    }
    free(ids);
    return true;
}

static bool remove_some(struct call *call, struct error *error)
{
    if (call_has(call, "id") == call_boolean(call, "all", false)) {
        return error_set(error, "give either the id of a breakpoint, or all");
    }
    return call_has(call, "id") ? breakpoints_remove(call->session, id_of(call), error)
                                : call_for_all(call, remove_all, error);
}

static bool list_all(struct call *call, struct error *error)
{
    (void)error;
    struct session *session = call->session;
    if (session->machine->cpus[0].has_emuext) {
        cJSON_AddTrueToObject(call->result, "emuext");
    }
    cJSON *rows = cJSON_AddArrayToObject(call->result, "breakpoints");
    for (uint32_t id = 0, last = last_id(session);; worker_share_loop()) {
        const struct breakpoint *breakpoint = breakpoints_after(session, id);
        if (!breakpoint || breakpoint->id > last) {
            return true;
        }
        id = breakpoint->id;
        breakpoint_to_json(session, breakpoint, json_append_object(rows));
    }
}

static bool list(struct call *call, struct error *error)
{
    if (!call_has(call, "id")) {
        return call_for_all(call, list_all, error);
    }
    const struct breakpoint *breakpoint = find(call, error);
    if (breakpoint) {
        cJSON *rows = cJSON_AddArrayToObject(call->result, "breakpoints");
        breakpoint_to_json(call->session, breakpoint, json_append_object(rows));
    }
    return breakpoint;
}

static const struct field breakpoint_fields[] = {
    {"id", FIELD_INTEGER, "never used again"},
    {"kind", FIELD_STRING, "exec, read, write, access or catch"},
    {"expression", FIELD_STRING, "the address as it was given, if not as a number"},
    {"address", FIELD_INTEGER, "in `space`; absent until its symbols load"},
    {"length", FIELD_INTEGER, "in bytes"},
    {"space", FIELD_STRING, "module:NAME for a place in an OS-9 module"},
    PLACE_FIELD_ROWS,
    {"places", FIELD_INTEGER,
     "how many, if its line is in several expansions of a macro, or modules"},
    {"event", FIELD_STRING, "of a catchpoint"},
    {"argument", FIELD_STRING, "of a catchpoint"},
    {"pid", FIELD_INTEGER, "the only process that it fires in"},
    {"cpu", FIELD_INTEGER, "the only CPU that it fires on"},
    {"condition", FIELD_STRING, "if any"},
    {"language", FIELD_STRING, "if one was given"},
    {"note", FIELD_STRING, "from a change: a warning that C may have been meant"},
    {"log", FIELD_STRING, "the message of a log point"},
    {"owner", FIELD_STRING, "who set it, such as gdb"},
    {"ignore", FIELD_INTEGER, "hits still to let pass"},
    {"hits", FIELD_INTEGER, "how often it was reached with its condition true"},
    {"once", FIELD_BOOLEAN, "it goes when it fires"},
    {"enabled", FIELD_BOOLEAN, "false while switched off"},
    {"pending", FIELD_BOOLEAN, "it is waiting for its module, its process or its symbols"},
    {0},
};

#define ID_FIELD(...)                                                                              \
    {                                                                                              \
        "id", FIELD_INTEGER, "of the breakpoint", .maximum = UINT32_MAX, __VA_ARGS__               \
    }

#define SETTING_FIELDS                                                                             \
    {"condition", FIELD_STRING, "fire only if this expression is not 0; empty for none"},          \
        LANGUAGE_FIELD("the condition, the log and what is watched"),                              \
        {"ignore", FIELD_INTEGER, "let this many hits pass first"},                                \
        {"once", FIELD_BOOLEAN, "remove it when it fires"},                                        \
        {"enabled", FIELD_BOOLEAN, "false keeps it from firing"},                                  \
    {                                                                                              \
        "log", FIELD_STRING,                                                                       \
            "do not stop, but send this as the event `log`, with each "                            \
            "{expression} filled in; empty for none"                                               \
    }

#define EXAMPLE_BREAKPOINT                                                                         \
    "{\"id\": 1, \"kind\": \"exec\", \"address\": 16384, \"length\": 1, \"space\": \"cpu\", "      \
    "\"condition\": \"a == 3\", \"ignore\": 0, \"hits\": 0, \"once\": false, \"enabled\": true, "  \
    "\"pending\": false}"

const struct method break_methods[] = {
    {.name = "break.add",
     .summary = "Set a breakpoint, a watchpoint or a log point. One in a module, such as "
                "shell+$1A, waits for the module and follows it to any address.",
     .params = FIELDS(
         {"address", FIELD_ADDRESS, "the first byte, or a C expression to watch", .required = true},
         {"kind", FIELD_STRING, "(exec)", .choices = kinds},
         {"length", FIELD_INTEGER, "in bytes (1, or all of the labelled data that is watched)",
          .minimum = 1, .maximum = 4 << 20},
         SPACE_FIELD, PID_FIELD("fire only in this process, whose address it then is"),
         {"cpu", FIELD_INTEGER, "fire only on this CPU (either)", .maximum = 1}, SETTING_FIELDS,
         {"pending", FIELD_BOOLEAN, "accept an address whose symbols are yet to load (false)"},
         {"owner", FIELD_STRING, "a note of who set it"}),
     .result = breakpoint_fields,
     .example = "{\"address\": 16384, \"condition\": \"a == 3\"}",
     .example_result = EXAMPLE_BREAKPOINT,
     .changes = true,
     .handler = add},
    {.name = "break.update",
     .summary = "Change a breakpoint's settings. Those not given stay as they are.",
     .params = FIELDS(ID_FIELD(.required = true), SETTING_FIELDS),
     .result = breakpoint_fields,
     .example = "{\"id\": 1, \"enabled\": true}",
     .example_result = EXAMPLE_BREAKPOINT,
     .changes = true,
     .handler = update},
    {.name = "break.remove",
     .summary = "Remove a breakpoint of any kind, or all of them.",
     .params = FIELDS(ID_FIELD(), {"all", FIELD_BOOLEAN, "whoever set them"}),
     .example = "{\"id\": 1}",
     .changes = true,
     .handler = remove_some},
    {.name = "break.list",
     .summary = "List the breakpoints of every kind and every front end, or just one.",
     .params = FIELDS(ID_FIELD()),
     .result =
         FIELDS({"breakpoints", FIELD_ARRAY, "in order of id", .fields = breakpoint_fields},
                {"emuext", FIELD_BOOLEAN, "true if the program may have `break` instructions too"}),
     .example_result = "{\"breakpoints\": [" EXAMPLE_BREAKPOINT "]}",
     .handler = list},
    {0},
};
