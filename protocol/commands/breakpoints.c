/* Breakpoints, watchpoints and log points. */
#include <string.h>

#include "protocol/command.h"

/* clang-format off */
#define OPTIONS                                                                                    \
    {"condition", ARGUMENT_PHRASE, .keyword = "if"},                                               \
    {"ignore", ARGUMENT_NUMBER, .keyword = "ignore"},                                              \
    {"once", ARGUMENT_FLAG, .keyword = "once"},                                                    \
    {"pending", ARGUMENT_FLAG, .keyword = "pending"},                                              \
    LANGUAGE_ARGUMENT, SPACE_ARGUMENT, PID_ARGUMENT, CPU_ARGUMENT
#define BREAK_ARGUMENTS {{"address", ARGUMENT_ADDRESS, true}, OPTIONS}
#define WATCH_ARGUMENTS {{"address", ARGUMENT_ADDRESS, true}, {"length", ARGUMENT_NUMBER}, OPTIONS}
#define ID_ARGUMENT {"id", ARGUMENT_NUMBER, true, .complete = &complete_breakpoints}
/* clang-format on */

#define WATCH_USAGE "ADDRESS [LENGTH] [OPTION]..."

static void render_note(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    output_template(output, "[Note: {note}.\n]", result);
}

static void render_added(struct output *output, const cJSON *result, const cJSON *params)
{
    const char *title = field_get(result, "log")                          ? "Log point"
                        : strcmp(field_text(result, "kind"), "exec") == 0 ? "Breakpoint"
                                                                          : "Watchpoint";
    output_printf(output, "%s", title);
    output_template(output, " {id} at [{address:4}[ <{symbol}>]|{expression}]", result);
    if (field_get(result, "address") && strcmp(field_text(result, "space"), "cpu") != 0) {
        output_template(output, " in {space}", result);
    }
    output_template(output,
                    "[, {file:/}:{line}][, {places} places][{once?, once}][{pending?, pending}]\n",
                    result);
    render_note(output, result, params);
}

static bool require_message(struct command_call *call)
{
    return *field_text(call->params, "log") ||
           command_fail(call, "missing message; usage: log %s", call->command->usage);
}

static bool prepare_delete(struct command_call *call)
{
    if (!field_get(call->params, "id")) {
        command_set(call->params, "all", cJSON_CreateTrue());
    }
    return true;
}

