#include <string.h>

#include "core/debug/history/history.h"
#include "core/debug/names/expression.h"
#include "core/debug/run/control.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/method_saving.h"
#include "server/trace/traces.h"

enum { READ_DEFAULT = 1000, READ_MAX = 5000 };

static const char *const format_names[] = {"text", "json", "chrome", NULL};

static bool parse_kinds(const struct call *call, unsigned *kinds, struct error *error)
{
    const cJSON *name;
    *kinds = call_has(call, "kinds") ? 0 : TRACE_BIT(TRACE_INSTRUCTION);
    cJSON_ArrayForEach (name, call_param(call, "kinds")) {
        enum trace_kind kind = TRACE_INSTRUCTION;
        while (kind <= TRACE_PROCESS && strcmp(name->valuestring, trace_kind_names[kind]) != 0) {
            kind++;
        }
        if (kind > TRACE_PROCESS) {
            return error_set(error,
                             "'%.100s' is not a kind of record: use instruction, memory, io, "
                             "interrupt, call or process",
                             name->valuestring);
        }
        *kinds |= TRACE_BIT(kind);
    }
    return true;
}

/* A place in a module stays with the module, which need not have been loaded yet. */
static bool parse_place(const struct call *call, const char *name, uint32_t length,
                        struct trace_place *place, struct error *error)
{
    if (!call_has(call, name)) {
        return true;
    }
    struct expression_scope scope = {call->session, .allows_absent_modules = true};
    if (call_has(call, "space") &&
        !space_parse(call_string(call, "space", ""), &scope.space, error)) {
        return false;
    }
    const cJSON *param = call_param(call, name);
    struct value value = {.number = call_integer(call, name, 0), .space = scope.space};
    if (cJSON_IsString(param) && !expression_evaluate(&scope, param->valuestring, &value, error)) {
        return false;
    }
    if (*value.module) {
        value.space = (struct space){SPACE_MODULE};
        memcpy(value.space.module, value.module, sizeof value.module);
        value.number = value.offset;
    }
    int64_t size =
        value.space.kind == SPACE_PHYSICAL ? space_size(call->session, &value.space) : 0x10000;
    if (value.number < 0 || value.number >= size) {
        return error_set(error, "'%s' is outside the address space", name);
    }
    *place = (struct trace_place){value.space, (uint32_t)value.number,
                                  length ? length : MAX_OF(value.size, 1U)};
    return true;
}

static bool parse_request(const struct call *call, struct trace_request *request,
                          struct error *error)
{
    int64_t cpu = call_integer(call, "cpu", -1);
    if (cpu >= call->session->machine->cpu_count) {
        return error_set(error, "this machine has no CPU %d", (int)cpu);
    }
    if (call_has(call, "length") && !call_has(call, "address")) {
        return error_set(error, "'length' needs an 'address'");
    }
    *request = (struct trace_request){
        .kernel_calls = call_boolean(call, "kernel", false),
        .skips_reads = !call_boolean(call, "reads", true),
        .pid = (uint8_t)call_integer(call, "pid", 0),
        .module = call_string(call, "module", NULL),
        .cpus = cpu < 0 ? 0 : 1U << cpu,
        .start.condition = call_string(call, "start_if", NULL),
        .stop.condition = call_string(call, "stop_if", NULL),
        .repeats = call_boolean(call, "repeat", false),
        .limit = (uint64_t)call_integer(call, "limit", 0),
    };
    uint32_t length = (uint32_t)call_integer(call, "length", 0);
    return parse_kinds(call, &request->kinds, error) &&
           parse_place(call, "address", length, &request->place, error) &&
           parse_place(call, "start_at", 1, &request->start.place, error) &&
           parse_place(call, "stop_at", 1, &request->stop.place, error);
}

static bool has_ending(const char *path, const char *ending)
{
    size_t length = strlen(path);
    return length >= strlen(ending) && strcmp(path + length - strlen(ending), ending) == 0;
}

static enum trace_format file_format(const struct call *call, const char *path)
{
    enum trace_format usual = has_ending(path, ".jsonl")  ? TRACE_FORMAT_JSON
                              : has_ending(path, ".json") ? TRACE_FORMAT_CHROME
                                                          : TRACE_FORMAT_TEXT;
    return call_choice(call, "format", format_names, usual);
}

