/*
 * Keeps the editor's breakpoints and the daemon's in step. Each of the editor's has a record:
 *
 *     id          the editor's number for it, which never changes
 *     group       the name of its group, and `reason` for a stop at it
 *     wanted      what the editor asked for, and `params` what the daemon was asked for
 *     breakpoint  the daemon's description of it, or else `failure`, the reason why it is not set
 *     view        what the editor was last told
 *     path        of its source, if that can be edited, and `build`, that file's build number
 */
#include "client/dap/breakpoints.h"

#include <stdlib.h>
#include <string.h>

#include "client/dap/edits.h"
#include "core/base/alloc.h"
#include "core/base/number.h"

static cJSON *find_by(const cJSON *array, const char *path, long long id)
{
    cJSON *item = array && id ? array->child : NULL;
    while (item && field_integer(item, path) != id) {
        item = item->next;
    }
    return item;
}

const cJSON *dap_find_breakpoint(const struct adapter *adapter, long long daemon_id)
{
    return find_by(adapter->breakpoints, "breakpoint.id", daemon_id);
}

/* The editor need not fetch everything again because of a breakpoint of its own. */
static cJSON *change_breakpoints(struct request *request, const char *method, cJSON *params)
{
    cJSON *result = request_call(request, method, params);
    request->adapter->own_changes += result != NULL;
    return result;
}

static void remove_by_id(struct adapter *adapter, long long id)
{
    if (id) {
        cJSON_Delete(change_breakpoints(&(struct request){adapter}, "break.remove",
                                        json_with_integer("id", id)));
    }
}

/* Takes over the list. */
static void remove_records(struct adapter *adapter, cJSON *records)
{
    for (const cJSON *record = records->child; record; record = record->next) {
        remove_by_id(adapter, field_integer(record, "breakpoint.id"));
    }
    cJSON_Delete(records);
}

bool dap_watch_for_exit(struct request *request)
{
    struct adapter *adapter = request->adapter;
    if (adapter->pid == 0) {
        return true;
    }
    cJSON *params = json_with_text("event", "exit");
    json_add_integer(params, "pid", adapter->pid);
    /* History may hold the ends of earlier processes that had the same ID. */
    cJSON *status = adapter_ask(adapter, "machine.status", NULL);
    json_add_template(params, "condition", "cycles >= {cycles}", status);
    cJSON_Delete(status);
    cJSON *catchpoint = change_breakpoints(request, "break.catch", params);
    adapter->exit_breakpoint = (long)field_integer(catchpoint, "id");
    cJSON_Delete(catchpoint);
    return adapter->exit_breakpoint != 0;
}

void dap_remove_breakpoints(struct adapter *adapter)
{
    remove_records(adapter, adapter->breakpoints);
    adapter->breakpoints = alloc_checked(cJSON_CreateArray());
    remove_by_id(adapter, adapter->exit_breakpoint);
    adapter->exit_breakpoint = 0;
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
    uint32_t count = 0;
    bool is_number = number_parse(text_trim(text_span_of(comparison + length)), &count);
    bool is_above = length == 1 && *comparison == '>';
    if (length > 2 || (length == 2 && comparison[1] != '=') || !is_number ||
        (count == 0 && !is_above)) {
        return request_fail(request, "a hit count is like 5, >5 or ==5, not '%.40s'", text);
    }
    json_add_integer(params, "ignore", count - !is_above);
    cJSON_AddBoolToObject(params, "once", *comparison == '=');
    return true;
}

static cJSON *locate_line(struct request *request, const struct editor_source *source,
                          const cJSON *wanted)
{
    long long line = dap_line_argument(request, wanted, cJSON_IsNumber(wanted) ? "." : "line");
    cJSON *params = dap_locate_line(request, source, line);
    if (field_get(params, "address")) {
        cJSON_AddTrueToObject(params, "pending");
    }
    return params;
}

