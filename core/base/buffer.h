/* Growable bytes or text. A buffer starts as {0}; a zero byte always follows its contents. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/base/error.h"

struct buffer {
    uint8_t *bytes;
    size_t size;
    size_t capacity;
};

void buffer_free(struct buffer *buffer);

/* Adds `size` zero bytes and returns the first, which stays valid until the buffer next grows. */
uint8_t *buffer_extend(struct buffer *buffer, size_t size);

void buffer_append(struct buffer *buffer, const void *bytes, size_t size);
void buffer_append_byte(struct buffer *buffer, uint8_t byte);
void buffer_append_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Keeps only the first `size` bytes. */
void buffer_truncate(struct buffer *buffer, size_t size);

/* Removes the first `size` bytes. */
void buffer_consume(struct buffer *buffer, size_t size);

/* The contents as a string; never NULL. */
const char *buffer_text(const struct buffer *buffer);
