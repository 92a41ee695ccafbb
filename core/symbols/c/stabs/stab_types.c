#include "core/symbols/c/stabs/stab_types.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"
#include "core/symbols/c/c_type_name.h"

enum { INT_SIZE = 2, MAX_DEPTH = 100, BUILT_IN_BOOLEAN = -16 };

struct reader {
    struct stab_types *table;
    struct text_span text;
    unsigned depth;
    bool has_failed;
};

void stab_types_free(struct stab_types *types)
{
    free(types->numbered.items);
    hash_index_clear(&types->numbers);
}

static bool take(struct reader *reader, const char *prefix)
{
    return text_take_prefix(&reader->text, prefix);
}

static void expect(struct reader *reader, const char *prefix)
{
    reader->has_failed |= !take(reader, prefix);
}

/* A number that is too long for the compiler's host is in octal, with a leading 0. */
static int64_t read_number(struct reader *reader, const char *end)
{
    bool is_negative = take(reader, "-");
    unsigned base = reader->text.length > 0 && *reader->text.start == '0' ? 8 : 10;
    struct number_digits digits = number_take_digits(&reader->text, base, UINT64_MAX);
    reader->has_failed |= digits.count == 0;
    expect(reader, end);
    return (int64_t)(is_negative ? 0 - digits.value : digits.value);
}

static uint32_t read_count(struct reader *reader, const char *end)
{
    int64_t count = read_number(reader, end);
    reader->has_failed |= count < 0 || count > INT32_MAX;
    return (uint32_t)count;
}

static const char *read_name(struct reader *reader)
{
    reader->has_failed |= reader->text.length == 0;
    return c_types_keep_name(reader->table->types, text_take_until(&reader->text, ':'));
}

/* Reads `7` or `(1,7)`, and returns its index in the table, which may move as the table grows. */
static size_t read_type_number(struct reader *reader)
{
    struct stab_types *table = reader->table;
    bool has_file = take(reader, "(");
    uint64_t number = has_file ? (uint64_t)read_count(reader, ",") << 32 : 0;
    number |= read_count(reader, has_file ? ")" : "");
    for (uint32_t i = hash_index_first(&table->numbers, hash_number(number)); i != HASH_INDEX_END;
         i = hash_index_next(&table->numbers, i)) {
        if (table->numbered.items[i].number == number) {
            return i;
        }
    }
    struct c_type *type = c_types_add(table->types, (struct c_type){C_TYPE_RAW});
    hash_index_add(&table->numbers, hash_number(number));
    ARRAY_PUSH(&table->numbered, (struct numbered_type){number, type, .place = table->place});
    return table->numbered.count - 1;
}

static struct c_type *read_type(struct reader *reader);

/* A float has its size for a lower bound, and 0 for an upper. An upper bound of -1 means a word. */
static void read_range(struct reader *reader, struct c_type *type)
{
    read_type(reader);
    expect(reader, ";");
    int64_t low = read_number(reader, ";");
    uint64_t high = (uint64_t)read_number(reader, ";");
    if (high == 0 && low > 0) {
        type->kind = C_TYPE_FLOAT;
        type->size = (uint32_t)MIN_OF(low, C_TYPE_MAX_SIZE);
        return;
    }
    type->kind = C_TYPE_INTEGER;
    type->is_signed = low != 0 || high == INT8_MAX;
    if (type->size == 0) {
        type->size = high <= UINT8_MAX                          ? 1
                     : high <= UINT16_MAX || high == UINT64_MAX ? INT_SIZE
                     : high <= UINT32_MAX                       ? 4
                                                                : 8;
    }
}

static void read_array(struct reader *reader, struct c_type *type)
{
    expect(reader, "r");
    read_type(reader);
    expect(reader, ";");
    int64_t first = read_number(reader, ";");
    int64_t last = read_number(reader, ";");
    reader->has_failed |= first != 0 || last < -1 || last >= C_TYPE_MAX_SIZE;
    type->kind = C_TYPE_ARRAY;
    type->count = (uint32_t)last + 1;
    type->target = read_type(reader);
}

static void read_enum(struct reader *reader, struct c_type *type)
{
    type->kind = C_TYPE_ENUM;
    type->size = type->size ? type->size : INT_SIZE;
    while (!reader->has_failed && !take(reader, ";")) {
        struct c_enumerator constant = {read_name(reader)};
        constant.value = (int32_t)read_number(reader, ",");
        type->is_signed |= constant.value < 0;
        ARRAY_PUSH(&type->enumerators, constant);
    }
}

static void read_member(struct reader *reader, struct c_type *record)
{
    struct c_member member = {read_name(reader)};
    member.type = read_type(reader);
    expect(reader, ",");
    uint32_t offset = read_count(reader, ",");
    uint32_t bits = read_count(reader, ";");
    const struct c_type *type = c_type_resolve(member.type);
    member.offset = offset / 8;
    if (c_type_is_whole_number(type) && (bits != 8 * type->size || offset % 8 != 0)) {
        member.bit_offset = offset % 8;
        member.bit_size = (uint8_t)MIN_OF(bits, UINT8_MAX);
    }
    if (*member.name || c_type_is_record(type)) {
        ARRAY_PUSH(&record->members, member);
    }
}

static void read_record(struct reader *reader, struct c_type *type, enum c_type_kind kind)
{
    type->kind = kind;
    type->size = read_count(reader, "");
    while (!reader->has_failed && !take(reader, ";")) {
        read_member(reader, type);
    }
}