static const struct command commands[] = {
    {.name = "break",
     .aliases = "b",
     .usage = "ADDRESS [OPTION]...",
     .summary = "Stop before the instruction at an address, a label or FILE:LINE",
     .help =
         "One in a module (shell+$1A, myprog:loop) waits for it, and follows it to any address.\n"
         "  if CONDITION   only while an expression is true\n"
         "  ignore N       let N hits pass first\n"
         "  once           remove it when it fires\n"
         "  pending        accept a name whose symbols are yet to load\n"
         "  language c     the condition is C, even where it could be read as assembly\n"
         "  space SPACE    the address is physical, or in the system's or a process's map\n"
         "  pid N, cpu N   only in that process, or on that CPU\n",
     .method = "break.add",
     .arguments = BREAK_ARGUMENTS,
     .render = render_added},
    {.name = "tbreak",
     .aliases = "tb",
     .usage = "ADDRESS [OPTION]...",
     .summary = "Set a breakpoint that is removed when it fires",
     .method = "break.add",
     .defaults = "{\"once\": true}",
     .arguments = BREAK_ARGUMENTS,
     .render = render_added},
    {.name = "watch",
     .aliases = "w",
     .usage = WATCH_USAGE,
     .summary = "Stop after a write to memory",
     .help = "The options are those of `break`. A condition may use `value` and `previous`.\n"
             "In a C program, ADDRESS may be a variable, a member or an element.\n"
             "Examples: watch $0400 512 if value != previous   watch p->next->flags\n",
     .method = "break.add",
     .defaults = "{\"kind\": \"write\"}",
     .arguments = WATCH_ARGUMENTS,
     .render = render_added},
    {.name = "rwatch",
     .usage = WATCH_USAGE,
     .summary = "Stop after a read of memory",
     .method = "break.add",
     .defaults = "{\"kind\": \"read\"}",
     .arguments = WATCH_ARGUMENTS,
     .render = render_added},
    {.name = "awatch",
     .usage = WATCH_USAGE,
     .summary = "Stop after a read or a write",
     .method = "break.add",
     .defaults = "{\"kind\": \"access\"}",
     .arguments = WATCH_ARGUMENTS,
     .render = render_added},
    {.name = "log",
     .aliases = "logpoint",
     .usage = "ADDRESS [language c] [if CONDITION print] MESSAGE",
     .summary = "Print a message at an address, and carry on",
     .help = "Each {expression} in the message is filled in. Example: log loop x is {x}\n",
     .method = "break.add",
     .arguments = {{"address", ARGUMENT_ADDRESS, true},
                   {"log", ARGUMENT_TEXT},
                   {"log", ARGUMENT_TEXT, .keyword = "print"},
                   {"condition", ARGUMENT_PHRASE, .keyword = "if"},
                   LANGUAGE_ARGUMENT},
     .prepare = require_message,
     .render = render_added},
    {.name = "breakpoints",
     .aliases = "bl, info breakpoints, info break",
     .summary = "List the breakpoints of every kind and every front end",
     .method = "break.list",
     .rows = "breakpoints",
     .empty = "No breakpoints.",
     .columns = COLUMNS({"ID", "{id}"}, {"Kind", "{kind}"},
                        {"State", "[{enabled?}[{pending?pending}|on]|off]"},
                        {"Address", "[{address:4}]", STYLE_ADDRESS}, {"Length", "[{length}]"},
                        {"Space", "[{space}]"},
                        {"What", "[{event}[ {argument}]|{symbol}|{expression}]", STYLE_NAME},
                        {"Hits", "{hits}"}, {"By", "[{owner}]"},
                        {"Options", "[pid {pid} ][cpu {cpu} ][{once?once }][ignore {ignore!} ]"
                                    "[if {condition} ][print {log}]"})},
    {.name = "delete",
     .aliases = "d",
     .usage = "[ID]",
     .summary = "Remove a breakpoint, or all of them",
     .method = "break.remove",
     .arguments = {{"id", ARGUMENT_NUMBER, .complete = &complete_breakpoints}},
     .prepare = prepare_delete},
    {.name = "enable",
     .usage = "ID",
     .summary = "Switch a breakpoint on",
     .method = "break.update",
     .defaults = "{\"enabled\": true}",
     .arguments = {ID_ARGUMENT}},
    {.name = "disable",
     .usage = "ID",
     .summary = "Switch a breakpoint off, and keep it",
     .method = "break.update",
     .defaults = "{\"enabled\": false}",
     .arguments = {ID_ARGUMENT}},
    {.name = "condition",
     .usage = "ID [CONDITION] [language c]",
     .summary = "Set a breakpoint's condition, or remove it",
     .method = "break.update",
     .defaults = "{\"condition\": \"\"}",
     .arguments = {ID_ARGUMENT, {"condition", ARGUMENT_PHRASE}, LANGUAGE_ARGUMENT},
     .render = render_note},
    {.name = "ignore",
     .aliases = "i",
     .usage = "ID COUNT",
     .summary = "Ignore a breakpoint's next hits",
     .method = "break.update",
     .arguments = {ID_ARGUMENT, {"ignore", ARGUMENT_NUMBER, true}}},
    {0},
};

static const struct command_event events[] = {{"log", "Log[ {breakpoint}]: {text}"}, {0}};

const struct command_group breakpoints_commands = {"Breakpoints", commands, events, .rank = 2};
