/* Expressions in a frame: their values, assignment to them, and the memory that they name. */
#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "client/dap/basic.h"
#include "client/dap/c_values.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "protocol/data_text.h"

enum { MAX_BYTES_SHOWN = 256 };

void dap_add_frame_params(const cJSON *frame, cJSON *params)
{
    if (field_get(frame, "thread")) {
        cJSON *thread = dap_thread_params(field_integer(frame, "thread"));
        json_add_copy(params, "pid", thread, "pid");
        json_add_copy(params, "cpu", thread, "cpu");
        json_add_copy(params, "frame", frame, "level");
        cJSON_Delete(thread);
    }
}

static cJSON *expression_params(const cJSON *frame, const char *expression, const char *language)
{
    cJSON *params = json_with_text("expression", expression);
    json_add_text(params, "language", language);
    dap_add_frame_params(frame, params);
    return params;
}

static cJSON *evaluate(struct request *request, const cJSON *frame, const char *expression)
{
    return request_call(request, "expr.evaluate", expression_params(frame, expression, NULL));
}

/* Returns the value of an expression if it is C, or else NULL. It changes nothing. */
static cJSON *evaluate_if_c(struct adapter *adapter, const cJSON *frame, const char *expression)
{
    cJSON *params = expression_params(frame, expression, "auto");
    cJSON_AddFalseToObject(params, "assign");
    cJSON *result = adapter_ask(adapter, "expr.evaluate", params);
    if (!field_get(result, "type")) {
        cJSON_Delete(result);
        return NULL;
    }
    return result;
}

/* The editor offers the old text to edit, so "$05 (5)" must read as $05. */
bool variables_read_new_value(struct request *request, const cJSON *frame, int bits,
                              long long *value)
{
    char *text = alloc_string(field_text(request->arguments, "value"));
    char *bracket = strstr(text, " (");
    if (bracket && bracket == text + strspn(text, "$0123456789ABCDEFabcdef")) {
        *bracket = '\0';
    }
    cJSON *result = evaluate(request, frame, text);
    *value = field_integer(result, "value");
    bool ok = result && ((*value < 1LL << bits && *value >= -(1LL << bits) / 2) ||
                         request_fail(request, "%lld does not fit in %d bits", *value, bits));
    *value &= (1LL << bits) - 1;
    cJSON_Delete(result);
    free(text);
    return ok;
}

/* Finds where a result of expr.evaluate points. It fails for a space that has no references. */
static bool result_place(const cJSON *frame, const cJSON *result, struct reference *place)
{
    bool ok = reference_make(field_text(result, "space"), field_integer(result, "value"), place);
    place->space = place->space ? place->space : dap_frame_place(frame).space;
    return ok;
}

/*
 * If the result is a label of data, returns a row like those of symbols.variables; otherwise NULL.
 * A label from outside the frame's own program is shown as a byte, a word or an array of bytes.
 */
static cJSON *find_labelled_data(struct adapter *adapter, const cJSON *frame, const cJSON *result)
{
    struct reference place;
    long long size = field_integer(result, "size");
    bool has_place = result_place(frame, result, &place);
    if (size == 0) {
        return NULL;
    }
    bool is_near = has_place && place.space == dap_frame_place(frame).space;
    cJSON *known = is_near ? variables_read_data(adapter, frame) : NULL;
    const cJSON *same;
    cJSON_ArrayForEach (same, field_get(known, "variables")) {
        if (field_integer(same, "address") == place.address &&
            field_integer(same, "size") == size) {
            break;
        }
    }
    cJSON *row = cJSON_Duplicate(same, true);
    cJSON_Delete(known);
    if (!row) {
        /* A module that no process has mapped can still be read by its offsets. */
        cJSON *params = reference_params(place);
        if (!has_place) {
            command_set(params, "cpu", NULL);
            command_set(params, "pid", NULL);
            command_set(params, "space", cJSON_CreateString(field_text(result, "space")));
        }
        json_add_integer(params, "length", MIN_OF(size, MAX_BYTES_SHOWN));
        cJSON_AddTrueToObject(params, "partial");
        row = adapter_ask(adapter, "memory.read", params);
        row = row ? row : json_with_integer("address", place.address);
        json_add_integer(row, "size", size);
        json_add_integer(row, "width", size == 2 ? 2 : 1);
    }
    json_add_integer(row, "reference_space", place.space);
    return row;
}

