/* Stops, steps and backtraces by BASIC's lines. */
#include <stdlib.h>

#include "core/basic/evaluate.h"
#include "core/basic/stack.h"
#include "core/debug/basic/interpreter.h"
#include "core/debug/breakpoints/breakpoints.h"
#include "core/debug/run/control.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/methods/program/basic_source.h"
#include "server/rpc/stop_json.h"

enum { LAST_LINE = 63999, ANY_DEPTH = 0xFFFF };
enum step_kind { STEP_INTO, STEP_OVER, STEP_OUT };

static const char *const step_kinds[] = {"into", "over", "out", NULL};

static bool add_catchpoint(struct call *call, const char *event, const char *argument,
                           struct error *error)
{
    const struct breakpoint request = {.kind = BREAK_CATCH,
                                       .event = event,
                                       .argument = argument,
                                       .ignore = (uint64_t)call_integer(call, "ignore", 0),
                                       .once = call_boolean(call, "once", false)};
    const struct breakpoint *catchpoint = breakpoints_add(call->session, &request, error);
    if (catchpoint) {
        json_add_integer(call->result, "id", catchpoint->id);
    }
    return catchpoint != NULL;
}

static bool has_line(const struct session *session, uint16_t number)
{
    struct error ignored;
    struct basic_program program = {0};
    struct basic_view *view = basic_view_take(session, &ignored);
    bool is_there = view && basic_read_program(&view->basic, &program, &ignored) &&
                    basic_find_line(&program, number);
    free(program.lines.items);
    free(view);
    return is_there;
}

static bool break_at_line(struct call *call, struct error *error)
{
    uint16_t line = (uint16_t)call_integer(call, "line", 0);
    if (call_has(call, "path") && !basic_source_line_at(call, line, &line, error)) {
        return false;
    }
    const char *condition = call_string(call, "condition", "");
    struct buffer argument = {0};
    buffer_printf(&argument, "%u%s%s", line, *condition ? " if " : "", condition);
    bool is_added = add_catchpoint(call, "basic-line", buffer_text(&argument), error);
    buffer_free(&argument);
    json_add_integer(call->result, "line", line);
    cJSON_AddBoolToObject(call->result, "pending", !has_line(call->session, line));
    return is_added;
}

static bool watch_variable(struct call *call, struct error *error)
{
    return add_catchpoint(call, "basic-watch", call_string(call, "name", ""), error);
}

static bool catch_errors(struct call *call, struct error *error)
{
    return add_catchpoint(call, "basic-error", NULL, error);
}

static bool step(struct call *call, struct error *error)
{
    struct session *session = call->session;
    struct basic_view *view = basic_view_take(session, error);
    if (!view) {
        return false;
    }
    size_t depth = basic_gosub_depth(&view->basic, session->machine->cpus[0].registers.s);
    free(view);
    enum step_kind kind = call_choice(call, "kind", step_kinds, STEP_INTO);
    if (kind == STEP_OUT && depth == 0) {
        return error_set(error, "BASIC is not in a subroutine");
    }
    struct buffer deepest = {0};
    buffer_printf(&deepest, "%zu", kind == STEP_INTO ? ANY_DEPTH : depth - (kind == STEP_OUT));
    run_pause(session); /* the end of another run would remove the step's catchpoint */
    const struct breakpoint request = {
        .kind = BREAK_CATCH, .event = "basic-step", .argument = buffer_text(&deepest)};
    const struct breakpoint *catchpoint = breakpoints_add(session, &request, error);
    buffer_free(&deepest);
    if (!catchpoint) {
        return false;
    }
    uint32_t id = catchpoint->id;
    const struct run_goal goal = {.flat_out = true,
                                  .reverse = call_boolean(call, "reverse", false)};
    bool is_started = call_run(call, &goal, error);
    if (!is_started) {
        breakpoints_remove(session, id, NULL);
    }
    return is_started;
}

static cJSON *add_frame(cJSON *list, const struct basic *basic, const char *kind,
                        const struct basic_line *line)
{
    cJSON *row = json_append_object(list);
    struct buffer text = {0};
    basic_format_line(basic, line, &text);
    cJSON_AddStringToObject(row, "kind", kind);
    json_add_integer(row, "line", line->number);
    cJSON_AddStringToObject(row, "text", buffer_text(&text));
    buffer_free(&text);
    return row;
}

static void describe_loop(const struct basic *basic, const struct basic_frame *frame, cJSON *row)
{
    struct basic_variables variables;
    struct error ignored;
    basic_read_variables(basic, &variables, &ignored);
    for (size_t i = 0; i < variables.all.count; i++) {
        if (variables.all.items[i].address == frame->variable) {
            struct buffer text = {0};
            buffer_printf(&text, "%s=%.9g TO %.9g STEP %.9g", variables.all.items[i].name,
                          basic_number(basic, frame->variable), frame->limit, frame->step);
            cJSON_AddStringToObject(row, "loop", buffer_text(&text));
            buffer_free(&text);
        }
    }
    free(variables.all.items);
}

