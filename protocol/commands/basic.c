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
    {0},
};

const struct command_group basic_commands = {"BASIC", commands};