static char *number_text(long long value)
{
    return value < 0 ? alloc_format("%lld", value)
                     : data_number_text((unsigned long)value, value > UINT8_MAX ? 2 : 1);
}

static void describe_result(struct request *request, const cJSON *frame, const cJSON *result)
{
    cJSON *row = find_labelled_data(request->adapter, frame, result);
    char *text = row ? data_text(row, ELEMENTS_SHOWN) : number_text(field_integer(result, "value"));
    cJSON_AddStringToObject(request->body, "result", text);
    json_add_integer(request->body, "variablesReference", 0);
    struct reference place;
    bool has_place = result_place(frame, result, &place);
    if (has_place && row) {
        variables_describe_data(request->adapter, frame, row, request->body);
    } else if (has_place) {
        reference_add(request->body, "memoryReference", place);
    }
    free(text);
    cJSON_Delete(row);
}

/* A word under the pointer in a C source is never a register, and hovering must change nothing. */
bool dap_evaluate_expression(struct request *request, const char *expression)
{
    if (dap_basic_owns(request, "frameId")) {
        return dap_basic_evaluate(request, expression);
    }
    const cJSON *frame = NULL;
    if (!request_optional_handle(request, "frameId", &frame)) {
        return false;
    }
    bool is_hover = strcmp(field_text(request->arguments, "context"), "hover") == 0;
    cJSON *params =
        expression_params(frame, expression, is_hover && c_values_are_in(frame) ? "c" : "auto");
    cJSON_AddBoolToObject(params, "assign", !is_hover);
    cJSON *result = request_call(request, "expr.evaluate", params);
    if (!result) {
        return false;
    }
    if (field_get(result, "type")) {
        c_values_describe(request->adapter, frame, result, "result", request->body);
    } else {
        describe_result(request, frame, result);
    }
    cJSON_Delete(result);
    return true;
}

/* Whether the text is one name, one number, or one group in brackets that may follow a name. */
static bool is_one_operand(const char *text)
{
    text += strspn(text, "* ");
    while (isalnum((uint8_t)*text) || (*text && strchr("_.$@?:", *text))) {
        text++;
    }
    if (*text != '(' && *text != '[') {
        return !*text;
    }
    int depth = 0;
    do {
        depth += (*text == '(' || *text == '[') - (*text == ')' || *text == ']');
    } while (*++text && depth > 0);
    return !*text;
}

/* For *E, [E], byte(E), peek(E) and word(E), returns E, for the caller to free; otherwise NULL. */
static char *find_fetch(const char *text, int *width)
{
    static const struct {
        const char *opening;
        int width;
    } fetches[] = {{"*", 1}, {"[", 2}, {"byte(", 1}, {"peek(", 1}, {"word(", 2}};
    for (size_t i = 0; i < COUNT_OF(fetches) && is_one_operand(text); i++) {
        size_t length = strlen(fetches[i].opening);
        if (strncasecmp(text, fetches[i].opening, length) == 0 && text[length]) {
            *width = fetches[i].width;
            return alloc_substring(text + length, strlen(text + length) - (*text != '*'));
        }
    }
    return NULL;
}

