/* Running and stopping, and the daemon's events. */
#include <stdlib.h>
#include <string.h>

#include "client/dap/requests.h"
#include "protocol/text.h"

static void collect(struct adapter *adapter)
{
    for (cJSON *message; (message = connection_next(adapter->connection));) {
        cJSON_AddItemToArray(adapter->inbox, message);
    }
}

/*
 * The daemon replies to a step when it stops, and the editor wants a response now. Requests take
 * effect in order, so by the time that a ping is answered, a refusal has come too.
 */
static bool begin_run(struct request *request, const char *method, cJSON *params)
{
    struct adapter *adapter = request->adapter;
    long id = connection_send(adapter->connection, method, params);
    if (!request_do(request, "server.ping", NULL)) {
        return false;
    }
    collect(adapter);
    for (cJSON *message = adapter->inbox->child; message; message = message->next) {
        if (connection_is_reply(message, id) && field_get(message, "error")) {
            cJSON_Delete(connection_unwrap(cJSON_DetachItemViaPointer(adapter->inbox, message),
                                           &request->fault));
            return false;
        }
    }
    adapter->is_running = true;
    adapter_drop_handles(adapter);
    return true;
}

bool dap_continue(struct request *request)
{
    cJSON_AddTrueToObject(request->body, "allThreadsContinued");
    return begin_run(request, "exec.continue", NULL);
}

bool dap_reverse_continue(struct request *request)
{
    cJSON *params = allocated(cJSON_CreateObject());
    cJSON_AddTrueToObject(params, "reverse");
    return begin_run(request, "exec.run", params);
}

static bool step(struct request *request, const char *kind, bool reverse)
{
    long long thread = field_integer(request->arguments, "threadId");
    bool by_instruction = strcmp(field_text(request->arguments, "granularity"), "instruction") == 0;
    /* Naming the current process would pass over the kernel code that it may be stopped in. */
    cJSON *params =
        dap_thread_params(thread == request->adapter->current_pid ? THREAD_CPU : thread);
    cJSON_AddStringToObject(params, "kind", kind);
    cJSON_AddStringToObject(params, "unit", by_instruction ? "instruction" : "line");
    cJSON_AddBoolToObject(params, "reverse", reverse);
    return begin_run(request, "exec.step", params);
}

bool dap_next(struct request *request)
{
    return step(request, "over", false);
}

bool dap_step_in(struct request *request)
{
    return step(request, "into", false);
}

bool dap_step_out(struct request *request)
{
    return step(request, "out", false);
}

bool dap_step_back(struct request *request)
{
    return step(request, "over", true);
}

bool dap_pause(struct request *request)
{
    cJSON *stop = request_call(request, "exec.pause", NULL);
    if (!stop) {
        return false;
    }
    if (!request->adapter->is_running) {
        dap_report_stop(request->adapter, stop, "pause");
    }
    cJSON_Delete(stop);
    return true;
}

static const char *translate_reason(const struct adapter *adapter, const cJSON *stop)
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
    const char *ours = dap_breakpoint_reason(adapter, field_integer(stop, "breakpoint"));
    for (size_t i = 0; i < sizeof reasons / sizeof *reasons && !ours; i++) {
        if (strcmp(field_text(stop, "reason"), reasons[i][0]) == 0) {
            return reasons[i][1];
        }
    }
    return ours ? ours : "pause";
}

/* A stop that belongs to no code in particular is shown in the process being debugged. */
static long long stopped_thread(struct adapter *adapter, const cJSON *stop, const char *reason)
{
    if (field_integer(stop, "cpu") > 0) {
        return THREAD_SECOND_CPU;
    }
    if (adapter->pid && (strcmp(reason, "pause") == 0 || strcmp(reason, "entry") == 0)) {
        cJSON *process =
            adapter_ask(adapter, "os9.process", object_with_integer("pid", adapter->pid));
        bool is_alive = process && strcmp(field_text(process, "state"), "dead") != 0;
        cJSON_Delete(process);
        if (is_alive) {
            return adapter->pid;
        }
    }
    return adapter->current_pid ? adapter->current_pid : THREAD_CPU;
}

