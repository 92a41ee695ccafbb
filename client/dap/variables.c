/*
 * Scopes and labelled data. A container's handle is a copy of its frame's handle, with `scope`
 * added. An array's handle also has `row`, which is its row of symbols.variables.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "client/dap/basic.h"
#include "client/dap/c_values.h"
#include "core/base/alloc.h"
#include "core/base/number.h"
#include "protocol/data_text.h"

long variables_add_container(struct adapter *adapter, const cJSON *frame, enum scope scope,
                             const cJSON *row)
{
    cJSON *handle = frame ? cJSON_Duplicate(frame, true) : cJSON_CreateObject();
    command_set(alloc_checked(handle), "scope", cJSON_CreateNumber(scope));
    command_set(handle, "row", cJSON_Duplicate(row, true));
    return adapter_add_handle(adapter, handle);
}

static void add_scope(struct adapter *adapter, const cJSON *frame, enum scope scope, cJSON *list)
{
    static const char *const scopes[][2] = {
        [SCOPE_VARIABLES] = {"Variables", "locals"}, [SCOPE_REGISTERS] = {"Registers", "registers"},
        [SCOPE_FLAGS] = {"Flags", "registers"},      [SCOPE_C_LOCALS] = {"Locals", "locals"},
        [SCOPE_C_GLOBALS] = {"Globals", NULL},
    };
    cJSON *row = json_append_object(list);
    cJSON_AddStringToObject(row, "name", scopes[scope][0]);
    json_add_text(row, "presentationHint", scopes[scope][1]);
    json_add_integer(row, "variablesReference",
                     variables_add_container(adapter, frame, scope, NULL));
    cJSON_AddFalseToObject(row, "expensive");
}

/* An editor opens the first scope, and code with no source has little but registers to show. */
bool dap_scopes(struct request *request)
{
    if (dap_basic_owns(request, "frameId")) {
        return dap_basic_scopes(request);
    }
    struct adapter *adapter = request->adapter;
    const cJSON *frame = request_handle(request, "frameId");
    if (!frame) {
        return false;
    }
    cJSON *list = cJSON_AddArrayToObject(request->body, "scopes");
    if (c_values_are_in(frame)) {
        add_scope(adapter, frame, SCOPE_C_LOCALS, list);
        add_scope(adapter, frame, SCOPE_C_GLOBALS, list);
    } else if (dap_has_source(frame)) {
        add_scope(adapter, frame, SCOPE_VARIABLES, list);
    }
    add_scope(adapter, frame, SCOPE_REGISTERS, list);
    if (field_get(frame, "registers.cc")) {
        add_scope(adapter, frame, SCOPE_FLAGS, list);
    }
    if (!c_values_are_in(frame) && !dap_has_source(frame)) {
        add_scope(adapter, frame, SCOPE_VARIABLES, list);
    }
    machine_scopes_add(adapter, list);
    return true;
}

struct reference variables_place_in(const cJSON *frame, long long address)
{
    return (struct reference){dap_frame_place(frame).space, (long)address};
}

cJSON *variables_add(cJSON *list, const char *name, char *value)
{
    cJSON *variable = json_append_object(list);
    cJSON_AddStringToObject(variable, "name", name);
    cJSON_AddStringToObject(variable, "value", value);
    json_add_integer(variable, "variablesReference", 0);
    free(value);
    return variable;
}

cJSON *variables_read_data(struct adapter *adapter, const cJSON *frame)
{
    return adapter_ask(adapter, "symbols.variables",
                       frame ? reference_params(dap_frame_place(frame)) : NULL);
}

static long long width_of(const cJSON *row)
{
    return field_integer(row, "width") > 0 ? field_integer(row, "width") : 1;
}

static long long element_count(const cJSON *row)
{
    return field_integer(row, "size") / width_of(row);
}

/* A row that an expression found may lie outside its frame's space. */
static struct reference place_of(const cJSON *frame, const cJSON *row)
{
    struct reference place = variables_place_in(frame, field_integer(row, "address"));
    if (field_get(row, "reference_space")) {
        place.space = (unsigned)field_integer(row, "reference_space");
    }
    return place;
}

