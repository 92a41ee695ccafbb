#include "client/dap/dap.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/dap/requests.h"
#include "client/signals.h"
#include "protocol/dap_framing.h"
#include "protocol/text.h"
#include "protocol/wire.h"

enum { EXIT_USAGE = 2, INPUT_SIZE = DAP_MAX_HEADER + DAP_MAX_CONTENT };

static const struct handler {
    const char *command;
    bool (*run)(struct request *request);
    enum { WITH_DAEMON, WITHOUT_DAEMON, AT_ANY_TIME } when;
} handlers[] = {
    {"initialize", dap_initialize, AT_ANY_TIME},
    {"launch", dap_launch, WITHOUT_DAEMON},
    {"attach", dap_attach, WITHOUT_DAEMON},
    {"disconnect", dap_disconnect, AT_ANY_TIME},
    {"configurationDone", dap_configuration_done},
    {"continue", dap_continue},
    {"reverseContinue", dap_reverse_continue},
    {"next", dap_next},
    {"stepIn", dap_step_in},
    {"stepOut", dap_step_out},
    {"stepBack", dap_step_back},
    {"pause", dap_pause},
    {"setBreakpoints", dap_set_breakpoints},
    {"setFunctionBreakpoints", dap_set_function_breakpoints},
    {"setInstructionBreakpoints", dap_set_instruction_breakpoints},
    {"setDataBreakpoints", dap_set_data_breakpoints},
    {"setExceptionBreakpoints", dap_set_exception_breakpoints},
    {"breakpointLocations", dap_breakpoint_locations},
    {"dataBreakpointInfo", dap_data_breakpoint_info},
    {"threads", dap_threads},
    {"stackTrace", dap_stack_trace},
    {"modules", dap_modules},
    {"loadedSources", dap_loaded_sources},
    {"source", dap_source},
    {"scopes", dap_scopes},
    {"variables", dap_variables},
    {"setVariable", dap_set_variable},
    {"evaluate", dap_evaluate},
    {"completions", dap_completions},
    {"readMemory", dap_read_memory},
    {"writeMemory", dap_write_memory},
    {"disassemble", dap_disassemble},
    {0},
};

static bool dispatch(struct request *request, const char *command)
{
    const struct handler *handler = handlers;
    while (handler->command && strcmp(handler->command, command) != 0) {
        handler++;
    }
    bool has_daemon = request->adapter->connection != NULL;
    if (!handler->command) {
        return request_fail(request, "the request '%.100s' is not supported", command);
    }
    if (handler->when == (has_daemon ? WITHOUT_DAEMON : WITH_DAEMON)) {
        return request_fail(request, has_daemon ? "a session has begun already"
                                                : "there is no session: launch or attach first");
    }
    return handler->run(request);
}

static void serve(struct adapter *adapter, const char *text, size_t length)
{
    struct request request = {adapter};
    cJSON *message = wire_parse(text, length, &request.fault);
    if (!message) {
        /* With no `seq` there is nothing to respond to. */
        char *note = text_format("A request was dropped: %s\n", request.fault.message);
        adapter_post_output(adapter, "important", note);
        free(note);
    } else if (strcmp(field_text(message, "type"), "request") == 0) {
        const char *command = field_text(message, "command");
        request.seq = (long)field_integer(message, "seq");
        request.arguments = field_get(message, "arguments");
        request.body = allocated(cJSON_CreateObject());
        bool ok = dispatch(&request, command);
        if (request.is_deferred) {
            cJSON_Delete(request.body);
        } else {
            adapter_respond(adapter, request.seq, command, request.body,
                            ok ? NULL : request.fault.message);
        }
    }
    cJSON_Delete(message);
    dap_hear_daemon(adapter);
}

/* Serves each whole message, and keeps the rest. */
static bool serve_input(struct adapter *adapter, char *input, size_t *size, struct fault *fault)
{
    size_t used = 0;
    struct dap_frame frame;
    enum dap_framing framing = DAP_INCOMPLETE;
    while (!adapter->is_done &&
           (framing = dap_find_frame(input + used, *size - used, &frame, fault)) == DAP_COMPLETE) {
        serve(adapter, input + used + frame.start, frame.length);
        used += frame.start + frame.length;
    }
    *size -= used;
    memmove(input, input + used, *size);
    return framing != DAP_BROKEN;
}

static bool run(struct adapter *adapter, char *input, struct fault *fault)
{
    size_t size = 0;
    while (!adapter->is_done && !signals_ending() && !signals_take(SIGINT)) {
        struct pollfd waits[] = {
            {STDIN_FILENO, POLLIN},
            {signals_descriptor(), POLLIN},
            {adapter->connection ? connection_descriptor(adapter->connection) : -1, POLLIN},
        };
        if (poll(waits, sizeof waits / sizeof *waits, -1) < 0 && errno != EINTR) {
            return fault_set(fault, FAULT_FAILED, "cannot wait for input: %s", strerror(errno));
        }
        signals_drain();
        dap_hear_daemon(adapter);
        if (waits[0].revents) {
            ssize_t count = read(STDIN_FILENO, input + size, INPUT_SIZE - size);
            adapter->is_done |= count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
            size += count > 0 ? (size_t)count : 0;
            if (!serve_input(adapter, input, &size, fault)) {
                return false;
            }
        }
    }
    return true;
}

int dap_main(int argc, char **argv)
{
    if (argc > 1) {
        bool wants_help = strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0;
        fputs("usage: draig dap\n"
              "Speaks the Debug Adapter Protocol on standard input and output. An editor runs it,\n"
              "and gives the settings in its launch or attach request.\n",
              wants_help ? stdout : stderr);
        return wants_help ? EXIT_SUCCESS : EXIT_USAGE;
    }
    signals_catch(false);
    struct adapter adapter = {.out = stdout, .first_line = 1, .first_column = 1, .first_handle = 1};
    cJSON **lists[] = {&adapter.inbox, &adapter.outbox, &adapter.breakpoints, &adapter.sources,
                       &adapter.handles};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        *lists[i] = allocated(cJSON_CreateArray());
    }
    char *input = allocated(malloc(INPUT_SIZE));
    struct fault fault;
    bool ok = run(&adapter, input, &fault);
    if (!ok) {
        fprintf(stderr, "draig dap: %s\n", fault.message);
    }
    dap_let_go(&adapter, adapter.was_running);
    free(input);
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        cJSON_Delete(*lists[i]);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
