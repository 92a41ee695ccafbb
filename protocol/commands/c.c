/* The variables and expressions of C programs. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/number.h"
#include "protocol/command.h"

/* Removes the last word of `text`, and returns it. */
static struct text_span take_last_word(struct text_span *text)
{
    struct text_span word = {text->start + text->length, 0};
    for (; word.start > text->start && word.start[-1] != ' '; word.start--) {
        word.length++;
    }
    *text = text_trim((struct text_span){text->start, text->length - word.length});
    return word;
}

/* `frame` and `pid` are likely names for variables, so they are options only at the very end. */
static bool take_options(struct command_call *call)
{
    struct text_span text = text_trim(text_span_of(field_text(call->params, "expression")));
    for (struct text_span rest = text;; text = rest) {
        uint32_t number;
        bool is_number = number_parse(take_last_word(&rest), &number);
        struct text_span word = take_last_word(&rest);
        if (!is_number || rest.length == 0 || !(text_is(word, "frame") || text_is(word, "pid"))) {
            break;
        }
        command_set(call->params, text_is(word, "pid") ? "pid" : "frame", json_integer(number));
    }
    char *expression = alloc_substring(text.start, text.length);
    command_set(call->params, "expression", cJSON_CreateString(expression));
    free(expression);
    return true;
}

static bool prepare_assignment(struct command_call *call)
{
    const char *text = field_text(call->params, "expression");
    return strchr(text, '=') || strstr(text, "++") || strstr(text, "--")
               ? take_options(call)
               : command_fail(call, "missing '='; usage: set var %s", call->command->usage);
}

static void render_variables(struct output *output, const cJSON *result, const cJSON *params)
{
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, field_get(result, "variables")) {
        output_style(output, STYLE_NAME);
        output_template(output, "{expression}", row);
        output_style(output, STYLE_DIM);
        output_template(output, ": {type}", row);
        output_style(output, STYLE_PLAIN);
        output_template(output, " = {text}\n", row);
    }
    if (cJSON_GetArraySize(field_get(result, "variables")) > 0) {
        output_template(output, "[There are {omitted} more.\n]", result);
    } else if (field_get(params, "globals")) {
        output_printf(output, "No C globals are known.\n");
    } else {
        output_template(output, "[{function} has no variables here.|This frame is not in C.]\n",
                        result);
    }
}

static const struct command commands[] = {
    {.name = "inspect",
     .usage = "EXPRESSION [frame N] [pid N]",
     .summary = "Evaluate a C expression",
     .help = "Registers are $x, $pc and so on, and $result is what `finish` has just returned.\n"
             "Examples: inspect p->next->name[2]   inspect n frame 2   inspect *v@4\n"
             "          inspect two.c::count   inspect *(struct point *) $x\n",
     .method = "expr.evaluate",
     .defaults = "{\"language\": \"c\"}",
     .arguments = {{"expression", ARGUMENT_REST, true}},
     .prepare = take_options,
     .message = "({type}) {text}"},
    {.name = "set var",
     .aliases = "set variable",
     .usage = "VARIABLE = EXPRESSION [frame N] [pid N]",
     .summary = "Change a C variable, a member or an element",
     .method = "expr.evaluate",
     .defaults = "{\"language\": \"c\"}",
     .arguments = {{"expression", ARGUMENT_REST, true}},
     .prepare = prepare_assignment},
    {.name = "locals",
     .aliases = "info locals",
     .usage = "[[frame] N] [pid N]",
     .summary = "Show the arguments and local variables of a C function",
     .help = "N is a frame's number in `bt`.\n",
     .method = "stack.variables",
     .arguments = {{"frame", ARGUMENT_NUMBER},
                   {"frame", ARGUMENT_NUMBER, .keyword = "frame"},
                   PID_ARGUMENT,
                   CPU_ARGUMENT},
     .render = render_variables},
    {.name = "info globals",
     .usage = "[pid N]",
     .summary = "Show the global and static variables of a C program",
     .method = "stack.variables",
     .defaults = "{\"globals\": true}",
     .arguments = {PID_ARGUMENT, CPU_ARGUMENT},
     .render = render_variables},
    {0},
};

const struct command_group c_commands = {"C", commands};
