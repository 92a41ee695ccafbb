#include "client/dap/c_values.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/number.h"

/* The most that expr.evaluate lists at once. */
enum { PARTS_AT_ONCE = 1000 };

static struct reference place_in(const cJSON *frame, const cJSON *row, const char *field)
{
    struct reference place;
    reference_make(field_text(row, "space"), field_integer(row, field), &place);
    place.space = place.space ? place.space : dap_frame_place(frame).space;
    return place;
}

void c_values_describe(struct adapter *adapter, const cJSON *frame, const cJSON *row,
                       const char *name, cJSON *into)
{
    json_add_copy(into, name, row, "text");
    json_add_copy(into, "type", row, "type");
    long reference = 0;
    if (field_get(row, "expression") && (field_get(row, "members") || field_get(row, "elements"))) {
        reference = variables_add_container(adapter, frame, SCOPE_C_PARTS, row);
        json_add_copy(into, "namedVariables", row, "members");
        json_add_copy(into, "indexedVariables", row, "elements");
    }
    json_add_integer(into, "variablesReference", reference);
    const char *field = field_is_true(row, "pointer") ? "value" : "address";
    if (field_get(row, field)) {
        reference_add(into, "memoryReference", place_in(frame, row, field));
    }
}

static cJSON *c_params(const cJSON *frame, const char *expression)
{
    cJSON *params = json_with_text("expression", expression);
    cJSON_AddStringToObject(params, "language", "c");
    dap_add_frame_params(frame, params);
    return params;
}

/* Moves the items of a result's array to `rows`, and deletes the result. */
static bool take_rows(cJSON *result, const char *name, cJSON *rows)
{
    cJSON *list = cJSON_GetObjectItem(result, name);
    while (list && list->child) {
        cJSON_AddItemToArray(rows, cJSON_DetachItemViaPointer(list, list->child));
    }
    bool ok = result != NULL;
    cJSON_Delete(result);
    return ok;
}

static bool read_parts(struct request *request, const cJSON *container, long long first,
                       long long count, cJSON *rows)
{
    const cJSON *whole = field_get(container, "row");
    long long total = field_integer(whole, "members") + field_integer(whole, "elements");
    long long end = count > 0 && count < total - first ? first + count : total;
    bool ok = true;
    for (; ok && first < end; first += PARTS_AT_ONCE) {
        cJSON *params = c_params(container, field_text(whole, "expression"));
        json_add_integer(params, "first", first);
        json_add_integer(params, "parts", MIN_OF(end - first, PARTS_AT_ONCE));
        ok = take_rows(request_call(request, "expr.evaluate", params), "parts", rows);
    }
    return ok;
}

/* Each variable goes by its expression, so that two files' statics have different names. */
static bool read_variables(struct request *request, const cJSON *container, cJSON *rows)
{
    bool is_globals = field_integer(container, "scope") == SCOPE_C_GLOBALS;
    cJSON *params = cJSON_CreateObject();
    cJSON_AddBoolToObject(params, "globals", is_globals);
    dap_add_frame_params(container, params);
    cJSON *result = request_call(request, "stack.variables", params);
    cJSON *returned = is_globals ? NULL : cJSON_DetachItemFromObject(result, "returned");
    bool ok = take_rows(result, "variables", rows);
    for (cJSON *row = rows->child; row; row = row->next) {
        command_set(row, "name", cJSON_CreateString(field_text(row, "expression")));
    }
    if (returned) {
        char *name = template_expand("{name} returned", returned);
        command_set(returned, "name", cJSON_CreateString(name));
        cJSON_InsertItemInArray(rows, 0, returned);
        free(name);
    }
    return ok;
}

static bool read_rows(struct request *request, const cJSON *container, long long first,
                      long long count, cJSON *rows)
{
    return field_integer(container, "scope") == SCOPE_C_PARTS
               ? read_parts(request, container, first, count, rows)
               : read_variables(request, container, rows);
}

bool c_values_list(struct request *request, const cJSON *container, cJSON *list)
{
    cJSON *rows = alloc_checked(cJSON_CreateArray());
    bool ok = read_rows(request, container, field_integer(request->arguments, "start"),
                        field_integer(request->arguments, "count"), rows);
    for (const cJSON *row = rows->child; row; row = row->next) {
        cJSON *variable = json_append_object(list);
        json_add_copy(variable, "name", row, "name");
        json_add_copy(variable, "evaluateName", row, "expression");
        c_values_describe(request->adapter, container, row, "value", variable);
    }
    cJSON_Delete(rows);
    return ok;
}

cJSON *c_values_find(struct request *request, const cJSON *container, const char *name)
{
    struct text_span digits = text_span_of(name);
    bool is_element = text_take_prefix(&digits, "[");
    cJSON *rows = alloc_checked(cJSON_CreateArray());
    bool ok =
        read_rows(request, container, number_take_decimal(&digits, UINT16_MAX), is_element, rows);
    cJSON *row = rows->child;
    while (row && strcmp(field_text(row, "name"), name) != 0) {
        row = row->next;
    }
    if (row) {
        cJSON_DetachItemViaPointer(rows, row);
    } else if (ok) {
        (void)request_fail(request, "there is no variable '%.100s' here", name);
    }
    cJSON_Delete(rows);
    return row;
}

/* The editor offers the old text to edit, so what follows the number in `65 'A'` is dropped. */
static int length_of_value(const char *text)
{
    size_t number = strspn(text, "-0123456789abcdefx");
    const char *rest = text + number;
    bool has_note = number > 0 && rest[0] == ' ' && rest[1] && strchr("'\"<", rest[1]) &&
                    strchr("'\">", rest[strlen(rest) - 1]);
    return (int)(has_note ? number : strlen(text));
}

bool c_values_assign(struct request *request, const cJSON *frame, const char *target)
{
    const char *value = field_text(request->arguments, "value");
    char *assignment = alloc_format("(%s) = (%.*s)", target, length_of_value(value), value);
    cJSON *result = request_do(request, "expr.evaluate", c_params(frame, assignment))
                        ? request_call(request, "expr.evaluate", c_params(frame, target))
                        : NULL;
    bool ok = result != NULL;
    if (ok) {
        c_values_describe(request->adapter, frame, result, "value", request->body);
    }
    cJSON_Delete(result);
    free(assignment);
    return ok;
}

bool c_values_set(struct request *request, const cJSON *container, const char *name)
{
    cJSON *row = c_values_find(request, container, name);
    bool ok = row && c_values_assign(request, container, field_text(row, "expression"));
    cJSON_Delete(row);
    return ok;
}

bool c_values_locate(struct request *request, const cJSON *frame, const cJSON *row,
                     struct reference *place, long long *size)
{
    *place = place_in(frame, row, "address");
    *size = field_integer(row, "size");
    return field_get(row, "address") || request_fail(request, "only memory can be watched");
}