static bool message_format(const struct call *call, enum trace_format *format, struct error *error)
{
    enum trace_format chosen = call_choice(call, "format", format_names, TRACE_FORMAT_JSON);
    *format = chosen == TRACE_FORMAT_JSON ? TRACE_FORMAT_ARRAY : chosen;
    return chosen != TRACE_FORMAT_CHROME || error_set(error, "the chrome format is for files only");
}

static bool parse_outlet(const struct call *call, struct trace_outlet *outlet, struct error *error)
{
    *outlet = (struct trace_outlet){
        .ring_size = (size_t)call_integer(call, "ring", TRACE_RING_DEFAULT),
        .client = call_boolean(call, "stream", false) ? call->client : NULL,
        .drops = strcmp(call_string(call, "overflow", "wait"), "drop") == 0,
        .path = call_string(call, "path", NULL),
        .force = call_boolean(call, "force", false),
        .max_bytes = (uint64_t)call_integer(call, "max_bytes", TRACE_FILE_DEFAULT_BYTES),
    };
    if (call_has(call, "ring") + (outlet->client != NULL) + (outlet->path != NULL) > 1) {
        return error_set(error, "a trace goes to only one of 'ring', 'stream' and 'path'");
    }
    if (outlet->path) {
        outlet->format = file_format(call, outlet->path);
        return true;
    }
    return message_format(call, &outlet->format, error);
}

static struct tracing *start(struct call *call, bool of_replays, struct error *error)
{
    struct trace_request request;
    struct trace_outlet outlet;
    if (!parse_request(call, &request, error) || !parse_outlet(call, &outlet, error)) {
        return NULL;
    }
    request.of_replays = of_replays;
    return traces_start(call->daemon, &request, &outlet, error);
}

static bool start_trace(struct call *call, struct error *error)
{
    const struct tracing *tracing = start(call, false, error);
    if (tracing) {
        traces_describe(tracing, call->result);
    }
    return tracing != NULL;
}

/* A file that could not be written is the call's failure. */
static bool describe_ended(struct call *call, const struct tracing *tracing, struct error *error)
{
    if (*tracing->failure.message) {
        return error_set(error, "%s", tracing->failure.message);
    }
    traces_describe(tracing, call->result);
    return true;
}

static bool finish_history(struct call *call, const struct stop *stop, struct error *error)
{
    (void)stop;
    cJSON *id = cJSON_DetachItemFromObject(call->result, "id");
    const struct tracing *tracing = traces_find(call->daemon, (uint32_t)id->valuedouble, error);
    cJSON_Delete(id);
    return tracing && describe_ended(call, tracing, error);
}

static bool parse_span(const struct call *call, struct run_goal *goal, struct error *error)
{
    struct history_status history = history_status(call->session);
    if (!history.enabled) {
        return error_set(error, "history is off, so there is no past to trace");
    }
    if (call_has(call, "from") && call_has(call, "cycles")) {
        return error_set(error, "give 'from' or 'cycles', not both");
    }
    goal->to = (uint64_t)call_integer(call, "to", (int64_t)session_cycles(call->session));
    uint64_t cycles = (uint64_t)call_integer(call, "cycles", INT64_MAX);
    uint64_t from = MAX_OF(goal->to - MIN_OF(cycles, goal->to), history.start);
    goal->from = (uint64_t)call_integer(call, "from", (int64_t)from);
    if (goal->from < history.start || goal->from > goal->to || goal->to > history.end) {
        return error_set(error, "that is not a span of history, which runs from cycle %llu to %llu",
                         (unsigned long long)history.start, (unsigned long long)history.end);
    }
    return true;
}

static bool trace_history(struct call *call, struct error *error)
{
    struct run_goal goal = {RUN_REPLAY, .flat_out = true};
    call_end_search(call);
    struct tracing *tracing = parse_span(call, &goal, error) ? start(call, true, error) : NULL;
    if (!tracing) {
        return false;
    }
    if (!run_start(call->session, &goal, error)) {
        traces_remove(tracing);
        return false;
    }
    tracing->ends_at_stop = true;
    json_add_integer(call->result, "id", tracing->id);
    call_wait_then(call, finish_history);
    return true;
}

