#include "client/dap/adapter.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "protocol/text.h"
#include "protocol/wire.h"

cJSON *object_with_text(const char *name, const char *text)
{
    cJSON *object = allocated(cJSON_CreateObject());
    cJSON_AddStringToObject(object, name, text);
    return object;
}

cJSON *object_with_integer(const char *name, long long value)
{
    cJSON *object = allocated(cJSON_CreateObject());
    object_add_integer(object, name, value);
    return object;
}

cJSON *array_append_object(cJSON *array)
{
    cJSON *object = allocated(cJSON_CreateObject());
    cJSON_AddItemToArray(array, object);
    return object;
}

void object_add_integer(cJSON *into, const char *name, long long value)
{
    cJSON_AddNumberToObject(into, name, (double)value);
}

void object_add_template(cJSON *into, const char *name, const char *template, const cJSON *from)
{
    char *text = template_expand(template, from);
    cJSON_AddStringToObject(into, name, text);
    free(text);
}

void object_copy(cJSON *into, const char *name, const cJSON *from, const char *from_name)
{
    const cJSON *value = field_get(from, from_name);
    if (value) {
        cJSON_AddItemToObject(into, name, cJSON_Duplicate(value, true));
    }
}

cJSON *request_call(struct request *request, const char *method, cJSON *params)
{
    return connection_call(request->adapter->connection, method, params, &request->fault);
}

bool request_do(struct request *request, const char *method, cJSON *params)
{
    cJSON *result = request_call(request, method, params);
    bool ok = result != NULL;
    cJSON_Delete(result);
    return ok;
}

cJSON *adapter_ask(struct adapter *adapter, const char *method, cJSON *params)
{
    return request_call(&(struct request){adapter}, method, params);
}

static void send_message(struct adapter *adapter, cJSON *message)
{
    object_add_integer(message, "seq", ++adapter->seq);
    size_t length = 0;
    char *text = wire_print(message, &length);
    fprintf(adapter->out, "Content-Length: %zu\r\n\r\n%s", length, text);
    adapter->is_done |= fflush(adapter->out) != 0;
    free(text);
    cJSON_Delete(message);
}

void adapter_respond(struct adapter *adapter, long request_seq, const char *command, cJSON *body,
                     const char *failure)
{
    cJSON *message = object_with_text("type", "response");
    object_add_integer(message, "request_seq", request_seq);
    cJSON_AddStringToObject(message, "command", command);
    cJSON_AddBoolToObject(message, "success", !failure);
    if (failure) {
        /* `message` is for programs. What the user sees is `body.error`. */
        cJSON_AddStringToObject(message, "message", failure);
        cJSON_Delete(body);
        body = allocated(cJSON_CreateObject());
        cJSON *error = cJSON_AddObjectToObject(body, "error");
        object_add_integer(error, "id", 1);
        cJSON_AddStringToObject(error, "format", failure);
    }
    cJSON_AddItemToObject(message, "body", body ? body : cJSON_CreateObject());
    send_message(adapter, message);
}

void adapter_post_event(struct adapter *adapter, const char *event, cJSON *body)
{
    cJSON *message = object_with_text("type", "event");
    cJSON_AddStringToObject(message, "event", event);
    if (body) {
        cJSON_AddItemToObject(message, "body", body);
    }
    cJSON_AddItemToArray(adapter->outbox, message);
}

void adapter_post_output(struct adapter *adapter, const char *category, const char *text)
{
    struct text_stream stream;
    output_lines(&(struct output){text_open(&stream)}, text);
    char *escaped = text_close(&stream);
    cJSON *body = object_with_text("category", category);
    cJSON_AddStringToObject(body, "output", escaped);
    adapter_post_event(adapter, "output", body);
    free(escaped);
}

void adapter_flush_events(struct adapter *adapter)
{
    for (cJSON *event; (event = cJSON_DetachItemFromArray(adapter->outbox, 0));) {
        send_message(adapter, event);
    }
}

long adapter_add_handle(struct adapter *adapter, cJSON *object)
{
    cJSON_AddItemToArray(adapter->handles, object);
    return adapter->first_handle + cJSON_GetArraySize(adapter->handles) - 1;
}

void adapter_drop_handles(struct adapter *adapter)
{
    adapter->first_handle += cJSON_GetArraySize(adapter->handles);
    cJSON_Delete(adapter->handles);
    adapter->handles = allocated(cJSON_CreateArray());
}

const cJSON *array_item_at(const cJSON *array, long long number, long first)
{
    bool is_there = number >= first && number - first < cJSON_GetArraySize(array);
    return is_there ? cJSON_GetArrayItem(array, (int)(number - first)) : NULL;
}

const cJSON *request_handle(struct request *request, const char *name)
{
    long long number = field_integer(request->arguments, name);
    const cJSON *object =
        array_item_at(request->adapter->handles, number, request->adapter->first_handle);
    if (!object) {
        (void)request_fail(request, "%s %lld is unknown, or the machine has run since", name,
                           number);
    }
    return object;
}

bool reference_make(const char *space, long long address, struct reference *reference)
{
    *reference = (struct reference){.address = (long)address};
    if (strncmp(space, "pid:", strlen("pid:")) == 0) {
        reference->space = (unsigned)strtoul(space + strlen("pid:"), NULL, 10);
    } else if (strcmp(space, "system") == 0) {
        reference->space = REFERENCE_SYSTEM;
    }
    return address >= 0 && address < ADDRESS_LIMIT &&
           (reference->space || !*space || strcmp(space, "cpu") == 0);
}

void reference_add(cJSON *into, const char *name, struct reference reference)
{
    long number = (long)reference.space * ADDRESS_LIMIT + reference.address;
    char *text = text_format("%s0x%04lX", number < 0 ? "-" : "", labs(number));
    cJSON_AddStringToObject(into, name, text);
    free(text);
}

bool reference_parse(struct request *request, const char *text, struct reference *reference)
{
    char *end = NULL;
    unsigned long number = strtoul(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    *reference =
        (struct reference){(unsigned)(number / ADDRESS_LIMIT), (long)(number % ADDRESS_LIMIT)};
    return (end > text && !*end && number / ADDRESS_LIMIT <= REFERENCE_SECOND_CPU) ||
           request_fail(request, "'%.40s' is not a memory reference", text);
}

cJSON *reference_params(struct reference reference)
{
    cJSON *params = object_with_integer("address", reference.address);
    if (reference.space == REFERENCE_SECOND_CPU) {
        object_add_integer(params, "cpu", 1);
    } else if (reference.space == REFERENCE_SYSTEM) {
        cJSON_AddStringToObject(params, "space", "system");
    } else if (reference.space) {
        object_add_integer(params, "pid", reference.space);
    }
    return params;
}
