#include "core/basic/file.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"

bool basic_file_recognise(const uint8_t *bytes, size_t size)
{
    return size <= BASIC_FILE_MAX_SIZE &&
           (basic_tokens_recognise(bytes, size) || basic_text_recognise(bytes, size));
}

bool basic_file_read(const uint8_t *bytes, size_t size, struct basic_file *file,
                     struct error *error)
{
    *file = (struct basic_file){0};
    if (size > BASIC_FILE_MAX_SIZE) {
        return error_set(error, "a BASIC program may be %d KB at most", BASIC_FILE_MAX_SIZE >> 10);
    }
    file->is_tokenised = basic_tokens_recognise(bytes, size);
    if (!(file->is_tokenised ? basic_tokens_read : basic_text_read)(bytes, size, file, error)) {
        basic_file_free(file);
        return false;
    }
    return true;
}

bool basic_file_check_family(const struct basic_file *file, bool is_dragon, struct error *error)
{
    return !file->is_tokenised || file->dialect == BASIC_ANY_DIALECT ||
           (file->dialect == BASIC_DRAGON) == is_dragon ||
           error_set(error, "the program has a %s's tokens, which a %s would misread",
                     is_dragon ? "CoCo" : "Dragon", is_dragon ? "Dragon" : "CoCo");
}

/* Returns how many items were bytes in that base, and had no prefix to say otherwise. */
static size_t list_data(const struct basic_file *file, unsigned base, struct buffer *bytes)
{
    size_t count = 0;
    for (size_t i = 0; i < file->lines.count; i++) {
        const struct basic_file_line *line = &file->lines.items[i];
        struct text_span rest = {buffer_text(&file->bytes) + line->start, line->size};
        for (bool has_more = text_take_prefix(&rest, "DATA"); has_more;) {
            const char *comma = memchr(rest.start, ',', rest.length);
            size_t length = comma ? (size_t)(comma - rest.start) : rest.length;
            struct text_span item = text_trim((struct text_span){rest.start, length});
            uint32_t value = 0;
            bool has_prefix = text_take_prefix(&item, "&H");
            if (number_parse_digits(item, has_prefix ? 16 : base, &value) && value <= UINT8_MAX) {
                count += !has_prefix;
            }
            buffer_append_byte(bytes, (uint8_t)value);
            rest = text_skip(rest, length + 1);
            has_more = comma;
        }
    }
    return count;
}

void basic_file_list_data(const struct basic_file *file, struct buffer *bytes)
{
    size_t start = bytes->size;
    size_t in_hex = list_data(file, 16, bytes);
    buffer_truncate(bytes, start);
    if (list_data(file, 10, bytes) < in_hex) {
        buffer_truncate(bytes, start);
        list_data(file, 16, bytes);
    }
}

void basic_file_free(struct basic_file *file)
{
    free(file->lines.items);
    buffer_free(&file->bytes);
    buffer_free(&file->tail);
    *file = (struct basic_file){0};
}
