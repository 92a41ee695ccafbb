#include "core/debug/c/print.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/printable.h"
#include "core/debug/c/lookup.h"
#include "core/symbols/c/c_type_name.h"

/* The first two are gdb's `print elements` and `print repeats`. */
enum { MAX_ELEMENTS = 200, MAX_PLAIN_REPEATS = 10, MAX_TEXT_SIZE = 0x10000 };

struct printer {
    struct c_context *context;
    struct buffer *text;
    size_t limit; /* of the text's size, beyond which parts are left out */
};

static void print_loaded(struct printer *printer, const struct c_value *value);

static bool is_character(const struct c_type *type)
{
    type = c_type_resolve(type);
    return type->kind == C_TYPE_INTEGER && type->size == 1 && !type->is_boolean;
}

static void print_character(struct buffer *text, uint8_t byte, uint8_t quote)
{
    static const char controls[] = "\a\b\f\n\r\t\v";
    const char *control = byte ? strchr(controls, byte) : NULL;
    if (control) {
        buffer_printf(text, "\\%c", "abfnrtv"[control - controls]);
    } else if (byte < ' ' || byte > '~') {
        buffer_printf(text, "\\%03o", byte);
    } else {
        buffer_printf(text, "%s%c", byte == quote || byte == '\\' ? "\\" : "", byte);
    }
}

/* How many of the `count` items at `bytes` are the same as the first. */
static size_t count_repeats(const uint8_t *bytes, size_t size, size_t count)
{
    size_t repeats = 1;
    while (repeats < count && memcmp(bytes, bytes + repeats * size, size) == 0) {
        repeats++;
    }
    return repeats;
}

/* Long runs are written apart, as in "ab", 'x' <repeats 20 times>. Returns how many it took. */
static size_t print_characters(struct buffer *text, const uint8_t *bytes, size_t count)
{
    bool is_quoting = false;
    size_t at = 0;
    for (size_t repeats; at < count && at < MAX_ELEMENTS; at += repeats) {
        repeats = count_repeats(bytes + at, 1, count - at);
        bool is_run = repeats > MAX_PLAIN_REPEATS;
        if (is_run || !is_quoting) {
            buffer_printf(text, "%s%s%c", is_quoting ? "\"" : "", at > 0 ? ", " : "",
                          is_run ? '\'' : '"');
        }
        for (size_t i = 0; i < (is_run ? 1 : repeats); i++) {
            print_character(text, bytes[at], is_run ? '\'' : '"');
        }
        if (is_run) {
            buffer_printf(text, "' <repeats %zu times>", repeats);
        }
        is_quoting = !is_run;
    }
    buffer_append_text(text, count == 0 ? "\"\"" : is_quoting ? "\"" : "");
    return at;
}

static void print_character_array(struct buffer *text, const uint8_t *bytes, size_t count)
{
    count -= bytes[count - 1] == 0;
    buffer_append_text(text, print_characters(text, bytes, count) < count ? "..." : "");
}

static void print_string_at(struct printer *printer, const struct space *space, uint16_t address)
{
    uint8_t bytes[MAX_ELEMENTS + 1];
    size_t size =
        space_read_some(printer->context->scope.session, space, address, bytes, sizeof bytes);
    size_t length = strnlen((const char *)bytes, size);
    buffer_append_byte(printer->text, ' ');
    if (size > 0) {
        print_characters(printer->text, bytes, MIN_OF(length, MAX_ELEMENTS));
    }
    if (length > MAX_ELEMENTS) {
        buffer_append_text(printer->text, "...");
    } else if (length == size) {
        buffer_printf(printer->text, "<error: Cannot access memory at address 0x%zx>",
                      address + size);
    }
}

static void print_address(struct printer *printer, const struct space *space, uint16_t address)
{
    struct c_label label;
    buffer_printf(printer->text, "0x%x", address);
    if (address != 0 && c_lookup_address(printer->context, space, address, &label)) {
        buffer_printf(printer->text, " <%s", label.name);
        if (label.offset > 0) {
            buffer_printf(printer->text, "+%u", label.offset);
        }
        buffer_append_byte(printer->text, '>');
    }
}

static void print_pointer(struct printer *printer, const struct c_value *value,
                          const struct c_type *target, uint16_t address)
{
    print_address(printer, &value->space, address);
    if (address != 0 && is_character(target)) {
        print_string_at(printer, &value->space, address);
    }
}

/* gdb takes an enum for a set of flags if no constant has two bits. */
static bool has_flags(const struct c_type *type)
{
    for (size_t i = 0; i < type->enumerators.count; i++) {
        int32_t value = type->enumerators.items[i].value;
        if (value < 0 || (value & (value - 1)) != 0) {
            return false;
        }
    }
    return true;
}

static void print_enum(struct buffer *text, const struct c_type *type, int64_t number)
{
    for (size_t i = 0; i < type->enumerators.count; i++) {
        if (type->enumerators.items[i].value == number) {
            buffer_append_text(text, type->enumerators.items[i].name);
            return;
        }
    }
    if (number == 0 || !has_flags(type)) {
        buffer_printf(text, "%" PRId64, number);
        return;
    }
    const char *separator = "(";
    for (size_t i = 0; i < type->enumerators.count; i++) {
        const struct c_enumerator *flag = &type->enumerators.items[i];
        if (number & flag->value) {
            buffer_printf(text, "%s%s", separator, flag->name);
            number &= ~(int64_t)flag->value;
            separator = " | ";
        }
    }
    if (number != 0) {
        buffer_printf(text, "%sunknown: 0x%" PRIx64, separator, (uint64_t)number);
    }
    buffer_append_byte(text, ')');
}

