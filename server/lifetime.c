#include "server/lifetime.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/debug/run/control.h"
#include "protocol/token.h"
#include "server/daemon_private.h"
#include "server/gdb/service.h"
#include "server/load/launcher.h"
#include "server/rpc/service.h"
#include "server/save/save.h"
#include "server/startup/startup.h"
#include "server/web/web_port.h"
#include "server/worker.h"

static void close_handle(uv_handle_t *handle)
{
    if (handle->loop && !uv_is_closing(handle)) {
        uv_close(handle, NULL);
    }
}

/* Features go first, so that clients still hear what they have to say. */
static void close_all(struct daemon *daemon)
{
    if (daemon->closed) {
        return;
    }
    if (daemon->session) {
        run_pause(daemon->session);
        worker_finish(daemon);
        session_unlisten(daemon->session, &daemon->listener);
        pacer_close(&daemon->pacer);
    }
    daemon->closed = true;
    for (size_t i = 0; i < daemon->features.count; i++) {
        struct feature_slot slot = daemon->features.items[i];
        struct error error;
        if (slot.feature->close && !slot.feature->close(daemon, slot.state, &error)) {
            daemon_warn(daemon, "%s", error.message);
            daemon->failed = true;
        }
    }
    for (size_t i = 0; i < PORT_KINDS; i++) {
        port_close(daemon->ports[i]);
        daemon->ports[i] = NULL;
    }
    /* Closing a signal's handle restores its default, and a second signal must not now kill. */
    sigset_t all;
    sigemptyset(&all);
    for (size_t i = 0; i < ENDING_SIGNALS && daemon->signals[i].signum; i++) {
        sigaddset(&all, daemon->signals[i].signum);
    }
    sigprocmask(SIG_BLOCK, &all, NULL);
    for (size_t i = 0; i < ENDING_SIGNALS; i++) {
        close_handle((uv_handle_t *)&daemon->signals[i]);
    }
    close_handle((uv_handle_t *)&daemon->lifeline);
    close_handle((uv_handle_t *)&daemon->ending);
}

static void on_ending(uv_timer_t *timer)
{
    close_all(timer->data);
}

void daemon_shut_down(struct daemon *daemon)
{
    if (!daemon->closed) {
        uv_timer_start(&daemon->ending, on_ending, 0, 0);
    }
}

static void on_signal(uv_signal_t *handle, int number)
{
    (void)number;
    daemon_shut_down(handle->data);
}

static void watch_signals(struct daemon *daemon)
{
    static const int numbers[ENDING_SIGNALS] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < ENDING_SIGNALS; i++) {
        struct sigaction inherited;
        sigaction(numbers[i], NULL, &inherited);
        if (numbers[i] == SIGHUP && inherited.sa_handler == SIG_IGN) {
            continue; /* nohup */
        }
        uv_signal_init(&daemon->loop, &daemon->signals[i]);
        daemon->signals[i].data = daemon;
        uv_signal_start(&daemon->signals[i], on_signal, numbers[i]);
    }
}

static void on_lifeline_allocate(uv_handle_t *handle, size_t suggested, uv_buf_t *into)
{
    static char discarded[256];
    (void)handle;
    (void)suggested;
    *into = uv_buf_init(discarded, sizeof discarded);
}

static void on_lifeline_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *bytes)
{
    (void)bytes;
    if (count < 0) {
        uv_read_stop(stream);
        daemon_shut_down(stream->data);
    }
}

static bool watch_stdin(struct daemon *daemon, struct error *error)
{
    if (!daemon->options->exit_with_stdin) {
        return true;
    }
    uv_pipe_init(&daemon->loop, &daemon->lifeline, false);
    daemon->lifeline.data = daemon;
    uv_stream_t *stream = (uv_stream_t *)&daemon->lifeline;
    return (uv_guess_handle(STDIN_FILENO) == UV_NAMED_PIPE &&
            uv_pipe_open(&daemon->lifeline, STDIN_FILENO) == 0 &&
            uv_read_start(stream, on_lifeline_allocate, on_lifeline_read) == 0) ||
           error_set(error, "--exit-with-stdin needs a pipe on standard input");
}

