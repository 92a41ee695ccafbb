/*
 * The requests and the event that Draig adds to the protocol for its VS Code extension. They are
 * described in docs/ide.md.
 */
#include <stdlib.h>
#include <string.h>

#include "client/dap/edits.h"
#include "client/dap/requests.h"
#include "core/base/alloc.h"
#include "core/base/number.h"

bool dap_describe_connection(struct request *request)
{
    const struct adapter *adapter = request->adapter;
    const char *token_file = field_text(adapter->settings, "tokenFile");
    char *token = connection_find_token(*token_file ? token_file : NULL, &request->fault);
    struct text_span port = text_span_of(strrchr(connection_address(adapter->connection), ':') + 1);
    cJSON_AddStringToObject(request->body, "host", connection_host(adapter->connection));
    json_add_integer(request->body, "port", number_take_decimal(&port, UINT16_MAX));
    json_add_text(request->body, "token", token);
    free(token);
    return true;
}

bool dap_source_edited(struct request *request)
{
    struct editor_source source;
    if (!dap_open_source(request, &source)) {
        return false;
    }
    if (source.is_editable) {
        const cJSON *text = field_get(request->arguments, "text");
        edits_set_unsaved(request->adapter, source.path, text ? text->valuestring : NULL);
        dap_refresh_breakpoints(request->adapter);
    }
    dap_close_source(&source);
    return true;
}

/* The assembler's errors read "PATH:LINE: MESSAGE". An error in a define has the line 0. */
static void add_problem(struct adapter *adapter, struct text_span text, cJSON *problems)
{
    for (size_t length = 1; *text.start == '/' && length < text.length; length++) {
        struct text_span rest = text_skip(text, length);
        struct number_digits line = text_take_prefix(&rest, ":")
                                        ? number_take_digits(&rest, 10, INT32_MAX)
                                        : (struct number_digits){0};
        if (line.count > 0 && text_take_prefix(&rest, ": ")) {
            char *path = alloc_substring(text.start, length);
            char *message = alloc_substring(rest.start, rest.length);
            cJSON *problem = json_append_object(problems);
            cJSON_AddItemToObject(problem, "source", dap_describe_source(adapter, path));
            json_add_integer(problem, "line",
                             (long long)MAX_OF(line.value, 1) - 1 + adapter->first_line);
            cJSON_AddStringToObject(problem, "message", message);
            free(message);
            free(path);
            return;
        }
    }
}

bool dap_report_problems(struct adapter *adapter, const char *errors)
{
    cJSON *body = alloc_checked(cJSON_CreateObject());
    cJSON *problems = cJSON_AddArrayToObject(body, "problems");
    struct text_lines lines = text_lines_of(errors);
    for (struct text_span line; text_next_line(&lines, &line);) {
        add_problem(adapter, line, problems);
    }
    bool had_problems = adapter->has_problems;
    adapter->has_problems = problems->child != NULL;
    if (adapter->has_problems || had_problems) {
        adapter_post_event(adapter, "draig.problems", body);
        adapter_flush_events(adapter); /* an editor stops listening when a launch fails */
    } else {
        cJSON_Delete(body);
    }
    return adapter->has_problems;
}
