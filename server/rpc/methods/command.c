/* The text commands, for a client that has no parser of its own, such as the web page. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "protocol/complete.h"
#include "protocol/text_stream.h"
#include "server/client.h"
#include "server/rpc/method.h"

enum { DEFAULT_WIDTH = 80, LONGEST_LINE = 1 << 16, MOST_WORDS = 1000 };

static void refuse(struct reply reply, const char *message)
{
    struct fault fault;
    fault_format(&fault, FAULT_FAILED, "%s", message);
    reply.done(reply.context, NULL, &fault);
}

/* A command whose method has yet to answer. */
struct running_command {
    struct command_call command;
    struct output output;
    struct reply reply;
};

static cJSON *render(struct running_command *run, const cJSON *result)
{
    struct command_call *call = &run->command;
    const struct command *command = call->command;
    struct text_stream stream;
    run->output.file = text_open(&stream);
    command_render(call, result, &run->output);
    char *text = text_close(&stream);
    cJSON *outcome = json_with_text("text", text);
    free(text);

    if (command->judge && !command->judge(call, result)) {
        json_add_text(outcome, "failure", call->error);
    } else if (command->repeats) {
        if (command->advance) {
            command->advance(call->params, result);
        }
        cJSON_AddItemToObject(outcome, "repeat", cJSON_Duplicate(call->params, true));
    }
    return outcome;
}

static void free_command(struct running_command *run)
{
    command_call_free(&run->command);
    free(run);
}

/* A command that has no method has neither a result nor a fault. */
static void finish_command(void *context, cJSON *result, const struct fault *fault)
{
    struct running_command *run = context;
    if (fault) {
        run->reply.done(run->reply.context, NULL, fault);
    } else if (result && json_is_huge(result)) {
        refuse(run->reply, "the result is too long to show here; ask for less, or use draig");
    } else {
        run->reply.done(run->reply.context, render(run, result), NULL);
    }
    cJSON_Delete(result);
    free_command(run);
}

static bool parse_command(const struct call *call, struct command_call *command)
{
    if (!command_parse(call_string(call, "line", ""), command)) {
        return false;
    }
    if (command->method && strcmp(command->method, "command.run") == 0) {
        return command_fail(command, "a command cannot run another command");
    }
    if (command->command->repeats && call_has(call, "repeat")) {
        cJSON_Delete(command->params);
        command->params = cJSON_Duplicate(call_param(call, "repeat"), true);
    }
    return true;
}

static void relay_command(struct call *call, struct reply reply)
{
    struct running_command *run = alloc_zeroed(1, sizeof *run);
    run->reply = reply;
    run->output.colour = call_boolean(call, "colour", false);
    run->output.width = (int)call_integer(call, "width", DEFAULT_WIDTH);
    if (!parse_command(call, &run->command)) {
        refuse(reply, run->command.error);
        free_command(run);
    } else if (!run->command.method) {
        finish_command(run, NULL, NULL);
    } else {
        client_call(call->client, run->command.method, run->command.params,
                    (struct reply){finish_command, run});
    }
}

static bool check_line(const struct call *call, struct error *error)
{
    return strlen(call_string(call, "line", "")) <= LONGEST_LINE ||
           error_set(error, "the line is longer than %d bytes", LONGEST_LINE);
}

static bool run_command(struct call *call, struct error *error)
{
    return check_line(call, error) && call_relay(call, relay_command);
}

/* A completion that may be waiting for a method's rows. */
struct running_completion {
    struct suggestions suggestions;
    char *start; /* of the word being typed */
    struct reply reply;
};

/* If the method failed, as those of OS-9 do without a kernel, the other words are still given. */
static void finish_completion(void *context, cJSON *rows, const struct fault *fault)
{
    (void)fault;
    struct running_completion *run = context;
    const struct completion *source = run->suggestions.source;
    const cJSON *item;
    cJSON_ArrayForEach (item, (source ? field_get(rows, source->rows) : NULL)) {
        char *word = template_expand(source->word, item);
        cJSON_AddItemToArray(run->suggestions.words, cJSON_CreateString(word));
        free(word);
    }
    cJSON *result = cJSON_CreateObject();
    cJSON *words = cJSON_AddArrayToObject(result, "words");
    int count = 0;
    cJSON_ArrayForEach (item, run->suggestions.words) {
        if (strncasecmp(item->valuestring, run->start, strlen(run->start)) == 0 &&
            count++ < MOST_WORDS) {
            cJSON_AddItemToArray(words, cJSON_Duplicate(item, false));
        }
    }
    run->reply.done(run->reply.context, result, NULL);
    cJSON_Delete(rows);
    cJSON_Delete(run->suggestions.words);
    free(run->start);
    free(run);
}

static void relay_completion(struct call *call, struct reply reply)
{
    const char *line = call_string(call, "line", "");
    const char *space = strrchr(line, ' ');
    const char *start = space ? space + 1 : line;
    char *before = alloc_substring(line, (size_t)(start - line));
    struct running_completion *run = alloc_zeroed(1, sizeof *run);
    *run = (struct running_completion){complete_line(before), alloc_string(start), reply};
    free(before);

    const struct completion *source = run->suggestions.source;
    if (!source) {
        finish_completion(run, NULL, NULL);
        return;
    }
    cJSON *params = source->filter ? json_with_text(source->filter, start) : NULL;
    client_call(call->client, source->method, params, (struct reply){finish_completion, run});
    cJSON_Delete(params);
}

static bool complete_command(struct call *call, struct error *error)
{
    return check_line(call, error) && call_relay(call, relay_completion);
}

const struct method command_methods[] = {
    {.name = "command.run",
     .summary = "Run one of the client's commands, and give what the client would print. The reply "
                "comes when the command's own method answers, and fails if that fails.",
     .params = FIELDS({"line", FIELD_STRING, "the command and its arguments", .required = true},
                      {"width", FIELD_INTEGER, "the columns that are available (80)", .minimum = 20,
                       .maximum = 1000},
                      {"colour", FIELD_BOOLEAN, "mark styles with ANSI sequences (false)"},
                      {"repeat", FIELD_OBJECT,
                       "the `repeat` that this line last gave, to go on from where that ended"}),
     .result = FIELDS({"text", FIELD_STRING, "whole lines, in which guest text is escaped"},
                      {"failure", FIELD_STRING, "why a script would stop here, as after `assert`"},
                      {"repeat", FIELD_OBJECT, "given if an empty line repeats this command"}),
     .example = "{\"line\": \"print 6 * 7\"}",
     .example_result = "{\"text\": \"$2A  42  '*'\\n\"}",
     .handler = run_command},
    {.name = "command.complete",
     .summary = "List the words that could complete the last word of a command. Names of host "
                "files are not given.",
     .params = FIELDS({"line", FIELD_STRING, "the command up to the cursor", .required = true}),
     .result = FIELDS({"words", FIELD_ARRAY, "at most 1000", .item = FIELD_STRING}),
     .example = "{\"line\": \"reverse-f\"}",
     .example_result = "{\"words\": [\"reverse-finish\"]}",
     .handler = complete_command},
    {0},
};
