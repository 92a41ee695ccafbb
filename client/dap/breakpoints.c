/* Each request replaces a whole group of breakpoints: those of one source, or of one kind. */
#include <stdlib.h>
#include <string.h>

#include "client/dap/requests.h"
#include "protocol/text.h"

enum { MAX_LINES_SEARCHED = 1000 };

struct group {
    const char *name;
    const char *reason; /* for a stop */

    /* The daemon's parameters for where one goes; or NULL with the reason. */
    cJSON *(*locate)(struct request *request, const cJSON *wanted);
};

static const struct filter {
    const char *event;
    const char *label;
} filters[] = {
    {"illegal", "Illegal opcodes"},
    {"crash", "OS-9 crashes"},
    {"error", "Failed system calls"},
};

void dap_add_exception_filters(cJSON *capabilities)
{
    cJSON *list = cJSON_AddArrayToObject(capabilities, "exceptionBreakpointFilters");
    for (size_t i = 0; i < sizeof filters / sizeof *filters; i++) {
        cJSON *filter = array_append_object(list);
        cJSON_AddStringToObject(filter, "filter", filters[i].event);
        cJSON_AddStringToObject(filter, "label", filters[i].label);
    }
}

static cJSON *find_by_id(const cJSON *array, long long id)
{
    cJSON *item = array ? array->child : NULL;
    while (item && field_integer(item, "id") != id) {
        item = item->next;
    }
    return item;
}

const char *dap_breakpoint_reason(const struct adapter *adapter, long long id)
{
    const cJSON *record = find_by_id(adapter->breakpoints, id);
    return record ? field_text(record, "reason") : NULL;
}

void dap_remove_breakpoints(struct adapter *adapter, const char *group)
{
    for (cJSON *record = adapter->breakpoints->child, *next; record; record = next) {
        next = record->next;
        if (!group || strcmp(field_text(record, "group"), group) == 0) {
            cJSON_Delete(adapter_ask(adapter, "break.remove",
                                     object_with_integer("id", field_integer(record, "id"))));
            cJSON_Delete(cJSON_DetachItemViaPointer(adapter->breakpoints, record));
        }
    }
}

/* The editor's view of one of the daemon's breakpoints. One in a module needs only its symbols. */
static cJSON *describe(struct adapter *adapter, const cJSON *breakpoint)
{
    cJSON *view = object_with_integer("id", field_integer(breakpoint, "id"));
    bool is_placed = field_get(breakpoint, "address") || !field_get(breakpoint, "expression");
    cJSON_AddBoolToObject(view, "verified", is_placed);
    if (!is_placed) {
        cJSON_AddStringToObject(view, "reason", "pending");
        cJSON_AddStringToObject(view, "message", "No code is known here yet");
    } else if (strcmp(field_text(breakpoint, "kind"), "exec") == 0) {
        adapter_add_place(adapter, view, "source", breakpoint);
    }
    return view;
}

void dap_refresh_breakpoints(struct adapter *adapter)
{
    cJSON *list = adapter->breakpoints->child ? adapter_ask(adapter, "break.list", NULL) : NULL;
    for (cJSON *record = list ? adapter->breakpoints->child : NULL, *next; record; record = next) {
        next = record->next;
        const cJSON *breakpoint =
            find_by_id(field_get(list, "breakpoints"), field_integer(record, "id"));
        cJSON *view = breakpoint ? describe(adapter, breakpoint) : NULL;
        if (!view || !cJSON_Compare(view, field_get(record, "view"), true)) {
            /* It keeps the editor's mark, for one that fired once or was deleted elsewhere. */
            if (!view) {
                view = object_with_integer("id", field_integer(record, "id"));
                cJSON_AddFalseToObject(view, "verified");
                cJSON_AddStringToObject(view, "message", "No longer set");
                cJSON_Delete(cJSON_DetachItemViaPointer(adapter->breakpoints, record));
            } else {
                command_set(record, "view", cJSON_Duplicate(view, true));
            }
            cJSON *body = object_with_text("reason", "changed");
            cJSON_AddItemToObject(body, "breakpoint", view);
            adapter_post_event(adapter, "breakpoint", body);
        } else {
            cJSON_Delete(view);
        }
    }
    cJSON_Delete(list);
}

