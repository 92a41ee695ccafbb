#include "core/symbols/gdb/dwarf_c_types.h"

#include <stdlib.h>

#include "core/base/bytes.h"

void dwarf_c_types_refer(struct dwarf_c_types *types, const struct c_type *type)
{
    if (type->kind != C_TYPE_VOID) {
        ARRAY_PUSH(&types->references,
                   (struct dwarf_reference){type, dwarf_add_type(types->unit, 0)});
    }
}

static uint32_t write_bytes(struct dwarf_unit *unit, uint32_t count)
{
    return dwarf_array_type(unit, dwarf_integer_type(unit, "unsigned char", 1, false), count, true);
}

/* gdb knows only IEEE's formats. Its extension prints the others, which it finds by these tags. */
static uint32_t write_float(struct dwarf_unit *unit, const struct c_type *type)
{
    if (type->float_format == C_FLOAT_IEEE) {
        return dwarf_base_type(unit, type->name, type->size, DW_ATE_float);
    }
    uint32_t bytes = write_bytes(unit, type->size);
    uint32_t record =
        dwarf_parent(unit, DW_TAG_structure_type,
                     type->float_format == C_FLOAT_BASIC ? "__basic_float" : "__os9_float");
    dwarf_add_number(unit, DW_AT_byte_size, type->size);
    dwarf_entry(unit, DW_TAG_member, "bytes");
    dwarf_add_type(unit, bytes);
    dwarf_end_children(unit);
    return dwarf_typedef(unit, type->name, record);
}

static uint32_t write_record(struct dwarf_c_types *types, const struct c_type *type)
{
    struct dwarf_unit *unit = types->unit;
    uint32_t entry = dwarf_parent(
        unit, type->kind == C_TYPE_UNION ? DW_TAG_union_type : DW_TAG_structure_type, type->name);
    if (type->is_incomplete || type->kind == C_TYPE_RAW) {
        dwarf_add_flag(unit, DW_AT_declaration);
    } else {
        dwarf_add_number(unit, DW_AT_byte_size, type->size);
    }
    for (size_t i = 0; type->kind != C_TYPE_RAW && i < type->members.count; i++) {
        const struct c_member *member = &type->members.items[i];
        dwarf_entry(unit, DW_TAG_member, member->name);
        dwarf_c_types_refer(types, member->type);
        if (member->bit_size > 0) {
            dwarf_add_number(unit, DW_AT_bit_size, member->bit_size);
            dwarf_add_number(unit, DW_AT_data_bit_offset, 8 * member->offset + member->bit_offset);
        } else {
            dwarf_add_number(unit, DW_AT_data_member_location, member->offset);
        }
    }
    dwarf_end_children(unit);
    return entry;
}

static uint32_t write_enum(struct dwarf_unit *unit, const struct c_type *type)
{
    uint32_t entry = dwarf_parent(unit, DW_TAG_enumeration_type, type->name);
    dwarf_add_number(unit, DW_AT_byte_size, type->size);
    for (size_t i = 0; i < type->enumerators.count; i++) {
        dwarf_entry(unit, DW_TAG_enumerator, type->enumerators.items[i].name);
        dwarf_add_constant(unit, type->enumerators.items[i].value);
    }
    dwarf_end_children(unit);
    return entry;
}

static uint32_t write_function(struct dwarf_c_types *types, const struct c_type *type)
{
    struct dwarf_unit *unit = types->unit;
    uint32_t entry = dwarf_parent(unit, DW_TAG_subroutine_type, "");
    dwarf_add_flag(unit, DW_AT_prototyped);
    dwarf_c_types_refer(types, type->target);
    for (size_t i = 0; i < type->members.count; i++) {
        if (type->members.items[i].type->kind != C_TYPE_VOID) {
            dwarf_entry(unit, DW_TAG_formal_parameter, "");
            dwarf_c_types_refer(types, type->members.items[i].type);
        }
    }
    if (type->is_variadic) {
        dwarf_entry(unit, DW_TAG_unspecified_parameters, "");
    }
    dwarf_end_children(unit);
    return entry;
}

static uint32_t write_derived(struct dwarf_c_types *types, const struct c_type *type)
{
    static const enum dwarf_tag tags[] = {
        [C_TYPE_POINTER] = DW_TAG_pointer_type,   [C_TYPE_ARRAY] = DW_TAG_array_type,
        [C_TYPE_TYPEDEF] = DW_TAG_typedef,        [C_TYPE_CONST] = DW_TAG_const_type,
        [C_TYPE_VOLATILE] = DW_TAG_volatile_type,
    };
    struct dwarf_unit *unit = types->unit;
    uint32_t entry = (type->kind == C_TYPE_ARRAY ? dwarf_parent : dwarf_entry)(
        unit, tags[type->kind], type->kind == C_TYPE_TYPEDEF ? type->name : "");
    dwarf_c_types_refer(types, type->target);
    if (type->kind == C_TYPE_POINTER) {
        dwarf_add_number(unit, DW_AT_byte_size, DWARF_POINTER_SIZE);
    } else if (type->kind == C_TYPE_ARRAY) {
        dwarf_end_array(unit, type->count);
    }
    return entry;
}

static uint32_t write_type(struct dwarf_c_types *types, const struct c_type *type)
{
    struct dwarf_unit *unit = types->unit;
    switch (type->kind) {
    case C_TYPE_RAW:
        return type->size > 0 ? dwarf_typedef(unit, *type->name ? type->name : "__bytes",
                                              write_bytes(unit, type->size))
                              : write_record(types, type);
    case C_TYPE_INTEGER:
        return type->is_boolean ? dwarf_base_type(unit, type->name, type->size, DW_ATE_boolean)
                                : dwarf_integer_type(unit, type->name, type->size, type->is_signed);
    case C_TYPE_FLOAT:
        return write_float(unit, type);
    case C_TYPE_STRUCT:
    case C_TYPE_UNION:
        return write_record(types, type);
    case C_TYPE_ENUM:
        return write_enum(unit, type);
    case C_TYPE_FUNCTION:
        return write_function(types, type);
    default:
        return write_derived(types, type);
    }
}

void dwarf_c_types_write(struct dwarf_c_types *types, const struct c_unit *source)
{
    struct dwarf_unit *unit = types->unit;
    for (size_t i = 0; i < source->types.count; i++) {
        ARRAY_PUSH(&types->references, (struct dwarf_reference){source->types.items[i]});
    }
    uint32_t *entries =
        alloc_zeroed(symbols_c_model(unit->table)->types.all.count + 1, sizeof *entries);
    /* Writing a type may add references. */
    for (size_t i = 0; i < types->references.count; i++) {
        const struct dwarf_reference reference = types->references.items[i];
        uint32_t *entry = &entries[reference.type->number];
        if (*entry == 0) {
            *entry = write_type(types, reference.type);
            dwarf_pointer_typedef(unit, *entry, "");
        }
        if (reference.place > 0) {
            put_be32(unit->sections->info.bytes + reference.place, *entry);
        }
    }
    free(entries);
    free(types->references.items);
}
