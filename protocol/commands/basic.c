#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/number.h"
#include "protocol/command.h"

/* As with LIST, one number means one line. */
static bool prepare_list(struct command_call *call)
{
    const cJSON *first = field_get(call->params, "first");
    if (first && !field_get(call->params, "last")) {
        cJSON_AddItemToObject(call->params, "last", cJSON_Duplicate(first, false));
    }
    return true;
}

/* Turns LINE or FILE:LINE into the parameters `line` and `path`. */
static bool prepare_break(struct command_call *call)
{
    const char *place = field_text(call->params, "path");
    const char *colon = strrchr(place, ':');
    uint32_t line;
    if (!number_parse(text_span_of(colon ? colon + 1 : place), &line)) {
        return command_fail(call, "'%.100s' is neither a line number nor FILE:LINE", place);
    }
    char *path = colon ? alloc_substring(place, (size_t)(colon - place)) : NULL;
    command_set(call->params, "line", cJSON_CreateNumber(line));
    command_set(call->params, "path", path ? cJSON_CreateString(path) : NULL);
    free(path);
    return true;
}

static void print_value(struct output *output, const cJSON *value)
{
    if (cJSON_IsString(value)) {
        output_template(output, "\"{.}\"", value);
    } else {
        output_printf(output, "%.9g", cJSON_GetNumberValue(value));
    }
}

static void print_list(struct output *output, const cJSON *values, const char *separator)
{
    const cJSON *value = NULL;
    cJSON_ArrayForEach (value, values) {
        print_value(output, value);
        output_text(output, value->next ? separator : "");
    }
}

static void print_variable(struct output *output, const cJSON *variable)
{
    const cJSON *values = field_get(variable, "values");
    output_style(output, STYLE_NAME);
    output_text(output, field_text(variable, "name"));
    output_style(output, STYLE_PLAIN);
    if (values) {
        output_text(output, "(");
        print_list(output, field_get(variable, "bounds"), ",");
        output_text(output, ") = ");
        print_list(output, values, ", ");
        bool is_cut = cJSON_GetArraySize(values) < field_integer(variable, "count");
        output_template(output, is_cut ? " ... ({count} in all)" : "", variable);
    } else if (field_get(variable, "value")) {
        output_text(output, " = ");
        print_value(output, field_get(variable, "value"));
    }
    output_printf(output, "\n");
}

static void render_variables(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    const cJSON *variables = field_get(result, "variables");
    const cJSON *variable = NULL;
    cJSON_ArrayForEach (variable, variables) {
        print_variable(output, variable);
    }
    if (cJSON_GetArraySize(variables) == 0) {
        output_printf(output, "There are no variables.\n");
    }
}

/* A step that ends at a line shows that line, since the CPU's place in the ROM says nothing. */
static void render_step(struct output *output, const cJSON *result, const cJSON *params)
{
    if (field_get(result, "detail")) {
        output_template(output, "{detail}\n", result);
    } else {
        command_render_stop(output, result, params);
    }
}

/* clang-format off */
#define COUNT_OPTIONS                                                                              \
    {"ignore", ARGUMENT_NUMBER, .keyword = "ignore"}, {"once", ARGUMENT_FLAG, .keyword = "once"}
/* clang-format on */

