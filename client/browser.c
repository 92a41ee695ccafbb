#include "client/browser.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"

extern char **environ;

/* The program gets no terminal, and a process group of its own so that Ctrl-C does not end it. */
static bool start(const char *program, const char *url)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    }
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const char *command[] = {program, url, NULL};
    pid_t pid;
    int problem = posix_spawnp(&pid, program, &actions, &attributes, (char **)command, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return problem == 0;
}

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value;
}

bool browser_open(const char *url)
{
    /* The address comes from the daemon, which must not be able to have a file or a flag opened. */
    if (strncmp(url, "http://", strlen("http://")) != 0) {
        return false;
    }
    const char *browsers = getenv("BROWSER");
    if (browsers && *browsers) {
        char *program = alloc_substring(browsers, strcspn(browsers, ":"));
        bool has_started = start(program, url);
        free(program);
        if (has_started) {
            return true;
        }
    }
    if (is_set("WSL_DISTRO_NAME") && (start("wslview", url) || start("explorer.exe", url))) {
        return true;
    }
#ifdef __APPLE__
    return !is_set("SSH_CONNECTION") && start("open", url);
#else
    /* Without a display, xdg-open would start a text browser. */
    return (is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")) && start("xdg-open", url);
#endif
}
