#include "core/symbols/c/dwarf/dwarf_types.h"

#include <stdlib.h>
#include <string.h>

#include "core/symbols/c/c_type_name.h"
#include "core/symbols/c/dwarf/dwarf_locations.h"

enum { MAX_NAME_LENGTH = 255 };

static const struct {
    enum dwarf_tag tag;
    enum c_type_kind kind;
} kinds[] = {
    {DW_TAG_base_type, C_TYPE_INTEGER},        {DW_TAG_pointer_type, C_TYPE_POINTER},
    {DW_TAG_array_type, C_TYPE_ARRAY},         {DW_TAG_structure_type, C_TYPE_STRUCT},
    {DW_TAG_union_type, C_TYPE_UNION},         {DW_TAG_enumeration_type, C_TYPE_ENUM},
    {DW_TAG_subroutine_type, C_TYPE_FUNCTION}, {DW_TAG_subprogram, C_TYPE_FUNCTION},
    {DW_TAG_typedef, C_TYPE_TYPEDEF},          {DW_TAG_const_type, C_TYPE_CONST},
    {DW_TAG_volatile_type, C_TYPE_VOLATILE},   {DW_TAG_unspecified_type, C_TYPE_VOID},
};

const char *dwarf_name_of(struct dwarf_types *types, const struct dwarf_entry *entry)
{
    const char *name = dwarf_attribute(types->tree, entry, DW_AT_name).text;
    return c_types_keep_name(types->types,
                             (struct text_span){name, strnlen(name, MAX_NAME_LENGTH)});
}

static uint32_t number_of(const struct dwarf_types *types, const struct dwarf_entry *entry,
                          enum dwarf_attribute name)
{
    return dwarf_own_attribute(types->tree, entry, name).number;
}

/* The model has no `restrict` or `_Atomic`, so they are passed over. */
const struct c_type *dwarf_type_of(struct dwarf_types *types, const struct dwarf_entry *entry)
{
    enum { MAX_QUALIFIERS = 3 };
    const struct dwarf_entry *target = entry;
    for (int i = 0; i < MAX_QUALIFIERS; i++) {
        struct dwarf_value reference = dwarf_attribute(types->tree, target, DW_AT_type);
        if (!reference.form) {
            return types->none;
        }
        target = dwarf_referred_entry(types->tree, reference);
        if (!target || (target->tag != DW_TAG_restrict_type && target->tag != DW_TAG_atomic_type)) {
            break;
        }
    }
    const struct c_type *type =
        target ? types->by_entry[target - types->tree->entries.items] : NULL;
    if (!type) {
        dwarf_tree_warn(types->tree, entry->offset, "this entry's type is not defined");
    }
    return type ? type : types->unknown;
}

static void read_base(struct dwarf_types *types, const struct dwarf_entry *entry,
                      struct c_type *type)
{
    uint32_t encoding = number_of(types, entry, DW_AT_encoding);
    type->name = c_basic_type_name(type->name);
    type->is_signed = encoding == DW_ATE_signed || encoding == DW_ATE_signed_char;
    type->is_character = encoding == DW_ATE_signed_char || encoding == DW_ATE_unsigned_char;
    type->is_boolean = encoding == DW_ATE_boolean;
    if (encoding == DW_ATE_float) {
        type->kind = type->size == 4 || type->size == 8 ? C_TYPE_FLOAT : C_TYPE_RAW;
    } else if (!type->is_signed && !type->is_character && !type->is_boolean &&
               encoding != DW_ATE_unsigned) {
        type->kind = C_TYPE_RAW;
    }
}

/* A bound that is worked out at run time is a reference or an expression, and counts as unknown. */
static uint32_t read_count(const struct dwarf_tree *tree, const struct dwarf_entry *subrange)
{
    struct dwarf_value count = dwarf_own_attribute(tree, subrange, DW_AT_count);
    struct dwarf_value bound =
        count.form ? count : dwarf_own_attribute(tree, subrange, DW_AT_upper_bound);
    if (!bound.form || bound.block.next || dwarf_referred_entry(tree, bound)) {
        return 0;
    }
    return bound.number + !count.form;
}

/* Each dimension after the first makes an array inside the one before. */
static void read_array(struct dwarf_types *types, const struct dwarf_entry *entry,
                       struct c_type *type)
{
    const struct c_type *element = type->target;
    bool is_first = true;
    for (const struct dwarf_entry *child = NULL;
         (child = dwarf_next_child(types->tree, entry, child)); is_first = false) {
        if (!is_first) {
            struct c_type *inner =
                c_types_add(types->types, (struct c_type){C_TYPE_ARRAY, .target = element});
            type->target = inner;
            type = inner;
        }
        type->count = read_count(types->tree, child);
    }
}

