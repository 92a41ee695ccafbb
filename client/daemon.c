#include "client/daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "protocol/output.h"

#define DAEMON_NAME "draigd"

extern char **environ;

static char *find_program(void)
{
    char self[PATH_MAX] = "";
    char *slash = uv_exepath(self, &(size_t){sizeof self}) == 0 ? strrchr(self, '/') : NULL;
    if (slash) {
        char *beside = alloc_format("%.*s/" DAEMON_NAME, (int)(slash - self), self);
        if (access(beside, X_OK) == 0) {
            return beside;
        }
        free(beside);
    }
    return alloc_string(DAEMON_NAME);
}

/* Ours come first, so that the user's own --port wins. */
static const char **build_command(const char *const *arguments)
{
    static const char *const fixed[] = {DAEMON_NAME, "--exit-with-stdin", "--port",
                                        "0",         "--gdb-port",        "0"};
    size_t count = 0;
    while (arguments[count]) {
        count++;
    }
    const char **command = alloc_resize(NULL, 1, sizeof fixed + (count + 1) * sizeof *command);
    memcpy(command, fixed, sizeof fixed);
    memcpy(command + COUNT_OF(fixed), arguments, (count + 1) * sizeof *command);
    return command;
}

/* Returns 0 or an errno value. */
static int spawn(struct private_daemon *daemon, const char *const *arguments, int input, int output)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(daemon->log), STDERR_FILENO);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

    char *program = find_program();
    const char **command = build_command(arguments);
    int problem =
        posix_spawnp(&daemon->pid, program, &actions, &attributes, (char **)command, environ);
    free(command);
    free(program);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return problem;
}

static bool open_pipe(int ends[2])
{
    return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}

/* Where to reach a daemon that was given these arguments. */
static const char *listening_host(const char *const *arguments)
{
    const char *host = "0.0.0.0";
    for (; *arguments; arguments++) {
        if (strcmp(*arguments, "--listen") == 0 && arguments[1]) {
            host = arguments[1];
        } else if (strncmp(*arguments, "--listen=", strlen("--listen=")) == 0) {
            host = strchr(*arguments, '=') + 1;
        }
    }
    return strcmp(host, "0.0.0.0") == 0 ? "127.0.0.1" : strcmp(host, "::") == 0 ? "::1" : host;
}

static bool read_ports(struct private_daemon *daemon, int descriptor, const char *host)
{
    char line[256] = "";
    size_t length = 0;
    while (length < sizeof line - 1 && read(descriptor, line + length, 1) == 1 &&
           line[length] != '\n') {
        length++;
    }
    cJSON *ports = cJSON_Parse(line);
    daemon->port = (int)field_integer(ports, "port");
    daemon->gdb_port = (int)field_integer(ports, "gdb_port");
    cJSON_Delete(ports);
    bool is_ipv6 = strchr(host, ':');
    snprintf(daemon->address, sizeof daemon->address, "%s%s%s:%d", is_ipv6 ? "[" : "", host,
             is_ipv6 ? "]" : "", daemon->port);
    return daemon->port > 0;
}

static void explain_refusal(struct private_daemon *daemon)
{
    private_daemon_stop(daemon);
    char *messages = private_daemon_messages(daemon);
    struct buffer reason = {0};
    struct text_lines lines =
        text_lines_of(messages ? messages : DAEMON_NAME " ended before it was ready");
    for (struct text_span line; text_next_line(&lines, &line);) {
        text_take_prefix(&line, DAEMON_NAME ": ");
        buffer_printf(&reason, "%s%.*s", lines.number > 1 ? "\n" : "", (int)line.length,
                      line.start);
    }
    snprintf(daemon->refusal, sizeof daemon->refusal, "%s", buffer_text(&reason));
    buffer_free(&reason);
    free(messages);
}

bool private_daemon_start(struct private_daemon *daemon, const char *const *arguments)
{
    /* A file, unlike a pipe, never makes the daemon wait for us to read it. */
    *daemon = (struct private_daemon){.log = tmpfile()};
    int input[2] = {-1, -1};
    int output[2] = {-1, -1};
    bool prepared = daemon->log && open_pipe(input) && open_pipe(output);
    int problem = prepared ? spawn(daemon, arguments, input[0], output[1]) : errno;
    close(input[0]);
    close(output[1]);
    daemon->lifeline = input[1];

    bool ready = prepared && !problem && read_ports(daemon, output[0], listening_host(arguments));
    close(output[0]);
    if (!prepared || problem) {
        snprintf(daemon->refusal, sizeof daemon->refusal, "cannot start " DAEMON_NAME ": %s",
                 strerror(problem));
        close(daemon->lifeline);
        daemon->pid = 0;
    } else if (!ready) {
        explain_refusal(daemon);
    }
    if (!ready) {
        private_daemon_free(daemon);
    }
    return ready;
}

char *private_daemon_messages(struct private_daemon *daemon)
{
    char text[DAEMON_MESSAGES_SIZE];
    ssize_t size = pread(fileno(daemon->log), text, sizeof text, daemon->log_read);
    while (size > 0 && text[size - 1] != '\n') {
        size--;
    }
    if (size <= 0) {
        return NULL;
    }
    daemon->log_read += size;
    return alloc_substring(text, (size_t)size);
}

bool private_daemon_stop(struct private_daemon *daemon)
{
    if (!daemon->pid) {
        return true;
    }
    close(daemon->lifeline);
    int status = 0;
    for (bool has_ended = false; !has_ended;) {
        if (waitpid(daemon->pid, &status, WUNTRACED) < 0) {
            has_ended = errno != EINTR;
        } else if (WIFSTOPPED(status)) {
            kill(daemon->pid, SIGCONT); /* or it would never see its lifeline close */
        } else {
            has_ended = true;
        }
    }
    daemon->pid = 0;
    daemon->fatal_signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    return status == 0;
}

void private_daemon_free(struct private_daemon *daemon)
{
    private_daemon_stop(daemon);
    if (daemon->log) {
        fclose(daemon->log);
        daemon->log = NULL;
    }
}
