#include "client/dap/basic.h"

#include <stdlib.h>
#include <string.h>

#include "client/dap/variables.h"
#include "core/base/alloc.h"
#include "core/base/buffer.h"

enum { MOST_ELEMENTS = 0x10000 / 5 };

/* Returns the id of a new catchpoint, or 0. */
static long add_stop(struct adapter *adapter, const char *method, cJSON *params)
{
    cJSON *result = adapter_ask(adapter, method, params);
    long id = (long)field_integer(result, "id");
    adapter->own_changes += result != NULL;
    cJSON_Delete(result);
    return id;
}

void dap_basic_launch(struct adapter *adapter, const char *program)
{
    char *path = realpath(program, NULL);
    cJSON *source =
        path ? adapter_ask(adapter, "basic.source", json_with_text("path", path)) : NULL;
    const cJSON *first = json_item_at(field_get(source, "lines"), 0, 0);
    if (!first) {
        cJSON_Delete(source);
        free(path);
        return;
    }
    adapter->basic = source;
    cJSON_AddStringToObject(source, "path", path);
    free(path);
    if (!adapter->ignores_breakpoints) {
        add_stop(adapter, "basic.catch", NULL);
    }
    if (adapter->stops_on_entry) {
        cJSON *params = json_with_integer("line", field_integer(first, "line"));
        cJSON_AddTrueToObject(params, "once");
        adapter->entry_breakpoint = add_stop(adapter, "basic.break", params);
    }
}

bool dap_basic_is_source(const struct adapter *adapter, const char *path)
{
    return adapter->basic && path && strcmp(path, field_text(adapter->basic, "path")) == 0;
}

/* Finds the line whose member `from` has this value, and returns its member `to`, or -1. */
static long long map_line(const struct adapter *adapter, const char *from, long long value,
                          const char *to)
{
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, field_get(adapter->basic, "lines")) {
        if (field_integer(row, from) == value) {
            return field_integer(row, to);
        }
    }
    return -1;
}

long long dap_basic_line_at(const struct adapter *adapter, long long file_line)
{
    return map_line(adapter, "file_line", file_line, "line");
}

bool dap_basic_is_running(struct adapter *adapter)
{
    cJSON *line = adapter->basic ? adapter_ask(adapter, "basic.line", NULL) : NULL;
    bool is_running = field_is_true(line, "running");
    cJSON_Delete(line);
    return is_running;
}

/* A step's catchpoint has removed itself by the time that its stop is heard. */
bool dap_basic_ends_step(struct adapter *adapter, const cJSON *stop)
{
    if (!adapter->basic || strcmp(field_text(stop, "reason"), "catchpoint") != 0) {
        return false;
    }
    cJSON *params = json_with_integer("id", field_integer(stop, "breakpoint"));
    cJSON *list = adapter_ask(adapter, "break.list", params);
    bool has_gone = !json_item_at(field_get(list, "breakpoints"), 0, 0);
    cJSON_Delete(list);
    return has_gone;
}

bool dap_basic_owns(struct request *request, const char *name)
{
    const cJSON *handle = NULL;
    return request->adapter->basic && request_optional_handle(request, name, &handle) &&
           field_is_true(handle, "basic");
}

/* `array` is the name of the array whose elements the handle stands for, or NULL. */
static long add_handle(struct adapter *adapter, const char *array)
{
    cJSON *handle = json_with_integer("thread", THREAD_CPU);
    cJSON_AddTrueToObject(handle, "basic");
    json_add_text(handle, "array", array);
    return adapter_add_handle(adapter, handle);
}

static void add_frame(struct adapter *adapter, const cJSON *frame, cJSON *into)
{
    json_add_integer(into, "id", add_handle(adapter, NULL));
    json_add_template(into, "name", "{line} [FOR {loop}|{text}]", frame);
    long long file_line = map_line(adapter, "line", field_integer(frame, "line"), "file_line");
    if (file_line > 0) {
        cJSON *place = json_with_text("file", field_text(adapter->basic, "path"));
        json_add_integer(place, "line", file_line);
        dap_add_place(adapter, into, "source", place);
        cJSON_Delete(place);
    } else {
        json_add_integer(into, "line", 0);
    }
    json_add_integer(into, "column", file_line > 0 ? adapter->first_column : 0);
}