long long dap_breakpoint_at_pc(struct adapter *adapter)
{
    cJSON *here = adapter_ask(adapter, "symbols.lookup", NULL);
    cJSON *list = adapter_ask(adapter, "break.list", NULL);
    long long id = 0;
    const cJSON *breakpoint = NULL;
    cJSON_ArrayForEach (breakpoint, field_get(list, "breakpoints")) {
        const char *place = field_get(breakpoint, "module") ? "offset" : "address";
        if (strcmp(field_text(breakpoint, "kind"), "exec") == 0 && !field_get(breakpoint, "log") &&
            !field_get(breakpoint, "condition") && field_integer(breakpoint, "ignore") == 0 &&
            strcmp(field_text(breakpoint, "module"), field_text(here, "module")) == 0 &&
            cJSON_Compare(field_get(breakpoint, place), field_get(here, place), true)) {
            id = field_integer(breakpoint, "id");
        }
    }
    cJSON_Delete(here);
    cJSON_Delete(list);
    return id;
}

/* 5 and >=5 stop from the fifth hit on, >5 from the sixth, and ==5 at the fifth alone. */
static bool add_hit_condition(struct request *request, const char *text, cJSON *params)
{
    const char *comparison = text + strspn(text, " ");
    size_t length = strspn(comparison, ">=");
    char *end = NULL;
    long count = strtol(comparison + length, &end, 10);
    bool is_above = length == 1 && *comparison == '>';
    if (length > 2 || (length == 2 && comparison[1] != '=') || end == comparison + length ||
        end[strspn(end, " ")] || count < !is_above) {
        return request_fail(request, "a hit count is like 5, >5 or ==5, not '%.40s'", text);
    }
    object_add_integer(params, "ignore", count - !is_above);
    cJSON_AddBoolToObject(params, "once", *comparison == '=');
    return true;
}

static cJSON *add_one(struct request *request, const struct group *group, const cJSON *wanted)
{
    struct adapter *adapter = request->adapter;
    if (adapter->ignores_breakpoints) {
        (void)request_fail(request, "running without debugging");
        return NULL;
    }
    cJSON *params = group->locate(request, wanted);
    const char *hits = field_text(wanted, "hitCondition");
    if (!params || (*hits && !add_hit_condition(request, hits, params))) {
        cJSON_Delete(params);
        return NULL;
    }
    if (*field_text(wanted, "condition")) {
        object_copy(params, "condition", wanted, "condition");
    }
    if (*field_text(wanted, "logMessage")) {
        object_copy(params, "log", wanted, "logMessage");
    }
    bool is_catchpoint = field_get(params, "event") != NULL;
    if (adapter->pid && (is_catchpoint || !adapter->owns_daemon) && !field_get(params, "pid")) {
        object_add_integer(params, "pid", adapter->pid);
    }
    if (!is_catchpoint) {
        cJSON_AddStringToObject(params, "owner", "dap");
    }
    return request_call(request, is_catchpoint ? "break.catch" : "break.add", params);
}

static bool replace(struct request *request, const struct group *group, const cJSON *list)
{
    struct adapter *adapter = request->adapter;
    dap_remove_breakpoints(adapter, group->name);
    cJSON *views = cJSON_AddArrayToObject(request->body, "breakpoints");
    const cJSON *wanted = NULL;
    cJSON_ArrayForEach (wanted, list) {
        cJSON *breakpoint = add_one(request, group, wanted);
        if (!breakpoint) {
            cJSON *view = array_append_object(views);
            cJSON_AddFalseToObject(view, "verified");
            cJSON_AddStringToObject(view, "reason", "failed");
            cJSON_AddStringToObject(view, "message", request->fault.message);
            continue;
        }
        cJSON *view = describe(adapter, breakpoint);
        cJSON_AddItemToArray(views, view);
        cJSON *record = array_append_object(adapter->breakpoints);
        object_copy(record, "id", breakpoint, "id");
        cJSON_AddStringToObject(record, "group", group->name);
        cJSON_AddStringToObject(record, "reason", group->reason);
        cJSON_AddItemToObject(record, "view", cJSON_Duplicate(view, true));
        cJSON_Delete(breakpoint);
    }
    return true;
}

static cJSON *locate_expression(const char *expression)
{
    cJSON *params = object_with_text("address", expression);
    cJSON_AddTrueToObject(params, "pending");
    return params;
}

