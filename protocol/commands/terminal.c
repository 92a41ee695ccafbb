/* Commands that the terminal client carries out itself. They are here so that `help` has them. */
#include "protocol/command.h"

#define ELSEWHERE "Only the draig client has this command."

static const struct command commands[] = {
    {.name = "console",
     .summary = "Show the guest's screen and pass keys to it",
     .help = "The machine runs until it stops or you press Ctrl-]. Ctrl-C and Esc are BREAK.\n",
     .message = ELSEWHERE},
    {.name = "web",
     .summary = "Open the web page, which shows the machine live, in a browser",
     .help = "The browser is the program in $BROWSER, or else the desktop's own.\n",
     .method = "server.web",
     .message = "The page is at {web_url}\n"},
    {.name = "tui",
     .usage = "[on|off]",
     .summary = "Turn the full-screen panes on or off",
     .help = "F1 help   F2 source or disassembly   F3 next set of panes   F4 console\n"
             "F5 continue   F6 pause   F7 step   F8 next   F9 finish\n"
             "With Shift, F5, F7, F8 and F9 go backwards. PgUp and PgDn scroll the output.\n",
     .arguments = {{"on", ARGUMENT_SWITCH}},
     .message = ELSEWHERE},
    {.name = "view",
     .usage = "source|disassembly | memory ADDRESS [space SPACE] | dat [PID]",
     .summary = "Choose what the panes show",
     .help = "The address is evaluated at every stop, so `view memory x` follows X.\n"
             "Without a PID, the DAT pane follows the current process.\n",
     .arguments = {{"pane", ARGUMENT_WORD, true, .choices = "source disassembly memory dat"},
                   {"subject", ARGUMENT_PHRASE},
                   SPACE_ARGUMENT},
     .message = ELSEWHERE},
    {.name = "cpu",
     .usage = "[N]",
     .summary = "Choose the CPU that commands and panes mean, on a machine with two",
     .help = "A stop chooses the CPU that stopped. Most commands also take `cpu N` for one use.\n",
     .arguments = {{"cpu", ARGUMENT_NUMBER}},
     .message = ELSEWHERE},
    {.name = "wait", .summary = "Wait until the machine stops", .message = ELSEWHERE},
    {.name = "source",
     .usage = "FILE",
     .summary = "Run the commands in a file, up to the first that fails",
     .arguments = {{"path", ARGUMENT_PATH, true}},
     .message = ELSEWHERE},
    {.name = "reconnect", .summary = "Connect again after losing the daemon", .message = ELSEWHERE},
    {.name = "quit",
     .aliases = "q, exit",
     .summary = "Leave; a daemon started by `draig run` ends too",
     .message = ELSEWHERE},
    {0},
};

const struct command_group terminal_commands = {"Client", commands, .rank = 7};
