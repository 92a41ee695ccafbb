#include "core/symbols/gdb/dwarf_unit.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/base/printable.h"
#include "core/symbols/gdb/dwarf_lines.h"

/* An entry's code is known only once the entry is whole, so it always takes two bytes. */
enum { CODE_SIZE = 2 };

/* Given no range, gdb takes each variable for code, and warns when one is examined. */
static const struct symbol_range nowhere = {INT32_MAX - 1, INT32_MAX};

void dwarf_put_long(struct buffer *out, uint32_t value)
{
    put_be32(buffer_extend(out, 4), value);
}

void dwarf_put_unsigned(struct buffer *out, uint32_t value)
{
    for (; value >= 0x80; value >>= 7) {
        buffer_append_byte(out, (uint8_t)(value | 0x80));
    }
    buffer_append_byte(out, (uint8_t)value);
}

void dwarf_put_signed(struct buffer *out, int64_t value)
{
    for (; value < -0x40 || value >= 0x40; value >>= 7) {
        buffer_append_byte(out, (uint8_t)(value | 0x80));
    }
    buffer_append_byte(out, value & 0x7F);
}

void dwarf_put_string(struct buffer *out, const char *text)
{
    size_t start = out->size;
    buffer_append(out, text, strlen(text) + 1);
    printable_mask((char *)out->bytes + start);
}

size_t dwarf_begin_length(struct buffer *out)
{
    dwarf_put_long(out, 0);
    return out->size;
}

void dwarf_end_length(struct buffer *out, size_t start)
{
    put_be32(out->bytes + start - 4, (uint32_t)(out->size - start));
}

/* Entries */

/* The section always ends with a zero, which a new abbreviation replaces. */
static uint32_t find_abbreviation(struct dwarf_sections *sections, const struct buffer *shape)
{
    struct buffer *out = &sections->abbrev;
    for (uint32_t i = 0; i < sections->shapes.count; i++) {
        size_t start = sections->shapes.items[i];
        if (start + shape->size <= out->size &&
            memcmp(out->bytes + start, shape->bytes, shape->size) == 0) {
            return i + 1;
        }
    }
    buffer_truncate(out, MAX_OF(out->size, 1) - 1);
    dwarf_put_unsigned(out, (uint32_t)sections->shapes.count + 1);
    ARRAY_PUSH(&sections->shapes, out->size);
    buffer_append(out, shape->bytes, shape->size);
    buffer_append_byte(out, 0);
    return (uint32_t)sections->shapes.count;
}

static void end_entry(struct dwarf_unit *unit)
{
    if (unit->entry > 0) {
        buffer_extend(&unit->shape, 2); /* the end of the attributes */
        uint32_t code = find_abbreviation(unit->sections, &unit->shape);
        unit->sections->info.bytes[unit->entry] = (uint8_t)(code | 0x80);
        unit->sections->info.bytes[unit->entry + 1] = (uint8_t)(code >> 7);
        buffer_truncate(&unit->shape, 0);
        unit->entry = 0;
    }
}

/* Returns the buffer that the attribute's value goes to. */
static struct buffer *add(struct dwarf_unit *unit, enum dwarf_attribute attribute,
                          enum dwarf_form form)
{
    dwarf_put_unsigned(&unit->shape, attribute);
    dwarf_put_unsigned(&unit->shape, form);
    return &unit->sections->info;
}

static uint32_t begin_entry(struct dwarf_unit *unit, enum dwarf_tag tag, const char *name,
                            bool has_children)
{
    end_entry(unit);
    unit->entry = unit->sections->info.size;
    buffer_extend(&unit->sections->info, CODE_SIZE);
    dwarf_put_unsigned(&unit->shape, tag);
    buffer_append_byte(&unit->shape, has_children);
    if (*name) {
        dwarf_put_string(add(unit, DW_AT_name, DW_FORM_string), name);
    }
    return (uint32_t)(unit->entry - unit->start);
}

uint32_t dwarf_entry(struct dwarf_unit *unit, enum dwarf_tag tag, const char *name)
{
    return begin_entry(unit, tag, name, false);
}

uint32_t dwarf_parent(struct dwarf_unit *unit, enum dwarf_tag tag, const char *name)
{
    return begin_entry(unit, tag, name, true);
}

void dwarf_end_children(struct dwarf_unit *unit)
{
    end_entry(unit);
    buffer_append_byte(&unit->sections->info, 0);
}

void dwarf_add_flag(struct dwarf_unit *unit, enum dwarf_attribute attribute)
{
    add(unit, attribute, DW_FORM_flag_present);
}

void dwarf_add_number(struct dwarf_unit *unit, enum dwarf_attribute attribute, uint32_t value)
{
    dwarf_put_unsigned(add(unit, attribute, DW_FORM_udata), value);
}

void dwarf_add_constant(struct dwarf_unit *unit, int32_t value)
{
    dwarf_put_signed(add(unit, DW_AT_const_value, DW_FORM_sdata), value);
}

void dwarf_add_offset(struct dwarf_unit *unit, enum dwarf_attribute attribute, size_t offset)
{
    dwarf_put_long(add(unit, attribute, DW_FORM_sec_offset), (uint32_t)offset);
}

void dwarf_add_ranges(struct dwarf_unit *unit, const struct symbol_range *ranges, size_t count)
{
    if (count == 1) {
        dwarf_put_long(add(unit, DW_AT_low_pc, DW_FORM_addr), ranges->start);
        dwarf_put_long(add(unit, DW_AT_high_pc, DW_FORM_addr), ranges->end);
        return;
    }
    struct buffer *out = &unit->sections->ranges;
    dwarf_add_offset(unit, DW_AT_ranges, out->size);
    dwarf_put_base_address(out);
    for (size_t i = 0; i < count; i++) {
        dwarf_put_long(out, ranges[i].start);
        dwarf_put_long(out, ranges[i].end);
    }
    buffer_extend(out, 2 * DWARF_ADDRESS_SIZE);
}