static struct tracing *find(const struct call *call, struct error *error)
{
    return traces_find(call->daemon, (uint32_t)call_integer(call, "id", 0), error);
}

static bool stop_trace(struct call *call, struct error *error)
{
    struct tracing *tracing = find(call, error);
    if (tracing) {
        traces_finish(tracing, "stopped");
    }
    return tracing && describe_ended(call, tracing, error);
}

static bool remove_trace(struct call *call, struct error *error)
{
    struct tracing *tracing = find(call, error);
    if (tracing) {
        traces_remove(tracing);
    }
    return tracing != NULL;
}

static bool list_traces(struct call *call, struct error *error)
{
    (void)error;
    cJSON *traces = cJSON_AddArrayToObject(call->result, "traces");
    for (size_t i = 0; traces_get(call->daemon, i); i++) {
        traces_describe(traces_get(call->daemon, i), json_append_object(traces));
    }
    return true;
}

static const struct tracing *find_ring(const struct call *call, struct error *error)
{
    const struct tracing *tracing = find(call, error);
    if (tracing && !tracing->ring.limit) {
        error_format(error, "trace %u keeps no ring: its records went to a %s", tracing->id,
                     tracing->outlet.path ? "file" : "client");
        return NULL;
    }
    return tracing;
}

static bool read_trace(struct call *call, struct error *error)
{
    const struct tracing *tracing = find_ring(call, error);
    enum trace_format format;
    if (!tracing || !message_format(call, &format, error)) {
        return false;
    }
    const struct trace_ring *ring = &tracing->ring;
    uint64_t count = (uint64_t)call_integer(call, "count", READ_DEFAULT);
    uint64_t latest = ring->end - MIN_OF(count, ring->records.count);
    uint64_t since = MIN_OF((uint64_t)call_integer(call, "since", (int64_t)latest), ring->end);
    uint64_t first = MAX_OF(since, trace_ring_start(ring));
    uint64_t next = MIN_OF(first + count, ring->end);

    struct trace_writer writer = {call->session, tracing->writer.module_cache, format};
    struct buffer text = {0};
    for (uint64_t number = first; number < next; number++) {
        trace_writer_add(&writer, trace_ring_get(ring, number), &text);
    }
    traces_add_records(&writer, &text, call->result);
    buffer_free(&text);
    json_add_integer(call->result, "dropped", (int64_t)(first - since));
    json_add_integer(call->result, "next", (int64_t)next);
    return true;
}

static bool save_trace(struct call *call, struct error *error)
{
    const struct tracing *tracing = find_ring(call, error);
    const char *path = call_string(call, "path", "");
    if (!tracing) {
        return false;
    }
    json_add_integer(call->result, "records", (int64_t)tracing->ring.records.count);
    return traces_save_ring(tracing, call_save(call, CONTENT_TRACE), file_format(call, path),
                            error);
}

/* clang-format off */
#define ID_FIELD {"id", FIELD_INTEGER, "which trace (the newest)", .minimum = 1, .maximum = UINT32_MAX}

#define FORMAT_FIELD(summary) {"format", FIELD_STRING, summary, .choices = format_names}

