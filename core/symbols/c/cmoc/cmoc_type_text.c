#include "core/symbols/c/cmoc/cmoc_type_text.h"

#include <ctype.h>

#include "core/base/number.h"

enum { MAX_TEXT_LENGTH = 2000, MAX_DEPTH = 16, MAX_TYPES_SEARCHED = 5000 };

struct reader {
    struct c_source *source;
    struct text_span text;
    unsigned depth;
};

static bool take(struct reader *reader, const char *prefix)
{
    reader->text = text_trim(reader->text);
    return text_take_prefix(&reader->text, prefix);
}

static struct text_span take_tag(struct reader *reader)
{
    struct text_span *text = &reader->text;
    struct text_span tag = {text->start, 0};
    if (take(reader, "AnonStruct_")) {
        do {
            text_take_until(text, ':');
        } while (text->length > 0 && !isdigit((uint8_t)*text->start));
        number_take_decimal(text, INT32_MAX);
        return tag;
    }
    while (tag.length < text->length &&
           (isalnum((uint8_t)tag.start[tag.length]) || tag.start[tag.length] == '_')) {
        tag.length++;
    }
    *text = text_skip(*text, tag.length);
    return tag;
}

static struct c_type *find_record(struct c_source *source, enum c_type_kind kind,
                                  struct text_span tag)
{
    size_t count = tag.length > 0 ? MIN_OF(source->declared_types.count, MAX_TYPES_SEARCHED) : 0;
    for (size_t i = 0; i < count; i++) {
        struct c_type *type = source->declared_types.items[i];
        if (c_type_is_record(type) && text_equals(text_span_of(type->name), tag)) {
            return type;
        }
    }
    struct c_type *type =
        c_types_add(source->types, (struct c_type){kind, c_types_keep_name(source->types, tag),
                                                   .is_incomplete = true});
    ARRAY_PUSH(&source->declared_types, type);
    return type;
}

static struct c_type *read_base(struct reader *reader)
{
    static const enum c_basic_type spelt[] = {
        C_BASIC_VOID,          C_BASIC_CHAR,         C_BASIC_UNSIGNED_CHAR,
        C_BASIC_INT,           C_BASIC_UNSIGNED_INT, C_BASIC_LONG,
        C_BASIC_UNSIGNED_LONG, C_BASIC_FLOAT,        C_BASIC_DOUBLE};
    for (size_t i = 0; i < COUNT_OF(spelt); i++) {
        if (take(reader, reader->source->basic[spelt[i]]->name)) {
            return reader->source->basic[spelt[i]];
        }
    }
    bool is_union = take(reader, "union ");
    if (!is_union && !take(reader, "struct ")) {
        return NULL;
    }
    return find_record(reader->source, is_union ? C_TYPE_UNION : C_TYPE_STRUCT, take_tag(reader));
}

static struct c_type *make_const(struct reader *reader, struct c_type *type)
{
    return c_types_add(reader->source->types, (struct c_type){C_TYPE_CONST, .target = type});
}

/* Each `*`, `const` and `[]` applies to all that is on its left. */
static struct c_type *read_suffixes(struct reader *reader, struct c_type *type)
{
    for (;;) {
        if (take(reader, "*")) {
            type = c_types_add_pointer(reader->source->types, type);
        } else if (take(reader, "const")) {
            type = make_const(reader, type);
        } else if (take(reader, "[")) {
            uint32_t count = number_take_decimal(&reader->text, C_TYPE_MAX_SIZE);
            take(reader, "]");
            type = c_types_add_array(reader->source->types, type, count);
        } else {
            return type;
        }
    }
}

static struct c_type *read_type(struct reader *reader);

/* The opening bracket has been taken. */
static bool read_parameters(struct reader *reader, struct c_type *function)
{
    if (take(reader, "void)") || take(reader, ")")) {
        return true;
    }
    do {
        function->is_variadic = take(reader, "...");
        const struct c_type *type = function->is_variadic ? NULL : read_type(reader);
        if (type) {
            ARRAY_PUSH(&function->members, (struct c_member){"", type});
        }
    } while (take(reader, ","));
    return take(reader, ")");
}

static struct c_type *add_function(struct reader *reader, const struct c_type *result)
{
    return c_types_add(reader->source->types, (struct c_type){C_TYPE_FUNCTION, .target = result});
}

static struct c_type *read_type(struct reader *reader)
{
    while (take(reader, "interrupt ") || take(reader, "__gcccall ") ||
           take(reader, "_CMOC_fpir_ ")) {
    }
    bool is_const = take(reader, "const ");
    struct c_type *type = reader->depth < MAX_DEPTH ? read_base(reader) : NULL;
    if (!type) {
        return NULL;
    }
    type = read_suffixes(reader, is_const ? make_const(reader, type) : type);
    reader->depth++;
    take(reader, "(array of string literals)");
    while (type && take(reader, "(")) {
        struct c_type *function = add_function(reader, type);
        type = read_suffixes(reader, function);
        bool is_whole = take(reader, ")(") && read_parameters(reader, function);
        type = is_whole ? read_suffixes(reader, type) : NULL;
    }
    reader->depth--;
    return type;
}

static bool is_readable(const struct c_source *source, struct text_span text)
{
    return text.length > 0 && text.length <= MAX_TEXT_LENGTH &&
           !c_types_are_too_many(source->types);
}

struct c_type *cmoc_read_type(struct c_source *source, struct text_span text)
{
    struct reader reader = {source, text};
    struct c_type *type = is_readable(source, text) ? read_type(&reader) : NULL;
    return reader.text.length == 0 ? type : NULL;
}

struct c_type *cmoc_read_prototype(struct c_source *source, struct text_span text,
                                   struct text_span name)
{
    struct reader reader = {source, text};
    const struct c_type *result = is_readable(source, text) ? read_type(&reader) : NULL;
    if (!result || !text_equals(text_trim(text_take_until(&reader.text, '(')), name)) {
        return NULL;
    }
    struct c_type *function = add_function(&reader, result);
    return read_parameters(&reader, function) ? function : NULL;
}
