/* The build writes command_groups.inc from the names of the files in commands/. */
#include "protocol/command.h"

#define COMMAND_GROUP(area) extern const struct command_group area##_commands;
#include "protocol/command_groups.inc"
#undef COMMAND_GROUP

const struct command_group *const command_groups[] = {
#define COMMAND_GROUP(area) &area##_commands,
#include "protocol/command_groups.inc" /* NOLINT(readability-duplicate-include) */
    NULL,
};