static void print_integer(struct buffer *text, const struct c_type *type, int64_t number)
{
    if (type->is_boolean && (number == 0 || number == 1)) {
        buffer_append_text(text, number ? "true" : "false");
    } else if (type->is_signed) {
        buffer_printf(text, "%" PRId64, number);
    } else {
        buffer_printf(text, "%" PRIu64, (uint64_t)number);
    }
    if (is_character(type)) {
        buffer_append_text(text, " '");
        print_character(text, (uint8_t)number, '\'');
        buffer_append_byte(text, '\'');
    }
}

static void print_scalar(struct printer *printer, const struct c_value *value)
{
    const struct c_type *type = c_type_resolve(value->type);
    struct c_number number = c_value_decode(value);
    if (type->kind == C_TYPE_POINTER) {
        print_pointer(printer, value, type->target, (uint16_t)number.integer);
    } else if (type->kind == C_TYPE_ENUM) {
        print_enum(printer->text, type, number.integer);
    } else if (type->kind == C_TYPE_FLOAT) {
        buffer_printf(printer->text, "%.*g", type->size == 8 ? 17 : 9, number.real);
    } else {
        print_integer(printer->text, type, number.integer);
    }
}

/* Raw bytes are written like an array of numbers. */
static void print_elements(struct printer *printer, const struct c_value *value)
{
    const struct c_type *type = c_type_resolve(value->type);
    size_t size = type->kind == C_TYPE_RAW ? 1 : type->target->size;
    size_t count = type->size / size;
    size_t at = 0;
    buffer_append_byte(printer->text, '{');
    for (size_t shown = 0;
         at < count && shown < MAX_ELEMENTS && printer->text->size < printer->limit;) {
        buffer_append_text(printer->text, at > 0 ? ", " : "");
        if (type->kind == C_TYPE_RAW) {
            buffer_printf(printer->text, "%u", value->bytes[at]);
        } else {
            const struct c_value element = c_value_element(value, (int64_t)at);
            print_loaded(printer, &element);
        }
        size_t repeats = count_repeats(value->bytes + at * size, size, count - at);
        bool is_run = repeats > MAX_PLAIN_REPEATS;
        if (is_run) {
            buffer_printf(printer->text, " <repeats %zu times>", repeats);
        }
        at += is_run ? repeats : 1;
        shown += is_run ? MAX_PLAIN_REPEATS : 1;
    }
    buffer_append_text(printer->text, at < count ? "...}" : "}");
}

static void print_members(struct printer *printer, const struct c_value *value)
{
    const struct c_type *type = c_type_resolve(value->type);
    size_t at = 0;
    buffer_append_byte(printer->text, '{');
    for (; at < type->members.count && printer->text->size < printer->limit; at++) {
        const struct c_member *member = &type->members.items[at];
        struct c_value part = c_value_member(value, member);
        buffer_printf(printer->text, "%s%s%s", at > 0 ? ", " : "", member->name,
                      *member->name ? " = " : "");
        c_value_load(printer->context, &part, NULL); /* which extracts a bit field */
        print_loaded(printer, &part);
    }
    buffer_append_text(printer->text, at < type->members.count ? "...}" : "}");
}

/* What has no size can only be pointed to. */
static void print_sizeless(struct printer *printer, const struct c_value *value)
{
    const struct c_type *type = c_type_resolve(value->type);
    if (type->kind == C_TYPE_ARRAY) {
        print_pointer(printer, value, type->target, value->address);
    } else if (type->kind == C_TYPE_FUNCTION) {
        buffer_append_byte(printer->text, '{');
        c_type_write_name(value->type, "", printer->text);
        buffer_append_text(printer->text, "} ");
        print_address(printer, &value->space, value->address);
    } else {
        bool is_empty = type->kind == C_TYPE_STRUCT && !type->is_incomplete;
        buffer_append_text(printer->text, is_empty ? "{<No data fields>}" : "<incomplete type>");
    }
}

static void print_loaded(struct printer *printer, const struct c_value *value)
{
    const struct c_type *type = c_type_resolve(value->type);
    if (type->size == 0) {
        print_sizeless(printer, value);
    } else if (c_type_is_scalar(type)) {
        print_scalar(printer, value);
    } else if (type->kind == C_TYPE_ARRAY && is_character(type->target)) {
        print_character_array(printer->text, value->bytes, type->size);
    } else if (type->kind == C_TYPE_ARRAY || type->kind == C_TYPE_RAW) {
        print_elements(printer, value);
    } else {
        print_members(printer, value);
    }
}

void c_print(struct c_context *context, struct c_value value, struct buffer *text)
{
    size_t start = text->size;
    struct error error;
    if (value.storage == C_VALUE_ABSENT) {
        buffer_append_text(text, "<optimized out>");
    } else if (!c_context_spend(context, value.type->size) && !c_type_is_scalar(value.type)) {
        buffer_append_text(text, "{...}");
    } else if (!c_value_load(context, &value, &error)) {
        buffer_printf(text, "<error: %s>", error.message);
    } else {
        print_loaded(&(struct printer){context, text, start + MAX_TEXT_SIZE}, &value);
    }
    c_context_spend(context, text->size - start);
    printable_mask((char *)text->bytes + start); /* names come from files */
}
