/* This avoids getopt_long(), because `draig run` passes unknown options on to the daemon. */
#include "client/options.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

enum option_id {
    CONNECT,
    TOKEN_FILE,
    COMMAND,
    SCRIPT,
    JSON,
    INTERACTIVE,
    TUI,
    WEB,
    HELP,
    VERSION,
    NONE
};

static const struct {
    const char *brief;
    const char *name;
    const char *value;
    const char *summary;
} known[NONE] = {
    [CONNECT] = {NULL, "--connect", "HOST:PORT", "the daemon to use"},
    [TOKEN_FILE] = {NULL, "--token-file", "FILE", "authenticate with the token in FILE"},
    [COMMAND] = {"-c", "--command", "COMMAND", "run a command and exit; may be repeated"},
    [SCRIPT] = {"-x", "--script", "FILE", "run a file of commands and exit; may be repeated"},
    [JSON] = {NULL, "--json", NULL, "print each result as one line of JSON"},
    [INTERACTIVE] = {"-i", "--interactive", NULL, "go on to the prompt after -c and -x"},
    [TUI] = {"-t", "--tui", NULL, "the same, with the full-screen panes"},
    [WEB] = {NULL, "--web", NULL, "also open the web page in a browser"},
    [HELP] = {"-h", "--help", NULL, "print this help"},
    [VERSION] = {NULL, "--version", NULL, "print the version"},
};

void options_print_help(FILE *stream)
{
    fputs("Usage: draig [OPTION]...                        the prompt, or a batch of commands\n"
          "       draig run [OPTION]... [FILE]...          the same, on a private daemon\n"
          "       draig gdb [--connect HOST:PORT] [-- ARG...]  gdb-multiarch, set up and attached\n"
          "       draig dap                                the Debug Adapter Protocol, for IDEs\n"
          "\n",
          stream);
    for (enum option_id id = 0; id < NONE; id++) {
        int width = fprintf(stream, "  %s%s%s %s", known[id].brief ? known[id].brief : "  ",
                            known[id].brief ? ", " : "  ", known[id].name,
                            known[id].value ? known[id].value : "");
        fprintf(stream, "%*s%s\n", 28 - width, "", known[id].summary);
    }
    fputs("\n"
          "`draig run` also takes the options and files of draigd: see `draigd --help`.\n"
          "Without --connect, the daemon is the one in $DRAIG_CONNECT, else that of your\n"
          "newest `draig run`, else 127.0.0.1:6809. At the prompt, `help` lists commands.\n",
          stream);
}

static enum option_id identify(const char *argument, const char **value)
{
    for (enum option_id id = 0; id < NONE; id++) {
        size_t length = strlen(known[id].name);
        if (strcmp(argument, known[id].name) == 0 ||
            (known[id].brief && strcmp(argument, known[id].brief) == 0)) {
            return id;
        }
        if (known[id].value && !strncmp(argument, known[id].name, length) &&
            argument[length] == '=') {
            *value = argument + length + 1;
            return id;
        }
    }
    return NONE;
}

static void apply(struct options *options, enum option_id id, const char *value)
{
    if (id == COMMAND || id == SCRIPT) {
        options->steps[options->step_count++] = (struct step){value, id == SCRIPT};
    }
    options->address = id == CONNECT ? value : options->address;
    options->token_file = id == TOKEN_FILE ? value : options->token_file;
    options->json |= id == JSON;
    options->interactive |= id == INTERACTIVE || id == TUI;
    options->full_screen |= id == TUI;
    options->web |= id == WEB;
    options->help |= id == HELP;
    options->version |= id == VERSION;
}

bool options_parse(struct options *options, int argc, char **argv, struct fault *fault)
{
    *options = (struct options){
        .own_daemon = argc > 1 && strcmp(argv[1], "run") == 0,
        .daemon_arguments = alloc_zeroed((size_t)argc + 1, sizeof(const char *)),
        .steps = alloc_zeroed((size_t)argc + 1, sizeof(struct step)),
    };
    size_t passed = 0;
    bool only_files = false;
    for (int i = 1 + options->own_daemon; i < argc; i++) {
        const char *argument = argv[i];
        const char *value = NULL;
        enum option_id id = only_files ? NONE : identify(argument, &value);
        if (id == NONE && !options->own_daemon) {
            return fault_set(fault, FAULT_FAILED,
                             "unknown argument '%s'; files and machine options go to 'draig run'",
                             argument);
        }
        if (id == NONE || id == TOKEN_FILE) {
            options->daemon_arguments[passed++] = argument;
            only_files |= strcmp(argument, "--") == 0;
        }
        /* A guest program's arguments may look like our own options, as in `--args -t`. */
        if (!only_files && strcmp(argument, "--args") == 0 && i + 1 < argc) {
            options->daemon_arguments[passed++] = argv[++i];
        }
        if (id != NONE && known[id].value && !value) {
            if (++i == argc) {
                return fault_set(fault, FAULT_FAILED, "%s needs %s", argument, known[id].value);
            }
            value = argv[i];
            if (id == TOKEN_FILE) {
                options->daemon_arguments[passed++] = value;
            }
        }
        apply(options, id, value);
    }
    if (options->own_daemon && options->address) {
        return fault_set(fault, FAULT_FAILED, "'draig run' starts its own daemon: drop --connect");
    }
    return true;
}

void options_free(struct options *options)
{
    free(options->daemon_arguments);
    free(options->steps);
}
