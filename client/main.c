#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/daemon_registry.h"
#include "client/dap/dap.h"
#include "client/gdb.h"
#include "client/prompt.h"
#include "client/shell.h"
#include "client/signals.h"

enum { EXIT_USAGE = 2, EXIT_SIGNAL_BASE = 128 };

static bool run_prompt(struct shell *shell)
{
    struct registration registration = {0};
    if (shell->daemon) {
        registry_add(&registration, shell->daemon->address);
    }
    bool good = prompt_run(shell);
    registry_remove(&registration);
    return good;
}

static bool run_batch(struct shell *shell)
{
    if (shell->options->web && !shell_execute(shell, "web")) {
        return false;
    }
    return shell->options->step_count ? shell_run_steps(shell) : shell_run_script(shell, "-");
}

static int run_shell(const struct options *options, struct private_daemon *daemon)
{
    struct display display = display_plain();
    struct fault fault;
    struct shell shell = {
        .options = options,
        .connection = connection_open(daemon ? daemon->address : options->address,
                                      options->token_file, &fault),
        .daemon = daemon,
        .display = &display,
        .interactive = options->interactive || (!options->step_count && isatty(STDIN_FILENO)),
    };
    if (!shell.connection) {
        return display_complaint(fault.message, EXIT_FAILURE);
    }
    signals_catch(shell.interactive);
    bool good = shell_start(&shell) && (shell.interactive ? run_prompt(&shell) : run_batch(&shell));
    bool interrupted = !shell.interactive && (shell.interrupted || signals_take(SIGINT));
    shell_free(&shell);
    if (signals_ending() || interrupted) {
        return EXIT_SIGNAL_BASE + (interrupted ? SIGINT : signals_ending());
    }
    if (ferror(stdout)) {
        return display_complaint("cannot write to standard output", EXIT_FAILURE);
    }
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run_with_daemon(const struct options *options)
{
    struct private_daemon daemon;
    if (!private_daemon_start(&daemon, options->daemon_arguments)) {
        return display_complaint(daemon.refusal, EXIT_FAILURE);
    }
    int status = run_shell(options, &daemon);
    bool ended_well = private_daemon_stop(&daemon);
    for (char *text; (text = private_daemon_messages(&daemon)); free(text)) {
        output_lines(&(struct output){stderr}, text);
    }
    private_daemon_free(&daemon);
    if (daemon.fatal_signal) {
        fprintf(stderr, "draig: the daemon was killed by signal %d (%s)\n", daemon.fatal_signal,
                strsignal(daemon.fatal_signal));
    }
    return ended_well || status ? status : display_complaint("the daemon failed", EXIT_FAILURE);
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "gdb") == 0) {
        return gdb_main(argc - 1, argv + 1);
    }
    if (argc > 1 && strcmp(argv[1], "dap") == 0) {
        return dap_main(argc - 1, argv + 1);
    }
    struct options options;
    struct fault fault;
    int status = EXIT_SUCCESS;
    if (!options_parse(&options, argc, argv, &fault)) {
        status = display_complaint(fault.message, EXIT_USAGE);
    } else if (options.help) {
        options_print_help(stdout);
    } else if (options.version) {
        puts("draig " DRAIG_VERSION);
    } else if (options.interactive && !isatty(STDIN_FILENO)) {
        status = display_complaint("the prompt needs a terminal", EXIT_USAGE);
    } else {
        status = options.own_daemon ? run_with_daemon(&options) : run_shell(&options, NULL);
    }
    options_free(&options);
    return status;
}
