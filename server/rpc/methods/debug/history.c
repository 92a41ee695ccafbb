#include "core/debug/history/history.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/stop_json.h"

enum { MEGABYTE = 1 << 20, MAX_MEGABYTES = 1 << 16 };

static bool report_history(struct call *call, struct error *error)
{
    (void)error;
    struct history_status status = history_status(call->session);
    cJSON_AddBoolToObject(call->result, "enabled", status.enabled);
    json_add_integer(call->result, "start", (int64_t)status.start);
    json_add_integer(call->result, "cycles", (int64_t)session_cycles(call->session));
    json_add_integer(call->result, "end", (int64_t)status.end);
    json_add_integer(call->result, "checkpoints", (int64_t)status.checkpoints);
    json_add_integer(call->result, "inputs", (int64_t)status.inputs);
    json_add_integer(call->result, "bytes", (int64_t)status.bytes);
    json_add_integer(call->result, "budget", (int64_t)status.budget);
    return true;
}

static bool set_budget(struct call *call, struct error *error)
{
    history_set_budget(call->session, (size_t)call_integer(call, "megabytes", 0) * MEGABYTE);
    return report_history(call, error);
}

static bool go_to(struct call *call, struct error *error)
{
    int64_t end = (int64_t)history_status(call->session).end;
    const struct run_goal goal = {.kind = RUN_GOTO,
                                  .to = (uint64_t)call_integer(call, "cycles", end)};
    return call_run(call, &goal, error);
}

static const char *writer_name(const struct last_write *write)
{
    if (write->by_debugger) {
        return write->by_reset ? "reset" : "debugger";
    }
    return write->by_hard_disk ? "hard disk" : write->by_interrupt ? "interrupt" : "instruction";
}

static bool report_writer(struct call *call, const struct stop *stop, struct error *error)
{
    if (!stop->is_unmoved) {
        return error_set(error, "the search was interrupted");
    }
    const struct last_write *write = run_last_write(call->session);
    cJSON *result = call->result;
    cJSON_AddBoolToObject(result, "found", write->found);
    if (!write->found) {
        return true;
    }
    cJSON_AddStringToObject(result, "by", writer_name(write));
    json_add_integer(result, "cycles", (int64_t)write->cycles);
    json_add_integer(result, "value", write->value);
    if (write->by_debugger) {
        return true;
    }
    json_add_integer(result, "previous", write->previous);
    json_add_integer(result, "pc", write->pc);
    if (call->session->machine->cpu_count > 1) {
        json_add_integer(result, "cpu", write->cpu);
    }
    if (write->pid) {
        json_add_integer(result, "pid", write->pid);
    }
    json_add_text(result, "instruction", write->instruction);
    json_add_text(result, "symbol", write->label);
    json_add_text(result, "module", write->module);
    if (write->module[0]) {
        json_add_integer(result, "offset", write->offset);
    }
    json_add_text(result, "file", write->file);
    if (write->line) {
        json_add_integer(result, "line", write->line);
    }
    return true;
}

static bool find_writer(struct call *call, struct error *error)
{
    struct space space;
    uint32_t address = 0;
    call_end_search(call);
    if (!call_place(call, "address", &space, &address, error) ||
        !space_check(call->session, &space, error)) {
        return false;
    }
    const struct run_goal goal = {.kind = RUN_WHO_WROTE,
                                  .to = (uint64_t)call_integer(call, "before", 0),
                                  .physical = space_translate(call->session, &space, address),
                                  .bits = (uint8_t)call_integer(call, "bits", 0)};
    if (!run_start(call->session, &goal, error)) {
        return false;
    }
    json_add_integer(call->result, "address", address);
    call_wait_then(call, report_writer);
    return true;
}

