/*
 * lwasm's listing:
 *
 *     0012 2049442020203031 (         pmap.asm):00067 [4]     Head1    fcc   / ID   01 23/
 *          2032332F
 *
 * The name is cut to its column, at one end or the other, and may be left out; a macro's lines have
 * the macro's name there. So it is mostly the line numbers that tell which file a row is from.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"
#include "core/symbols/listing.h"

enum { NUMBER_DIGITS = 4, PLACE_COLUMN = 22, LINE_DIGITS = 5, CYCLES_WIDTH = 8 };
enum { MAX_FILES = 2000, MAX_UNLISTED_LINES = 10000000 };

struct fields {
    struct listing_row row;
    struct text_span digits;
    struct text_span name;
    bool name_is_cut; /* it fills its column */
};

struct place {
    struct text_span name;
    uint32_t line;
    uint32_t file;
    bool is_macro;
};

struct reader {
    struct listing *listing;
    size_t margin;   /* before the source text: room for cycle counts, in all but old versions */
    bool has_totals; /* and as much again for their running total */
    struct place
        places[LISTING_MAX_NESTING]; /* the files and macros that are open, outermost first */
    size_t depth;
    size_t unlisted_lines;
    bool in_symbol_table;
};

static bool split_columns(struct text_span columns, struct fields *fields)
{
    uint32_t number = 0;
    if (*columns.start == ' ') {
        struct text_span value = text_trim(columns);
        fields->row.column = number_parse_digits(value, 16, &number) ? COLUMN_VALUE : COLUMN_BLANK;
        fields->row.number = (uint16_t)number;
        return fields->row.column == COLUMN_VALUE || value.length == 0 || text_is(value, "????");
    }
    /* After the address, a dot marks the data area, and an s an offset in a structure. */
    char mark = columns.start[NUMBER_DIGITS];
    bool ok = number_parse_digits((struct text_span){columns.start, NUMBER_DIGITS}, 16, &number);
    fields->row.column = mark == 's' ? COLUMN_BLANK : COLUMN_ADDRESS;
    fields->row.number = (uint16_t)number;
    fields->row.in_data_area = mark == '.';
    fields->digits = text_trim(text_skip(columns, LISTING_BYTES_COLUMN));
    return ok && strchr(" .s", mark);
}

static bool split_row(struct text_span line, struct fields *fields)
{
    *fields = (struct fields){.digits = {line.start, 0}, .name = {line.start, 0}};
    if (line.length <= PLACE_COLUMN) {
        return false;
    }
    struct text_span rest = text_skip(line, PLACE_COLUMN);
    rest = text_skip(rest, strspn(rest.start, " "));
    if (text_take_prefix(&rest, "(")) {
        struct text_span name = {rest.start, 0};
        while (name.length < rest.length &&
               (name.start[name.length] != ')' || name.start[name.length + 1] != ':')) {
            name.length++;
        }
        rest = text_skip(rest, name.length + strlen("):"));
        fields->name = text_trim(name);
        fields->name_is_cut = fields->name.length == name.length;
    }
    struct text_span number = text_take_word(&rest);
    fields->row.text = text_skip(rest, 1);
    return number.length >= LINE_DIGITS && number_parse_digits(number, 10, &fields->row.line) &&
           split_columns((struct text_span){line.start, PLACE_COLUMN}, fields);
}

bool listing_is_lwasm_row(struct text_span line)
{
    struct fields fields;
    return split_row(line, &fields);
}

static bool has_cycles(struct text_span text)
{
    return text.length > 1 && strchr("[(", *text.start) && isdigit((uint8_t)text.start[1]);
}

static bool starts_blank(struct text_span text)
{
    text.length = MIN_OF(text.length, CYCLES_WIDTH);
    return text_trim(text).length == 0;
}

static bool starts_with_digit(struct text_span text)
{
    return text.length > 0 && isdigit((uint8_t)*text.start);
}

