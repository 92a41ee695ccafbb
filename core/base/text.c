#include "core/base/text.h"

#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/base/utf8.h"

enum {
    CONTROL_Z = 0x1A,
    NO_BREAK_SPACE = 0xA0,
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT_CHARACTER = 0xFFFD,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_COUNT = 0x400,
    SAMPLED_UNITS = 256,
};

struct reader {
    const uint8_t *next;
    const uint8_t *end;
    unsigned width; /* bytes in a code unit */
    bool big_endian;
};

static uint32_t unit_at(const struct reader *reader, const uint8_t *bytes)
{
    switch (reader->width) {
    case 4:
        return reader->big_endian ? get_be32(bytes) : get_le32(bytes);
    case 2:
        return reader->big_endian ? get_be16(bytes) : get_le16(bytes);
    default:
        return bytes[0];
    }
}

/* With no byte-order mark, wide text shows by most of its units being ASCII. */
static bool encoding_fits(const struct reader *reader)
{
    size_t units = MIN_OF((size_t)(reader->end - reader->next) / reader->width, SAMPLED_UNITS);
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(reader, reader->next + i * reader->width);
        if (i == 0 && unit == BYTE_ORDER_MARK) {
            return true;
        }
        ascii += unit >= '\t' && unit <= '~';
    }
    return units > 1 && ascii > units / 2;
}

static struct reader open_reader(const uint8_t *bytes, size_t size)
{
    struct reader reader = {bytes, bytes + size};
    for (reader.width = 4; reader.width > 1; reader.width /= 2) {
        for (int order = 0; order < 2; order++) {
            reader.big_endian = order;
            if (encoding_fits(&reader)) {
                reader.end -= size % reader.width;
                return reader;
            }
        }
    }
    return reader;
}

static uint32_t read_character(struct reader *reader)
{
    uint32_t code = unit_at(reader, reader->next);
    if (reader->width == 1) {
        /* A byte that does not start a UTF-8 character is taken as Latin-1. */
        size_t length = utf8_decode(reader->next, (size_t)(reader->end - reader->next), &code);
        reader->next += MAX_OF(length, 1);
        return code;
    }
    reader->next += reader->width;
    if (code - HIGH_SURROGATE < SURROGATE_COUNT && reader->next < reader->end) {
        uint32_t low = unit_at(reader, reader->next) - LOW_SURROGATE;
        if (low < SURROGATE_COUNT) {
            reader->next += reader->width;
            return 0x10000 + (code - HIGH_SURROGATE) * SURROGATE_COUNT + low;
        }
    }
    return utf8_is_character(code) ? code : REPLACEMENT_CHARACTER;
}

static void drop_padding(struct reader *reader)
{
    while (reader->end > reader->next) {
        uint32_t last = unit_at(reader, reader->end - reader->width);
        if (last != 0 && last != CONTROL_Z) {
            break;
        }
        reader->end -= reader->width;
    }
}

/* Most text is plain ASCII, which is copied in runs. Returns whether there was any. */
static bool copy_plain_run(struct reader *reader, struct buffer *text)
{
    const uint8_t *end = reader->next;
    while (reader->width == 1 && end < reader->end &&
           ((*end >= ' ' && *end <= '~') || *end == '\n' || *end == '\t')) {
        end++;
    }
    size_t length = (size_t)(end - reader->next);
    buffer_append(text, reader->next, length);
    reader->next = end;
    return length > 0;
}

bool text_decode(const uint8_t *bytes, size_t size, struct buffer *text, struct error *error)
{
    if (size == 0) {
        return true;
    }
    struct reader reader = open_reader(bytes, size);
    drop_padding(&reader);
    size_t first = text->size;
    size_t returns = 0;
    while (reader.next < reader.end) {
        if (returns == 0 && copy_plain_run(&reader, text)) {
            continue;
        }
        uint32_t code = read_character(&reader);
        if (code == 0) {
            buffer_truncate(text, first);
            return error_set(error, "not a text file: it has a zero byte at offset %zu",
                             (size_t)(reader.next - bytes) - reader.width);
        }
        if (code == '\n') {
            /* A file converted twice has CR CR LF, which is still one line end. */
            buffer_truncate(text, text->size - returns);
        }
        returns = code == '\r' ? returns + 1 : 0;
        if (code != BYTE_ORDER_MARK) {
            utf8_append(text, code == '\r' ? '\n' : code == NO_BREAK_SPACE ? ' ' : code);
        }
    }
    return true;
}

struct text_lines text_lines_of(const char *text)
{
    return (struct text_lines){.next = text};
}

bool text_next_line(struct text_lines *lines, struct text_span *line)
{
    if (*lines->next == '\0') {
        return false;
    }
    const char *end = lines->next + strcspn(lines->next, "\n");
    *line = (struct text_span){lines->next, (size_t)(end - lines->next)};
    lines->next = end + (*end == '\n');
    lines->number++;
    return true;
}

struct text_span text_span_of(const char *text)
{
    return (struct text_span){text, strlen(text)};
}

struct text_span text_skip(struct text_span span, size_t count)
{
    count = MIN_OF(count, span.length);
    return (struct text_span){span.start + count, span.length - count};
}

static bool is_blank(char character)
{
    return character == ' ' || character == '\t' || character == '\f';
}

static struct text_span skip_blanks(struct text_span span)
{
    while (span.length > 0 && is_blank(*span.start)) {
        span = text_skip(span, 1);
    }
    return span;
}

struct text_span text_trim(struct text_span span)
{
    while (span.length > 0 && is_blank(span.start[span.length - 1])) {
        span.length--;
    }
    return skip_blanks(span);
}

struct text_span text_take_word(struct text_span *span)
{
    *span = skip_blanks(*span);
    struct text_span word = {span->start, 0};
    while (word.length < span->length && !is_blank(word.start[word.length])) {
        word.length++;
    }
    *span = text_skip(*span, word.length);
    return word;
}

struct text_span text_take_until(struct text_span *span, char end)
{
    const char *found = span->length > 0 ? memchr(span->start, end, span->length) : NULL;
    struct text_span taken = {span->start, found ? (size_t)(found - span->start) : span->length};
    *span = text_skip(*span, taken.length + 1);
    return taken;
}

bool text_take_prefix(struct text_span *span, const char *prefix)
{
    size_t length = strlen(prefix);
    if (span->length < length || memcmp(span->start, prefix, length) != 0) {
        return false;
    }
    *span = text_skip(*span, length);
    return true;
}

bool text_has_any(struct text_span span, const char *characters)
{
    for (; *characters; characters++) {
        if (memchr(span.start, *characters, span.length)) {
            return true;
        }
    }
    return false;
}

bool text_equals(struct text_span one, struct text_span other)
{
    return one.length == other.length && memcmp(one.start, other.start, one.length) == 0;
}

bool text_is(struct text_span span, const char *word)
{
    return span.length == strlen(word) && strncasecmp(span.start, word, span.length) == 0;
}