static long long line_from_editor(const struct request *request, const cJSON *object,
                                  const char *name)
{
    return field_integer(object, name) + 1 - request->adapter->first_line;
}

static cJSON *locate_line(struct request *request, const cJSON *wanted)
{
    long long line = line_from_editor(request, wanted, cJSON_IsNumber(wanted) ? "." : "line");
    char *expression = text_format("%s:%lld", request_source_path(request), line);
    cJSON *params = locate_expression(expression);
    free(expression);
    return params;
}

bool dap_set_breakpoints(struct request *request)
{
    const char *path = request_source_path(request);
    if (!path) {
        return false;
    }
    const cJSON *list = field_get(request->arguments, "breakpoints");
    char *name = text_format("source %s", path);
    replace(request, &(struct group){name, "breakpoint", locate_line},
            list ? list : field_get(request->arguments, "lines"));
    free(name);
    return true;
}

static cJSON *locate_function(struct request *request, const cJSON *wanted)
{
    (void)request;
    return locate_expression(field_text(wanted, "name"));
}

bool dap_set_function_breakpoints(struct request *request)
{
    static const struct group group = {"functions", "function breakpoint", locate_function};
    return replace(request, &group, field_get(request->arguments, "breakpoints"));
}

static cJSON *locate_instruction(struct request *request, const cJSON *wanted)
{
    struct reference place;
    if (!reference_parse(request, field_text(wanted, "instructionReference"), &place)) {
        return NULL;
    }
    place.address += field_integer(wanted, "offset") % ADDRESS_LIMIT;
    return reference_params(place);
}

bool dap_set_instruction_breakpoints(struct request *request)
{
    static const struct group group = {"instructions", "instruction breakpoint",
                                       locate_instruction};
    return replace(request, &group, field_get(request->arguments, "breakpoints"));
}

/* A dataId is a memory reference, a slash and a length. */
static cJSON *locate_data(struct request *request, const cJSON *wanted)
{
    const char *id = field_text(wanted, "dataId");
    const char *length = id + strcspn(id, "/");
    char *text = text_copy_part(id, (size_t)(length - id));
    struct reference place;
    cJSON *params = reference_parse(request, text, &place) ? reference_params(place) : NULL;
    free(text);
    if (params) {
        const char *access = field_text(wanted, "accessType");
        object_add_integer(params, "length", *length ? strtol(length + 1, NULL, 10) : 1);
        cJSON_AddStringToObject(params, "kind",
                                strcmp(access, "readWrite") == 0 ? "access"
                                : *access                        ? access
                                                                 : "write");
    }
    return params;
}

bool dap_set_data_breakpoints(struct request *request)
{
    static const struct group group = {"data", "data breakpoint", locate_data};
    return replace(request, &group, field_get(request->arguments, "breakpoints"));
}

static cJSON *locate_event(struct request *request, const cJSON *wanted)
{
    (void)request;
    return object_with_text("event", cJSON_IsString(wanted) ? wanted->valuestring : "");
}

bool dap_set_exception_breakpoints(struct request *request)
{
    static const struct group group = {"exceptions", "exception", locate_event};
    return replace(request, &group, field_get(request->arguments, "filters"));
}

bool dap_breakpoint_locations(struct request *request)
{
    const char *path = request_source_path(request);
    if (!path) {
        return false;
    }
    long long first = line_from_editor(request, request->arguments, "line");
    long long count = line_from_editor(request, request->arguments, "endLine") - first + 1;
    cJSON *params = object_with_text("file", path);
    object_add_integer(params, "first", first);
    object_add_integer(params, "count",
                       count < 1                    ? 1
                       : count < MAX_LINES_SEARCHED ? count
                                                    : MAX_LINES_SEARCHED);
    cJSON *listing = adapter_ask(request->adapter, "source.list", params);
    cJSON *locations = cJSON_AddArrayToObject(request->body, "breakpoints");
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, field_get(listing, "lines")) {
        if (field_get(row, "address") || field_get(row, "offset")) {
            object_add_integer(array_append_object(locations), "line",
                               field_integer(row, "line") - 1 + request->adapter->first_line);
        }
    }
    cJSON_Delete(listing);
    return true;
}