/* This names a struct, union or enum that is defined later, or not at all. */
static void read_reference(struct reader *reader, struct c_type *type)
{
    type->kind = take(reader, "s") ? C_TYPE_STRUCT : take(reader, "u") ? C_TYPE_UNION : C_TYPE_ENUM;
    if (type->kind == C_TYPE_ENUM) {
        expect(reader, "e");
        type->size = INT_SIZE;
    }
    type->name = read_name(reader);
    type->is_incomplete = true;
}

/* A function's parameters are not given. */
static void read_derived(struct reader *reader, struct c_type *type, enum c_type_kind kind)
{
    type->kind = kind;
    type->size = kind == C_TYPE_POINTER ? C_POINTER_SIZE : 0;
    type->is_variadic = kind == C_TYPE_FUNCTION;
    type->target = read_type(reader);
}

static void read_definition(struct reader *reader, struct c_type *type)
{
    static const struct {
        const char *letter;
        enum c_type_kind kind;
    } derived[] = {
        {"*", C_TYPE_POINTER}, {"k", C_TYPE_CONST}, {"B", C_TYPE_VOLATILE}, {"f", C_TYPE_FUNCTION}};
    for (size_t i = 0; i < COUNT_OF(derived); i++) {
        if (take(reader, derived[i].letter)) {
            read_derived(reader, type, derived[i].kind);
            return;
        }
    }
    if (take(reader, "r")) {
        read_range(reader, type);
    } else if (take(reader, "a")) {
        read_array(reader, type);
    } else if (take(reader, "e")) {
        read_enum(reader, type);
    } else if (take(reader, "s")) {
        read_record(reader, type, C_TYPE_STRUCT);
    } else if (take(reader, "u")) {
        read_record(reader, type, C_TYPE_UNION);
    } else if (take(reader, "x")) {
        read_reference(reader, type);
    } else if (take(reader, "R")) { /* a complex number, which stays raw bytes */
        read_count(reader, ";");
        type->size = read_count(reader, ";");
        read_count(reader, ";");
    } else {
        reader->has_failed |= read_number(reader, ";") != BUILT_IN_BOOLEAN;
        *type = (struct c_type){C_TYPE_INTEGER, "", MAX_OF(type->size, 1), .is_boolean = true};
    }
}

static bool at_type_number(const struct reader *reader)
{
    return reader->text.length > 0 &&
           (isdigit((uint8_t)*reader->text.start) || *reader->text.start == '(');
}

/* A type that is defined as itself is void. One that is defined as another has its name. */
static void define(struct reader *reader, struct c_type *type)
{
    struct c_type defined = {C_TYPE_RAW, ""};
    while (take(reader, "@")) {
        if (take(reader, "s")) {
            defined.size = read_count(reader, ";") / 8;
        } else {
            text_take_until(&reader->text, ';');
        }
    }
    if (at_type_number(reader)) {
        const struct c_type *other = read_type(reader);
        defined = other == type ? (struct c_type){C_TYPE_VOID, ""}
                                : (struct c_type){C_TYPE_TYPEDEF, other->name, .target = other};
    } else {
        read_definition(reader, &defined);
    }
    if (reader->has_failed) {
        c_type_make_raw(&defined, "", c_type_is_record(&defined) ? defined.size : 0);
    }
    defined.number = type->number;
    defined.name = *defined.name ? defined.name : type->name;
    c_type_make_raw(type, "", 0);
    *type = defined;
}

static struct c_type *read_type(struct reader *reader)
{
    struct stab_types *table = reader->table;
    reader->has_failed |= reader->depth >= MAX_DEPTH || c_types_are_too_many(table->types);
    bool has_number = at_type_number(reader);
    size_t index = has_number ? read_type_number(reader) : 0;
    struct c_type *type = has_number ? table->numbered.items[index].type
                                     : c_types_add(table->types, (struct c_type){C_TYPE_RAW});
    if (reader->has_failed || (has_number && !take(reader, "="))) {
        return type;
    }
    if (has_number) {
        table->numbered.items[index].is_defined = true;
        table->numbered.items[index].place = table->place;
    }
    reader->depth++;
    define(reader, type);
    reader->depth--;
    return type;
}

struct c_type *stab_types_read(struct stab_types *types, struct text_span *text)
{
    struct reader reader = {types, *text};
    struct c_type *type = read_type(&reader);
    *text = reader.text;
    return reader.has_failed ? NULL : type;
}

static bool is_basic(const struct c_type *type)
{
    return type->kind == C_TYPE_INTEGER || type->kind == C_TYPE_FLOAT ||
           type->kind == C_TYPE_VOID || type->kind == C_TYPE_RAW;
}

struct c_type *stab_types_read_named(struct stab_types *types, struct text_span *text,
                                     const char *name, bool is_tag)
{
    bool is_definition = text->length > 0 && memchr(text->start, '=', text->length);
    struct reader number = {types, *text};
    size_t index = at_type_number(&number) ? read_type_number(&number) : SIZE_MAX;
    struct c_type *type = stab_types_read(types, text);
    if (!type) {
        if (is_tag && index != SIZE_MAX) {
            types->numbered.items[index].type->name = name;
        }
        return NULL;
    }
    if (!is_tag && !is_definition) {
        return c_types_add(types->types, (struct c_type){C_TYPE_TYPEDEF, name, .target = type});
    }
    if (is_tag || type->kind == C_TYPE_TYPEDEF) {
        type->name = name;
    } else if (is_basic(type)) {
        type->name = c_basic_type_name(name);
        type->is_character = type->size == 1 && strstr(name, "char");
    } else {
        /* The number is the typedef's, so what it defined moves to a type of its own. */
        const struct c_type *target = c_types_add(types->types, *type);
        *type = (struct c_type){C_TYPE_TYPEDEF, name, .target = target, .number = type->number};
    }
    return type;
}