/* Before DWARF 4, a bit field's offset counts from the top bit of the word that holds it. */
static struct c_member read_member(struct dwarf_types *types, const struct dwarf_entry *entry)
{
    struct c_member member = {dwarf_name_of(types, entry), dwarf_type_of(types, entry),
                              dwarf_read_member_offset(types->tree, entry)};
    uint32_t bits =
        number_of(types, entry, DW_AT_data_bit_offset) + number_of(types, entry, DW_AT_bit_offset);
    member.offset += bits / 8;
    member.bit_offset = bits % 8;
    member.bit_size = (uint8_t)MIN_OF(number_of(types, entry, DW_AT_bit_size), UINT8_MAX);
    return member;
}

static void read_child(struct dwarf_types *types, const struct dwarf_entry *child,
                       struct c_type *type)
{
    if (c_type_is_record(type) && child->tag == DW_TAG_member) {
        ARRAY_PUSH(&type->members, read_member(types, child));
    } else if (type->kind == C_TYPE_ENUM && child->tag == DW_TAG_enumerator) {
        int32_t value = (int32_t)number_of(types, child, DW_AT_const_value);
        ARRAY_PUSH(&type->enumerators, (struct c_enumerator){dwarf_name_of(types, child), value});
        type->is_signed |= value < 0;
    } else if (type->kind == C_TYPE_FUNCTION && child->tag == DW_TAG_formal_parameter) {
        ARRAY_PUSH(&type->members, (struct c_member){"", dwarf_type_of(types, child)});
    } else if (type->kind == C_TYPE_FUNCTION && child->tag == DW_TAG_unspecified_parameters) {
        type->is_variadic = true;
    }
}

static void read_type(struct dwarf_types *types, const struct dwarf_entry *entry,
                      struct c_type *type)
{
    type->name = type->kind == C_TYPE_FUNCTION ? "" : dwarf_name_of(types, entry);
    type->size = number_of(types, entry, DW_AT_byte_size);
    if (type->kind == C_TYPE_INTEGER) {
        read_base(types, entry, type);
    } else if (c_type_is_record(type) || type->kind == C_TYPE_ENUM) {
        type->is_incomplete = number_of(types, entry, DW_AT_declaration) != 0;
    } else if (type->kind != C_TYPE_VOID) {
        type->target = dwarf_type_of(types, entry);
    }
    if (type->size == 0 && (type->kind == C_TYPE_POINTER || type->kind == C_TYPE_ENUM)) {
        type->size = types->tree->units.items[entry->unit].address_size;
    }
    if (type->kind == C_TYPE_POINTER && type->size != C_POINTER_SIZE) {
        *type = (struct c_type){C_TYPE_RAW, "<wide pointer>", type->size, .number = type->number};
    } else if (type->kind == C_TYPE_ARRAY) {
        read_array(types, entry, type);
    }
    for (const struct dwarf_entry *child = NULL;
         (child = dwarf_next_child(types->tree, entry, child));) {
        read_child(types, child, type);
    }
}

static struct c_type *add_type(struct dwarf_types *types, const struct dwarf_entry *entry)
{
    for (size_t i = 0; i < COUNT_OF(kinds) && !c_types_are_too_many(types->types); i++) {
        if (entry->tag == kinds[i].tag) {
            return c_types_add(types->types, (struct c_type){kinds[i].kind});
        }
    }
    return NULL;
}

/* Every type exists before any is filled in, so references may point forwards or form loops. */
void dwarf_types_read(struct dwarf_types *types)
{
    const struct dwarf_entry *entries = types->tree->entries.items;
    size_t count = types->tree->entries.count;
    types->none = c_types_add(types->types, (struct c_type){C_TYPE_VOID, "void"});
    types->unknown = c_types_add(types->types, (struct c_type){C_TYPE_RAW});
    types->by_entry = alloc_zeroed(count + 1, sizeof *types->by_entry);
    bool *was_known = alloc_zeroed(count + 1, sizeof *was_known);
    for (size_t i = 0; i < count; i++) {
        types->by_entry[i] = add_type(types, &entries[i]);
    }
    for (size_t i = 0; i < count; i++) {
        if (types->by_entry[i]) {
            read_type(types, &entries[i], types->by_entry[i]);
            was_known[i] = types->by_entry[i]->kind != C_TYPE_RAW;
        }
    }
    c_types_finish(types->types, types->none->number);
    for (size_t i = 0; i < count; i++) {
        const struct c_type *type = types->by_entry[i];
        if (type && was_known[i] && type->kind == C_TYPE_RAW) {
            dwarf_tree_warn(types->tree, entries[i].offset,
                            "this type contains itself or has a wrong size");
        }
    }
    free(was_known);
}
