/* Turns the words after a command's name into parameters, as the command's row declares them. */
#pragma once

#include "protocol/command.h"

/* Adds to call->params, or fails through command_fail(). */
bool arguments_parse(struct command_call *call, const char *text);

/* What could follow `text`: the argument whose value is due, if any, and which were given. */
struct arguments_state {
    const struct argument *due;
    bool after_keyword;
    bool given[COMMAND_MAX_ARGUMENTS];
};

struct arguments_state arguments_after(const struct command *command, const char *text);
