/* Passes the daemon's events on to the editor. */
#include <stdlib.h>
#include <string.h>

#include "client/dap/basic.h"
#include "client/dap/edits.h"
#include "client/dap/requests.h"
#include "core/base/alloc.h"
#include "protocol/text_stream.h"
#include "protocol/words.h"

void dap_collect(struct adapter *adapter)
{
    for (cJSON *message; (message = connection_next(adapter->connection));) {
        cJSON_AddItemToArray(adapter->inbox, message);
    }
}

static const char *translate_reason(struct adapter *adapter, const cJSON *stop)
{
    static const char *const reasons[][2] = {
        {"breakpoint", "breakpoint"},
        {"watchpoint", "data breakpoint"},
        {"catchpoint", "exception"},
        {"step", "step"},
        {"goto", "goto"},
        {"snapshot", "goto"},
        {"history_start", "entry"},
    };
    const cJSON *ours = dap_find_breakpoint(adapter, field_integer(stop, "breakpoint"));
    if (!ours && dap_basic_ends_step(adapter, stop)) {
        return "step";
    }
    for (size_t i = 0; i < COUNT_OF(reasons) && !ours; i++) {
        if (strcmp(field_text(stop, "reason"), reasons[i][0]) == 0) {
            return reasons[i][1];
        }
    }
    return ours ? field_text(ours, "reason") : "pause";
}

/* A stop that belongs to no code in particular is shown in the process being debugged. */
static long long stopped_thread(struct adapter *adapter, const cJSON *stop, const char *reason)
{
    if (field_integer(stop, "cpu") > 0) {
        return THREAD_SECOND_CPU;
    }
    if (adapter->pid && (strcmp(reason, "pause") == 0 || strcmp(reason, "entry") == 0)) {
        cJSON *process =
            adapter_ask(adapter, "os9.process", json_with_integer("pid", adapter->pid));
        bool is_alive = process && strcmp(field_text(process, "state"), "dead") != 0;
        cJSON_Delete(process);
        if (is_alive) {
            return adapter->pid;
        }
    }
    return adapter->current_pid ? adapter->current_pid : THREAD_CPU;
}

/* A stop has a list of breakpoints only if several fired. */
static const cJSON *first_hit(const cJSON *stop)
{
    const cJSON *all = field_get(stop, "breakpoints");
    return all ? all->child : field_get(stop, "breakpoint");
}

static const cJSON *next_hit(const cJSON *stop, const cJSON *hit)
{
    return field_get(stop, "breakpoints") ? hit->next : NULL;
}

static bool has_hit(const cJSON *stop, long id)
{
    const cJSON *hit = first_hit(stop);
    while (hit && hit->valueint != id) {
        hit = next_hit(stop, hit);
    }
    return hit != NULL;
}

bool dap_is_at_exit(const struct adapter *adapter)
{
    return !adapter->is_running && has_hit(adapter->last_stop, adapter->exit_breakpoint);
}

/* The editor knows no ids but those of its own breakpoints. */
static void add_hits(const struct adapter *adapter, const cJSON *stop, cJSON *body)
{
    cJSON *ids = NULL;
    for (const cJSON *hit = first_hit(stop); hit; hit = next_hit(stop, hit)) {
        const cJSON *record = dap_find_breakpoint(adapter, hit->valueint);
        if (record) {
            ids = ids ? ids : cJSON_AddArrayToObject(body, "hitBreakpointIds");
            cJSON_AddItemToArray(ids, json_integer(field_integer(record, "id")));
        }
    }
}

static void note_stop(struct adapter *adapter, const cJSON *stop)
{
    adapter->is_running = false;
    adapter->current_pid = (int)field_integer(stop, "pid");
    adapter->previous_stop_cycles =
        field_integer(adapter->last_stop ? adapter->last_stop : stop, "cycles");
    cJSON_Delete(adapter->last_stop);
    adapter->last_stop = alloc_checked(cJSON_Duplicate(stop, true));
    adapter_drop_handles(adapter);
    edits_expire_all(adapter);
}

