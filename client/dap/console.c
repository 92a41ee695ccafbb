/* Hovers, watches and the debug console, which also takes the client's commands. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/dap/requests.h"
#include "core/base/alloc.h"
#include "core/base/utf8.h"
#include "protocol/complete.h"
#include "protocol/text_stream.h"
#include "protocol/words.h"

static void free_call(struct console_call *pending)
{
    command_call_free(&pending->call);
    free(pending->assembly_errors);
    free(pending);
}

static void respond(struct adapter *adapter, struct console_call *pending, const cJSON *result)
{
    struct command_call *call = &pending->call;
    struct text_stream stream;
    command_render(call, result, &(struct output){text_open(&stream), .width = CONSOLE_WIDTH});
    char *text = text_close(&stream);
    if (stream.size > 0 && text[stream.size - 1] == '\n') {
        text[stream.size - 1] = '\0';
    }
    bool ok = !result || !call->command->judge || call->command->judge(call, result);
    cJSON *body = json_with_text("result", text);
    json_add_integer(body, "variablesReference", 0);
    adapter_respond(adapter, pending->request_seq, "evaluate", body, ok ? NULL : call->error);
    free(text);
}

/* A command may wait for a stop, and `pause` must get through meanwhile. */
static bool run_command(struct request *request, const char *line)
{
    struct adapter *adapter = request->adapter;
    struct console_call *pending = alloc_zeroed(1, sizeof *pending);
    pending->request_seq = request->seq;
    if (!command_parse(line, &pending->call)) {
        (void)request_fail(request, "%s", pending->call.error);
        free_call(pending);
        return false;
    }
    cJSON *result = NULL;
    request->is_deferred = dap_put_command_in_frame(request, &pending->call, &result);
    if (request->is_deferred && (result || !pending->call.method)) {
        respond(adapter, pending, result);
    }
    if (!request->is_deferred || result || !pending->call.method) {
        cJSON_Delete(result);
        free_call(pending);
        return request->is_deferred;
    }
    pending->id = connection_send(adapter->connection, pending->call.method,
                                  cJSON_Duplicate(pending->call.params, true));
    pending->next = adapter->console_calls;
    adapter->console_calls = pending;
    return true;
}

void dap_console_note_errors(struct adapter *adapter, const cJSON *params)
{
    for (struct console_call *pending = adapter->console_calls; pending; pending = pending->next) {
        free(pending->assembly_errors);
        pending->assembly_errors = alloc_string(field_text(params, "errors"));
    }
}

/* The errors that were noted may be those of another client's source. */
static const char *explain_failure(const struct console_call *pending, const struct fault *fault)
{
    const char *errors = pending->assembly_errors;
    return errors && strstr(errors, fault->message) ? errors : fault->message;
}

bool dap_console_take_reply(struct adapter *adapter, cJSON *message)
{
    struct console_call **link = &adapter->console_calls;
    while (*link && !connection_is_reply(message, (*link)->id)) {
        link = &(*link)->next;
    }
    struct console_call *pending = *link;
    if (!pending) {
        return false;
    }
    *link = pending->next;
    struct fault fault;
    cJSON *result = connection_unwrap(message, &fault);
    const char *failure = result ? "" : explain_failure(pending, &fault);
    if (word_is_among(word_first(pending->call.method), "program.load os9.launch project.reload")) {
        dap_report_problems(adapter, failure);
    }
    if (result) {
        respond(adapter, pending, result);
    } else {
        adapter_respond(adapter, pending->request_seq, "evaluate", NULL, failure);
    }
    cJSON_Delete(result);
    free_call(pending);
    return true;
}

void dap_console_abandon(struct adapter *adapter)
{
    for (struct console_call *pending; (pending = adapter->console_calls); free_call(pending)) {
        adapter->console_calls = pending->next;
        adapter_respond(adapter, pending->request_seq, "evaluate", NULL, "the session has ended");
    }
}

/* In a frame where D is not known, `d` must not fall back on the command `delete`. */
static bool is_expression(struct adapter *adapter, const char *line)
{
    cJSON *result = adapter_ask(adapter, "expr.evaluate", json_with_text("expression", line));
    bool is_valid = result != NULL;
    cJSON_Delete(result);
    return is_valid;
}

static bool output_ends_mid_line(struct adapter *adapter)
{
    cJSON *console = adapter_ask(adapter, "console.read", NULL);
    const char *text = field_text(console, "text");
    bool is_mid_line = *text && text[strlen(text) - 1] != '\n';
    cJSON_Delete(console);
    return is_mid_line;
}

/*
 * If one process is being debugged, only its reads count. Otherwise a prompt on an idle system
 * counts too, because programs such as Shell+ sleep until a key's signal wakes them.
 */
