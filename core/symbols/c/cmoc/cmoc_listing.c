#include "core/symbols/c/cmoc/cmoc_listing.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"

struct reader {
    struct cmoc_listing listing;
    struct c_row *end;
    const struct symbol_table *table;
    size_t name_count;
    struct hash_index function_names;
    ARRAY_OF(struct text_span) exports;
    struct hash_index export_names;
};

bool cmoc_row_is(const struct c_row *row, const char *operation, const char *operand)
{
    const struct statement *statement = &row->listed->statement;
    return text_is(statement->operation, operation) &&
           (!*operand || text_is(statement->operand, operand));
}

/* Fields are separated by a colon and a space. A type's name may hold a colon alone. */
static struct text_span take_field(struct text_span *text)
{
    struct text_span field = {text->start, 0};
    for (; text->length > 0 && !text_take_prefix(text, ": "); *text = text_skip(*text, 1)) {
        field.length++;
    }
    return text_trim(field);
}

static bool read_frame_offset(struct text_span text, struct c_location *location)
{
    bool is_negative = text_take_prefix(&text, "-");
    int32_t offset = (int32_t)number_take_decimal(&text, UINT16_MAX);
    *location = (struct c_location){C_IN_FRAME, is_negative ? -offset : offset};
    return text_is(text, ",U");
}

static bool read_size(struct text_span *text, uint32_t *size)
{
    bool is_number = number_parse_digits(text_take_word(text), 10, size);
    struct text_span unit = text_take_word(text);
    return is_number && *size <= C_TYPE_MAX_SIZE && text_take_prefix(&unit, "byte");
}

static bool read_local(struct text_span text, struct cmoc_variable *variable)
{
    struct text_span first = take_field(&text);
    if (!read_frame_offset(first, &variable->location)) {
        variable->name = first;
        variable->type = text_take_until(&text, ';');
        bool is_valid = read_size(&text, &variable->size) && text_is(text_take_word(&text), "at") &&
                        read_frame_offset(text_trim(text), &variable->location);
        variable->is_parameter = variable->location.offset > 0;
        return is_valid;
    }
    struct text_span size = take_field(&text);
    variable->is_parameter = variable->location.offset > 0;
    variable->name = take_field(&text);
    variable->type = take_field(&text);
    if (text_take_prefix(&text, "line ")) {
        variable->place.line = number_take_decimal(&text, INT32_MAX);
    }
    return read_size(&size, &variable->size);
}

/* Names that start with `$` are the compiler's temporaries. */
static void add_local(struct reader *reader, struct cmoc_function *function,
                      struct cmoc_variable variable)
{
    if (variable.name.length > 0 && *variable.name.start != '$' &&
        function->variables.count < CMOC_MAX_FUNCTION_VARIABLES &&
        reader->name_count++ < CMOC_MAX_NAMES) {
        ARRAY_PUSH(&function->variables, variable);
    }
}

static void read_comment(struct reader *reader, struct cmoc_function *function,
                         struct text_span text)
{
    struct cmoc_variable variable = {.place.file = function->place.file};
    if (text_take_prefix(&text, "* Prototype: ")) {
        function->prototype = text;
        function->returns_in_x = text_take_prefix(&text, "__gcccall ");
        function->takes_registers =
            function->returns_in_x || text_take_prefix(&text, "_CMOC_fpir_ ");
    } else if (text_take_prefix(&text, "* Assembly-only function")) {
        function->is_assembly = true;
    } else if (text_take_prefix(&text, "*  ") && read_local(text, &variable)) {
        add_local(reader, function, variable);
    }
}

/* A parameter that comes in a register is stored in the frame, and is listed as a local. */
static void read_spill(struct cmoc_function *function, const struct c_row *row)
{
    struct text_span comment = c_row_comment(row);
    if (text_take_prefix(&comment, "spill hidden")) {
        function->result_address = cmoc_row_is(row, "STD", "") ? REGISTER_D : REGISTER_X;
    } else if (text_take_prefix(&comment, "spill parameter `")) {
        struct text_span name = text_take_until(&comment, '\'');
        struct c_location slot;
        read_frame_offset(row->listed->statement.operand, &slot);
        for (size_t i = 0; i < function->variables.count; i++) {
            struct cmoc_variable *variable = &function->variables.items[i];
            variable->is_parameter |=
                text_equals(variable->name, name) && variable->location.offset == slot.offset;
        }
    }
}