static bool list_frames(struct call *call, struct error *error)
{
    struct basic_view *view = basic_view_take(call->session, error);
    if (!view) {
        return false;
    }
    const struct cpu *cpu = &call->session->machine->cpus[0];
    cJSON *list = cJSON_AddArrayToObject(call->result, "frames");
    struct basic_frames frames = {0};
    struct basic_line line;
    if (interpreter_line(cpu, &view->basic, &line)) {
        add_frame(list, &view->basic, "line", &line);
        basic_read_frames(&view->basic, cpu->registers.s, &frames);
    }
    for (size_t i = 0; i < frames.all.count; i++) {
        const struct basic_frame *frame = &frames.all.items[i];
        cJSON *row = add_frame(list, &view->basic, frame->is_loop ? "for" : "gosub", &frame->line);
        if (frame->is_loop) {
            describe_loop(&view->basic, frame, row);
        }
    }
    free(frames.all.items);
    free(view);
    return true;
}

static bool evaluate(struct call *call, struct error *error)
{
    struct basic_view *view = basic_view_take(call->session, error);
    struct basic_value value;
    bool is_sound =
        view && basic_evaluate(&view->basic, call_string(call, "name", ""), &value, error);
    free(view);
    if (!is_sound) {
        return false;
    }
    if (!value.address) {
        return error_set(error, "there is no variable %.40s", call_string(call, "name", ""));
    }
    struct buffer text = {0};
    basic_format_value(&value, &text);
    cJSON_AddStringToObject(call->result, "text", buffer_text(&text));
    json_add_integer(call->result, "address", value.address);
    buffer_free(&text);
    return true;
}

/* clang-format off */
#define COUNT_FIELDS                                                                               \
    {"ignore", FIELD_INTEGER, "hits to let pass first (0)"},                                       \
    {"once", FIELD_BOOLEAN, "remove it at its first stop (false)"}
#define ID_FIELD {"id", FIELD_INTEGER, "as for any breakpoint"}
#define NAME_FIELD                                                                                 \
    {"name", FIELD_STRING, "a variable or an element, such as N$ or Q(I,2)", .required = true}
/* clang-format on */

const struct method basic_debug_methods[] = {
    {.name = "basic.break",
     .summary = "Stop before a line of BASIC runs. The stop has the reason `catchpoint`.",
     .params =
         FIELDS({"line", FIELD_INTEGER, "its number", .required = true, .maximum = LAST_LINE},
                {"path", FIELD_STRING, "a text file; `line` then counts the lines of that file"},
                {"condition", FIELD_STRING, "comparisons of BASIC's variables, such as I>5"},
                COUNT_FIELDS),
     .result = FIELDS(ID_FIELD, {"line", FIELD_INTEGER, "its number"},
                      {"pending", FIELD_BOOLEAN, "whether the program lacks that line so far"}),
     .example = "{\"line\": 10}",
     .example_result = "{\"id\": 1, \"line\": 10, \"pending\": false}",
     .changes = true,
     .handler = break_at_line},
    {.name = "basic.watch",
     .summary = "Stop after a statement that changes a BASIC variable, which need not exist yet.",
     .params = FIELDS(NAME_FIELD, COUNT_FIELDS),
     .result = FIELDS(ID_FIELD),
     .example = "{\"name\": \"A$\"}",
     .example_result = "{\"id\": 1}",
     .changes = true,
     .handler = watch_variable},
    {.name = "basic.catch",
     .summary = "Stop at an error in BASIC, before BASIC forgets its GOSUBs and loops.",
     .params = FIELDS(COUNT_FIELDS),
     .result = FIELDS(ID_FIELD),
     .example_result = "{\"id\": 1}",
     .changes = true,
     .handler = catch_errors},
    {.name = "basic.step",
     .summary = "Run to the start of a line of BASIC, or to the prompt, and answer at the stop.",
     .params = FIELDS({"kind", FIELD_STRING, "how to treat GOSUB (into)", .choices = step_kinds},
                      {"reverse", FIELD_BOOLEAN, "step backwards (false)"}),
     .result = STOP_FIELDS,
     .example = "{\"kind\": \"over\"}",
     .example_result = "{\"reason\": \"catchpoint\", \"pc\": 159, \"cycles\": 894912, "
                       "\"detail\": \"line 10: GOTO 10\"}",
     .handler = step},
    {.name = "basic.backtrace",
     .summary = "List the running line of BASIC, and the GOSUBs and FOR loops that are open.",
     .result = FIELDS(
         {"frames", FIELD_ARRAY, "the innermost first; empty at the prompt", .item = FIELD_OBJECT,
          .fields = FIELDS({"kind", FIELD_STRING, "line, gosub or for"},
                           {"line", FIELD_INTEGER, "its number"},
                           {"text", FIELD_STRING, "as LIST shows it, less the number"},
                           {"loop", FIELD_STRING, "a loop's counter, limit and step"})}),
     .example_result = "{\"frames\": [{\"kind\": \"line\", \"line\": 10, \"text\": \"GOTO 10\"}]}",
     .handler = list_frames},
    {.name = "basic.value",
     .summary = "Show one BASIC variable or array element.",
     .params = FIELDS(NAME_FIELD),
     .result = FIELDS({"text", FIELD_STRING, "a number, or a string in quotes"},
                      {"address", FIELD_INTEGER, "of the value, as VARPTR gives it"}),
     .example = "{\"name\": \"A\"}",
     .example_result = "{\"text\": \"5\", \"address\": 7700}",
     .handler = evaluate},
    {0},
};
