/* BASIC's program, variables and current line. */
#include "core/basic/basic.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "core/debug/basic/interpreter.h"
#include "server/rpc/method.h"

enum { USUAL_VALUES = 100, LAST_LINE = 0xFFFF };

/* Runs `inspect` on a copy of the memory. */
static bool with_basic(struct call *call,
                       bool (*inspect)(struct call *, const struct basic *, struct error *),
                       struct error *error)
{
    struct basic_view *view = basic_view_take(call->session, error);
    bool done = view && inspect(call, &view->basic, error);
    free(view);
    return done;
}

static void describe_line(const struct basic *basic, const struct basic_line *line, cJSON *into)
{
    struct buffer text = {0};
    basic_format_line(basic, line, &text);
    json_add_integer(into, "line", line->number);
    json_add_integer(into, "address", line->address);
    cJSON_AddStringToObject(into, "text", buffer_text(&text));
    buffer_free(&text);
}

static bool inspect_program(struct call *call, const struct basic *basic, struct error *error)
{
    struct basic_line current;
    bool is_running = interpreter_line(&call->session->machine->cpus[0], basic, &current);
    int64_t first = call_integer(call, "first", 0);
    int64_t last = call_integer(call, "last", LAST_LINE);
    struct basic_program program;
    bool is_sound = basic_read_program(basic, &program, error);
    cJSON *lines = cJSON_AddArrayToObject(call->result, "lines");
    for (size_t i = 0; i < program.lines.count; i++) {
        const struct basic_line *line = &program.lines.items[i];
        if (line->number >= first && line->number <= last) {
            cJSON *item = json_append_object(lines);
            describe_line(basic, line, item);
            cJSON_AddBoolToObject(item, "current", is_running && line->number == current.number);
        }
    }
    free(program.lines.items);
    return is_sound;
}

static bool inspect_line(struct call *call, const struct basic *basic, struct error *error)
{
    struct basic_program program;
    bool is_sound = basic_read_program(basic, &program, error);
    struct basic_line line;
    bool is_running = interpreter_line(&call->session->machine->cpus[0], basic, &line);
    cJSON_AddBoolToObject(call->result, "running", is_running);
    if (is_running) {
        describe_line(basic, &line, call->result);
    }
    free(program.lines.items);
    return is_sound;
}

static cJSON *value_at(const struct basic *basic, enum basic_type type, uint16_t address)
{
    struct buffer text = {0};
    cJSON *value = NULL;
    if (type == BASIC_STRING) {
        basic_format_string(basic, address, &text);
        value = cJSON_CreateString(buffer_text(&text));
    } else {
        /* BASIC's nine digits, so that 0.1 reads as 0.1. */
        buffer_printf(&text, "%.9g", basic_number(basic, address));
        value = cJSON_CreateNumber(strtod(buffer_text(&text), NULL));
    }
    buffer_free(&text);
    return value;
}

static void describe_variable(const struct basic *basic, const struct basic_variable *variable,
                              int64_t most, cJSON *into)
{
    static const char *const types[] = {[BASIC_NUMBER] = "number", "string", "function"};
    cJSON_AddStringToObject(into, "name", variable->name);
    cJSON_AddStringToObject(into, "type", types[variable->type]);
    json_add_integer(into, "address", variable->address);
    if (variable->type == BASIC_FUNCTION) {
        return;
    }
    if (variable->dimensions == 0) {
        cJSON_AddItemToObject(into, "value", value_at(basic, variable->type, variable->address));
        return;
    }
    cJSON *bounds = cJSON_AddArrayToObject(into, "bounds");
    for (int i = 0; i < variable->dimensions; i++) {
        cJSON_AddItemToArray(bounds, cJSON_CreateNumber(basic_bound(basic, variable, i)));
    }
    json_add_integer(into, "count", variable->count);
    cJSON *values = cJSON_AddArrayToObject(into, "values");
    for (int i = 0; i < MIN_OF(variable->count, most); i++) {
        uint16_t address = variable->address + i * BASIC_VALUE_SIZE;
        cJSON_AddItemToArray(values, value_at(basic, variable->type, address));
    }
}

