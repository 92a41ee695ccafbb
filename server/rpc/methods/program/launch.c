/* The edit-and-run loop. */
#include "server/load/launcher.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/program_json.h"
#include "server/rpc/stop_json.h"

enum { USUAL_SECONDS = 120 };

static bool finish_launch(struct call *call, const struct stop *stop, struct error *error)
{
    stop_to_json(call->session, stop, call->result);
    return launcher_check(call->daemon, stop, error);
}

static bool launch_program(struct call *call, struct error *error)
{
    struct program_file file;
    if (!call_read_program(call, (struct program_request){0}, &file, error)) {
        return false;
    }
    bool installed =
        (file.program.format == PROGRAM_OS9 ||
         error_set(error, "%s holds no OS-9 module; `load` takes other programs",
                   call_string(call, "path", ""))) &&
        launcher_install(call->daemon, &file, true, call_string(call, "arguments", NULL), error);
    programs_free(&file);

    const struct run_goal goal = {.flat_out = true,
                                  .seconds = call_number(call, "seconds", USUAL_SECONDS)};
    if (!installed || !run_start(call->session, &goal, error)) {
        return false;
    }
    call_wait_then(call, finish_launch);
    return true;
}

const struct method launch_methods[] = {
    {.name = "os9.launch",
     .summary = "Put a module on the running system in place of any older copy, start it from the "
                "shell, and stop at its entry with its symbols loaded.",
     .params = FIELDS(
         {"path", FIELD_STRING, "the module, or its source", .required = true},
         {"arguments", FIELD_STRING, "the rest of the shell's command line"}, ASSEMBLY_FIELDS,
         {"seconds", FIELD_NUMBER, "emulated time to allow (120)", .minimum = 1, .maximum = 3600}),
     .result = STOP_FIELDS,
     .example = "{\"path\": \"hello.asm\", \"arguments\": \"world\"}",
     .example_result = "{\"reason\": \"breakpoint\", \"pc\": 57363, \"cycles\": 98231476, "
                       "\"pid\": 3, \"symbol\": \"start\"}",
     .changes = true,
     .handler = launch_program},
    {0},
};
