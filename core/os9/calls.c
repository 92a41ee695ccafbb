#include "core/os9/calls.h"

#include <stdio.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/os9/layout.h"
#include "core/os9/module.h"
#include "core/os9/signatures.h"
#include "core/os9/tables.h"

enum { SWI2 = 0x103F, CALL_SIZE = 3, CARRY = 0x01, MAX_NAME = 90, MAX_DATA = 40, TIME_SIZE = 6 };

static uint32_t read_source(const struct os9_registers *registers, enum os9_source source)
{
    const uint32_t values[] = {
        [IN_A] = registers->a,
        [IN_B] = registers->b,
        [IN_D] = (uint32_t)registers->a << 8 | registers->b,
        [IN_X] = registers->x,
        [IN_Y] = registers->y,
        [IN_U] = registers->u,
        [IN_XU] = (uint32_t)registers->x << 16 | registers->u,
        [IN_CARRY] = registers->cc & CARRY,
    };
    return values[source];
}

static void append_escaped(struct buffer *text, uint8_t byte)
{
    if (byte == '\r' || byte == '\n') {
        buffer_append_text(text, byte == '\r' ? "\\r" : "\\n");
    } else if (byte == '"' || byte == '\\') {
        buffer_printf(text, "\\%c", byte);
    } else if (byte < ' ' || byte > '~') {
        buffer_printf(text, "\\x%02X", byte);
    } else {
        buffer_append_byte(text, byte);
    }
}

/* Where a name is: in a process's map or the system's, or else behind a DAT image. */
struct name_map {
    uint8_t pid;
    uint16_t image;
};

static bool read_name_byte(const struct os9 *os9, struct name_map map, uint16_t address,
                           uint8_t *byte)
{
    if (!map.image) {
        return os9_read(os9, map.pid, address, byte, 1, NULL);
    }
    uint32_t physical = os9_translate_image(os9, map.image, address);
    *byte = os9_peek(os9, physical);
    return physical != OS9_UNMAPPED;
}

/* A name, after any spaces, ends at a byte with bit 7 set or before one that no path may hold. */
static void append_name(const struct os9 *os9, struct name_map map, uint16_t address,
                        struct buffer *text)
{
    buffer_append_byte(text, '"');
    size_t start = text->size;
    uint8_t byte = 0;
    for (unsigned i = 0; !(byte & 0x80) && read_name_byte(os9, map, address++, &byte); i++) {
        uint8_t character = byte & 0x7F;
        if (character == ' ' && text->size == start && i < MAX_NAME) {
            continue;
        }
        if (character <= ' ' || character > 'z' || strchr("!\"#&(),;<>\\", character)) {
            break;
        }
        if (i >= MAX_NAME) {
            buffer_append_text(text, "\"...");
            return;
        }
        buffer_append_byte(text, character);
    }
    buffer_append_byte(text, '"');
}

static void append_data(const struct os9 *os9, uint8_t pid, uint16_t address, uint16_t size,
                        bool is_line, struct buffer *text)
{
    buffer_append_byte(text, '"');
    uint8_t byte = 0;
    unsigned count = 0;
    bool has_ended = size == 0;
    while (!has_ended && count < MAX_DATA && os9_read(os9, pid, address++, &byte, 1, NULL)) {
        append_escaped(text, byte);
        has_ended = ++count == size || (is_line && byte == '\r');
    }
    buffer_append_text(text, has_ended ? "\"" : "\"...");
}

static void append_time(const struct os9 *os9, uint8_t pid, uint16_t address, struct buffer *text)
{
    uint8_t time[TIME_SIZE];
    if (os9_read(os9, pid, address, time, sizeof time, NULL)) {
        buffer_printf(text, "%u-%02u-%02uT%02u:%02u:%02u", 1900U + time[0], time[1], time[2],
                      time[3], time[4], time[5]);
    }
}

void os9_format_mode(uint8_t mode, char text[OS9_VALUE_SIZE])
{
    static const char *const bits[] = {"read",   "write", "exec",  "pread",
                                       "pwrite", "pexec", "share", "dir"};
    size_t length = 0;
    for (size_t bit = 0; bit < COUNT_OF(bits); bit++) {
        if (mode >> bit & 1) {
            length += (size_t)snprintf(text + length, OS9_VALUE_SIZE - length, "%s%s",
                                       length ? "|" : "", bits[bit]);
        }
    }
    if (length == 0) {
        (void)snprintf(text, OS9_VALUE_SIZE, "0");
    }
}

static void append_known(struct buffer *text, const char *name)
{
    buffer_append_text(text, name ? name : "");
}

