#include "client/dap/dap.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/dap/edits.h"
#include "client/dap/listings.h"
#include "client/dap/requests.h"
#include "client/signals.h"
#include "core/base/alloc.h"
#include "protocol/dap_framing.h"
#include "protocol/wire.h"

enum { EXIT_USAGE = 2, INPUT_SIZE = DAP_MAX_HEADER + DAP_MAX_CONTENT };

static void serve(struct adapter *adapter, const char *text, size_t length)
{
    struct request request = {adapter};
    cJSON *message = wire_parse(text, length, &request.fault);
    if (!message) {
        /* With no `seq` there is nothing to respond to. */
        char *note = alloc_format("A request was dropped: %s\n", request.fault.message);
        adapter_post_output(adapter, "important", note);
        free(note);
    } else if (strcmp(field_text(message, "type"), "request") == 0) {
        const char *command = field_text(message, "command");
        request.seq = (long)field_integer(message, "seq");
        request.body = alloc_checked(cJSON_CreateObject());
        edits_expire_files(adapter);
        bool ok =
            dap_dispatch(&request, command, cJSON_GetObjectItemCaseSensitive(message, "arguments"));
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
        if (poll(waits, COUNT_OF(waits), -1) < 0 && errno != EINTR) {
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
    signal(SIGPIPE, SIG_IGN); /* an editor that dies must not leave its breakpoints behind */
    struct adapter adapter = {.out = stdout, .first_line = 1, .first_column = 1, .first_handle = 1};
    cJSON **lists[] = {&adapter.inbox,   &adapter.outbox, &adapter.breakpoints,
                       &adapter.sources, &adapter.links,  &adapter.memory_views,
                       &adapter.handles};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        *lists[i] = alloc_checked(cJSON_CreateArray());
    }
    adapter.first_folder = realpath(".", NULL);
    char *input = alloc_resize(NULL, 1, INPUT_SIZE);
    struct fault fault;
    bool ok = run(&adapter, input, &fault);
    if (!ok) {
        fprintf(stderr, "draig dap: %s\n", fault.message);
    }
    dap_let_go(&adapter, adapter.was_running);
    listings_free(&adapter);
    free(input);
    free(adapter.first_folder);
    cJSON_Delete(adapter.settings);
    cJSON_Delete(adapter.announced);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        cJSON_Delete(*lists[i]);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