/* Returns the parameters of break.add, break.catch or basic.break, or NULL with the reason. */
static cJSON *make_params(struct request *request, const struct breakpoint_group *group,
                          const cJSON *wanted)
{
    struct adapter *adapter = request->adapter;
    if (adapter->ignores_breakpoints) {
        (void)request_fail(request, "running without debugging");
        return NULL;
    }
    cJSON *params = group->source ? locate_line(request, group->source, wanted)
                                  : group->locate(request, wanted);
    const char *hits = field_text(wanted, "hitCondition");
    if (!params || (*hits && !add_hit_condition(request, hits, params))) {
        cJSON_Delete(params);
        return NULL;
    }
    if (*field_text(wanted, "condition")) {
        json_add_copy(params, "condition", wanted, "condition");
    }
    if (*field_text(wanted, "logMessage")) {
        json_add_copy(params, "log", wanted, "logMessage");
    }
    bool is_catchpoint = field_get(params, "event") != NULL;
    if (adapter->pid && (is_catchpoint || !adapter->owns_daemon) && !field_get(params, "pid")) {
        json_add_integer(params, "pid", adapter->pid);
    }
    if (!is_catchpoint && !field_get(params, "line")) {
        cJSON_AddStringToObject(params, "owner", "dap");
        cJSON_AddStringToObject(params, "language", "auto");
    }
    return params;
}

/*
 * Gives a record the daemon's breakpoint for `params`, which it takes over. If they are NULL, the
 * request holds the reason. A breakpoint that stays is left alone: it keeps its hit count, and a
 * running machine cannot slip past it.
 */
static void place_record(struct request *request, cJSON *record, cJSON *params)
{
    long long old_id = field_integer(record, "breakpoint.id");
    if (!old_id || !cJSON_Compare(params, field_get(record, "params"), true)) {
        const char *method = field_get(params, "event")  ? "break.catch"
                             : field_get(params, "line") ? "basic.break"
                                                         : "break.add";
        cJSON *breakpoint =
            params ? change_breakpoints(request, method, cJSON_Duplicate(params, true)) : NULL;
        command_set(record, "failure",
                    breakpoint ? NULL : cJSON_CreateString(request->fault.message));
        command_set(record, "breakpoint", breakpoint);
        remove_by_id(request->adapter, old_id);
    }
    command_set(record, "params", params);
    if (field_get(record, "path")) {
        long build = edits_build_number(request->adapter, field_text(record, "path"));
        command_set(record, "build", json_integer(build));
    }
}

/* Returns the editor's view of a record. A breakpoint in a module needs only its symbols. */
static cJSON *describe(struct adapter *adapter, const cJSON *record)
{
    const cJSON *breakpoint = field_get(record, "breakpoint");
    cJSON *view = json_with_integer("id", field_integer(record, "id"));
    bool is_placed =
        breakpoint && (field_get(breakpoint, "address") || !field_get(breakpoint, "expression"));
    cJSON_AddBoolToObject(view, "verified", is_placed);
    if (!is_placed) {
        cJSON_AddStringToObject(view, "reason", breakpoint ? "pending" : "failed");
        cJSON_AddStringToObject(view, "message",
                                breakpoint ? "No code is known here yet"
                                           : field_text(record, "failure"));
    } else if (strcmp(field_text(breakpoint, "kind"), "exec") == 0) {
        dap_add_place(adapter, view, "source", breakpoint);
    }
    if (is_placed && field_get(record, "path") &&
        edits_exist(adapter, field_text(record, "path"))) {
        cJSON_AddStringToObject(view, "message",
                                "The file has changed since the program was built");
    }
    return view;
}

/* The lines of a file that has been built again mean other code. */
static void follow_build(struct adapter *adapter, cJSON *record)
{
    const char *path = field_text(record, "path");
    if (*path && edits_build_number(adapter, path) != field_integer(record, "build")) {
        struct request request = {adapter};
        struct editor_source source = {alloc_string(path), .is_editable = true};
        const struct breakpoint_group group = {.source = &source};
        place_record(&request, record, make_params(&request, &group, field_get(record, "wanted")));
        dap_close_source(&source);
    }
}