static bool guest_awaits_input(struct adapter *adapter)
{
    cJSON *list = adapter_ask(adapter, "os9.processes", NULL);
    bool is_reading = false;
    bool is_idle = list && !adapter->pid;
    const cJSON *process = NULL;
    cJSON_ArrayForEach (process, field_get(list, "processes")) {
        is_reading |= (!adapter->pid || field_integer(process, "pid") == adapter->pid) &&
                      word_is_among(word_first(field_text(process, "call")), "I$Read I$ReadLn");
        is_idle &= !word_is_among(word_first(field_text(process, "state")), "running active");
    }
    cJSON_Delete(list);
    return is_reading || (is_idle && output_ends_mid_line(adapter));
}

static bool answer_guest(struct request *request, const char *line)
{
    char *text = alloc_format("%s\n", line);
    bool ok = request_do(request, "input.type", json_with_text("text", text));
    free(text);
    cJSON_AddStringToObject(request->body, "result", "(typed at the guest)");
    json_add_integer(request->body, "variablesReference", 0);
    return ok;
}

/*
 * A command's whole name wins over a label, and a register or a label over an abbreviation. While
 * the guest waits for input, any other line is its answer, even one like 84/01/02 or y.
 */
static bool run_console_line(struct request *request, const char *line)
{
    struct adapter *adapter = request->adapter;
    const char *rest = NULL;
    const struct command *command = command_find(line, &rest);
    struct word first = word_first(line);
    if (command && first.length > 1 && strcspn(command->name, " ") == first.length &&
        strncmp(command->name, first.start, first.length) == 0) {
        return run_command(request, line);
    }
    bool is_short_command = command && first.length == 1 && word_after(first).length > 0;
    if (adapter->is_running && !is_short_command && guest_awaits_input(adapter)) {
        return answer_guest(request, line);
    }
    if (dap_evaluate_expression(request, line)) {
        return true;
    }
    if (is_expression(adapter, line)) {
        return false;
    }
    if (command) {
        return run_command(request, line);
    }
    const struct fault cause = request->fault;
    return request_fail(request, "%.300s; to type a line at the guest, use `enter TEXT`",
                        cause.message);
}

bool dap_evaluate(struct request *request)
{
    const char *line = field_text(request->arguments, "expression");
    return strcmp(field_text(request->arguments, "context"), "repl") == 0
               ? run_console_line(request, line)
               : dap_evaluate_expression(request, line);
}

/* The bytes of UTF-8 text that hold so many UTF-16 units, which is what columns count. */
static size_t bytes_for_units(const char *text, long long units)
{
    size_t size = 0;
    while (text[size] && text[size] != '\n' && units > 0) {
        units -= (unsigned char)text[size] >= 0xF0 ? 2 : 1;
        while (utf8_is_continuation((uint8_t)text[++size])) {
        }
    }
    return size;
}

static const char *line_of(const char *text, long long index)
{
    for (; index > 0 && strchr(text, '\n'); index--) {
        text = strchr(text, '\n') + 1;
    }
    return text;
}

/* A word replaces what has been typed of it, which ends at the argument `column`. */
static void offer(const struct request *request, cJSON *targets, const char *word,
                  const char *typed)
{
    if (strncasecmp(word, typed, strlen(typed)) == 0) {
        long long length = (long long)utf8_count(typed);
        cJSON *target = json_append_object(targets);
        cJSON_AddStringToObject(target, "label", word);
        json_add_integer(target, "start", field_integer(request->arguments, "column") - length);
        json_add_integer(target, "length", length);
    }
}

bool dap_completions(struct request *request)
{
    const cJSON *arguments = request->arguments;
    const char *text = line_of(field_text(arguments, "text"),
                               field_integer(arguments, "line") - request->adapter->first_line);
    size_t end =
        bytes_for_units(text, field_integer(arguments, "column") - request->adapter->first_column);
    size_t start = end;
    while (start > 0 && text[start - 1] != ' ') {
        start--;
    }
    char *before = alloc_substring(text, start);
    char *typed = alloc_substring(text + start, end - start);
    struct suggestions suggestions = complete_line(before);
    cJSON *targets = cJSON_AddArrayToObject(request->body, "targets");
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, suggestions.words) {
        offer(request, targets, row->valuestring, typed);
    }
    const struct completion *source = suggestions.source;
    cJSON *more = source
                      ? adapter_ask(request->adapter, source->method,
                                    source->filter ? json_with_text(source->filter, typed) : NULL)
                      : NULL;
    const cJSON *rows = source ? field_get(more, source->rows) : NULL;
    cJSON_ArrayForEach (row, rows) {
        char *word = template_expand(source->word, row);
        offer(request, targets, word, typed);
        free(word);
    }
    cJSON_Delete(more);
    cJSON_Delete(suggestions.words);
    free(before);
    free(typed);
    return true;
}