/* Returns the event's body, to which more may be added. */
static cJSON *post_stop(struct adapter *adapter, const char *reason, long long thread)
{
    adapter->culprit = word_is_among(word_first(reason), "pause entry exit goto") ? 0 : thread;
    cJSON *body = json_with_text("reason", reason);
    json_add_integer(body, "threadId", thread);
    cJSON_AddTrueToObject(body, "allThreadsStopped");
    dap_announce(adapter);
    dap_refresh_memory(adapter);
    adapter_post_event(adapter, "stopped", body);
    return body;
}

static void post_note(struct adapter *adapter, const char *template, const cJSON *stop)
{
    char *note = template_expand(template, stop);
    adapter_post_output(adapter, "console", note);
    free(note);
}

void dap_report_stop(struct adapter *adapter, const cJSON *stop, const char *reason)
{
    note_stop(adapter, stop);
    bool is_at_start = !reason && strcmp(field_text(stop, "reason"), "history_start") == 0;
    reason = reason ? reason : translate_reason(adapter, stop);
    if (strcmp(reason, "exception") == 0) {
        post_note(adapter, "Stopped: {detail}\n", stop);
    }
    cJSON *body = post_stop(adapter, reason, stopped_thread(adapter, stop, reason));
    json_add_copy(body, "text", stop, "detail");
    if (is_at_start) {
        cJSON_AddStringToObject(body, "description", "Paused at the start of history");
    } else if (strcmp(reason, "exit") == 0) {
        json_add_template(body, "description", "Ended with status {status}", stop);
    }
    add_hits(adapter, stop, body);
}

void dap_report_jump(struct adapter *adapter, const cJSON *stop, long long thread)
{
    cJSON *moved = json_with_text("reason", "goto");
    json_add_copy(moved, "cycles", stop, "cycles");
    json_add_copy(moved, "pid", stop, "pid");
    note_stop(adapter, moved);
    post_stop(adapter, "goto", thread);
    cJSON_Delete(moved);
}

/* Some editors answer this event with a terminate request, which must not bring another. */
void dap_report_end(struct adapter *adapter)
{
    if (!adapter->has_ended) {
        adapter_post_event(adapter, "terminated", NULL);
    }
    adapter->has_ended = true;
}

/* A private daemon takes its history with it, so the session may outlast the process. */
static void hear_exit(struct adapter *adapter, const cJSON *stop)
{
    adapter_post_event(adapter, "exited",
                       json_with_integer("exitCode", field_integer(stop, "status")));
    if (adapter->stops_on_exit) {
        post_note(adapter,
                  "The program has ended with status {status}. You can step back or run in "
                  "reverse from here. Continue ends the session.\n",
                  stop);
        dap_report_stop(adapter, stop, "exit");
    } else {
        dap_report_end(adapter);
        adapter->is_running = false;
    }
}

static void hear_stopped(struct adapter *adapter, const cJSON *stop)
{
    if (has_hit(stop, adapter->exit_breakpoint)) {
        hear_exit(adapter, stop);
    } else if (has_hit(stop, adapter->entry_breakpoint)) {
        struct request request = {adapter};
        adapter->entry_breakpoint = 0;
        adapter->pid = (int)field_integer(stop, "pid");
        if (!dap_watch_for_exit(&request) || !dap_pass_entry(&request, stop)) {
            dap_report_stop(adapter, stop, "entry");
        }
    } else {
        dap_report_stop(adapter, stop, NULL);
    }
}

static void hear_running(struct adapter *adapter, const cJSON *params)
{
    (void)params;
    if (!adapter->is_running) {
        cJSON *body =
            json_with_integer("threadId", adapter->current_pid ? adapter->current_pid : THREAD_CPU);
        cJSON_AddTrueToObject(body, "allThreadsContinued");
        adapter_post_event(adapter, "continued", body);
        adapter_drop_handles(adapter);
    }
    adapter->is_running = true;
}

