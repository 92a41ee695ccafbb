/* The requests that are served, with the arguments that each one reads. */
#include "client/dap/requests.h"

#include <string.h>

#include "protocol/schema.h"

/* clang-format off */
#define SIGNED .minimum = -INT32_MAX, .maximum = INT32_MAX
#define THREAD {"threadId", FIELD_INTEGER, .required = true}
#define SOURCE {"source", FIELD_OBJECT, .required = true, .fields = source}
#define CONDITIONS {"condition", FIELD_STRING}, {"hitCondition", FIELD_STRING}
#define MEMORY \
    {"memoryReference", FIELD_STRING, .required = true}, {"offset", FIELD_INTEGER, SIGNED}
#define BREAKPOINTS(...) \
    FIELDS({"breakpoints", FIELD_ARRAY, .required = true, .fields = FIELDS(__VA_ARGS__, CONDITIONS)})
/* clang-format on */

static const struct field source[] = {
    {"name", FIELD_STRING}, {"path", FIELD_STRING}, {"sourceReference", FIELD_INTEGER}, {0}};

static const struct field step[] = {
    THREAD,
    {"granularity", FIELD_STRING, .choices = CHOICES("statement", "line", "instruction")},
    {0}};

/* Those of any type take a string or a number, or a list of them. */
static const struct field launch[] = {
    {"program", FIELD_STRING},
    {"cwd", FIELD_STRING},
    {"stopOnEntry", FIELD_BOOLEAN},
    {"stopOnExit", FIELD_BOOLEAN},
    {"noDebug", FIELD_BOOLEAN},
    {"machine", FIELD_STRING},
    {"speed", FIELD_STRING},
    {"romDir", FIELD_STRING},
    {"address", FIELD_ADDRESS},
    {"cpu", FIELD_ANY},
    {"ram", FIELD_ANY},
    {"args", FIELD_ANY},
    {"disks", FIELD_ANY},
    {"symbols", FIELD_ANY},
    {"includeDirs", FIELD_ANY},
    {"sourceDirs", FIELD_ANY},
    {"defines", FIELD_ANY},
    {"daemonArgs", FIELD_ANY},
    {0},
};

static const struct field attach[] = {
    {"connect", FIELD_ANY},         {"tokenFile", FIELD_STRING},   {"pid", FIELD_INTEGER},
    {"process", FIELD_STRING},      {"symbols", FIELD_ANY},        {"cwd", FIELD_STRING},
    {"stopOnEntry", FIELD_BOOLEAN}, {"stopOnExit", FIELD_BOOLEAN}, {0},
};

