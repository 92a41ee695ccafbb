/*
 * The one place that decodes text files. Whatever an editor saved comes out as UTF-8 with "\n" line
 * ends, so that no parser has to think about encodings.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/buffer.h"
#include "core/base/error.h"

/*
 * Appends the decoded text to `text`. Takes UTF-8, UTF-16 and UTF-32 in either order, with or
 * without a byte-order mark, and reads bytes that are not UTF-8 as Latin-1. Lines may end in LF,
 * CRLF or CR. Padding at the end (Ctrl-Z, zeros) is dropped. Fails, appending nothing, on a zero
 * anywhere else, which no text file has.
 */
bool text_decode(const uint8_t *bytes, size_t size, struct buffer *text, struct error *error);

/* A piece of a longer text. It has no zero at its end. */
struct text_span {
    const char *start;
    size_t length;
};

/*
 * Walks the lines of decoded text:
 *
 *     struct text_lines lines = text_lines_of(buffer_text(&text));
 *     for (struct text_span line; text_next_line(&lines, &line);) { ... lines.number ... }
 */
struct text_lines {
    const char *next;
    uint32_t number; /* of the line last returned, from 1 */
};

struct text_lines text_lines_of(const char *text);

/* Gives the next line without its "\n", or returns false at the end. */
bool text_next_line(struct text_lines *lines, struct text_span *line);

struct text_span text_span_of(const char *text);

/* What is left of `span` after `count` characters, which may be more than it has. */
struct text_span text_skip(struct text_span span, size_t count);

/* `span` without blanks at either end. */
struct text_span text_trim(struct text_span span);

/* Removes the next run of characters other than blanks from `span`, and returns it. */
struct text_span text_take_word(struct text_span *span);

/* Removes all up to the first `end`, or else everything, and returns it. `end` is removed too. */
struct text_span text_take_until(struct text_span *span, char end);

/* Removes `prefix` from `span` if `span` starts with it. */
bool text_take_prefix(struct text_span *span, const char *prefix);

/* Whether `span` holds any of `characters`. */
bool text_has_any(struct text_span span, const char *characters);

bool text_equals(struct text_span one, struct text_span other);

/* Compares, ignoring the case of ASCII letters. */
bool text_is(struct text_span span, const char *word);
