#include "protocol/command.h"

static const struct command commands[] = {
    {.name = "mouse",
     .usage = "RIGHT DOWN [BUTTONS]",
     .summary = "Move the Dragon 128's mouse, and hold its buttons: 1 left, 2 right",
     .method = "input.mouse",
     .arguments = {{"right", ARGUMENT_NUMBER, .required = true},
                   {"down", ARGUMENT_NUMBER, .required = true},
                   {"buttons", ARGUMENT_NUMBER}}},
    {.name = "pen",
     .usage = "[COLUMN LINE]",
     .summary = "Hold the Dragon 128's light pen on a character, or lift it",
     .method = "input.light_pen",
     .arguments = {{"column", ARGUMENT_NUMBER}, {"line", ARGUMENT_NUMBER}}},
    {0},
};

const struct command_group pointer_commands = {.title = "Mouse and light pen",
                                               .commands = commands};
