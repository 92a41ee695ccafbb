#include "core/base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

void buffer_free(struct buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}

static uint8_t *grow(struct buffer *buffer, size_t size)
{
    buffer->bytes = alloc_reserve(buffer->bytes, &buffer->capacity, buffer->size + size + 1, 1);
    uint8_t *added = buffer->bytes + buffer->size;
    buffer->size += size;
    added[size] = 0;
    return added;
}

uint8_t *buffer_extend(struct buffer *buffer, size_t size)
{
    return memset(grow(buffer, size), 0, size);
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t size)
{
    if (size > 0) {
        memcpy(grow(buffer, size), bytes, size);
    }
}

void buffer_append_byte(struct buffer *buffer, uint8_t byte)
{
    *grow(buffer, 1) = byte;
}

void buffer_append_text(struct buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    char first_try[256];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(first_try, sizeof first_try, format, arguments);
    va_end(arguments);
    if (length < (int)sizeof first_try) {
        buffer_append(buffer, first_try, (size_t)MAX_OF(length, 0));
        return;
    }
    va_start(arguments, format);
    vsnprintf((char *)grow(buffer, (size_t)length), (size_t)length + 1, format, arguments);
    va_end(arguments);
}

void buffer_truncate(struct buffer *buffer, size_t size)
{
    if (size < buffer->size) {
        buffer->size = size;
        buffer->bytes[size] = 0;
    }
}

void buffer_consume(struct buffer *buffer, size_t size)
{
    size = MIN_OF(size, buffer->size);
    if (size > 0) {
        memmove(buffer->bytes, buffer->bytes + size, buffer->size - size);
        buffer_truncate(buffer, buffer->size - size);
    }
}

const char *buffer_text(const struct buffer *buffer)
{
    return buffer->bytes ? (const char *)buffer->bytes : "";
}
