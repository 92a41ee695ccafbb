/* Running and stepping, and how a stop is shown. */
#include <string.h>

#include "core/base/alloc.h"
#include "protocol/command.h"

static const char *headline_of(const char *reason)
{
    static const char *const headlines[][2] = {
        {"step", ""},
        {"breakpoint", "Breakpoint[ {breakpoint}]"},
        {"watchpoint", "Watchpoint[ {breakpoint}]: [{access} of ]{address:4}"
                       "[, {previous:2} -> {value:2}|, value {value:2}][, by {access_pc:4}]"},
        {"catchpoint", "Catchpoint[ {breakpoint}]"},
        {"pause", "Paused"},
        {"limit", "Reached the limit"},
        {"text", "The text has appeared"},
        {"exit", "The process has ended"},
        {"history_start", "Reached the start of history"},
        {"goto", "Moved in history"},
        {"snapshot", "Loaded a snapshot"},
    };
    for (size_t i = 0; i < COUNT_OF(headlines); i++) {
        if (strcmp(reason, headlines[i][0]) == 0) {
            return headlines[i][1];
        }
    }
    return "Stopped ({reason})";
}

/* Of a stop, or of a row of code.disassemble. */
static void write_place(struct output *output, const cJSON *stop)
{
    output_style(output, STYLE_ADDRESS);
    output_template(output, "[{pc:4}|{address:4}]", stop);
    output_style(output, STYLE_NAME);
    output_template(output, "[ <{symbol}>]", stop);
    output_style(output, STYLE_PLAIN);
    output_template(output, "[  {instruction}|  {text}]\n", stop);
    if (field_get(stop, "line")) {
        output_style(output, STYLE_DIM);
        output_template(output, "{file:/}:{line}[ (from {call_file:/}:{call_line})]", stop);
        output_style(output, STYLE_PLAIN);
        output_printf(output, "%s", *field_text(stop, "source") ? "  " : "");
        output_lines(output, field_text(stop, "source"));
        output_printf(output, "\n");
    }
}

void command_render_stop(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    if (!field_get(result, "reason")) {
        return;
    }
    const char *headline = headline_of(field_text(result, "reason"));
    if (*headline) {
        output_style(output, STYLE_HEADING);
        output_template(output, headline, result);
        output_template(output, "[: {detail}]", result);
        output_style(output, STYLE_PLAIN);
        output_template(output, " ([CPU {cpu}, ][process {pid}, ]cycle {cycles})\n", result);
    }
    write_place(output, result);
    if (!field_get(result, "detail") && !field_get(result, "line")) {
        output_template(output, "[BASIC line {basic_line}: {basic_text}\n]", result);
    }
    output_template(output, "[{returned.name} returned ({returned.type}) {returned.text}\n]",
                    result);
}

static void render_stopped(struct output *output, const cJSON *params)
{
    command_render_stop(output, params, NULL);
}

static void render_where(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    const cJSON *row;
    cJSON_ArrayForEach (row, field_get(result, "instructions")) {
        write_place(output, row);
    }
}

static bool judge_run(struct command_call *call, const cJSON *result)
{
    const char *awaited = field_get(call->params, "until_screen") ? "until_screen" : "until_output";
    if (field_get(call->params, awaited) && strcmp(field_text(result, "reason"), "limit") == 0) {
        return command_fail(call, "'%.100s' did not appear in time",
                            field_text(call->params, awaited));
    }
    return true;
}

static const struct command commands[] = {
    {.name = "continue",
     .aliases = "c",
     .summary = "Let the machine run",
     .help =
         "The prompt comes back at once. In a script, if a breakpoint is set, the machine runs\n"
         "flat out and the next command waits until it stops.\n",
     .method = "exec.continue",
     .repeats = true,
     .render = command_render_stop},
    {.name = "pause",
     .aliases = "interrupt",
     .summary = "Stop the machine",
     .method = "exec.pause",
     .render = command_render_stop},
    {.name = "where",
     .usage = "[pid N] [cpu N]",
     .summary = "Show the next instruction, and its source line",
     .method = "code.disassemble",
     .defaults = "{\"count\": 1}",
     .arguments = {PID_ARGUMENT, CPU_ARGUMENT},
     .render = render_where},
    {.name = "run",
     .aliases = "r",
     .usage = "[[seconds] S] [cycles N] [until TEXT] [output TEXT]",
     .summary = "Run flat out until a breakpoint, a limit or some text",
     .help =
         "`until` waits for text on the screen, and `output` for text that an OS-9 program\n"
         "writes from now on. If a limit comes first, the command fails. Seconds are emulated.\n"
         "Example: run until \"OS9:\" seconds 60\n",
     .method = "exec.run",
     .arguments = {{"seconds", ARGUMENT_NUMBER},
                   {"seconds", ARGUMENT_NUMBER, .keyword = "seconds"},
                   {"cycles", ARGUMENT_NUMBER, .keyword = "cycles"},
                   {"until_screen", ARGUMENT_WORD, .keyword = "until"},
                   {"until_output", ARGUMENT_WORD, .keyword = "output"}},
     .judge = judge_run,
     .render = command_render_stop},
    {.name = "step",
     .aliases = "s",
     .usage = STEP_USAGE,
     .summary = "Run one source line, or one instruction if there is no source",
     .method = "exec.step",
     .defaults = "{\"kind\": \"into\", \"unit\": \"line\"}",
     .arguments = STEP_ARGUMENTS,
     .repeats = true,
     .render = command_render_stop},
    {.name = "next",
     .aliases = "n",
     .usage = STEP_USAGE,
     .summary = "Step, passing over subroutines and system calls",
     .method = "exec.step",
     .defaults = "{\"kind\": \"over\", \"unit\": \"line\"}",
     .arguments = STEP_ARGUMENTS,
     .repeats = true,
     .render = command_render_stop},
    {.name = "stepi",
     .aliases = "si",
     .usage = STEP_USAGE,
     .summary = "Run one instruction",
     .method = "exec.step",
     .defaults = "{\"kind\": \"into\"}",
     .arguments = STEP_ARGUMENTS,
     .repeats = true,
     .render = command_render_stop},
    {.name = "nexti",
     .aliases = "ni",
     .usage = STEP_USAGE,
     .summary = "Run one instruction, passing over subroutines and system calls",
     .method = "exec.step",
     .defaults = "{\"kind\": \"over\"}",
     .arguments = STEP_ARGUMENTS,
     .repeats = true,
     .render = command_render_stop},
    {.name = "finish",
     .aliases = "fin",
     .usage = STEP_USAGE,
     .summary = "Run until this subroutine returns",
     .method = "exec.step",
     .defaults = "{\"kind\": \"out\"}",
     .arguments = STEP_ARGUMENTS,
     .repeats = true,
     .render = command_render_stop},
    {0},
};

static const struct command_event events[] = {{"stopped", .render = render_stopped}, {0}};

const struct command_group control_commands = {"Running", commands, events, .rank = 1};
