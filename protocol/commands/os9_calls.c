/* strace, and catchpoints. */
#include "protocol/command.h"

static void render_call(struct output *output, const cJSON *call)
{
    output_printf(output, "%3lld ", field_integer(call, "pid"));
    output_style(output, STYLE_NAME);
    output_template(output, "[{module}|system]", call);
    enum style outcome = field_get(call, "error") ? STYLE_ERROR : STYLE_PLAIN;
    output_style(output, STYLE_PLAIN);
    output_template(output, ": {kernel?(kernel) }", call);
    output_style(output, outcome);
    output_text(output, field_text(call, "text"));
    output_style(output, STYLE_PLAIN);
    output_printf(output, "\n");
}

static void render_calls(struct output *output, const cJSON *result, const cJSON *params)
{
    const cJSON *call;
    (void)params;
    cJSON_ArrayForEach (call, field_get(result, "calls")) {
        render_call(output, call);
    }
}

static void render_strace(struct output *output, const cJSON *result, const cJSON *params)
{
    const char *when_on = field_is_true(result, "stream")
                              ? "System calls will be shown as they return."
                              : "System calls will be kept; `calls` lists them.";
    (void)params;
    output_printf(output, "%s\n", field_is_true(result, "enabled") ? when_on : "strace is off.");
}

static const struct command commands[] = {
    {.name = "strace",
     .usage = "[on|off] [pid N] [module NAME] [only CALLS] [failed] [kernel]",
     .summary = "Show each system call with its arguments and result",
     .help =
         "CALLS are names with commas between; their F$ or I$ may be left out. `kernel` adds the\n"
         "calls that the system makes itself.\n"
         "Example: strace module dir only open,read\n",
     .method = "os9.strace",
     .arguments = {{"enabled", ARGUMENT_SWITCH},
                   PID_ARGUMENT,
                   {"module", ARGUMENT_WORD, .keyword = "module", .complete = &complete_modules},
                   {"calls", ARGUMENT_PHRASE, .keyword = "only"},
                   {"failed", ARGUMENT_FLAG, .keyword = "failed"},
                   {"kernel", ARGUMENT_FLAG, .keyword = "kernel"}},
     .render = render_strace},
    {.name = "calls",
     .usage = "[COUNT]",
     .summary = "List the latest calls that strace has seen",
     .method = "os9.calls",
     .defaults = "{\"count\": 40}",
     .arguments = {{"count", ARGUMENT_NUMBER}},
     .rows = "calls",
     .empty = "No call has been seen.",
     .render = render_calls},
    {.name = "catch",
     .usage = "EVENT [WHICH] [pid N] [once] [if CONDITION]",
     .summary = "Stop on an OS-9 event, a crash, an interrupt or a scan line",
     .help = "  syscall [CALLS]         as a process enters the kernel\n"
             "  return [CALLS]          as it comes back\n"
             "  error [CALLS, ERRORS]   as it comes back from a call that failed\n"
             "  fork [MODULES]          back in the parent\n"
             "  start [MODULES]         at a new process's first instruction\n"
             "  exit [MODULES]          as a process exits or is killed\n"
             "  signal [SIGNALS]        as one is sent; wake-ups only if named\n"
             "  load, unload [MODULES]  once the module directory has changed\n"
             "  switch [MODULES, PIDS]  as a process gets the CPU\n"
             "  illegal                 after an undocumented opcode, or a 6309 trap\n"
             "  unmapped                before a process runs where it has no memory\n"
             "  stack                   once its stack has left its data area\n"
             "  module-write [MODULES]  after a write into a module\n"
             "  kernel                  at a panic, a failed boot, or damage to the kernel\n"
             "  crash                   any of the last five\n"
             "  irq, firq, nmi [FROM]   at the handler; FROM is a source, such as vsync\n"
             "  swi, swi2, swi3, trap   at the handler; trap is the 6309's\n"
             "  reset                   after a running machine is reset\n"
             "  field                   as field sync begins\n"
             "  scanline [LINES]        as a line starts, counting from field sync\n"
             "Examples: catch error I$Open,E$PNNF   catch scanline if beam.y == 100\n",
     .method = "break.catch",
     .arguments = {{"event", ARGUMENT_WORD, .required = true,
                    .choices = "syscall return error fork start exit signal load unload switch "
                               "illegal unmapped stack module-write kernel crash irq firq nmi swi "
                               "swi2 swi3 trap reset field scanline"},
                   {"argument", ARGUMENT_PHRASE, .complete = &complete_modules},
                   PID_ARGUMENT,
                   {"once", ARGUMENT_FLAG, .keyword = "once"},
                   {"condition", ARGUMENT_REST, .keyword = "if"}},
     .message = "Catchpoint {id}: {params.event}[ {params.argument}]"},
    {0},
};

static const struct command_event events[] = {{"os9.call", .render = render_call}, {0}};

const struct command_group os9_calls_commands = {"OS-9 system calls and events", commands, events};
