#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "protocol/wire.h"
#include "server/lifetime.h"
#include "server/rpc/method.h"
#include "server/web/web_port.h"

enum { EXIT_USAGE = 2 };

static int complain(const struct error *error, int status)
{
    daemon_print(error->message);
    return status;
}

static void print_json(cJSON *value)
{
    size_t length;
    char *line = wire_print(value, &length);
    fputs(line, stdout);
    fflush(stdout);
    free(line);
    cJSON_Delete(value);
}

/* Else a socket or a disk image could take the place of a closed stream, and get our messages. */
static void fill_standard_streams(void)
{
    int descriptor;
    do {
        descriptor = open("/dev/null", O_RDWR);
    } while (descriptor >= 0 && descriptor <= STDERR_FILENO);
    if (descriptor >= 0) {
        close(descriptor);
    }
}

/* Large files are refused when memory is short, but a small allocation that fails aborts. */
static void explain_abort(int number)
{
    static const char message[] = "draigd: out of memory; writes that were not saved are lost\n";
    if (errno == ENOMEM) {
        (void)!write(STDERR_FILENO, message, sizeof message - 1);
    }
    signal(number, SIG_DFL);
    raise(number);
}

static void prepare_for_short_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_ARENA_MAX, 1); /* an arena for the worker would claim 64 MB of address space */

    /* Else the first large request after a huge reply is freed merges millions of small blocks. */
    mallopt(M_MXFAST, 0);
#endif
    sigaction(SIGABRT, &(struct sigaction){.sa_handler = explain_abort}, NULL);
}

static int serve(const struct options *options)
{
    /* A client that has gone, or a file that has grown too large, is an error to report. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    prepare_for_short_memory();
    fill_standard_streams();

    struct error error;
    struct daemon *daemon = daemon_create(options, &error);
    if (!daemon) {
        return complain(&error, EXIT_FAILURE);
    }
    cJSON *ports = cJSON_CreateObject();
    daemon_describe_ports(daemon, ports);
    web_port_describe(daemon, ports);
    print_json(ports);
    daemon_run(daemon);
    return daemon_destroy(daemon) ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    struct options options;
    struct error error;
    int status = EXIT_SUCCESS;
    if (!options_parse(&options, argc, argv, &error)) {
        status = complain(&error, EXIT_USAGE);
    } else if (options.help) {
        options_print_help(stdout);
    } else if (options.version) {
        puts("draigd " DRAIG_VERSION);
    } else if (options.describe) {
        cJSON *description = cJSON_CreateObject();
        methods_describe(description);
        print_json(description);
    } else {
        status = serve(&options);
    }
    options_free(&options);
    return status;
}
