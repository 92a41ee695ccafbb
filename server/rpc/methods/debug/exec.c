#include "core/debug/console.h"
#include "core/debug/run/control.h"
#include "core/debug/run/safe_pause.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/stop_json.h"

static bool resume(struct call *call, struct error *error)
{
    struct session *session = call->session;
    return (run_is_active(session) && !run_is_seeking(session)) ||
           run_start(session, &(struct run_goal){0}, error);
}

static bool pause_run(struct call *call, struct error *error)
{
    (void)error;
    struct session *session = call->session;
    safe_pause(session, OS9_SYSTEM);
    struct stop stop = run_latest_stop(session);
    stop_to_json(session, &stop, call->result);
    return true;
}

static bool run_until(struct call *call, struct error *error)
{
    const struct run_goal goal = {.flat_out = true,
                                  .reverse = call_boolean(call, "reverse", false),
                                  .cycles = (uint64_t)call_integer(call, "cycles", 0),
                                  .seconds = call_number(call, "seconds", 0),
                                  .until_screen = call_string(call, "until_screen", NULL),
                                  .until_output = call_string(call, "until_output", NULL)};
    if ((call_has(call, "seconds") && goal.seconds == 0) ||
        (call_has(call, "cycles") && goal.cycles == 0)) {
        return error_set(error, "a limit of cycles or seconds must be above 0");
    }
    return call_run(call, &goal, error);
}

static const char *const step_kinds[] = {"into", "over", "out", NULL};
static const char *const step_units[] = {"instruction", "line", NULL};

static bool step(struct call *call, struct error *error)
{
    const struct run_goal goal = {.kind = RUN_STEP_INTO + call_choice(call, "kind", step_kinds, 0),
                                  .reverse = call_boolean(call, "reverse", false),
                                  .count = (uint64_t)call_integer(call, "count", 1),
                                  .by_line = call_choice(call, "unit", step_units, 0) == 1,
                                  .pid = (uint8_t)call_integer(call, "pid", 0),
                                  .cpu = (unsigned)call_integer(call, "cpu", 0)};
    return call_run(call, &goal, error);
}

static bool read_console(struct call *call, struct error *error)
{
    (void)error;
    struct console_text text =
        console_read(call->session, (uint64_t)call_integer(call, "since", 0));
    cJSON_AddStringToObject(call->result, "text", text.text);
    json_add_integer(call->result, "next", (int64_t)text.next);
    if (text.lost > 0) {
        json_add_integer(call->result, "lost", (int64_t)text.lost);
    }
    return true;
}

const struct method exec_methods[] = {
    {.name = "exec.continue",
     .summary = "Let the machine run at the pace that machine.speed sets. It returns at once.",
     .handler = resume},
    {.name = "exec.pause",
     .summary = "Stop the machine at once, if it is running, and say where it is.",
     .result = STOP_FIELDS,
     .example_result = "{\"reason\": \"pause\", \"pc\": 16384, \"cycles\": 894886}",
     .handler = pause_run},
    {.name = "exec.run",
     .summary = "Run flat out, and answer at the next stop: a breakpoint, a pause, or the first "
                "limit to be reached. Backwards, a watchpoint stops before the instruction that "
                "made the access.",
     .params = FIELDS(
         {"cycles", FIELD_INTEGER, "stop at the first instruction boundary this far on"},
         {"seconds", FIELD_NUMBER, "the same, in emulated seconds"},
         {"until_screen", FIELD_STRING, "stop once this text is on the screen, as it may be now"},
         {"until_output", FIELD_STRING, "stop once OS-9 programs write this text, from now on"},
         {"reverse", FIELD_BOOLEAN, "go back through history (false)"}),
     .result = STOP_FIELDS,
     .example = "{\"until_output\": \"Time ?\", \"seconds\": 120}",
     .example_result = "{\"reason\": \"text\", \"pc\": 65265, \"cycles\": 83451020, \"pid\": 2}",
     .handler = run_until},
    {.name = "exec.step",
     .summary = "Step, and answer at the stop. `over` passes over calls and interrupts, and `out` "
                "runs until the routine returns. A step that starts in an OS-9 process's own code "
                "stays in that process, but `into` by instruction follows a system call into the "
                "kernel unless `pid` is given.",
     .params =
         FIELDS({"count", FIELD_INTEGER, "how many steps (1)", .minimum = 1, .maximum = INT32_MAX},
                {"kind", FIELD_STRING, "(into)", .choices = step_kinds},
                {"unit", FIELD_STRING,
                 "a line counts as an instruction where there is no source "
                 "(instruction)",
                 .choices = step_units},
                {"reverse", FIELD_BOOLEAN, "step backwards (false)"},
                PID_FIELD("step this process, once it next runs"), CPU_FIELD),
     .result = STOP_FIELDS,
     .example = "{\"kind\": \"over\"}",
     .example_result = "{\"reason\": \"step\", \"pc\": 16387, \"cycles\": 894912}",
     .handler = step},
    {.name = "console.read",
     .summary = "Get what OS-9 programs have written to paths 1 and 2. The last megabyte is kept.",
     .params = FIELDS({"since", FIELD_INTEGER, "an earlier call's `next` (0)"}),
     .result = FIELDS({"text", FIELD_STRING, "with \\n line ends"},
                      {"next", FIELD_INTEGER, "where to read on from"},
                      {"lost", FIELD_INTEGER, "how many bytes were no longer kept, if any"}),
     .example = "{\"since\": 0}",
     .example_result = "{\"text\": \"hello\\n\", \"next\": 6}",
     .handler = read_console},
    {0},
};