static void hear_changed(struct adapter *adapter, const cJSON *params)
{
    (void)params;
    if (adapter->own_changes > 0) {
        adapter->own_changes--;
    } else {
        adapter->has_changed = true;
    }
}

static void hear_output(struct adapter *adapter, const cJSON *params)
{
    adapter_post_output(adapter, "stdout", field_text(params, "text"));
}

static void hear_other(struct adapter *adapter, const char *name, const cJSON *params)
{
    struct text_stream stream;
    bool is_shown = command_render_event(
        name, params, &(struct output){text_open(&stream), .width = CONSOLE_WIDTH});
    char *text = text_close(&stream);
    if (is_shown && *text) {
        adapter_post_output(adapter, strcmp(name, "warning") == 0 ? "important" : "console", text);
    }
    free(text);
    /* A private daemon has also written the warning to its log, which is shown when it ends. */
    if (adapter->owns_daemon && strcmp(name, "warning") == 0) {
        free(private_daemon_messages(&adapter->daemon));
    }
}

static const struct listener {
    const char *event;
    void (*hear)(struct adapter *adapter, const cJSON *params);
    bool is_of_runs;
} listeners[] = {
    {"stopped", hear_stopped, true},
    {"running", hear_running, true},
    {"changed", hear_changed},
    {"output", hear_output},
    {"assembly_failed", dap_console_note_errors},
    {0},
};

static const struct listener *find_listener(const cJSON *message)
{
    const struct listener *listener = listeners;
    while (listener->event && strcmp(listener->event, field_text(message, "method")) != 0) {
        listener++;
    }
    return listener;
}

void dap_forget_runs(struct adapter *adapter)
{
    dap_collect(adapter);
    for (cJSON *message = adapter->inbox->child, *next; message; message = next) {
        next = message->next;
        if (find_listener(message)->is_of_runs) {
            cJSON_Delete(cJSON_DetachItemViaPointer(adapter->inbox, message));
        }
    }
}

static void hear(struct adapter *adapter, const cJSON *message)
{
    const struct listener *listener = find_listener(message);
    if (listener->hear && (adapter->is_configured || !listener->is_of_runs)) {
        listener->hear(adapter, field_get(message, "params"));
    } else if (!listener->hear && field_get(message, "method")) {
        hear_other(adapter, field_text(message, "method"), field_get(message, "params"));
    }
}

static void pass_on_change(struct adapter *adapter)
{
    adapter->has_changed = false;
    edits_expire_all(adapter);
    dap_refresh_breakpoints(adapter);
    if (adapter->is_configured && !adapter->is_running) {
        dap_announce(adapter);
        dap_refresh_memory(adapter);
        if (adapter->takes_invalidation) {
            adapter_post_event(adapter, "invalidated", cJSON_CreateObject());
        }
    }
}

/* Hearing one message may make calls, during which more arrive. */
static void hear_all(struct adapter *adapter)
{
    for (dap_collect(adapter); adapter->inbox->child || adapter->has_changed;
         dap_collect(adapter)) {
        cJSON *message = cJSON_DetachItemFromArray(adapter->inbox, 0);
        if (!message) {
            pass_on_change(adapter);
        } else if (!dap_console_take_reply(adapter, message)) {
            hear(adapter, message);
            cJSON_Delete(message);
        }
    }
}

void dap_hear_daemon(struct adapter *adapter)
{
    if (adapter->connection) {
        connection_receive(adapter->connection);
        hear_all(adapter);
    }
    if (adapter->connection && connection_is_lost(adapter->connection)) {
        adapter_post_output(adapter, "important", "The daemon has gone.\n");
        dap_let_go(adapter, false);
        dap_report_end(adapter);
    }
    adapter_flush_events(adapter);
}
