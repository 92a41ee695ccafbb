#include "client/dap/adapter.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/buffer.h"
#include "core/base/number.h"
#include "protocol/text_stream.h"
#include "protocol/wire.h"
#include "protocol/words.h"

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

long long request_source_reference(const struct request *request)
{
    long long reference = field_integer(request->arguments, "source.sourceReference");
    return reference ? reference : field_integer(request->arguments, "sourceReference");
}

/* An editor shows these members as they are, and they may hold text from the guest. */
static void escape_shown_text(cJSON *value)
{
    static const char shown[] =
        "name label symbol instruction message format text description moduleId id";
    for (cJSON *member = value->child; member; member = member->next) {
        if (cJSON_IsString(member) && member->string &&
            word_is_among(word_first(member->string), shown)) {
            /* A message of several lines is the only one whose line ends are meant. */
            bool has_lines = word_is_among(word_first(member->string), "message format");
            struct text_stream stream;
            struct output output = {text_open(&stream)};
            (has_lines ? output_lines : output_text)(&output, member->valuestring);
            char *escaped = text_close(&stream);
            cJSON_SetValuestring(member, escaped);
            free(escaped);
        }
        escape_shown_text(member);
    }
}

static void send_message(struct adapter *adapter, cJSON *message)
{
    escape_shown_text(message);
    json_add_integer(message, "seq", ++adapter->seq);
    size_t length = 0;
    char *text = wire_print(message, &length);
    fprintf(adapter->out, "Content-Length: %zu\r\n\r\n%s", length, text);
    adapter->is_done |= fflush(adapter->out) != 0;
    free(text);
    cJSON_Delete(message);
}

/*
 * Adds text that VS Code may show as a notification, where [LABEL](command:NAME) would become a
 * link that runs a command. The text may quote the guest, so a space is put in to break any such
 * link.
 */
static void add_notice(cJSON *object, const char *name, const char *text)
{
    struct buffer plain = {0};
    for (const char *link; (link = strstr(text, "](")); text = link + 1) {
        buffer_printf(&plain, "%.*s] ", (int)(link - text), text);
    }
    buffer_printf(&plain, "%s", text);
    cJSON_AddStringToObject(object, name, buffer_text(&plain));
    buffer_free(&plain);
}

void adapter_respond(struct adapter *adapter, long request_seq, const char *command, cJSON *body,
                     const char *failure)
{
    cJSON *message = json_with_text("type", "response");
    json_add_integer(message, "request_seq", request_seq);
    cJSON_AddStringToObject(message, "command", command);
    cJSON_AddBoolToObject(message, "success", !failure);
    if (failure) {
        /* `message` is for programs. What the user sees is `body.error`. */
        cJSON_AddStringToObject(message, "message", failure);
        cJSON *hints = cJSON_DetachItemFromObjectCaseSensitive(body, "error");
        cJSON *error = hints ? hints : alloc_checked(cJSON_CreateObject());
        cJSON_Delete(body);
        body = alloc_checked(cJSON_CreateObject());
        cJSON_AddItemToObject(body, "error", error);
        json_add_integer(error, "id", 1);
        add_notice(error, "format", failure);
    }
    cJSON_AddItemToObject(message, "body", body ? body : cJSON_CreateObject());
    send_message(adapter, message);
}

void adapter_post_event(struct adapter *adapter, const char *event, cJSON *body)
{
    cJSON *message = json_with_text("type", "event");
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
    cJSON *body = json_with_text("category", category);
    if (strcmp(category, "important") == 0) {
        add_notice(body, "output", escaped);
    } else {
        cJSON_AddStringToObject(body, "output", escaped);
    }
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
    adapter->handles = alloc_checked(cJSON_CreateArray());
}

const cJSON *request_handle(struct request *request, const char *name)
{
    long long number = field_integer(request->arguments, name);
    const cJSON *object =
        json_item_at(request->adapter->handles, number, request->adapter->first_handle);
    if (!object) {
        (void)request_fail(request, "%s %lld is unknown, or the machine has run since", name,
                           number);
    }
    return object;
}

bool request_optional_handle(struct request *request, const char *name, const cJSON **object)
{
    bool is_given = field_integer(request->arguments, name) != 0;
    *object = is_given ? request_handle(request, name) : NULL;
    return *object || !is_given;
}

bool reference_make(const char *space, long long address, struct reference *reference)
{
    *reference = (struct reference){.address = (long)address};
    struct text_span name = text_span_of(space);
    uint32_t pid;
    if (text_take_prefix(&name, "pid:") && number_parse(name, &pid)) {
        reference->space = pid;
    } else if (strcmp(space, "system") == 0) {
        reference->space = REFERENCE_SYSTEM;
    }
    return address >= 0 && address < ADDRESS_LIMIT &&
           (reference->space || !*space || strcmp(space, "cpu") == 0);
}

void reference_add(cJSON *into, const char *name, struct reference reference)
{
    long number = (long)reference.space * ADDRESS_LIMIT + reference.address;
    char *text = alloc_format("%s0x%04lX", number < 0 ? "-" : "", labs(number));
    cJSON_AddStringToObject(into, name, text);
    free(text);
}

bool reference_parse(struct request *request, const char *text, struct reference *reference)
{
    uint32_t number = 0;
    bool is_number = number_parse(text_span_of(text), &number);
    *reference = (struct reference){number / ADDRESS_LIMIT, (long)(number % ADDRESS_LIMIT)};
    return (is_number && reference->space <= REFERENCE_SECOND_CPU) ||
           request_fail(request, "'%.40s' is not a memory reference", text);
}

cJSON *reference_params(struct reference reference)
{
    cJSON *params = json_with_integer("address", reference.address);
    if (reference.space == REFERENCE_SECOND_CPU) {
        json_add_integer(params, "cpu", 1);
    } else if (reference.space == REFERENCE_SYSTEM) {
        cJSON_AddStringToObject(params, "space", "system");
    } else if (reference.space) {
        json_add_integer(params, "pid", reference.space);
    }
    return params;
}