static const struct field history_fields[] = {
    {"enabled", FIELD_BOOLEAN, "false if the budget is 0"},
    {"start", FIELD_INTEGER, "the earliest cycle within reach"},
    {"cycles", FIELD_INTEGER, "the present one"},
    {"end", FIELD_INTEGER, "the latest; up to here, going forward is a replay"},
    {"checkpoints", FIELD_INTEGER, "how many are kept"},
    {"inputs", FIELD_INTEGER, "how many are logged"},
    {"bytes", FIELD_INTEGER, "that these take"},
    {"budget", FIELD_INTEGER, "in bytes"},
    {0},
};

#define EXAMPLE_HISTORY                                                                            \
    "{\"enabled\": true, \"start\": 0, \"cycles\": 894886, \"end\": 1789772, \"checkpoints\": 9, " \
    "\"inputs\": 1, \"bytes\": 131072, \"budget\": 67108864}"

const struct method history_methods[] = {
    {.name = "history.status",
     .summary = "Say how far history reaches, and what it costs.",
     .result = history_fields,
     .example_result = EXAMPLE_HISTORY,
     .handler = report_history},
    {.name = "history.budget",
     .summary = "Set how much memory history may take.",
     .params = FIELDS({"megabytes", FIELD_INTEGER, "0 turns it off and forgets it",
                       .required = true, .maximum = MAX_MEGABYTES}),
     .result = history_fields,
     .example = "{\"megabytes\": 64}",
     .example_result = EXAMPLE_HISTORY,
     .handler = set_budget},
    {.name = "history.goto",
     .summary = "Go to a cycle of history, earlier or later, passing all breakpoints.",
     .params = FIELDS({"cycles", FIELD_INTEGER,
                       "the first instruction boundary at or after this one (the end)"}),
     .result = STOP_FIELDS,
     .example = "{\"cycles\": 0}",
     .example_result = "{\"reason\": \"goto\", \"pc\": 16384, \"cycles\": 0, \"reverse\": true}",
     .handler = go_to},
    {.name = "history.who_wrote",
     .summary = "Find the last write to the byte of memory that is now at an address, by whatever "
                "map. The machine is paused, and stays where it is.",
     .params = FIELDS({"address", FIELD_ADDRESS, "the byte", .required = true}, SPACE_FIELD,
                      PID_FIELD("the same as space pid:N"), CPU_FIELD,
                      {"before", FIELD_INTEGER,
                       "search back from this cycle of history, such as a pixel's `drawn_at` (the "
                       "present)",
                       .minimum = 1, .maximum = INT64_C(1) << 53},
                      {"bits", FIELD_INTEGER,
                       "pass over the CPU's writes that change none of these bits, such as a "
                       "pixel's (every write counts)",
                       .minimum = 1, .maximum = UINT8_MAX}),
     .result = FIELDS({"address", FIELD_INTEGER, "the byte"},
                      {"found", FIELD_BOOLEAN, "false if history holds no write to it"},
                      {"by", FIELD_STRING,
                       "instruction, interrupt (stacking registers), hard disk (on the command of "
                       "the instruction "
                       "at pc), debugger or reset"},
                      {"cycles", FIELD_INTEGER, "when the instruction began, for history.goto"},
                      {"value", FIELD_INTEGER, "written"},
                      {"previous", FIELD_INTEGER, "what it replaced"},
                      {"pc", FIELD_INTEGER, "the instruction's address"},
                      {"cpu", FIELD_INTEGER, "on a machine with two"},
                      {"pid", FIELD_INTEGER, "the current process then, if any"},
                      {"instruction", FIELD_STRING, "disassembled"},
                      {"symbol", FIELD_STRING, "its place by name, if known"},
                      {"module", FIELD_STRING, "that held it, if any"},
                      {"offset", FIELD_INTEGER, "in that module"},
                      {"file", FIELD_STRING, "its source file, if known"},
                      {"line", FIELD_INTEGER, "its line there"}),
     .example = "{\"address\": \"$0400\"}",
     .example_result = "{\"address\": 1024, \"found\": true, \"by\": \"instruction\", \"cycles\": "
                       "5120, \"value\": 65, \"previous\": 96, \"pc\": 16386, "
                       "\"instruction\": \"sta ,x+\"}",
     .handler = find_writer},
    {0},
};
