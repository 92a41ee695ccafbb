#include "protocol/command.h"

static const struct command commands[] = {
    {.name = "asm",
     .aliases = "assemble",
     .usage = "ADDRESS INSTRUCTION [pad] [space SPACE|pid N|cpu N]",
     .summary = "Assemble one instruction into memory",
     .help = "With `pad`, nop fills what is left of an old instruction.\n"
             "Example: asm loop+2 bne done\n",
     .method = "code.assemble",
     .arguments = {{"address", ARGUMENT_ADDRESS, true},
                   {"instruction", ARGUMENT_PHRASE, true},
                   {"pad", ARGUMENT_FLAG, .keyword = "pad"},
                   SPACE_ARGUMENT,
                   PID_ARGUMENT,
                   CPU_ARGUMENT},
     .message = "{address:4}  {bytes}  {params.instruction}"
                "[\nThe last {leftover!} byte(s) of an old instruction remain at {next:4}.]"},
    {0},
};

const struct command_group assemble_commands = {"Assembler", commands};