static bool read_token(struct daemon *daemon, struct error *error)
{
    const char *path = daemon->options->token_file;
    if (!path) {
        return true;
    }
    struct buffer file = {0};
    if (files_read(NULL, path, &file, error)) {
        daemon->token = token_parse(file.bytes, file.size, error);
        if (!daemon->token) {
            error_format_prefix(error, "%s: ", path);
        }
    }
    buffer_free(&file);
    return daemon->token != NULL;
}

static bool open_ports(struct daemon *daemon, struct error *error)
{
    const struct options *options = daemon->options;
    const struct {
        const struct service *service;
        const char *host;
        int number;
        const char *flag;
    } ports[] = {
        {&json_service, options->listen, options->port, "--port"},
        {&gdb_service, options->gdb_listen, options->gdb_port, "--gdb-port"},
        {&gdb_native_service, options->gdb_listen, options->gdb_native_port, "--gdb-native-port"},
    };
    for (size_t i = 0; i < COUNT_OF(ports); i++) {
        struct sockaddr_storage address;
        if (ports[i].number == PORT_OFF) {
            continue;
        }
        if (!port_parse_address(ports[i].host, ports[i].number, &address, error)) {
            return false;
        }
        bool exposed = !port_address_is_loopback(&address);
        if (exposed && i == PORT_JSON && !daemon->token) {
            return error_set(error, "--listen %s is beyond loopback, and needs --token-file",
                             options->listen);
        }
        daemon->ports[i] = port_open(daemon, ports[i].service, &address, error);
        if (!daemon->ports[i]) {
            return error_prefix(error, "%s: ", ports[i].flag);
        }
        if (exposed && i != PORT_JSON) {
            daemon_warn(daemon, "whoever can reach port %d controls the machine, with no token",
                        port_number(daemon->ports[i]));
        }
    }
    return options->web_port == PORT_OFF || web_port_open(daemon, options->web_port, error) ||
           error_prefix(error, "--web-port: ");
}

static bool start_machine(struct daemon *daemon, struct error *error)
{
    save_clear_leftovers(daemon);
    struct startup *startup = startup_plan(daemon->options, error);
    struct machine *machine = startup ? startup_build_machine(startup, error) : NULL;
    if (machine) {
        daemon->session = session_create(machine);
        daemon_watch_session(daemon);
    }
    bool ok = machine && startup_load(startup, daemon, &daemon->serial_port, error);
    startup_free(startup);
    return ok && (daemon->options->paused || launcher_is_at_entry(daemon) ||
                  run_is_active(daemon->session) ||
                  run_start(daemon->session, &(struct run_goal){0}, error));
}

struct daemon *daemon_create(const struct options *options, struct error *error)
{
    struct daemon *daemon = alloc_zeroed(1, sizeof *daemon);
    int status = uv_loop_init(&daemon->loop);
    if (status < 0) {
        error_format(error, "cannot start the event loop: %s", uv_strerror(status));
        free(daemon);
        return NULL;
    }
    daemon->options = options;
    daemon->serial_port = PORT_OFF;
    uv_timer_init(&daemon->loop, &daemon->ending);
    daemon->ending.data = daemon;
    watch_signals(daemon);
    if ((files_init(&daemon->files, options->files_dir, error) ||
         error_prefix(error, "--files ")) &&
        read_token(daemon, error) && open_ports(daemon, error) && watch_stdin(daemon, error) &&
        start_machine(daemon, error)) {
        return daemon;
    }
    daemon_destroy(daemon);
    return NULL;
}

void daemon_run(struct daemon *daemon)
{
    uv_run(&daemon->loop, UV_RUN_DEFAULT);
}

bool daemon_destroy(struct daemon *daemon)
{
    close_all(daemon);
    uv_run(&daemon->loop, UV_RUN_DEFAULT);
    uv_loop_close(&daemon->loop);
    if (daemon->session) {
        session_destroy(daemon->session);
    }
    for (size_t i = 0; i < daemon->features.count; i++) {
        free(daemon->features.items[i].state);
    }
    bool ok = !daemon->failed;
    free(daemon->features.items);
    free(daemon->clients.items);
    free(daemon->token);
    files_free(&daemon->files);
    free(daemon);
    return ok;
}