bool dap_basic_stack_trace(struct request *request)
{
    cJSON *backtrace = request_call(request, "basic.backtrace", NULL);
    if (!backtrace) {
        return false;
    }
    cJSON *frames = cJSON_AddArrayToObject(request->body, "stackFrames");
    int count = 0;
    const cJSON *frame = NULL;
    cJSON_ArrayForEach (frame, field_get(backtrace, "frames")) {
        if (dap_is_in_page(request, "startFrame", "levels", count++)) {
            add_frame(request->adapter, frame, json_append_object(frames));
        }
    }
    json_add_integer(request->body, "totalFrames", count);
    cJSON_Delete(backtrace);
    return true;
}

bool dap_basic_scopes(struct request *request)
{
    cJSON *scope = json_append_object(cJSON_AddArrayToObject(request->body, "scopes"));
    cJSON_AddStringToObject(scope, "name", "Variables");
    json_add_integer(scope, "variablesReference", add_handle(request->adapter, NULL));
    cJSON_AddFalseToObject(scope, "expensive");
    return true;
}

static char *format_value(const cJSON *value)
{
    return cJSON_IsString(value) ? alloc_format("\"%s\"", value->valuestring)
                                 : alloc_format("%.9g", cJSON_GetNumberValue(value));
}

/* Appends an element's name, such as Q(1,2). The first index varies fastest. */
static void name_element(const cJSON *array, long long element, struct buffer *name)
{
    buffer_printf(name, "%s(", field_text(array, "name"));
    const cJSON *bound = NULL;
    cJSON_ArrayForEach (bound, field_get(array, "bounds")) {
        long long size = bound->valueint + 1LL;
        buffer_printf(name, "%lld%s", element % size, bound->next ? "," : ")");
        element /= size;
    }
}

static void add_elements(const cJSON *array, cJSON *list)
{
    long long element = 0;
    const cJSON *value = NULL;
    cJSON_ArrayForEach (value, field_get(array, "values")) {
        struct buffer name = {0};
        name_element(array, element++, &name);
        variables_add(list, buffer_text(&name), format_value(value));
        buffer_free(&name);
    }
}

static void add_variable(struct adapter *adapter, const cJSON *variable, cJSON *list)
{
    const char *name = field_text(variable, "name");
    if (field_get(variable, "value")) {
        variables_add(list, name, format_value(field_get(variable, "value")));
    } else if (field_get(variable, "bounds")) {
        char *title = alloc_format("%s()", name);
        cJSON *row = variables_add(list, title, template_expand("{count} elements", variable));
        command_set(row, "variablesReference", json_integer(add_handle(adapter, name)));
        free(title);
    }
}

bool dap_basic_variables(struct request *request)
{
    const char *array = field_text(request_handle(request, "variablesReference"), "array");
    cJSON *params = json_with_integer("count", *array ? MOST_ELEMENTS : 0);
    json_add_text(params, "name", *array ? array : NULL);
    cJSON *result = request_call(request, "basic.variables", params);
    if (!result) {
        return false;
    }
    cJSON *list = cJSON_AddArrayToObject(request->body, "variables");
    const cJSON *variable = NULL;
    cJSON_ArrayForEach (variable, field_get(result, "variables")) {
        if (*array) {
            add_elements(variable, list);
        } else {
            add_variable(request->adapter, variable, list);
        }
    }
    cJSON_Delete(result);
    return true;
}

bool dap_basic_evaluate(struct request *request, const char *expression)
{
    cJSON *value = request_call(request, "basic.value", json_with_text("name", expression));
    if (!value) {
        return false;
    }
    json_add_copy(request->body, "result", value, "text");
    json_add_integer(request->body, "variablesReference", 0);
    cJSON_Delete(value);
    return true;
}
