/* Strings on the heap, for the caller to free. Running out of memory ends the program. */
#pragma once

#include <stddef.h>
#include <stdio.h>

/* Returns what an allocator returned, unless that was NULL. */
__attribute__((returns_nonnull)) void *allocated(void *block);

__attribute__((returns_nonnull)) char *text_copy(const char *text);
__attribute__((returns_nonnull)) char *text_copy_part(const char *text, size_t length);
__attribute__((returns_nonnull, format(printf, 1, 2))) char *text_format(const char *format, ...);

/* A stream that collects a string. It must not move while it is open. */
struct text_stream {
    FILE *file;
    char *text;
    size_t size;
};

FILE *text_open(struct text_stream *stream);
__attribute__((returns_nonnull)) char *text_close(struct text_stream *stream);

/* The number of characters in UTF-8 text. */
size_t text_width(const char *text);
