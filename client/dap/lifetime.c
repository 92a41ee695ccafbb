/* The course of a session: its handshake, its first stop, a restart, and its end. */
#include <stdlib.h>
#include <string.h>

#include "client/dap/edits.h"
#include "client/dap/requests.h"
#include "core/base/alloc.h"

bool dap_initialize(struct request *request)
{
    static const char *const capabilities[] = {
        "supportsBreakpointLocationsRequest",
        "supportsCompletionsRequest",
        "supportsConditionalBreakpoints",
        "supportsConfigurationDoneRequest",
        "supportsDataBreakpointBytes",
        "supportsDataBreakpoints",
        "supportsDisassembleRequest",
        "supportsEvaluateForHovers",
        "supportsExceptionFilterOptions",
        "supportsExceptionInfoRequest",
        "supportsFunctionBreakpoints",
        "supportsGotoTargetsRequest",
        "supportsHitConditionalBreakpoints",
        "supportsInstructionBreakpoints",
        "supportsLoadedSourcesRequest",
        "supportsLogPoints",
        "supportsModulesRequest",
        "supportsReadMemoryRequest",
        "supportsRestartRequest",
        "supportsSetExpression",
        "supportsSetVariable",
        "supportsStepBack",
        "supportsSteppingGranularity",
        "supportsTerminateRequest",
        "supportsWriteMemoryRequest",
        "supportSuspendDebuggee",
        "supportTerminateDebuggee",
    };
    struct adapter *adapter = request->adapter;
    adapter->is_vscode = strcmp(field_text(request->arguments, "clientID"), "vscode") == 0;
    adapter->takes_uris = strcmp(field_text(request->arguments, "pathFormat"), "uri") == 0;
    adapter->takes_memory_events = field_is_true(request->arguments, "supportsMemoryEvent");
    adapter->first_line = !cJSON_IsFalse(field_get(request->arguments, "linesStartAt1"));
    adapter->first_column = !cJSON_IsFalse(field_get(request->arguments, "columnsStartAt1"));
    adapter->takes_invalidation = field_is_true(request->arguments, "supportsInvalidatedEvent");
    for (size_t i = 0; i < COUNT_OF(capabilities); i++) {
        cJSON_AddTrueToObject(request->body, capabilities[i]);
    }
    dap_add_exception_filters(request->body);
    return true;
}

bool dap_pass_entry(struct request *request, const cJSON *stop)
{
    struct adapter *adapter = request->adapter;
    long long breakpoint = adapter->owns_daemon ? dap_breakpoint_at_pc(adapter) : 0;
    if (adapter->entry_breakpoint || (!adapter->stops_on_entry && !breakpoint)) {
        dap_announce(adapter);
        adapter->is_running = true;
        return request_do(request, "exec.continue", NULL);
    }
    cJSON *entry = alloc_checked(cJSON_Duplicate(stop, true));
    command_set(entry, "breakpoint", breakpoint ? cJSON_CreateNumber((double)breakpoint) : NULL);
    command_set(entry, "breakpoints", NULL);
    dap_report_stop(adapter, entry, adapter->stops_on_entry ? "entry" : "breakpoint");
    cJSON_Delete(entry);
    return true;
}

bool dap_configuration_done(struct request *request)
{
    struct adapter *adapter = request->adapter;
    if (adapter->is_configured) {
        return true;
    }
    cJSON *stop = request_call(request, "exec.pause", NULL);
    dap_forget_runs(adapter);
    adapter->is_configured = true;
    bool ok = stop && dap_pass_entry(request, stop);
    cJSON_Delete(stop);
    return ok;
}

void dap_let_go(struct adapter *adapter, bool resumes)
{
    dap_console_abandon(adapter);
    cJSON_Delete(adapter->basic);
    adapter->basic = NULL;
    if (adapter->connection) {
        dap_remove_breakpoints(adapter);
        if (resumes && !adapter->owns_daemon) {
            cJSON_Delete(adapter_ask(adapter, "exec.continue", NULL));
        }
        connection_close(adapter->connection);
    }
    if (adapter->owns_daemon) {
        /* It may have something to say, as about disk writes that were not saved. */
        private_daemon_stop(&adapter->daemon);
        dap_pass_on_messages(adapter);
        private_daemon_free(&adapter->daemon);
    }
    while (adapter->inbox->child) {
        cJSON_DeleteItemFromArray(adapter->inbox, 0);
    }
    adapter_drop_handles(adapter);
    edits_free(adapter);
    cJSON_Delete(adapter->last_stop);
    adapter->last_stop = NULL;
    adapter->connection = NULL;
    adapter->owns_daemon = adapter->is_configured = adapter->is_running = false;
    adapter->has_changed = false;
    adapter->pid = adapter->current_pid = adapter->own_changes = 0;
    adapter->entry_breakpoint = 0;
}

/* It begins anew, so a source is assembled again, and the editor sends its breakpoints again. */
bool dap_restart(struct request *request)
{
    struct adapter *adapter = request->adapter;
    const char *command = adapter->owns_daemon ? "launch" : "attach";
    const cJSON *latest = field_get(request->arguments, "arguments");
    cJSON *settings = alloc_checked(cJSON_Duplicate(latest ? latest : adapter->settings, true));
    dap_let_go(adapter, adapter->was_running);
    bool ok = dap_dispatch(request, command, settings);
    cJSON_Delete(settings);
    if (!ok && adapter->is_vscode) {
        /* After a refusal, VS Code would stop listening and yet keep the session on show. */
        char *note = alloc_format("%s\n", request->fault.message);
        adapter_post_output(adapter, adapter->has_problems ? "console" : "important", note);
        free(note);
    }
    if (!ok) {
        dap_report_end(adapter);
    }
    return ok || adapter->is_vscode;
}

/* Editors send this to quit any session. A daemon that was attached to is others' too, and stays.
 */
bool dap_terminate(struct request *request)
{
    dap_let_go(request->adapter, true);
    dap_report_end(request->adapter);
    return true;
}

bool dap_disconnect(struct request *request)
{
    struct adapter *adapter = request->adapter;
    bool suspends = field_is_true(request->arguments, "suspendDebuggee");
    /* The end of one process is no reason to switch the machine off. */
    bool ends = field_is_true(request->arguments, "terminateDebuggee") && adapter->pid == 0;
    if (adapter->connection && !adapter->owns_daemon && (ends || suspends)) {
        cJSON_Delete(adapter_ask(adapter, ends ? "server.shutdown" : "exec.pause", NULL));
    }
    dap_let_go(adapter, !suspends && !ends);
    adapter_flush_events(adapter); /* an editor stops listening at the response */
    adapter->is_done = true;
    return true;
}
