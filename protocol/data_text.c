#include "protocol/data_text.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/hex.h"
#include "protocol/output.h"
#include "protocol/text_stream.h"

char *data_number_text(unsigned long value, size_t width)
{
    return alloc_format("$%0*lX (%lu)", (int)(2 * width), value, value);
}

unsigned long data_element(const char *hex, size_t index, size_t width)
{
    unsigned long value = 0;
    for (size_t i = 0; i < 2 * width; i++) {
        value = value << 4 | ((unsigned)hex_digit(hex[2 * width * index + i]) & 0x0F);
    }
    return value;
}

static void write_string(FILE *out, const char *hex, size_t count)
{
    fputc('"', out);
    for (size_t i = 0; i < count; i++) {
        unsigned long byte = data_element(hex, i, 1);
        if (byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\') {
            fputc((int)byte, out);
        } else {
            fprintf(out, "\\x%02lX", byte);
        }
    }
    fputc('"', out);
}

char *data_text(const cJSON *variable, size_t limit)
{
    const char *hex = field_text(variable, "data");
    size_t size = (size_t)field_integer(variable, "size");
    size_t width =
        field_integer(variable, "width") > 0 ? (size_t)field_integer(variable, "width") : 1;
    size_t count = strlen(hex) / 2 / width;
    bool is_text = field_is_true(variable, "is_text");
    if (count == 0) {
        return alloc_string("(not mapped)");
    }
    if (size == width && !is_text) {
        return data_number_text(data_element(hex, 0, width), width);
    }
    struct text_stream stream;
    FILE *out = text_open(&stream);
    if (is_text) {
        write_string(out, hex, count);
    } else {
        count = MIN_OF(count, limit);
        for (size_t i = 0; i < count; i++) {
            fprintf(out, "%s$%0*lX", i > 0 ? " " : "", (int)(2 * width),
                    data_element(hex, i, width));
        }
    }
    fputs(count * width < size ? " ..." : "", out);
    return text_close(&stream);
}

void data_add_call_text(cJSON *row)
{
    if (!field_get(row, "arguments")) {
        return;
    }
    struct text_stream stream;
    struct output output = {text_open(&stream)};
    output_template(&output, "{function}(", row);
    const cJSON *argument = NULL;
    cJSON_ArrayForEach (argument, field_get(row, "arguments")) {
        output_template(&output, argument->next ? "{name}={text}, " : "{name}={text}", argument);
    }
    output_printf(&output, ")");
    char *text = text_close(&stream);
    cJSON_AddStringToObject(row, "call", text);
    free(text);
}