static void measure_margin(struct reader *reader, const char *text)
{
    reader->margin = CYCLES_WIDTH;
    struct text_lines lines = text_lines_of(text);
    struct fields fields;
    for (struct text_span line; text_next_line(&lines, &line);) {
        if (!split_row(line, &fields)) {
            continue;
        }
        if (has_cycles(fields.row.text)) {
            reader->has_totals |= starts_with_digit(text_skip(fields.row.text, CYCLES_WIDTH));
        } else if (!starts_blank(fields.row.text)) {
            reader->margin = 0;
        }
    }
}

static struct text_span source_text(const struct reader *reader, struct text_span text)
{
    text = text_skip(text, reader->margin);
    bool has_total = reader->has_totals && (starts_with_digit(text) || starts_blank(text));
    return text_skip(text, has_total ? CYCLES_WIDTH : 0);
}

/* With the extension ".asm", drv.dr.lst gives drv.asm. To free(). */
static char *name_after_listing(const struct listing *listing, const char *extension)
{
    struct text_span name = path_base(text_span_of(listing->path));
    while (path_extension(name).length > 0) {
        name = path_stem(name);
    }
    return path_beside("", name, extension);
}

/*
 * A name that was cut at its start still ends in an extension, and the listing's own name may have
 * the rest of it. An `include` gives all of a name.
 */
static struct listing_file name_file(const struct reader *reader, const struct fields *fields,
                                     const struct statement *before)
{
    struct text_span name = fields->name;
    struct text_span included = before->operand;
    bool is_whole = name.length > 0 && !fields->name_is_cut;
    if (!is_whole && before->kind == DIRECTIVE_INCLUDE) {
        if (text_take_prefix(&included, "\"") && included.length > 0) {
            included.length--;
        }
        return (struct listing_file){.path = path_beside("", included, "")};
    }
    char *path = path_beside("", name, "");
    if (is_whole) {
        return (struct listing_file){.path = path};
    }
    bool is_guessed = !path_is_assembly(path);
    char *own = name_after_listing(reader->listing, is_guessed ? ".asm" : strrchr(path, '.'));
    size_t excess = strlen(own) - MIN_OF(strlen(own), strlen(path));
    bool takes_own = is_guessed || strcmp(own + excess, path) == 0;
    free(takes_own ? path : own);
    return (struct listing_file){takes_own ? own : path, .is_cut = name.length > 0,
                                 .is_guessed = is_guessed};
}

static bool open_place(struct reader *reader, const struct fields *fields, struct error *error)
{
    struct listing *listing = reader->listing;
    struct listing_row *last =
        listing->rows.count ? &listing->rows.items[listing->rows.count - 1] : NULL;
    struct statement before = last ? last->statement : listing_split(text_span_of(""));
    if (reader->depth == LISTING_MAX_NESTING || listing->files.count == MAX_FILES) {
        return error_set(error, "a listing may have at most %d files, %d deep", MAX_FILES,
                         LISTING_MAX_NESTING);
    }
    struct place place = {fields->name, .file = (uint32_t)listing->files.count};
    place.is_macro =
        last && last->size == 0 && before.kind == DIRECTIVE_NONE && before.operation.length > 0;
    if (place.is_macro) {
        last->calls_macro = true;
    } else {
        ARRAY_PUSH(&listing->files, name_file(reader, fields, &before));
    }
    reader->places[reader->depth++] = place;
    return true;
}

/* Goes back to the open file or macro that this row continues: exactly if it can, else with a gap.
 */
static bool resume_place(struct reader *reader, const struct fields *fields)
{
    for (int allows_gap = 0; allows_gap < 2; allows_gap++) {
        for (size_t depth = reader->depth; depth > 0; depth--) {
            const struct place *place = &reader->places[depth - 1];
            if (text_equals(place->name, fields->name) &&
                (allows_gap ? fields->row.line > place->line
                            : fields->row.line == place->line + 1)) {
                reader->depth = depth;
                return true;
            }
        }
    }
    return false;
}