/* The editor keeps its mark for a breakpoint that fired once or was deleted elsewhere. */
static void follow_daemon(cJSON *record, const cJSON *breakpoints)
{
    if (field_get(record, "breakpoint")) {
        const cJSON *latest = find_by(breakpoints, "id", field_integer(record, "breakpoint.id"));
        command_set(record, "breakpoint", cJSON_Duplicate(latest, true));
        command_set(record, "failure", latest ? NULL : cJSON_CreateString("No longer set"));
    }
}

void dap_refresh_breakpoints(struct adapter *adapter)
{
    cJSON *list = adapter->breakpoints->child ? adapter_ask(adapter, "break.list", NULL) : NULL;
    for (cJSON *record = list ? adapter->breakpoints->child : NULL; record; record = record->next) {
        follow_daemon(record, field_get(list, "breakpoints"));
        follow_build(adapter, record);
        cJSON *view = describe(adapter, record);
        if (!cJSON_Compare(view, field_get(record, "view"), true)) {
            cJSON *body = json_with_text("reason", "changed");
            cJSON_AddItemToObject(body, "breakpoint", cJSON_Duplicate(view, true));
            adapter_post_event(adapter, "breakpoint", body);
        }
        command_set(record, "view", view);
    }
    cJSON_Delete(list);
}

/* Takes the records of a group out of the adapter's list. */
static cJSON *take_group(struct adapter *adapter, const char *name)
{
    cJSON *taken = alloc_checked(cJSON_CreateArray());
    for (cJSON *record = adapter->breakpoints->child, *next; record; record = next) {
        next = record->next;
        if (strcmp(field_text(record, "group"), name) == 0) {
            cJSON_AddItemToArray(taken, cJSON_DetachItemViaPointer(adapter->breakpoints, record));
        }
    }
    return taken;
}

/* Takes the record with these parameters out of `old`, or makes a new one. */
static cJSON *record_for(const struct breakpoint_group *group, const cJSON *params, cJSON *old)
{
    for (cJSON *record = old->child; record; record = record->next) {
        if (cJSON_Compare(field_get(record, "params"), params, true)) {
            return cJSON_DetachItemViaPointer(old, record);
        }
    }
    cJSON *record = json_with_text("group", group->name);
    cJSON_AddStringToObject(record, "reason", group->reason);
    if (group->source && group->source->is_editable) {
        cJSON_AddStringToObject(record, "path", group->source->path);
    }
    return record;
}

/* The editor's number is the daemon's, so that console commands can use it, if the daemon has one.
 */
static void give_id(struct adapter *adapter, cJSON *record)
{
    long long id = field_integer(record, "breakpoint.id");
    if (!field_get(record, "id")) {
        json_add_integer(record, "id", id ? id : INT32_MAX - adapter->spare_ids_used++);
    }
}

void breakpoints_replace(struct request *request, const struct breakpoint_group *group,
                         const cJSON *list)
{
    struct adapter *adapter = request->adapter;
    cJSON *old = take_group(adapter, group->name);
    cJSON *views = cJSON_AddArrayToObject(request->body, "breakpoints");
    const cJSON *wanted = NULL;
    cJSON_ArrayForEach (wanted, list) {
        cJSON *params = make_params(request, group, wanted);
        cJSON *record = record_for(group, params, old);
        command_set(record, "wanted", cJSON_Duplicate(wanted, true));
        place_record(request, record, params);
        give_id(adapter, record);
        command_set(record, "view", describe(adapter, record));
        cJSON_AddItemToArray(adapter->breakpoints, record);
        cJSON_AddItemToArray(views, cJSON_Duplicate(field_get(record, "view"), true));
    }
    remove_records(adapter, old);
}