#define TRACE_FIELDS \
    {"kinds", FIELD_ARRAY, "any of instruction (the default), memory, io, interrupt, call and process", \
     .item = FIELD_STRING}, \
    {"kernel", FIELD_BOOLEAN, "include the calls that the system itself makes (false)"}, \
    {"reads", FIELD_BOOLEAN, "include reads of memory and I/O (true)"}, \
    {"address", FIELD_ADDRESS, "only accesses to here, and other records from code here"}, \
    {"length", FIELD_INTEGER, "of that range (1, or all of a labelled datum)", \
     .minimum = 1, .maximum = 1 << 24}, \
    SPACE_FIELD, \
    {"pid", FIELD_INTEGER, "only while this process is current", .minimum = 1, .maximum = 255}, \
    {"module", FIELD_STRING, "only from code in this module, which need not be loaded yet"}, \
    {"cpu", FIELD_INTEGER, "only from this CPU", .maximum = MACHINE_MAX_CPUS - 1}, \
    {"start_at", FIELD_ADDRESS, "wait for the instruction here, and record from it on"}, \
    {"start_if", FIELD_STRING, "wait until this is true, there or before any instruction"}, \
    {"stop_at", FIELD_ADDRESS, "end just before the instruction here"}, \
    {"stop_if", FIELD_STRING, "end when this is true, there or before any instruction"}, \
    {"repeat", FIELD_BOOLEAN, "at the stop trigger, wait for the start trigger again"}, \
    {"limit", FIELD_INTEGER, "end after this many records"}, \
    {"ring", FIELD_INTEGER, "keep this many of the latest records (100000)", \
     .minimum = 1, .maximum = TRACE_RING_MAX}, \
    {"stream", FIELD_BOOLEAN, "instead, send the caller `trace.records` events"}, \
    {"overflow", FIELD_STRING, "if the caller falls behind: the machine waits (the default), " \
     "or records are dropped and counted", .choices = CHOICES("wait", "drop")}, \
    {"path", FIELD_STRING, "instead, write this file"}, \
    FORCE_FIELD, \
    {"max_bytes", FIELD_INTEGER, "end when the file reaches this size (1 GiB)"}, \
    FORMAT_FIELD("for a stream, json; for a file, json if it ends in .jsonl, chrome if in .json, else text")
/* clang-format on */

static const struct field status_fields[] = {
    {"id", FIELD_INTEGER, "the trace's number"},
    {"state", FIELD_STRING, "waiting (for its trigger), recording or ended"},
    {"kinds", FIELD_ARRAY, "of record", .item = FIELD_STRING},
    {"output", FIELD_STRING, "ring, stream or file"},
    {"records", FIELD_INTEGER, "made so far"},
    {"dropped", FIELD_INTEGER, "of those, how many left the ring or were not sent"},
    {"path", FIELD_STRING, "of a file"},
    {"reason", FIELD_STRING,
     "why it ended: stopped, trigger, limit, span, max_bytes, disconnected or error"},
    {"error", FIELD_STRING, "why the file could not be written"},
    {0},
};

static const struct field record_fields[] = {
    {"kind", FIELD_STRING, "instruction, memory, io, interrupt, call, return, process or gap"},
    {"cycles", FIELD_INTEGER, "when"},
    {"pc", FIELD_INTEGER, "the instruction's address"},
    {"cpu", FIELD_INTEGER, "unless it is the main one"},
    {"pid", FIELD_INTEGER, "the current process, if any"},
    {"module", FIELD_STRING, "that holds the instruction, if any"},
    {"offset", FIELD_INTEGER, "in that module"},
    {"symbol", FIELD_STRING, "such as loop+3"},
    {"text", FIELD_STRING, "what happened, in words"},
    {"bytes", FIELD_HEX, "of an instruction; each register as it was before is a field too"},
    {"address", FIELD_INTEGER, "that was accessed, or that an interrupt or RTI went to"},
    {"physical", FIELD_INTEGER, "of a memory access"},
    {"write", FIELD_BOOLEAN, "whether an access was a write"},
    {"value", FIELD_INTEGER, "the byte read or written"},
    {"previous", FIELD_INTEGER, "what a write to memory replaced"},
    {"event", FIELD_STRING,
     "nmi, firq, irq, swi, swi2, swi3, rti, illegal or divide_by_zero; or switch, start, exit, "
     "signal, load or unload"},
    {"name", FIELD_STRING, "of a call"},
    {"code", FIELD_INTEGER, "of a call"},
    {"error", FIELD_INTEGER, "that a call returned"},
    {"count", FIELD_INTEGER, "of the records missing at a gap"},
    {0},
};

/* clang-format off */
#define RECORDS_FIELDS \
    {"records", FIELD_ARRAY, "in the json format", .item = FIELD_OBJECT, .fields = record_fields}, \
    {"text", FIELD_STRING, "in the text format: a line for each record"}
/* clang-format on */

#define EXAMPLE_STATUS(state, records, more)                                                       \
    "{\"id\": 1, \"state\": \"" state "\", \"kinds\": [\"instruction\"], \"output\": \"ring\", "   \
    "\"records\": " records ", \"dropped\": 0" more "}"

