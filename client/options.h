/* The command line of `draig` and `draig run`. The strings point into argv. */
#pragma once

#include <stddef.h>
#include <stdio.h>

#include "protocol/fault.h"

/* A step is one -c or -x option. */
struct step {
    const char *text;
    bool is_script;
};

struct options {
    bool own_daemon;               /* the command is `draig run` */
    const char **daemon_arguments; /* ended by NULL */
    const char *address;
    const char *token_file;
    struct step *steps;
    size_t step_count;
    bool json;
    bool interactive; /* the prompt follows the steps */
    bool full_screen;
    bool web; /* the web page is opened first */
    bool help;
    bool version;
};

/* Call options_free() whether or not this succeeds. */
bool options_parse(struct options *options, int argc, char **argv, struct fault *fault);
void options_free(struct options *options);

void options_print_help(FILE *stream);
