/* Backtraces, and the C variables of their frames. */
#include <stdlib.h>
#include <string.h>

#include "core/debug/c/lookup.h"
#include "server/rpc/c_json.h"
#include "server/rpc/symbols_json.h"

enum { USUAL_COUNT = 64, MAX_ARGUMENTS = 32, MAX_VARIABLES = 2000 };

static void add_registers(const struct session *session, const struct frame *frame, cJSON *into)
{
    bool is_6309 = session->machine->cpus[0].model == CPU_6309;
    for (size_t i = 0; i < cpu_register_count; i++) {
        const struct cpu_register *which = &cpu_register_table[i];
        uint32_t value;
        if ((is_6309 || !which->is_6309) && frame_get_register(frame, which, &value)) {
            json_add_integer(into, which->name, value);
        }
    }
}

/* As in gdb, a backtrace shows only the arguments that are numbers or pointers. */
static void add_arguments(struct c_context *context, cJSON *list)
{
    const struct c_scope *body = &context->site.function->body;
    for (size_t i = 0; i < MIN_OF(body->variables.count, MAX_ARGUMENTS); i++) {
        const struct c_variable *variable = &body->variables.items[i];
        struct c_value value;
        if (!variable->is_parameter ||
            !c_lookup_variable(context, context->site.table, variable, &value, NULL)) {
            continue;
        }
        cJSON *row = json_append_object(list);
        cJSON_AddStringToObject(row, "name", variable->name);
        value.storage = c_type_is_scalar(value.type) ? value.storage : C_VALUE_ABSENT;
        c_json_add_text(context, &value, row);
        if (!c_type_is_scalar(value.type)) {
            cJSON_ReplaceItemInObject(row, "text", cJSON_CreateString("..."));
        }
    }
}

static void add_call(struct session *session, const struct frame *frame, cJSON *row)
{
    struct c_context context =
        c_context_open(&(struct expression_scope){session, frame->space, .frame = frame});
    if (context.site.function) {
        cJSON_DeleteItemFromObject(row, "function");
        cJSON_AddStringToObject(row, "function", context.site.function->name);
        cJSON_AddStringToObject(row, "language", "c");
        add_arguments(&context, cJSON_AddArrayToObject(row, "arguments"));
    }
    c_context_close(&context);
}

static void add_frame(struct session *session, const struct frame *frame, cJSON *row)
{
    char space[SPACE_NAME_SIZE];
    space_name(&frame->space, space);
    json_add_integer(row, "pc", frame->pc);
    json_add_integer(row, "sp", frame->sp);
    json_add_integer(row, "site", frame->site);
    cJSON_AddStringToObject(row, "space", space);
    cJSON_AddStringToObject(row, "kind", frame_kind_name(frame->kind));
    cJSON_AddBoolToObject(row, "kernel", frame->is_kernel);
    cJSON_AddBoolToObject(row, "guess", frame->is_guess);
    if (frame->follows_gap) {
        cJSON_AddBoolToObject(row, "follows_gap", true);
    }
    struct description description = names_describe(session, &frame->space, frame->site);
    symbols_json_add_place(row, &description, frame->site);
    add_call(session, frame, row);

    struct instruction instruction = space_decode(session, &frame->space, frame->site);
    char text[INSTRUCTION_TEXT_SIZE];
    names_disassemble(session, &frame->space, &instruction, text);
    cJSON_AddStringToObject(row, "text", text);
    add_registers(session, frame, cJSON_AddObjectToObject(row, "registers"));
}

static bool take_backtrace(struct call *call, struct error *error)
{
    struct space space;
    struct backtrace backtrace;
    if (!call_space(call, &space, error) ||
        !backtrace_take(call->session, &space, (size_t)call_integer(call, "count", USUAL_COUNT),
                        &backtrace, error)) {
        return false;
    }
    cJSON *rows = cJSON_AddArrayToObject(call->result, "frames");
    for (size_t i = 0; i < backtrace.frames.count; i++) {
        const struct frame *frame = &backtrace.frames.items[i];
        cJSON *row = json_append_object(rows);
        json_add_integer(row, "level", (int64_t)i);
        add_frame(call->session, frame, row);
        if (i + 1 < backtrace.frames.count && frame[1].is_kernel == frame->is_kernel) {
            json_add_integer(row, "return_sp", frame[1].sp);
        }
    }
    cJSON_AddBoolToObject(call->result, "more", backtrace.is_cut_short);
    free(backtrace.frames.items);
    return true;
}