static bool is_prologue(const struct c_row *row)
{
    struct text_span comment = c_row_comment(row);
    struct text_span operand = row->listed->statement.operand;
    return row->listed->size == 0 || cmoc_row_is(row, "PSHS", "U") ||
           cmoc_row_is(row, "LBSR", "_stkcheck") || cmoc_row_is(row, "FDB", "") ||
           cmoc_row_is(row, "LEAU", ",S") || cmoc_row_is(row, "LBSR", "check_stack_overflow") ||
           (cmoc_row_is(row, "LEAS", "") && text_take_prefix(&operand, "-")) ||
           text_take_prefix(&comment, "spill ");
}

static void read_prologue(struct cmoc_function *function)
{
    enum { MAX_PROLOGUE_ROWS = 30 + CMOC_MAX_FUNCTION_VARIABLES };
    struct c_row *row = function->first + 1;
    for (; row < function->end && !row->is_mark && is_prologue(row); row++) {
        if (cmoc_row_is(row, "LEAU", ",S")) {
            function->frame_depth = C_POINTER_SIZE;
        } else if (row - function->first < MAX_PROLOGUE_ROWS) {
            read_spill(function, row);
        }
    }
    function->body = row;
}

static bool starts_with(const struct c_row *row, const char *prefix)
{
    struct text_span text = text_trim(row->listed->text);
    return text_take_prefix(&text, prefix);
}

/* Returns the function's last row. */
static struct c_row *read_function(struct reader *reader, struct c_row *first)
{
    struct text_span title = text_skip(text_trim(first->listed->text), strlen("* FUNCTION "));
    struct cmoc_function function = {text_take_until(&title, '('), .place = first->place,
                                     .result_address = REGISTER_NONE, .first = first + 1};
    struct c_row *row = first + 1;
    for (; row < reader->end && !starts_with(row, "* END FUNCTION "); row++) {
        if (starts_with(row, "* FUNCTION ")) {
            break;
        }
        read_comment(reader, &function, text_trim(row->listed->text));
    }
    /* Its address is that of its label, since the comment may come before the section starts. */
    while (function.first < row && function.first->listed->column == COLUMN_BLANK) {
        function.first++;
    }
    if (row == reader->end || function.first == row || first->is_unplaced ||
        reader->name_count++ >= CMOC_MAX_NAMES) {
        free(function.variables.items);
        return row - 1;
    }
    function.end = row;
    read_prologue(&function);
    hash_index_add(&reader->function_names, hash_name(function.name));
    ARRAY_PUSH(&reader->listing.functions, function);
    return row - 1;
}

/* Reads "NAME: TYPE: FILE:LINE", whose last field may be missing. */
static void read_description(const struct c_row *row, struct cmoc_variable *variable)
{
    struct text_span comment = c_row_comment(row);
    if (text_equals(take_field(&comment), variable->name) && variable->type.length == 0) {
        variable->type = take_field(&comment);
        variable->place = c_place_read(comment);
    }
}

/* The description is on the label's row, or on that of the `RMB` after it. */
static struct cmoc_variable read_data(const struct reader *reader, const struct c_row *label,
                                      struct text_span name)
{
    struct cmoc_variable variable = {name, .location = c_row_location(label, reader->table)};
    for (const struct c_row *row = label; row < reader->end; row++) {
        const struct statement *statement = &row->listed->statement;
        bool is_data = statement->kind == DIRECTIVE_DATA || statement->kind == DIRECTIVE_TEXT ||
                       statement->kind == DIRECTIVE_RESERVE;
        if (row > label &&
            (statement->label.length > 0 || (statement->operation.length > 0 && !is_data))) {
            break;
        }
        uint32_t size = row->listed->size;
        if (statement->kind == DIRECTIVE_RESERVE) {
            number_parse(statement->operand, &size);
        }
        variable.size = (uint32_t)MIN_OF((uint64_t)variable.size + size, C_TYPE_MAX_SIZE);
        if (row == label || statement->kind == DIRECTIVE_RESERVE) {
            read_description(row, &variable);
        }
    }
    return variable;
}

