#include "core/base/text.h"

#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"

enum {
    CONTROL_Z = 0x1A,
    NO_BREAK_SPACE = 0xA0,
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT_CHARACTER = 0xFFFD,
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATE_COUNT = 0x400,
    LAST_CHARACTER = 0x10FFFF,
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

static bool is_character(uint32_t code)
{
    return code <= LAST_CHARACTER && code - HIGH_SURROGATE >= 2 * SURROGATE_COUNT;
}

/* The character that `lead` starts, or `lead` itself, as Latin-1, when that is not UTF-8. */
static uint32_t finish_utf8(struct reader *reader, uint32_t lead)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    size_t more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    if (more == 0 || lead >= 0xF8 || more > (size_t)(reader->end - reader->next)) {
        return lead;
    }
    uint32_t code = lead & (0x3FU >> more);
    for (size_t i = 0; i < more; i++) {
        if ((reader->next[i] & 0xC0) != 0x80) {
            return lead;
        }
        code = code << 6 | (reader->next[i] & 0x3FU);
    }
    if (code < smallest[more] || !is_character(code)) {
        return lead;
    }
    reader->next += more;
    return code;
}

static uint32_t read_character(struct reader *reader)
{
    uint32_t code = unit_at(reader, reader->next);
    reader->next += reader->width;
    if (reader->width == 1) {
        return finish_utf8(reader, code);
    }
    if (code - HIGH_SURROGATE < SURROGATE_COUNT && reader->next < reader->end) {
        uint32_t low = unit_at(reader, reader->next) - LOW_SURROGATE;
        if (low < SURROGATE_COUNT) {
            reader->next += reader->width;
            return 0x10000 + (code - HIGH_SURROGATE) * SURROGATE_COUNT + low;
        }
    }
    return is_character(code) ? code : REPLACEMENT_CHARACTER;
}

static void append_utf8(struct buffer *text, uint32_t code)
{
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    uint8_t *bytes = buffer_extend(text, more + 1);
    for (unsigned i = more; i > 0; i--, code >>= 6) {
        bytes[i] = 0x80 | (code & 0x3F);
    }
    bytes[0] = (uint8_t)(leads[more] | code);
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
            append_utf8(text, code == '\r' ? '\n' : code == NO_BREAK_SPACE ? ' ' : code);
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
    const char *end = lines->next;
    while (*end != '\n' && *end != '\0') {
        end++;
    }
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

bool text_take_prefix(struct text_span *span, const char *prefix)
{
    size_t length = strlen(prefix);
    if (span->length < length || memcmp(span->start, prefix, length) != 0) {
        return false;
    }
    *span = text_skip(*span, length);
    return true;
}

bool text_equals(struct text_span one, struct text_span other)
{
    return one.length == other.length && memcmp(one.start, other.start, one.length) == 0;
}

bool text_is(struct text_span span, const char *word)
{
    return span.length == strlen(word) && strncasecmp(span.start, word, span.length) == 0;
}

static unsigned digit_value(char digit)
{
    if (digit >= '0' && digit <= '9') {
        return (unsigned)(digit - '0');
    }
    unsigned letter = (unsigned)(digit | 0x20) - 'a';
    return letter < 6 ? letter + 10 : 16;
}

bool text_to_number(struct text_span span, unsigned base, uint32_t *value)
{
    uint64_t number = 0;
    for (size_t i = 0; i < span.length; i++) {
        unsigned digit = digit_value(span.start[i]);
        number = number * base + digit;
        if (digit >= base || number > UINT32_MAX) {
            return false;
        }
    }
    *value = (uint32_t)number;
    return span.length > 0;
}

bool text_to_literal(struct text_span span, uint32_t *value)
{
    if (text_take_prefix(&span, "$") || text_take_prefix(&span, "0x")) {
        return text_to_number(span, 16, value);
    }
    unsigned base = text_take_prefix(&span, "%") ? 2 : 10;
    return text_to_number(span, base, value);
}