struct variable_rows {
    struct c_context context;
    cJSON *list;
    size_t count; /* including those that were left out */
};

/* `file` qualifies a name that alone would mean another variable. */
static void add_variable(struct variable_rows *rows, const struct symbol_table *table,
                         const struct c_variable *variable, const char *kind, const char *file)
{
    if (++rows->count > MAX_VARIABLES) {
        return;
    }
    cJSON *row = json_append_object(rows->list);
    cJSON_AddStringToObject(row, "name", variable->name);
    cJSON_AddStringToObject(row, "kind", variable->is_static ? "static" : kind);
    struct c_value value;
    if (!c_lookup_variable(&rows->context, table, variable, &value, NULL)) {
        value = (struct c_value){variable->type, C_VALUE_ABSENT};
    }
    char *expression =
        file ? alloc_format("'%s'::%s", file, variable->name) : alloc_string(variable->name);
    c_json_add_value(&rows->context, &value, expression, row);
    free(expression);
}

static void add_locals(struct variable_rows *rows)
{
    const struct c_context *context = &rows->context;
    struct c_variable_list list =
        c_frame_variables(&(struct c_frame){&context->frame, context->site});
    for (size_t i = 0; i < list.count; i++) {
        add_variable(rows, context->site.table, list.items[i],
                     list.items[i]->is_parameter ? "argument" : "local", NULL);
    }
    free(list.items);
}

static void add_globals_of(struct variable_rows *rows, const struct symbol_table *table,
                           const struct c_unit *unit)
{
    const char *path = unit->has_file ? symbols_file_path(table, unit->file) : NULL;
    const char *slash = path ? strrchr(path, '/') : NULL;
    for (size_t i = 0; !unit->is_library && i < unit->variables.count; i++) {
        const struct c_variable *variable = &unit->variables.items[i];
        bool is_hidden = rows->count < MAX_VARIABLES &&
                         c_lookup_find(&rows->context, variable->name) != variable;
        add_variable(rows, table, variable, "global", !is_hidden ? NULL : slash ? slash + 1 : path);
    }
}

/* Those of the frame's own file come first. Outside any C program, the newest one is meant. */
static void add_globals(struct variable_rows *rows)
{
    const struct c_site *site = &rows->context.site;
    const struct symbol_table *table;
    for (size_t i = 0; (table = c_site_table(rows->context.scope.session, site, i)); i++) {
        if (c_site_has_c(table)) {
            break;
        }
    }
    const struct c_unit *own = site->function ? site->function->unit : NULL;
    if (own) {
        add_globals_of(rows, table, own);
    }
    const struct c_model *model = table ? symbols_c_model(table) : NULL;
    for (size_t i = 0; model && i < model->units.count; i++) {
        if (model->units.items[i] != own) {
            add_globals_of(rows, table, model->units.items[i]);
        }
    }
}

static bool list_variables(struct call *call, struct error *error)
{
    struct frame frame;
    struct expression_scope scope = {call->session, .frame = &frame};
    size_t level = (size_t)call_integer(call, "frame", 0);
    if (!call_space(call, &scope.space, error) ||
        !backtrace_find_frame(call->session, &scope.space, level, &frame, error)) {
        return false;
    }
    struct variable_rows rows = {c_context_open(&scope),
                                 cJSON_AddArrayToObject(call->result, "variables")};
    (call_boolean(call, "globals", false) ? add_globals : add_locals)(&rows);
    if (rows.count > MAX_VARIABLES) {
        json_add_integer(call->result, "omitted", (int64_t)(rows.count - MAX_VARIABLES));
    }
    if (rows.context.site.function) {
        cJSON_AddStringToObject(call->result, "function", rows.context.site.function->name);
    }
    const struct stop *stop = &call->session->stop;
    if (level == 0 && frame.pc == stop->pc && frame.space.pid == stop->pid) {
        c_json_add_returned(call->session, stop, call->result);
    }
    c_context_close(&rows.context);
    return true;
}