static bool keep_text(struct reader *reader, const struct listing_row *row, struct error *error)
{
    struct listing_file *file = &reader->listing->files.items[row->file];
    if (row->line <= file->line_count) {
        return true;
    }
    size_t gap = row->line - file->line_count - 1;
    reader->unlisted_lines += gap;
    if (reader->unlisted_lines > MAX_UNLISTED_LINES) {
        return error_set(error, "line number %u is too large", row->line);
    }
    memset(buffer_extend(&file->text, gap), '\n', gap);
    size_t length =
        (size_t)(text_trim(row->text).start - row->text.start) + text_trim(row->text).length;
    buffer_append(&file->text, row->text.start, length);
    buffer_append_byte(&file->text, '\n');
    file->line_count = row->line;
    return true;
}

static bool add_row(struct reader *reader, const struct fields *fields, struct error *error)
{
    if (!resume_place(reader, fields) && !open_place(reader, fields, error)) {
        return false;
    }
    struct place *place = &reader->places[reader->depth - 1];
    place->line = fields->row.line;
    struct listing_row row = fields->row;
    for (; place->is_macro; place--) {
        row.macro_depth++;
    }
    row.text = source_text(reader, row.text);
    row.statement = listing_split(row.text);
    row.first_byte = (uint32_t)reader->listing->bytes.size;
    row.file = place->file;
    row.line = place->line;
    ARRAY_PUSH(&reader->listing->rows, row);
    if (!listing_add_bytes(reader->listing, fields->digits)) {
        return error_set(error, "the bytes are not in hex");
    }
    return row.macro_depth > 0 || keep_text(reader, &row, error);
}

static bool read_line(struct reader *reader, struct text_span line, struct error *error)
{
    struct fields fields;
    struct text_span trimmed = text_trim(line);
    if (trimmed.length == 0 || text_take_prefix(&trimmed, "Warning")) {
        return true;
    }
    if (reader->in_symbol_table) {
        return map_read_table_line(&reader->listing->symbol_table, trimmed) ||
               error_set(error, "not a line of an lwasm symbol table");
    }
    if (split_row(line, &fields)) {
        return add_row(reader, &fields, error);
    }
    reader->in_symbol_table = text_is(trimmed, "Symbol Table:");
    return reader->in_symbol_table ||
           (trimmed.start == line.start + LISTING_BYTES_COLUMN &&
            listing_add_bytes(reader->listing, trimmed)) ||
           error_set(error, "not a line of an lwasm listing");
}

/* Old versions show no address beside a label that has a line to itself. */
static void place_lone_labels(struct listing *listing)
{
    struct listing_row *rows = listing->rows.items;
    size_t first = 0; /* of the rows since the counter was last shown or moved */
    const struct listing_row *previous = NULL;
    for (size_t i = 0; i <= listing->rows.count; i++) {
        bool is_break = i == listing->rows.count || rows[i].statement.kind == DIRECTIVE_ORIGIN ||
                        rows[i].statement.kind == DIRECTIVE_SECTION;
        if (!is_break && (rows[i].column != COLUMN_ADDRESS || rows[i].in_data_area)) {
            continue;
        }
        for (; first < i && (!is_break || previous); first++) {
            struct listing_row *row = &rows[first];
            if (row->column == COLUMN_BLANK && row->statement.label.length > 0 &&
                (row->statement.operation.length == 0 || row->calls_macro ||
                 row->statement.kind == DIRECTIVE_INCLUDE)) {
                row->column = COLUMN_ADDRESS;
                row->number =
                    is_break ? (uint16_t)(previous->number + previous->size) : rows[i].number;
            }
        }
        first = i + 1;
        previous = !is_break && rows[i].size > 0 ? &rows[i] : NULL;
    }
}

bool listing_read_lwasm(struct listing *listing, const char *text, struct error *error)
{
    struct reader reader = {listing};
    measure_margin(&reader, text);
    struct text_lines lines = text_lines_of(text);
    for (struct text_span line; text_next_line(&lines, &line);) {
        if (!read_line(&reader, line, error)) {
            return error_prefix(error, "line %u: ", lines.number);
        }
    }
    listing_drop_skipped_rows(listing);
    place_lone_labels(listing);
    listing_find_macro_bodies(listing);
    return true;
}
