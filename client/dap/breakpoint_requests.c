/* The requests that set each kind of breakpoint, and the one that asks where they can go. */
#include <stdlib.h>
#include <string.h>

#include "client/dap/breakpoints.h"
#include "core/base/alloc.h"
#include "core/base/number.h"

enum { MAX_LINES_SEARCHED = 1000 };

static bool replace(struct request *request, const struct breakpoint_group *group)
{
    breakpoints_replace(request, group, field_get(request->arguments, "breakpoints"));
    return true;
}

bool dap_set_breakpoints(struct request *request)
{
    struct editor_source source;
    if (!dap_open_source(request, &source)) {
        return false;
    }
    const cJSON *list = field_get(request->arguments, "breakpoints");
    char *name = source.is_editable
                     ? alloc_format("source %s", source.path)
                     : alloc_format("reference %lld", request_source_reference(request));
    breakpoints_replace(request, &(struct breakpoint_group){name, "breakpoint", .source = &source},
                        list ? list : field_get(request->arguments, "lines"));
    free(name);
    dap_close_source(&source);
    return true;
}

static cJSON *locate_function(struct request *request, const cJSON *wanted)
{
    (void)request;
    cJSON *params = json_with_text("address", field_text(wanted, "name"));
    cJSON_AddTrueToObject(params, "pending");
    return params;
}

bool dap_set_function_breakpoints(struct request *request)
{
    static const struct breakpoint_group group = {"functions", "function breakpoint",
                                                  locate_function};
    return replace(request, &group);
}

static cJSON *locate_instruction(struct request *request, const cJSON *wanted)
{
    struct reference place;
    if (!reference_parse(request, field_text(wanted, "instructionReference"), &place)) {
        return NULL;
    }
    place.address += field_integer(wanted, "offset") % ADDRESS_LIMIT;
    return reference_params(place);
}

bool dap_set_instruction_breakpoints(struct request *request)
{
    static const struct breakpoint_group group = {"instructions", "instruction breakpoint",
                                                  locate_instruction};
    return replace(request, &group);
}

/* A dataId is a memory reference, a slash and a length. */
static cJSON *locate_data(struct request *request, const cJSON *wanted)
{
    const char *id = field_text(wanted, "dataId");
    const char *length = id + strcspn(id, "/");
    char *text = alloc_substring(id, (size_t)(length - id));
    struct reference place;
    cJSON *params = reference_parse(request, text, &place) ? reference_params(place) : NULL;
    free(text);
    if (params) {
        const char *access = field_text(wanted, "accessType");
        struct text_span digits = text_span_of(*length ? length + 1 : "1");
        json_add_integer(params, "length", number_take_decimal(&digits, UINT32_MAX));
        cJSON_AddStringToObject(params, "kind",
                                strcmp(access, "readWrite") == 0 ? "access"
                                : *access                        ? access
                                                                 : "write");
    }
    return params;
}

bool dap_set_data_breakpoints(struct request *request)
{
    static const struct breakpoint_group group = {"data", "data breakpoint", locate_data};
    return replace(request, &group);
}

static cJSON *locate_event(struct request *request, const cJSON *wanted)
{
    (void)request;
    return json_with_text("event", field_text(wanted, cJSON_IsString(wanted) ? "." : "filterId"));
}

bool dap_set_exception_breakpoints(struct request *request)
{
    static const struct breakpoint_group group = {"exceptions", "exception", locate_event};
    static const char *const lists[] = {"filters", "filterOptions"};
    cJSON *all = cJSON_CreateArray();
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        const cJSON *wanted = NULL;
        cJSON_ArrayForEach (wanted, field_get(request->arguments, lists[i])) {
            cJSON_AddItemToArray(all, cJSON_Duplicate(wanted, true));
        }
    }
    breakpoints_replace(request, &group, all);
    cJSON_Delete(all);
    return true;
}

bool dap_breakpoint_locations(struct request *request)
{
    struct editor_source source;
    if (!dap_open_source(request, &source)) {
        return false;
    }
    long long first = dap_line_argument(request, request->arguments, "line");
    long long last = MAX_OF(dap_line_argument(request, request->arguments, "endLine"), first);
    cJSON *locations = cJSON_AddArrayToObject(request->body, "breakpoints");
    for (long long line = first; line <= last && line - first < MAX_LINES_SEARCHED; line++) {
        if (dap_line_has_code(request->adapter, &source, line)) {
            json_add_integer(json_append_object(locations), "line",
                             line - 1 + request->adapter->first_line);
        }
    }
    dap_close_source(&source);
    return true;
}