static bool set_memory(struct request *request, const cJSON *frame, const char *target)
{
    int width = 0;
    char *address = find_fetch(target, &width);
    cJSON *whole = evaluate(request, frame, target);
    cJSON *result = whole && address ? evaluate(request, frame, address) : NULL;
    struct reference place;
    bool has_place = result_place(frame, address ? result : whole, &place);
    if (!address && field_integer(whole, "size") > 0) {
        cJSON *row = find_labelled_data(request->adapter, frame, whole);
        bool is_single = field_integer(row, "size") == MAX_OF(field_integer(row, "width"), 1);
        width = is_single ? (int)field_integer(row, "size") : 0;
        cJSON_Delete(row);
    }
    bool ok = whole && (!address || result) &&
              ((has_place && width > 0) ||
               request_fail(request, "'%.100s' is not a register, or a byte or word in memory",
                            target)) &&
              variables_write_number(request, frame, place, width);
    cJSON_Delete(result);
    cJSON_Delete(whole);
    free(address);
    return ok;
}

bool dap_set_expression(struct request *request)
{
    if (dap_basic_owns(request, "frameId")) {
        return request_fail(request, "a BASIC variable cannot be set from the editor");
    }
    const cJSON *frame = NULL;
    if (!request_optional_handle(request, "frameId", &frame)) {
        return false;
    }
    struct text_span span = text_trim(text_span_of(field_text(request->arguments, "expression")));
    char *target = alloc_substring(span.start, span.length);
    const char *name = target + (*target == '$');
    cJSON *c_value = evaluate_if_c(request->adapter, frame, target);
    bool ok;
    if (c_value) {
        ok = c_values_assign(request, frame, target);
    } else if (strncasecmp(name, "cc.", strlen("cc.")) == 0) {
        ok = registers_set_flag(request, frame, name + strlen("cc."));
    } else if (registers_has(request, name)) {
        ok = registers_set(request, frame, name);
    } else {
        ok = set_memory(request, frame, target);
    }
    cJSON_Delete(c_value);
    free(target);
    return ok;
}

static bool locate_watch(struct request *request, const char *name, struct reference *place,
                         long long *size)
{
    const cJSON *container = NULL;
    const cJSON *frame = NULL;
    if (!request_optional_handle(request, "variablesReference", &container) ||
        !request_optional_handle(request, "frameId", &frame)) {
        return false;
    }
    if (container) {
        return variables_locate(request, container, name, place, size);
    }
    if (field_is_true(request->arguments, "asAddress") && reference_parse(request, name, place)) {
        return true;
    }
    cJSON *c_value = evaluate_if_c(request->adapter, frame, name);
    if (c_value) {
        bool ok = c_values_locate(request, frame, c_value, place, size);
        cJSON_Delete(c_value);
        return ok;
    }
    /* A watch on *x or [x] is a watch on the bytes that it reads, not on what they point to. */
    int width = 0;
    char *address = find_fetch(name, &width);
    cJSON *result = evaluate(request, frame, address ? address : name);
    *size = address ? width : field_integer(result, "size");
    free(address);
    bool ok = result && (result_place(frame, result, place) ||
                         request_fail(request, "'%.100s' is not in memory", name));
    cJSON_Delete(result);
    return ok;
}

bool dap_data_breakpoint_info(struct request *request)
{
    const char *name = field_text(request->arguments, "name");
    struct reference place;
    long long size = 0;
    if (!locate_watch(request, name, &place, &size)) {
        cJSON_AddNullToObject(request->body, "dataId");
        cJSON_AddStringToObject(request->body, "description", request->fault.message);
        return true;
    }
    size =
        field_get(request->arguments, "bytes") ? field_integer(request->arguments, "bytes") : size;
    cJSON *parts = json_with_integer("size", size > 0 ? size : 1);
    reference_add(parts, "reference", place);
    json_add_template(request->body, "dataId", "{reference}/{size}", parts);
    cJSON_Delete(parts);
    cJSON_AddStringToObject(request->body, "description", name);
    cJSON_AddItemToObject(
        request->body, "accessTypes",
        cJSON_CreateStringArray((const char *[]){"read", "write", "readWrite"}, 3));
    return true;
}