void variables_describe_data(struct adapter *adapter, const cJSON *frame, const cJSON *row,
                             cJSON *into)
{
    reference_add(into, "memoryReference", place_of(frame, row));
    bool is_array = element_count(row) > 1;
    command_set(
        into, "variablesReference",
        cJSON_CreateNumber(
            is_array ? (double)variables_add_container(adapter, frame, SCOPE_ARRAY, row) : 0));
    if (is_array) {
        json_add_integer(into, "indexedVariables", element_count(row));
    }
}

static bool list_data(struct request *request, const cJSON *frame, cJSON *list)
{
    cJSON *data = variables_read_data(request->adapter, frame);
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, field_get(data, "variables")) {
        cJSON *variable =
            variables_add(list, field_text(row, "name"), data_text(row, ELEMENTS_SHOWN));
        json_add_copy(variable, "evaluateName", row, "name");
        variables_describe_data(request->adapter, frame, row, variable);
    }
    cJSON_Delete(data);
    return true;
}

/* Formats the number that lies `offset` bytes into a result of dap_read_partly(). */
static char *element_text(const cJSON *memory, long long offset, size_t width)
{
    const cJSON *rest = json_item_at(field_get(memory, "rest"), 0, 0);
    const cJSON *stretch = memory;
    for (; rest &&
           offset >= (uint16_t)(field_integer(rest, "address") - field_integer(memory, "address"));
         rest = rest->next) {
        stretch = rest;
    }
    size_t start =
        (uint16_t)(field_integer(memory, "address") + offset - field_integer(stretch, "address"));
    const char *hex = field_text(stretch, "data");
    return strnlen(hex, 2 * (start + width)) < 2 * (start + width)
               ? alloc_string("(not mapped)")
               : data_number_text(data_element(hex + 2 * start, 0, width), width);
}

static bool list_elements(struct request *request, const cJSON *frame, cJSON *list)
{
    const cJSON *array = field_get(frame, "row");
    long long width = width_of(array);
    long long first = field_integer(request->arguments, "start");
    long long count = field_integer(request->arguments, "count");
    if (first < 0 || first >= element_count(array)) {
        return true;
    }
    count =
        count > 0 && count < element_count(array) - first ? count : element_count(array) - first;
    struct reference place = place_of(frame, array);
    place.address += (long)(first * width);
    cJSON *memory = dap_read_partly(request->adapter, place, (long)(count * width));
    for (long long i = 0; i < count; i++, place.address += (long)width) {
        char *name = alloc_format("[%lld]", first + i);
        cJSON *element = variables_add(list, name, element_text(memory, i * width, (size_t)width));
        reference_add(element, "memoryReference", place);
        free(name);
    }
    cJSON_Delete(memory);
    return true;
}

bool dap_variables(struct request *request)
{
    if (dap_basic_owns(request, "variablesReference")) {
        return dap_basic_variables(request);
    }
    static bool (*const listers[])(struct request *, const cJSON *, cJSON *) = {
        [SCOPE_VARIABLES] = list_data,         [SCOPE_REGISTERS] = registers_list,
        [SCOPE_FLAGS] = registers_list_flags,  [SCOPE_ARRAY] = list_elements,
        [SCOPE_MACHINE] = machine_scopes_list, [SCOPE_C_LOCALS] = c_values_list,
        [SCOPE_C_GLOBALS] = c_values_list,     [SCOPE_C_PARTS] = c_values_list,
    };
    const cJSON *container = request_handle(request, "variablesReference");
    cJSON *list = cJSON_AddArrayToObject(request->body, "variables");
    long long scope = field_integer(container, "scope");
    const char *unwanted =
        scope == SCOPE_ARRAY || field_get(container, "row.elements") ? "named" : "indexed";
    return container && (strcmp(field_text(request->arguments, "filter"), unwanted) == 0 ||
                         listers[scope](request, container, list));
}

