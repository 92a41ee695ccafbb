/*
 * asm6809's listing names no files and numbers no lines:
 *
 *     C098  C602            test        LDB     #$02
 *
 * Its rows are matched with the lines of the source beside it. Those that match none, such as the
 * rows of included files and macros, stay as lines of the listing itself.
 */
#include <stdlib.h>

#include "core/symbols/listing.h"

enum { ADDRESS_DIGITS = 4, BYTES_COLUMN = 6, TEXT_COLUMN = 22 };
enum { OWN_FILE, SOURCE_FILE };

static bool is_blank(struct text_span line, size_t from, size_t to)
{
    line.length = MIN_OF(line.length, to);
    return text_trim(text_skip(line, from)).length == 0;
}

static bool split_row(struct text_span line, struct listing_row *row, struct text_span *digits)
{
    *digits = (struct text_span){line.start, 0};
    row->text = text_skip(line, TEXT_COLUMN);
    if (is_blank(line, 0, TEXT_COLUMN)) {
        return true;
    }
    uint32_t address = 0;
    if (line.length < ADDRESS_DIGITS || !is_blank(line, ADDRESS_DIGITS, BYTES_COLUMN) ||
        !text_to_number((struct text_span){line.start, ADDRESS_DIGITS}, 16, &address)) {
        return false;
    }
    row->column = COLUMN_ADDRESS;
    row->number = (uint16_t)address;
    if (!is_blank(line, BYTES_COLUMN, BYTES_COLUMN + 1)) {
        struct text_span rest = text_skip(line, BYTES_COLUMN);
        *digits = text_take_word(&rest);
        row->text = text_skip(line, MAX_OF(BYTES_COLUMN + digits->length + 1, TEXT_COLUMN));
    }
    return is_blank(line, BYTES_COLUMN + digits->length, TEXT_COLUMN);
}

bool listing_is_asm6809_row(struct text_span line)
{
    struct listing_row row = {0};
    struct text_span digits;
    return split_row(line, &row, &digits) && row.column == COLUMN_ADDRESS;
}

static void match_source(struct listing *listing)
{
    struct listing_file source = {.is_found = true};
    char *name = path_beside("", path_base(text_span_of(listing->path)), "");
    source.path = source_find(listing->host, &(struct source_request){listing->path, name, true},
                              &source.text);
    free(name);
    if (!source.path) {
        buffer_free(&source.text);
        return;
    }
    ARRAY_PUSH(&listing->files, source);
    struct text_lines lines = text_lines_of(buffer_text(&source.text));
    struct text_span line;
    bool has_line = text_next_line(&lines, &line);
    for (size_t i = 0; i < listing->rows.count && has_line; i++) {
        struct listing_row *row = &listing->rows.items[i];
        if (source_lines_match(row->text, line)) {
            row->file = SOURCE_FILE;
            row->line = lines.number;
            has_line = text_next_line(&lines, &line);
        }
    }
}

bool listing_read_asm6809(struct listing *listing, const char *text, struct error *error)
{
    struct listing_file own = {.path = alloc_string(listing->path), .is_found = true};
    buffer_append_text(&own.text, text);
    ARRAY_PUSH(&listing->files, own);
    struct text_lines lines = text_lines_of(text);
    for (struct text_span line; text_next_line(&lines, &line);) {
        struct listing_row row = {
            .first_byte = (uint32_t)listing->bytes.size, .file = OWN_FILE, .line = lines.number};
        struct text_span digits;
        bool ok = split_row(line, &row, &digits);
        if (row.column == COLUMN_ADDRESS && listing_split(row.text).kind == DIRECTIVE_EQUATE) {
            row.column = COLUMN_VALUE;
        }
        ARRAY_PUSH(&listing->rows, row);
        if (!ok || !listing_add_bytes(listing, digits)) {
            return error_set(error, "line %u: not a line of an asm6809 listing", lines.number);
        }
    }
    match_source(listing);
    return true;
}