#define EXAMPLE_RECORDS                                                                            \
    "\"records\": [{\"kind\": \"io\", \"cycles\": 17, \"pc\": 16384, \"text\": \"read $FF00 "      \
    "= $7F\", \"address\": 65280, \"write\": false, \"value\": 127}]"

const struct method trace_methods[] = {
    {.name = "trace.start",
     .summary = "Start recording what the guest does from now on, whether it runs or steps.",
     .params = FIELDS(TRACE_FIELDS),
     .result = status_fields,
     .example = "{\"start_at\": \"$4000\", \"limit\": 500}",
     .example_result = EXAMPLE_STATUS("waiting", "0", ""),
     .handler = start_trace},
    {.name = "trace.history",
     .summary = "Trace a span of the past, and reply when that is done. The machine ends up paused "
                "where it was.",
     .params =
         FIELDS({"from", FIELD_INTEGER, "the first cycle (the start of history)"},
                {"to", FIELD_INTEGER, "the cycle to end at (now)"},
                {"cycles", FIELD_INTEGER, "the span's length, in place of `from`"}, TRACE_FIELDS),
     .result = status_fields,
     .example = "{\"cycles\": 1000}",
     .example_result = EXAMPLE_STATUS("ended", "251", ", \"reason\": \"span\""),
     .handler = trace_history},
    {.name = "trace.stop",
     .summary = "End a trace, completing its file or stream. A ring can still be read.",
     .params = FIELDS(ID_FIELD),
     .result = status_fields,
     .example_result = EXAMPLE_STATUS("ended", "420", ", \"reason\": \"stopped\""),
     .handler = stop_trace},
    {.name = "trace.read",
     .summary = "Read records from a trace's ring. They are numbered from 0.",
     .params = FIELDS(ID_FIELD,
                      {"since", FIELD_INTEGER, "the first to read (so as to end with the latest)"},
                      {"count", FIELD_INTEGER, "how many at most (1000)", .maximum = READ_MAX},
                      FORMAT_FIELD("json (the default) or text")),
     .result = FIELDS(RECORDS_FIELDS,
                      {"dropped", FIELD_INTEGER, "how many from `since` on had left the ring"},
                      {"next", FIELD_INTEGER, "`since` for the next call"}),
     .example = "{\"count\": 1}",
     .example_result = "{" EXAMPLE_RECORDS ", \"dropped\": 0, \"next\": 420}",
     .handler = read_trace},
    {.name = "trace.save",
     .summary = "Write a trace's ring to a file.",
     .params = FIELDS(ID_FIELD, {"path", FIELD_STRING, "the file", .required = true}, FORCE_FIELD,
                      FORMAT_FIELD("json if it ends in .jsonl, chrome if in .json, else text")),
     .result = FIELDS({"records", FIELD_INTEGER, "how many were written"}),
     .example = "{\"path\": \"crash.txt\"}",
     .example_result = "{\"records\": 420}",
     .is_slow = true,
     .handler = save_trace},
    {.name = "trace.list",
     .summary = "List the traces, oldest first.",
     .result = FIELDS(
         {"traces", FIELD_ARRAY, "at most 16", .item = FIELD_OBJECT, .fields = status_fields}),
     .example_result = "{\"traces\": [" EXAMPLE_STATUS("recording", "420", "") "]}",
     .handler = list_traces},
    {.name = "trace.remove",
     .summary = "End a trace and forget it.",
     .params = FIELDS(ID_FIELD),
     .handler = remove_trace},
    {.name = "trace.records",
     .summary = "The next records of a stream, sent to the client that started it. Those made "
                "before a stop come before its `stopped`.",
     .result = FIELDS({"id", FIELD_INTEGER, "the trace"}, RECORDS_FIELDS),
     .example_result = "{\"id\": 1, " EXAMPLE_RECORDS "}"},
    {.name = "trace.ended",
     .summary = "A trace has ended, and all of its records have been sent or written.",
     .result = status_fields,
     .example_result = EXAMPLE_STATUS("ended", "500", ", \"reason\": \"limit\"")},
    {0},
};