static bool inspect_variables(struct call *call, const struct basic *basic, struct error *error)
{
    const char *name = call_string(call, "name", NULL);
    int64_t most = call_integer(call, "count", USUAL_VALUES);
    struct basic_variables variables;
    bool is_sound = basic_read_variables(basic, &variables, error);
    cJSON *list = cJSON_AddArrayToObject(call->result, "variables");
    for (size_t i = 0; i < variables.all.count; i++) {
        if (!name || strcasecmp(name, variables.all.items[i].name) == 0) {
            describe_variable(basic, &variables.all.items[i], most, json_append_object(list));
        }
    }
    free(variables.all.items);
    if (is_sound && name && cJSON_GetArraySize(list) == 0) {
        return error_set(error, "there is no variable %.20s; BASIC keeps two letters of a name",
                         name);
    }
    return is_sound;
}

static bool list_program(struct call *call, struct error *error)
{
    return with_basic(call, inspect_program, error);
}

static bool show_line(struct call *call, struct error *error)
{
    return with_basic(call, inspect_line, error);
}

static bool list_variables(struct call *call, struct error *error)
{
    return with_basic(call, inspect_variables, error);
}

/* clang-format off */
#define LINE_FIELDS                                                                                \
    {"line", FIELD_INTEGER, "its number"}, {"address", FIELD_INTEGER, "where it is in memory"},    \
    {"text", FIELD_STRING, "as LIST shows it, less the number"}
/* clang-format on */

const struct method basic_methods[] = {
    {.name = "basic.list",
     .summary = "List the BASIC program in memory.",
     .params = FIELDS({"first", FIELD_INTEGER, "the lowest line number (0)", .maximum = LAST_LINE},
                      {"last", FIELD_INTEGER, "the highest (all)", .maximum = LAST_LINE}),
     .result = FIELDS(
         {"lines", FIELD_ARRAY, "in order", .item = FIELD_OBJECT,
          .fields = FIELDS(LINE_FIELDS, {"current", FIELD_BOOLEAN, "whether it is running"})}),
     .example = "{\"first\": 10, \"last\": 10}",
     .example_result = "{\"lines\": [{\"line\": 10, \"address\": 7681, \"text\": \"GOTO 10\", "
                       "\"current\": true}]}",
     .handler = list_program},
    {.name = "basic.line",
     .summary = "Show the line that BASIC is running.",
     .result = FIELDS({"running", FIELD_BOOLEAN, "false at the prompt and in a direct command"},
                      LINE_FIELDS),
     .example_result =
         "{\"running\": true, \"line\": 10, \"address\": 7681, \"text\": \"GOTO 10\"}",
     .handler = show_line},
    {.name = "basic.variables",
     .summary = "List BASIC's variables and arrays, with their values.",
     .params = FIELDS({"name", FIELD_STRING, "only those of this name, such as A$"},
                      {"count", FIELD_INTEGER, "the most values to give of each array (100)"}),
     .result = FIELDS(
         {"variables", FIELD_ARRAY, "in the order that BASIC made them, arrays last",
          .item = FIELD_OBJECT,
          .fields = FIELDS({"name", FIELD_STRING, "with $ for a string"},
                           {"type", FIELD_STRING, "number, string or function"},
                           {"address", FIELD_INTEGER, "of the value, as VARPTR gives it"},
                           {"value", FIELD_ANY, "of a simple variable"},
                           {"bounds", FIELD_ARRAY, "of an array, as in DIM", .item = FIELD_INTEGER},
                           {"count", FIELD_INTEGER, "how many values an array has"},
                           {"values", FIELD_ARRAY, "the first index varies fastest"})}),
     .example = "{\"name\": \"A$\"}",
     .example_result = "{\"variables\": [{\"name\": \"A$\", \"type\": \"string\", \"address\": "
                       "7700, \"value\": \"HELLO\"}]}",
     .handler = list_variables},
    {0},
};