/* Returns a row like those of symbols.variables, for a label or an array's element; or NULL. */
static cJSON *find_data(struct adapter *adapter, const cJSON *container, const char *name)
{
    const cJSON *array = field_get(container, "row");
    if (array) {
        struct text_span digits = text_skip(text_span_of(name), 1);
        struct number_digits number = number_take_digits(&digits, 10, UINT16_MAX);
        long long index = (long long)number.value;
        if (*name != '[' || number.count == 0 || number.is_too_large ||
            index >= element_count(array)) {
            return NULL;
        }
        cJSON *element =
            json_with_integer("address", field_integer(array, "address") + index * width_of(array));
        json_add_copy(element, "reference_space", array, "reference_space");
        json_add_copy(element, "size", array, "width");
        json_add_copy(element, "width", array, "width");
        return element;
    }
    cJSON *data = variables_read_data(adapter, container);
    const cJSON *row = NULL;
    cJSON_ArrayForEach (row, field_get(data, "variables")) {
        if (strcmp(field_text(row, "name"), name) == 0) {
            break;
        }
    }
    cJSON *copy = cJSON_Duplicate(row, true);
    cJSON_Delete(data);
    return copy;
}

bool variables_report_number(struct request *request, const char *name, long long value,
                             size_t width)
{
    char *text = data_number_text((unsigned long)value, width);
    cJSON_AddStringToObject(request->body, name, text);
    free(text);
    return true;
}

bool variables_write_number(struct request *request, const cJSON *frame, struct reference place,
                            int width)
{
    long long value = 0;
    if (!variables_read_new_value(request, frame, 8 * width, &value)) {
        return false;
    }
    cJSON *params = reference_params(place);
    char *hex = alloc_format("%0*llx", 2 * width, value);
    cJSON_AddStringToObject(params, "data", hex);
    free(hex);
    return request_do(request, "memory.write", params) &&
           variables_report_number(request, "value", value, (size_t)width);
}

static bool set_data(struct request *request, const cJSON *container, const char *name)
{
    cJSON *row = find_data(request->adapter, container, name);
    bool ok = row && element_count(row) == 1
                  ? variables_write_number(request, container, place_of(container, row),
                                           (int)width_of(row))
                  : request_fail(request, "'%.100s' is not a single byte or word", name);
    cJSON_Delete(row);
    return ok;
}

bool dap_set_variable(struct request *request)
{
    if (dap_basic_owns(request, "variablesReference")) {
        return request_fail(request, "a BASIC variable cannot be set from the editor");
    }
    static bool (*const setters[])(struct request *, const cJSON *, const char *) = {
        [SCOPE_VARIABLES] = set_data,         [SCOPE_REGISTERS] = registers_set,
        [SCOPE_FLAGS] = registers_set_flag,   [SCOPE_ARRAY] = set_data,
        [SCOPE_MACHINE] = machine_scopes_set, [SCOPE_C_LOCALS] = c_values_set,
        [SCOPE_C_GLOBALS] = c_values_set,     [SCOPE_C_PARTS] = c_values_set,
    };
    const cJSON *container = request_handle(request, "variablesReference");
    return container && setters[field_integer(container, "scope")](
                            request, container, field_text(request->arguments, "name"));
}

bool variables_locate(struct request *request, const cJSON *container, const char *name,
                      struct reference *place, long long *size)
{
    long long scope = field_integer(container, "scope");
    if (scope == SCOPE_REGISTERS || scope == SCOPE_FLAGS || scope == SCOPE_MACHINE) {
        return request_fail(request, "only memory can be watched");
    }
    if (scope >= SCOPE_C_LOCALS) {
        cJSON *row = c_values_find(request, container, name);
        bool ok = row && c_values_locate(request, container, row, place, size);
        cJSON_Delete(row);
        return ok;
    }
    cJSON *row = find_data(request->adapter, container, name);
    *place = place_of(container, row);
    *size = field_integer(row, "size");
    bool ok = row || request_fail(request, "'%.100s' is not in memory", name);
    cJSON_Delete(row);
    return ok;
}
