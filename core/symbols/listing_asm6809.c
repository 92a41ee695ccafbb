/*
 * asm6809's listing names no files and numbers no lines:
 *
 *     C098  C602            test        LDB     #$02
 *
 * Its rows are matched with the lines of the source beside it, and of the files that it includes.
 * Those that match none stay as lines of the listing itself.
 */
#include <stdlib.h>
#include <strings.h>

#include "core/base/hash_index.h"
#include "core/base/number.h"
#include "core/symbols/listing.h"

enum { ADDRESS_DIGITS = 4, BYTES_COLUMN = 6, TEXT_COLUMN = 22 };
enum { OWN_FILE, MAX_NESTING = 16, MAX_INCLUDES = 200 };

/* A source file, and the next of its lines that no row has matched. */
struct cursor {
    uint32_t file;
    struct text_lines lines;
    struct text_span line;
};

struct matcher {
    struct listing *listing;
    struct cursor open[MAX_NESTING]; /* outermost first */
    size_t depth;
    size_t includes;
    ARRAY_OF(struct text_span) macro_names;
    struct hash_index macros;
    const struct listing_row *call; /* of the macro whose rows may come next */
};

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
        !number_parse_digits((struct text_span){line.start, ADDRESS_DIGITS}, 16, &address)) {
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

static void open_source(struct matcher *matcher, struct text_span name, bool any_extension)
{
    struct listing *listing = matcher->listing;
    if (matcher->depth == MAX_NESTING || matcher->includes++ >= MAX_INCLUDES) {
        return;
    }
    struct listing_file source = {.is_found = true};
    char *path = path_beside("", name, "");
    struct source_request request = {listing->path, path, any_extension, .build = listing->path};
    source.path = source_find(listing->host, &request, &source.text);
    free(path);
    if (!source.path) {
        buffer_free(&source.text);
        return;
    }
    struct cursor *cursor = &matcher->open[matcher->depth];
    *cursor =
        (struct cursor){(uint32_t)listing->files.count, text_lines_of(buffer_text(&source.text))};
    ARRAY_PUSH(&listing->files, source);
    matcher->depth += text_next_line(&cursor->lines, &cursor->line);
}

/* An included file that has changed since is given up at a row that the file around it has. */
static bool match_row(struct matcher *matcher, struct listing_row *row)
{
    for (size_t depth = matcher->depth; depth > 0; depth--) {
        struct cursor *cursor = &matcher->open[depth - 1];
        if (source_lines_match(row->text, cursor->line)) {
            row->file = cursor->file;
            row->line = cursor->lines.number;
            matcher->depth = depth - !text_next_line(&cursor->lines, &cursor->line);
            return true;
        }
        if (matcher->call || text_trim(row->text).length == 0) {
            break;
        }
    }
    return false;
}

static bool is_macro(const struct matcher *matcher, struct text_span name)
{
    for (uint32_t i = hash_index_first(&matcher->macros, hash_name(name)); i != HASH_INDEX_END;
         i = hash_index_next(&matcher->macros, i)) {
        struct text_span macro = matcher->macro_names.items[i];
        if (macro.length == name.length && strncasecmp(macro.start, name.start, name.length) == 0) {
            return true;
        }
    }
    return false;
}

static void follow_row(struct matcher *matcher, struct listing_row *row)
{
    if (!match_row(matcher, row)) {
        row->file = matcher->call ? matcher->call->file : row->file;
        row->line = matcher->call ? matcher->call->line : row->line;
        return;
    }
    struct statement statement = row->statement;
    bool is_assembled = row->column == COLUMN_ADDRESS;
    row->calls_macro = is_assembled && row->size == 0 && statement.operation.length > 0 &&
                       is_macro(matcher, statement.operation);
    matcher->call = row->calls_macro ? row : NULL;
    if (statement.kind == DIRECTIVE_MACRO) {
        ARRAY_PUSH(&matcher->macro_names, statement.label);
        hash_index_add(&matcher->macros, hash_name(statement.label));
    } else if (statement.kind == DIRECTIVE_INCLUDE && is_assembled &&
               statement.operand.length > 2) {
        /* Any mark may be the quote. */
        open_source(matcher,
                    (struct text_span){statement.operand.start + 1, statement.operand.length - 2},
                    false);
    }
}

static void match_sources(struct listing *listing)
{
    struct matcher matcher = {listing};
    open_source(&matcher, path_base(text_span_of(listing->path)), true);
    for (size_t i = 0; i < listing->rows.count; i++) {
        follow_row(&matcher, &listing->rows.items[i]);
    }
    free(matcher.macro_names.items);
    hash_index_clear(&matcher.macros);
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
        row.statement = listing_split(row.text);
        if (row.column == COLUMN_ADDRESS && row.statement.kind == DIRECTIVE_EQUATE) {
            row.column = COLUMN_VALUE;
        }
        ARRAY_PUSH(&listing->rows, row);
        if (!ok || !listing_add_bytes(listing, digits)) {
            return error_set(error, "line %u: not a line of an asm6809 listing", lines.number);
        }
    }
    match_sources(listing);
    return true;
}