static const struct handler {
    const char *command;
    bool (*run)(struct request *request);
    const struct field *arguments;
    enum { WITH_DAEMON, WITHOUT_DAEMON, AT_ANY_TIME } when;
} handlers[] = {
    {"initialize", dap_initialize,
     FIELDS({"clientID", FIELD_STRING}, {"linesStartAt1", FIELD_BOOLEAN},
            {"columnsStartAt1", FIELD_BOOLEAN},
            {"pathFormat", FIELD_STRING, .choices = CHOICES("path", "uri")},
            {"supportsInvalidatedEvent", FIELD_BOOLEAN}, {"supportsMemoryEvent", FIELD_BOOLEAN}),
     AT_ANY_TIME},
    {"launch", dap_launch, launch, WITHOUT_DAEMON},
    {"attach", dap_attach, attach, WITHOUT_DAEMON},
    {"configurationDone", dap_configuration_done},
    {"restart", dap_restart, FIELDS({"arguments", FIELD_OBJECT})},
    {"terminate", dap_terminate, NULL, AT_ANY_TIME},
    {"disconnect", dap_disconnect,
     FIELDS({"terminateDebuggee", FIELD_BOOLEAN}, {"suspendDebuggee", FIELD_BOOLEAN}), AT_ANY_TIME},

    /* The whole machine runs and stops together, so these three need no thread. */
    {"continue", dap_continue, FIELDS({"threadId", FIELD_INTEGER})},
    {"reverseContinue", dap_reverse_continue, FIELDS({"threadId", FIELD_INTEGER})},
    {"pause", dap_pause, FIELDS({"threadId", FIELD_INTEGER})},
    {"next", dap_next, step},
    {"stepIn", dap_step_in, step},
    {"stepOut", dap_step_out, step},
    {"stepBack", dap_step_back, step},
    {"gotoTargets", dap_goto_targets, FIELDS(SOURCE, {"line", FIELD_INTEGER, .required = true})},
    {"goto", dap_goto, FIELDS({"threadId", FIELD_INTEGER}, {"targetId", FIELD_INTEGER})},
    {"exceptionInfo", dap_exception_info, FIELDS({"threadId", FIELD_INTEGER})},

    {"setBreakpoints", dap_set_breakpoints,
     FIELDS(SOURCE,
            {"breakpoints", FIELD_ARRAY,
             .fields = FIELDS({"line", FIELD_INTEGER, .required = true},
                              {"logMessage", FIELD_STRING}, CONDITIONS)},
            {"lines", FIELD_ARRAY, .item = FIELD_INTEGER})},
    {"setFunctionBreakpoints", dap_set_function_breakpoints,
     BREAKPOINTS({"name", FIELD_STRING, .required = true})},
    {"setInstructionBreakpoints", dap_set_instruction_breakpoints,
     BREAKPOINTS({"instructionReference", FIELD_STRING, .required = true},
                 {"offset", FIELD_INTEGER, SIGNED})},
    {"setDataBreakpoints", dap_set_data_breakpoints,
     BREAKPOINTS({"dataId", FIELD_STRING, .required = true},
                 {"accessType", FIELD_STRING, .choices = CHOICES("read", "write", "readWrite")})},
    {"setExceptionBreakpoints", dap_set_exception_breakpoints,
     FIELDS({"filters", FIELD_ARRAY, .required = true, .item = FIELD_STRING},
            {"filterOptions", FIELD_ARRAY, .item = FIELD_OBJECT,
             .fields = FIELDS({"filterId", FIELD_STRING, .required = true},
                              {"condition", FIELD_STRING})})},
    {"breakpointLocations", dap_breakpoint_locations,
     FIELDS(SOURCE, {"line", FIELD_INTEGER, .required = true}, {"endLine", FIELD_INTEGER})},
    {"dataBreakpointInfo", dap_data_breakpoint_info,
     FIELDS({"name", FIELD_STRING, .required = true}, {"variablesReference", FIELD_INTEGER},
            {"frameId", FIELD_INTEGER}, {"bytes", FIELD_INTEGER}, {"asAddress", FIELD_BOOLEAN})},

    {"threads", dap_threads},
    {"stackTrace", dap_stack_trace,
     FIELDS(THREAD, {"startFrame", FIELD_INTEGER}, {"levels", FIELD_INTEGER},
            {"format", FIELD_ANY})},
    {"modules", dap_modules,
     FIELDS({"startModule", FIELD_INTEGER}, {"moduleCount", FIELD_INTEGER})},
    {"loadedSources", dap_loaded_sources},
    {"source", dap_source,
     FIELDS({"source", FIELD_OBJECT, .fields = source}, {"sourceReference", FIELD_INTEGER})},

    {"scopes", dap_scopes, FIELDS({"frameId", FIELD_INTEGER, .required = true})},
    {"variables", dap_variables,
     FIELDS({"variablesReference", FIELD_INTEGER, .required = true},
            {"filter", FIELD_STRING, .choices = CHOICES("indexed", "named")},
            {"start", FIELD_INTEGER}, {"count", FIELD_INTEGER})},
    {"setVariable", dap_set_variable,
     FIELDS({"variablesReference", FIELD_INTEGER, .required = true},
            {"name", FIELD_STRING, .required = true}, {"value", FIELD_STRING, .required = true})},
    {"evaluate", dap_evaluate,
     FIELDS({"expression", FIELD_STRING, .required = true}, {"frameId", FIELD_INTEGER},
            {"context", FIELD_STRING})},
    {"setExpression", dap_set_expression,
     FIELDS({"expression", FIELD_STRING, .required = true},
            {"value", FIELD_STRING, .required = true}, {"frameId", FIELD_INTEGER})},
    {"completions", dap_completions,
     FIELDS({"text", FIELD_STRING, .required = true}, {"column", FIELD_INTEGER, .required = true},
            {"line", FIELD_INTEGER})},

    {"readMemory", dap_read_memory, FIELDS(MEMORY, {"count", FIELD_INTEGER, .required = true})},
    {"writeMemory", dap_write_memory,
     FIELDS(MEMORY, {"data", FIELD_STRING, .required = true}, {"allowPartial", FIELD_BOOLEAN})},
    {"disassemble", dap_disassemble,
     FIELDS(MEMORY, {"instructionOffset", FIELD_INTEGER, SIGNED},
            {"instructionCount", FIELD_INTEGER, .required = true})},

    {"draig.connection", dap_describe_connection},
    {"draig.sourceEdited", dap_source_edited, FIELDS(SOURCE, {"text", FIELD_STRING})},
    {0},
};

/* The protocol grows by new members, and editors add their own. Neither is a fault. */
static void drop_unknown(const struct field *fields, cJSON *object)
{
    for (cJSON *member = cJSON_IsObject(object) ? object->child : NULL, *next; member;
         member = next) {
        next = member->next;
        const struct field *field = fields;
        while (field && field->name && strcmp(field->name, member->string) != 0) {
            field++;
        }
        if (!field || !field->name) {
            cJSON_Delete(cJSON_DetachItemViaPointer(object, member));
        } else if (field->fields && cJSON_IsArray(member)) {
            for (cJSON *item = member->child; item; item = item->next) {
                drop_unknown(field->fields, item);
            }
        } else if (field->fields) {
            drop_unknown(field->fields, member);
        }
    }
}

bool dap_dispatch(struct request *request, const char *command, cJSON *arguments)
{
    const struct handler *handler = handlers;
    while (handler->command && strcmp(handler->command, command) != 0) {
        handler++;
    }
    bool has_daemon = request->adapter->connection != NULL;
    if (!handler->command) {
        return request_fail(request, "the request '%.100s' is not supported", command);
    }
    if (handler->when == (has_daemon ? WITHOUT_DAEMON : WITH_DAEMON)) {
        return request_fail(request, has_daemon ? "a session has begun already"
                                                : "there is no session: launch or attach first");
    }
    /* Lua writes an empty table as a list. */
    bool is_empty =
        !arguments || cJSON_IsNull(arguments) || (cJSON_IsArray(arguments) && !arguments->child);
    if (!is_empty && !cJSON_IsObject(arguments)) {
        return request_fail(request, "\"arguments\" must be an object");
    }
    drop_unknown(handler->arguments, arguments);
    request->arguments = is_empty ? NULL : arguments;
    return schema_check(handler->arguments, request->arguments, &request->fault) &&
           handler->run(request);
}