const struct method stack_methods[] = {
    {.name = "stack.backtrace",
     .summary = "Give the call stack of the CPU, or of any process, running or not. It goes from "
                "the kernel on into the process that called it or was interrupted.",
     .params = FIELDS(PROCESS_FIELD, CPU_FIELD,
                      {"count", FIELD_INTEGER, "at most this many frames (64)", .minimum = 1,
                       .maximum = BACKTRACE_MAX_FRAMES}),
     .result = FIELDS(
         {"frames", FIELD_ARRAY, "innermost first; the names are those of site",
          .item = FIELD_OBJECT,
          .fields = FIELDS(
              {"level", FIELD_INTEGER, "from 0"},
              {"pc", FIELD_INTEGER, "where it is, or will resume"},
              {"sp", FIELD_INTEGER, "S at that moment"},
              {"site", FIELD_INTEGER, "the instruction that made the call; otherwise pc"},
              {"space", FIELD_SPACE, "of those addresses"},
              {"kind", FIELD_STRING, "current, call, system_call or interrupt: how it was left"},
              {"kernel", FIELD_BOOLEAN, "whether it is OS-9's own code"},
              {"guess", FIELD_BOOLEAN, "whether it rests on a search of the stack"},
              {"follows_gap", FIELD_BOOLEAN, "true if kernel frames are missing before it"},
              CODE_PLACE_FIELDS, {"text", FIELD_STRING, "the instruction at site"},
              {"language", FIELD_STRING, "c, if it is in a C function"},
              {"arguments", FIELD_ARRAY, "of a C function: name, type and text",
               .item = FIELD_OBJECT},
              {"registers", FIELD_OBJECT, "those that are known in it, named as in cpu.get"},
              {"return_sp", FIELD_INTEGER, "S once it has returned to the next frame"})},
         {"more", FIELD_BOOLEAN, "whether count cut it short"}),
     .example = "{\"count\": 1}",
     .example_result = "{\"frames\": [{\"level\": 0, \"pc\": 16390, \"sp\": 32766, \"site\": "
                       "16390, \"space\": \"cpu\", "
                       "\"kind\": \"current\", \"kernel\": false, \"guess\": false, \"text\": "
                       "\"deca\"}], \"more\": true}",
     .handler = take_backtrace},
    {.name = "stack.variables",
     .summary = "Give the arguments and the local variables of a C function, in any frame. A frame "
                "that is not in C has none.",
     .params = FIELDS({"frame", FIELD_INTEGER, "a level of stack.backtrace (0)",
                       .maximum = BACKTRACE_MAX_FRAMES - 1},
                      PROCESS_FIELD, CPU_FIELD,
                      {"globals", FIELD_BOOLEAN,
                       "give the program's globals and the statics of its files instead (false)"}),
     .result =
         FIELDS({"variables", FIELD_ARRAY, "the arguments, and then the locals that are in scope",
                 .item = FIELD_OBJECT, .fields = c_variable_fields},
                {"omitted", FIELD_INTEGER, "how many more there are, beyond 2000"},
                {"function", FIELD_STRING, "the C function that the frame is in"},
                {"returned", FIELD_OBJECT, "in frame 0, as in the latest stop",
                 .fields = c_variable_fields}),
     .example = "{\"frame\": 0}",
     .example_result =
         "{\"variables\": [{\"name\": \"n\", \"kind\": \"argument\", \"type\": \"int\", "
         "\"text\": \"4\", \"expression\": \"n\", \"value\": 4, \"address\": 32540, "
         "\"size\": 2}], \"function\": \"fact\"}",
     .handler = list_variables},
    {0},
};