static const struct command commands[] = {
    {.name = "basic list",
     .usage = "[FIRST [LAST]]",
     .summary = "List the BASIC program",
     .method = "basic.list",
     .arguments = {{"first", ARGUMENT_NUMBER}, {"last", ARGUMENT_NUMBER}},
     .prepare = prepare_list,
     .rows = "lines",
     .empty = "There are no lines.",
     .columns = COLUMNS({"", "[{current?=>}]", STYLE_CURRENT}, {"", "{line}", STYLE_ADDRESS},
                        {"", "{text}"})},
    {.name = "basic line",
     .summary = "Show the line that BASIC is running",
     .method = "basic.line",
     .message = "[{line} {text}|No program is running.]"},
    {.name = "basic variables",
     .aliases = "basic vars",
     .usage = "[NAME] [count N]",
     .summary = "Show BASIC's variables and arrays",
     .method = "basic.variables",
     .defaults = "{\"count\": 20}",
     .arguments = {{"name", ARGUMENT_WORD}, {"count", ARGUMENT_NUMBER, .keyword = "count"}},
     .render = render_variables},
    {.name = "basic print",
     .usage = "NAME",
     .summary = "Show one BASIC variable or array element",
     .method = "basic.value",
     .arguments = {{"name", ARGUMENT_TEXT, true}},
     .message = "{text}"},
    {.name = "basic break",
     .usage = "[FILE:]LINE [if CONDITION] [ignore N] [once]",
     .summary = "Stop before a BASIC line runs",
     .help = "Example: basic break 100 if I>5 AND Q(I,2)<>0\n",
     .method = "basic.break",
     .arguments = {{"path", ARGUMENT_WORD, true},
                   {"condition", ARGUMENT_PHRASE, .keyword = "if"},
                   COUNT_OPTIONS},
     .prepare = prepare_break,
     .message = "Catchpoint {id} at BASIC line {line}[{pending?, which is not in memory yet}]"},
    {.name = "basic watch",
     .usage = "NAME [ignore N] [once]",
     .summary = "Stop when a BASIC variable or array element changes",
     .method = "basic.watch",
     .arguments = {{"name", ARGUMENT_WORD, true}, COUNT_OPTIONS},
     .message = "Catchpoint {id}"},
    {.name = "basic catch",
     .usage = "[ignore N] [once]",
     .summary = "Stop at an error in BASIC",
     .method = "basic.catch",
     .arguments = {COUNT_OPTIONS},
     .message = "Catchpoint {id}"},
    {.name = "basic step",
     .usage = "[back]",
     .summary = "Run to the start of the next BASIC line",
     .method = "basic.step",
     .defaults = "{\"kind\": \"into\"}",
     .arguments = {{"reverse", ARGUMENT_FLAG, .keyword = "back"}},
     .repeats = true,
     .render = render_step},
    {.name = "basic next",
     .usage = "[back]",
     .summary = "Step by a BASIC line, passing over GOSUB",
     .method = "basic.step",
     .defaults = "{\"kind\": \"over\"}",
     .arguments = {{"reverse", ARGUMENT_FLAG, .keyword = "back"}},
     .repeats = true,
     .render = render_step},
    {.name = "basic finish",
     .usage = "[back]",
     .summary = "Run to the first BASIC line outside this subroutine",
     .method = "basic.step",
     .defaults = "{\"kind\": \"out\"}",
     .arguments = {{"reverse", ARGUMENT_FLAG, .keyword = "back"}},
     .repeats = true,
     .render = render_step},
    {.name = "basic backtrace",
     .aliases = "basic bt",
     .summary = "Show BASIC's open GOSUBs and FOR loops",
     .method = "basic.backtrace",
     .rows = "frames",
     .empty = "No program is running.",
     .columns =
         COLUMNS({"", "{kind}"}, {"", "{line}", STYLE_ADDRESS}, {"", "{text}[   ({loop})]"})},
    {.name = "basic profile start",
     .summary = "Start to count the cycles of each BASIC line",
     .method = "basic.profile_start",
     .message = "Counting. `basic profile` shows the counts, and `delete {id}` discards them."},
    {.name = "basic profile",
     .usage = "[COUNT]",
     .summary = "Show the BASIC lines that have taken the most cycles",
     .method = "basic.profile",
     .arguments = {{"count", ARGUMENT_NUMBER}},
     .rows = "lines",
     .empty = "No line has run.",
     .columns = COLUMNS({"Share", "{percent}%"}, {"Cycles", "{cycles}"}, {"Starts", "{starts}"},
                        {"Line", "{line}", STYLE_ADDRESS}, {"Text", "{text}"})},
    {0},
};

const struct command_group basic_commands = {"BASIC", commands};