void dwarf_put_base_address(struct buffer *out)
{
    dwarf_put_long(out, UINT32_MAX);
    dwarf_put_long(out, 0);
}

void dwarf_add_expression(struct dwarf_unit *unit, enum dwarf_attribute attribute,
                          struct buffer expression)
{
    struct buffer *out = add(unit, attribute, DW_FORM_exprloc);
    dwarf_put_unsigned(out, (uint32_t)expression.size);
    buffer_append(out, buffer_text(&expression), expression.size);
    buffer_free(&expression);
}

size_t dwarf_add_type(struct dwarf_unit *unit, uint32_t type)
{
    size_t place = unit->sections->info.size;
    dwarf_put_long(add(unit, DW_AT_type, DW_FORM_ref4), type);
    return place;
}

/*
 * In a unit with several ranges, gdb 13 takes what a location starts with for an address of code,
 * and warns when it prints a pointer to that. So a location there starts with a number that it
 * drops.
 */
struct buffer dwarf_address_expression(const struct dwarf_unit *unit, uint32_t address,
                                       bool moves_with_code)
{
    struct buffer expression = {0};
    if (unit->code->ranges.count > 1) {
        buffer_append_byte(&expression, DW_OP_constu);
        dwarf_put_unsigned(&expression, nowhere.start);
        buffer_append_byte(&expression, DW_OP_drop);
    }
    buffer_append_byte(&expression, moves_with_code ? DW_OP_addr : DW_OP_constu);
    (moves_with_code ? dwarf_put_long : dwarf_put_unsigned)(&expression, address);
    return expression;
}

/* Types */

uint32_t dwarf_base_type(struct dwarf_unit *unit, const char *name, uint32_t size,
                         enum dwarf_encoding encoding)
{
    uint32_t type = dwarf_entry(unit, DW_TAG_base_type, name);
    dwarf_add_number(unit, DW_AT_byte_size, size);
    dwarf_add_number(unit, DW_AT_encoding, encoding);
    return type;
}

uint32_t dwarf_integer_type(struct dwarf_unit *unit, const char *name, uint32_t size,
                            bool is_signed)
{
    static const enum dwarf_encoding encodings[2][2] = {{DW_ATE_unsigned, DW_ATE_signed},
                                                        {DW_ATE_unsigned_char, DW_ATE_signed_char}};
    return dwarf_base_type(unit, name, size, encodings[size == 1][is_signed]);
}

uint32_t dwarf_typedef(struct dwarf_unit *unit, const char *name, uint32_t target)
{
    uint32_t type = dwarf_entry(unit, DW_TAG_typedef, name);
    dwarf_add_type(unit, target);
    return type;
}

uint32_t dwarf_array_type(struct dwarf_unit *unit, uint32_t element, uint32_t count, bool is_vector)
{
    uint32_t type = dwarf_parent(unit, DW_TAG_array_type, "");
    dwarf_add_type(unit, element);
    if (is_vector) {
        dwarf_add_flag(unit, DW_AT_GNU_vector);
    }
    dwarf_end_array(unit, count);
    return type;
}

void dwarf_end_array(struct dwarf_unit *unit, uint32_t count)
{
    dwarf_entry(unit, DW_TAG_subrange_type, "");
    dwarf_add_number(unit, DW_AT_lower_bound, 0);
    if (count > 0) {
        dwarf_add_number(unit, DW_AT_count, count);
    }
    dwarf_end_children(unit);
}

void dwarf_pointer_typedef(struct dwarf_unit *unit, uint32_t target, const char *name)
{
    uint32_t pointer = dwarf_entry(unit, DW_TAG_pointer_type, "");
    dwarf_add_type(unit, target);
    dwarf_add_number(unit, DW_AT_byte_size, DWARF_POINTER_SIZE);
    dwarf_typedef(unit, name, pointer);
}

/* Units */

uint32_t dwarf_unit_file(struct dwarf_unit *unit, uint32_t file)
{
    if (unit->file_numbers[file] == 0) {
        ARRAY_PUSH(&unit->files, file);
        unit->file_numbers[file] = (uint32_t)unit->files.count;
    }
    return unit->file_numbers[file];
}

void dwarf_unit_begin(struct dwarf_unit *unit, const char *name, const char *producer,
                      enum dwarf_language language)
{
    struct buffer *out = &unit->sections->info;
    unit->file_numbers = alloc_zeroed(symbols_file_count(unit->table) + 1, sizeof(uint32_t));
    unit->start = out->size;
    dwarf_begin_length(out);
    put_be16(buffer_extend(out, 2), DWARF_VERSION);
    dwarf_put_long(out, 0); /* where the abbreviations start */
    buffer_append_byte(out, DWARF_ADDRESS_SIZE);

    size_t count = unit->code->ranges.count;
    dwarf_parent(unit, DW_TAG_compile_unit, name);
    dwarf_put_string(add(unit, DW_AT_producer, DW_FORM_string), producer);
    dwarf_add_number(unit, DW_AT_language, language);
    dwarf_add_offset(unit, DW_AT_stmt_list, unit->sections->line.size);
    dwarf_add_ranges(unit, count > 0 ? unit->code->ranges.items : &nowhere, MAX_OF(count, 1));
}

void dwarf_unit_end(struct dwarf_unit *unit)
{
    dwarf_end_children(unit);
    dwarf_end_length(&unit->sections->info, unit->start + 4);
    dwarf_write_lines(unit);
    buffer_free(&unit->shape);
    free(unit->file_numbers);
    free(unit->files.items);
}