/* Appends nothing for a plain number, or if the value has no better form after all. */
static void append_words(const struct os9 *os9, uint8_t pid, const struct os9_registers *registers,
                         enum os9_format format, uint32_t number, struct buffer *text)
{
    char mode[OS9_VALUE_SIZE];
    switch (format) {
    case AS_NAME:
        append_name(os9, (struct name_map){pid}, (uint16_t)number, text);
        break;
    case AS_OWN_NAME:
        pid = os9_is_user_code(os9, registers->pc - CALL_SIZE) ? pid : OS9_SYSTEM;
        append_name(os9, (struct name_map){pid}, (uint16_t)number, text);
        break;
    case AS_FAR_NAME:
        append_name(os9, (struct name_map){pid, os9->level == 1 ? 0 : registers->y},
                    (uint16_t)number, text);
        break;
    case AS_DATA:
    case AS_LINE:
        append_data(os9, pid, (uint16_t)number, registers->y, format == AS_LINE, text);
        break;
    case AS_TIME:
        append_time(os9, pid, (uint16_t)number, text);
        break;
    case AS_MODE:
        os9_format_mode((uint8_t)number, mode);
        buffer_append_text(text, mode);
        break;
    case AS_STATUS_CODE:
        append_known(text, os9_status_name((uint8_t)number));
        break;
    case AS_SIGNAL:
        append_known(text, os9_signal_name((uint8_t)number));
        break;
    case AS_ERROR:
        append_known(text, os9_error_name((uint8_t)number));
        break;
    case AS_MATCH:
        buffer_append_text(text, number ? "no" : "yes");
        break;
    case AS_HEX:
    case AS_DECIMAL:
        break;
    }
}

static void decode(const struct os9 *os9, uint8_t pid, const struct os9_registers *registers,
                   const struct os9_parameter *const *parameters, struct os9_values *values)
{
    for (values->count = 0; values->count < OS9_MAX_VALUES && parameters[values->count];
         values->count++) {
        const struct os9_parameter *parameter = parameters[values->count];
        struct os9_value *value = &values->items[values->count];
        struct buffer text = {0};
        value->name = parameter->name;
        value->number = read_source(registers, parameter->source);
        append_words(os9, pid, registers, parameter->format, value->number, &text);
        if (text.size == 0 && (parameter->format == AS_HEX || parameter->format == AS_TIME ||
                               parameter->format == AS_STATUS_CODE)) {
            buffer_printf(&text, "$%0*X", parameter->source <= IN_B ? 2 : 4, value->number);
        } else if (text.size == 0) {
            buffer_printf(&text, "%u", value->number);
        }
        (void)snprintf(value->text, sizeof value->text, "%s", buffer_text(&text));
        buffer_free(&text);
    }
}

static const struct os9_signature *signature_of(const struct os9_call *call)
{
    return os9_find_signature(call->name, call->has_arguments ? call->entry.b : -1);
}

void os9_call_begin(const struct os9 *os9, uint8_t pid, uint8_t code,
                    const struct os9_registers *registers, struct os9_call *call)
{
    *call = (struct os9_call){.code = code, .pid = pid, .has_arguments = registers != NULL};
    const char *name = os9_call_name(os9->layout->dialect, code);
    if (name) {
        (void)snprintf(call->name, sizeof call->name, "%s", name);
    } else {
        (void)snprintf(call->name, sizeof call->name, "$%02X", code);
    }
    if (registers) {
        call->entry = *registers;
        decode(os9, pid, registers, signature_of(call)->arguments, &call->arguments);
    }
}

void os9_call_end(const struct os9 *os9, const struct os9_registers *registers,
                  struct os9_call *call)
{
    const struct os9_parameter *const *results = signature_of(call)->results;
    call->has_returned = true;
    call->failed = (registers->cc & CARRY) && !(results[0] && results[0]->format == AS_MATCH);
    if (call->failed) {
        call->error = registers->b;
    } else {
        decode(os9, call->pid, registers, results, &call->results);
    }
}

static void append_values(const struct os9_values *values, struct buffer *text)
{
    for (size_t i = 0; i < values->count; i++) {
        buffer_printf(text, "%s%s=%s", i ? ", " : "", values->items[i].name, values->items[i].text);
    }
}

void os9_call_format(const struct os9_call *call, struct buffer *text)
{
    buffer_printf(text, "%s(%s", call->name, call->has_arguments ? "" : "...");
    append_values(&call->arguments, text);
    buffer_append_byte(text, ')');
    if (call->failed && os9_error_name(call->error)) {
        buffer_printf(text, " = %s (%u, %s)", os9_error_name(call->error), call->error,
                      os9_error_text(call->error));
    } else if (call->failed) {
        buffer_printf(text, " = error %u", call->error);
    } else if (call->has_returned) {
        buffer_append_text(text, call->results.count ? " = " : " = ok");
        append_values(&call->results, text);
    }
}

bool os9_call_returns(uint8_t code)
{
    return code != OS9_F_EXIT && code != OS9_F_CHAIN && code != OS9_F_NPROC;
}

bool os9_call_before(const struct os9 *os9, uint8_t pid, uint16_t address, uint8_t *code)
{
    uint8_t bytes[CALL_SIZE];
    if (!os9_read(os9, pid, (uint16_t)(address - sizeof bytes), bytes, sizeof bytes, NULL) ||
        get_be16(bytes) != SWI2) {
        return false;
    }
    *code = bytes[2];
    return true;
}