void dap_report_stop(struct adapter *adapter, const cJSON *stop, const char *reason)
{
    adapter->is_running = false;
    adapter->current_pid = (int)field_integer(stop, "pid");
    adapter_drop_handles(adapter);
    bool is_at_start = !reason && strcmp(field_text(stop, "reason"), "history_start") == 0;
    reason = reason ? reason : translate_reason(adapter, stop);
    cJSON *body = object_with_text("reason", reason);
    object_add_integer(body, "threadId", stopped_thread(adapter, stop, reason));
    cJSON_AddTrueToObject(body, "allThreadsStopped");
    object_copy(body, "text", stop, "detail");
    if (is_at_start) {
        cJSON_AddStringToObject(body, "description", "Paused at the start of history");
    }
    if (field_get(stop, "breakpoints")) {
        object_copy(body, "hitBreakpointIds", stop, "breakpoints");
    } else if (field_get(stop, "breakpoint")) {
        cJSON_AddItemToObject(body, "hitBreakpointIds",
                              cJSON_CreateIntArray(&field_get(stop, "breakpoint")->valueint, 1));
    }
    adapter_post_event(adapter, "stopped", body);
}

/* The catchpoint's detail reads "process 5 (Hello) exits with status 7". */
static void report_exit(struct adapter *adapter, const cJSON *stop)
{
    static const char marker[] = ") exits with status ";
    const char *status = strstr(field_text(stop, "detail"), marker);
    long code = status ? strtol(status + strlen(marker), NULL, 10) : 0;
    adapter_post_event(adapter, "exited", object_with_integer("exitCode", code));
    adapter_post_event(adapter, "terminated", NULL);
    adapter->is_running = false;
}

static void hear_stopped(struct adapter *adapter, const cJSON *stop)
{
    if (adapter->exit_breakpoint && field_integer(stop, "breakpoint") == adapter->exit_breakpoint) {
        report_exit(adapter, stop);
    } else {
        dap_report_stop(adapter, stop, NULL);
    }
}

static void hear_running(struct adapter *adapter, const cJSON *params)
{
    (void)params;
    if (!adapter->is_running) {
        cJSON *body = object_with_integer("threadId",
                                          adapter->current_pid ? adapter->current_pid : THREAD_CPU);
        cJSON_AddTrueToObject(body, "allThreadsContinued");
        adapter_post_event(adapter, "continued", body);
        adapter_drop_handles(adapter);
    }
    adapter->is_running = true;
}

static void hear_changed(struct adapter *adapter, const cJSON *params)
{
    (void)params;
    adapter->has_changed = true;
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
    collect(adapter);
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

/* Hearing one message may make calls, during which more arrive. */
static void hear_all(struct adapter *adapter)
{
    for (collect(adapter); adapter->inbox->child || adapter->has_changed; collect(adapter)) {
        cJSON *message = cJSON_DetachItemFromArray(adapter->inbox, 0);
        if (!message) {
            adapter->has_changed = false;
            dap_refresh_breakpoints(adapter);
            if (adapter->takes_invalidation && adapter->is_configured && !adapter->is_running) {
                adapter_post_event(adapter, "invalidated", cJSON_CreateObject());
            }
        } else if (!dap_console_take_reply(adapter, message)) {
            hear(adapter, message);
            cJSON_Delete(message);
        }
    }
}

void dap_hear_daemon(struct adapter *adapter)
{
    if (adapter->connection) {
        connection_receive(adapter->connection, 0);
        hear_all(adapter);
    }
    if (adapter->connection && connection_is_lost(adapter->connection)) {
        adapter_post_output(adapter, "important", "The daemon has gone.\n");
        adapter_post_event(adapter, "terminated", NULL);
        dap_let_go(adapter, false);
    }
    adapter_flush_events(adapter);
}
