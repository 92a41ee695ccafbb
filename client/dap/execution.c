/* The requests that run and stop the machine. */
#include <string.h>

#include "client/dap/basic.h"
#include "client/dap/requests.h"
#include "core/base/alloc.h"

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
    dap_collect(adapter);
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
    if (dap_is_at_exit(request->adapter)) {
        dap_report_end(request->adapter);
        return true;
    }
    return begin_run(request, "exec.continue", NULL);
}

bool dap_reverse_continue(struct request *request)
{
    cJSON *params = alloc_checked(cJSON_CreateObject());
    cJSON_AddTrueToObject(params, "reverse");
    return begin_run(request, "exec.run", params);
}

static bool step(struct request *request, const char *kind, bool reverse)
{
    long long thread = field_integer(request->arguments, "threadId");
    bool by_instruction = strcmp(field_text(request->arguments, "granularity"), "instruction") == 0;
    if (!by_instruction && dap_basic_is_running(request->adapter)) {
        cJSON *by_line = json_with_text("kind", kind);
        cJSON_AddBoolToObject(by_line, "reverse", reverse);
        return begin_run(request, "basic.step", by_line);
    }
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