/* The label is `.local.static.FUNCTION.NAME`. With one more part, it is the compiler's own flag. */
static void read_static_local(struct reader *reader, const struct c_row *row, struct text_span name)
{
    struct text_span owner = text_take_until(&name, '.');
    uint32_t i = hash_index_first(&reader->function_names, hash_name(owner));
    while (i != HASH_INDEX_END && !text_equals(reader->listing.functions.items[i].name, owner)) {
        i = hash_index_next(&reader->function_names, i);
    }
    if (i != HASH_INDEX_END && !memchr(name.start, '.', name.length)) {
        struct cmoc_variable variable = read_data(reader, row, name);
        variable.is_static = true;
        add_local(reader, &reader->listing.functions.items[i], variable);
    }
}

static void read_label(struct reader *reader, const struct c_row *row)
{
    struct text_span label = row->listed->statement.label;
    if (text_take_prefix(&label, ".local.static.")) {
        read_static_local(reader, row, label);
    } else if (!text_take_prefix(&label, "_")) {
        return;
    } else if (cmoc_row_is(row, "EXPORT", "")) {
        hash_index_add(&reader->export_names, hash_name(label));
        ARRAY_PUSH(&reader->exports, label);
    } else {
        struct cmoc_variable variable = read_data(reader, row, label);
        if (variable.size > 0 && reader->name_count++ < CMOC_MAX_NAMES) {
            ARRAY_PUSH(&reader->listing.globals, variable);
        }
    }
}

static bool is_exported(const struct reader *reader, struct text_span name)
{
    uint32_t i = hash_index_first(&reader->export_names, hash_name(name));
    while (i != HASH_INDEX_END && !text_equals(reader->exports.items[i], name)) {
        i = hash_index_next(&reader->export_names, i);
    }
    return i != HASH_INDEX_END;
}

static uint32_t read_version(const struct c_row *row)
{
    struct text_span text = text_trim(row->listed->text);
    if (!text_take_prefix(&text, "* 6809 assembly program generated by cmoc ")) {
        return 0;
    }
    uint32_t major = number_take_decimal(&text, 99);
    text_take_prefix(&text, ".");
    uint32_t minor = number_take_decimal(&text, 99);
    text_take_prefix(&text, ".");
    return major * 100000 + minor * 1000 + number_take_decimal(&text, 999);
}

struct cmoc_listing cmoc_listing_read(struct c_rows *rows, const struct symbol_table *table)
{
    struct reader reader = {{read_version(rows->items)}, rows->items + rows->count, table};
    struct cmoc_listing *listing = &reader.listing;
    for (struct c_row *row = rows->items; row < reader.end; row++) {
        if (row->is_mark && starts_with(row, "* FUNCTION ")) {
            row = read_function(&reader, row);
        } else {
            read_label(&reader, row);
        }
    }
    for (size_t i = 0; i < listing->functions.count; i++) {
        struct cmoc_function *function = &listing->functions.items[i];
        function->is_static = !is_exported(&reader, function->name);
    }
    for (size_t i = 0; i < listing->globals.count; i++) {
        listing->globals.items[i].is_static = !is_exported(&reader, listing->globals.items[i].name);
    }
    hash_index_clear(&reader.function_names);
    hash_index_clear(&reader.export_names);
    free(reader.exports.items);
    return *listing;
}

void cmoc_listing_free(struct cmoc_listing *listing)
{
    for (size_t i = 0; i < listing->functions.count; i++) {
        free(listing->functions.items[i].variables.items);
    }
    free(listing->functions.items);
    free(listing->globals.items);
}
