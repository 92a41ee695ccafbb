#include "core/symbols/c/dwarf/dwarf_locations.h"

enum { ADDRESS_LIMIT = 0x10000, OFFSET_SIZE = 4, OPERATIONS_IN_A_SERIES = 32 };

/* The kinds of item in DWARF 5's lists. A list of ranges lacks LIST_DEFAULT, and numbers on. */
enum list_item {
    LIST_END,
    LIST_BASE_INDEX,
    LIST_INDEX_INDEX,
    LIST_INDEX_LENGTH,
    LIST_OFFSET_PAIR,
    LIST_DEFAULT,
    LIST_BASE_ADDRESS,
    LIST_ADDRESS_ADDRESS,
    LIST_ADDRESS_LENGTH,
};

static struct c_location in_register(enum c_location_kind kind, uint32_t number, uint32_t offset)
{
    bool is_usable = number < REGISTER_NONE && number != REGISTER_ZERO &&
                     register_name(CPU_6309, number) != NULL;
    return is_usable ? (struct c_location){kind, (int16_t)offset, (enum register_code)number}
                     : (struct c_location){C_NOWHERE};
}

static bool is_in_series(uint32_t operation, uint32_t first)
{
    return operation >= first && operation < first + OPERATIONS_IN_A_SERIES;
}

static struct c_location take_register_operation(uint32_t operation, struct dwarf_cursor *code)
{
    if (is_in_series(operation, DW_OP_reg0)) {
        return in_register(C_IN_REGISTER, operation - DW_OP_reg0, 0);
    }
    if (operation == DW_OP_regx) {
        return in_register(C_IN_REGISTER, dwarf_take_leb128(code, false), 0);
    }
    if (operation != DW_OP_bregx && !is_in_series(operation, DW_OP_breg0)) {
        return (struct c_location){C_NOWHERE};
    }
    uint32_t number =
        operation == DW_OP_bregx ? dwarf_take_leb128(code, false) : operation - DW_OP_breg0;
    return in_register(C_AFTER_REGISTER, number, dwarf_take_leb128(code, true));
}

static struct c_location take_operation(const struct dwarf_tree *tree,
                                        const struct dwarf_unit_header *unit,
                                        struct dwarf_cursor *code)
{
    uint32_t operation = dwarf_take_number(code, 1);
    if (operation == DW_OP_addr || operation == DW_OP_addrx) {
        uint32_t address = operation == DW_OP_addr
                               ? dwarf_take_number(code, unit->address_size)
                               : dwarf_indexed_address(tree, unit, dwarf_take_leb128(code, false));
        return (struct c_location){address < ADDRESS_LIMIT ? C_AT_ADDRESS : C_NOWHERE,
                                   (uint16_t)address};
    }
    if (operation == DW_OP_fbreg) {
        return (struct c_location){C_IN_FRAME, (int16_t)dwarf_take_leb128(code, true)};
    }
    if (operation != DW_OP_constu && operation != DW_OP_consts &&
        !is_in_series(operation, DW_OP_lit0)) {
        return take_register_operation(operation, code);
    }
    uint32_t value = is_in_series(operation, DW_OP_lit0)
                         ? operation - DW_OP_lit0
                         : dwarf_take_leb128(code, operation == DW_OP_consts);
    bool is_value = dwarf_take_number(code, 1) == DW_OP_stack_value;
    return (struct c_location){is_value ? C_CONSTANT : C_NOWHERE, (int32_t)value};
}

static struct c_location read_expression(const struct dwarf_tree *tree,
                                         const struct dwarf_unit_header *unit,
                                         struct dwarf_cursor code)
{
    struct c_location location = take_operation(tree, unit, &code);
    return code.is_broken || code.next < code.end ? (struct c_location){C_NOWHERE} : location;
}

/* A list of ranges, or of locations, in which each range is followed by an expression. */
struct list {
    struct dwarf_tree *tree;
    const struct dwarf_unit_header *unit;
    bool has_locations;
    struct dwarf_cursor cursor;
    uint32_t base;
};

static struct list open_list(struct dwarf_tree *tree, const struct dwarf_entry *entry,
                             struct dwarf_value value, bool has_locations)
{
    const struct dwarf_unit_header *unit = &tree->units.items[entry->unit];
    const struct elf_section *section =
        &tree->sections[(has_locations ? DEBUG_LOC : DEBUG_RANGES) + (unit->version >= 5)];
    uint64_t offset = value.number;
    if (value.form == DW_FORM_loclistx || value.form == DW_FORM_rnglistx) {
        uint64_t table = has_locations ? unit->locations_base : unit->ranges_base;
        struct dwarf_cursor item = dwarf_cursor_at(section, table + offset * OFFSET_SIZE);
        offset = table + dwarf_take_number(&item, OFFSET_SIZE);
        offset = item.is_broken ? UINT64_MAX : offset;
    }
    return (struct list){tree, unit, has_locations, dwarf_cursor_at(section, offset),
                         unit->base_address};
}

static uint32_t take_address(struct list *list, bool is_index)
{
    return is_index ? dwarf_indexed_address(list->tree, list->unit,
                                            dwarf_take_leb128(&list->cursor, false))
                    : dwarf_take_number(&list->cursor, list->unit->address_size);
}

/* Before version 5, an item is two offsets. If the first is all ones, the second is a new base. */
static enum list_item take_old_item(struct list *list, struct symbol_range *range)
{
    uint32_t start = take_address(list, false);
    uint32_t end = take_address(list, false);
    if (start == UINT32_MAX >> (32 - 8 * list->unit->address_size)) {
        list->base = end;
        return LIST_BASE_ADDRESS;
    }
    *range = (struct symbol_range){list->base + start, list->base + end};
    return start == 0 && end == 0 ? LIST_END : LIST_OFFSET_PAIR;
}

static enum list_item take_new_item(struct list *list, struct symbol_range *range)
{
    uint32_t kind = dwarf_take_number(&list->cursor, 1);
    kind += !list->has_locations && kind >= LIST_DEFAULT;
    bool is_index = kind < LIST_OFFSET_PAIR;
    list->cursor.is_broken |= kind > LIST_ADDRESS_LENGTH;
    if (kind == LIST_BASE_INDEX || kind == LIST_BASE_ADDRESS) {
        list->base = take_address(list, is_index);
        return LIST_BASE_ADDRESS;
    }
    if (kind == LIST_OFFSET_PAIR) {
        range->start = list->base + dwarf_take_leb128(&list->cursor, false);
        range->end = list->base + dwarf_take_leb128(&list->cursor, false);
    } else if (kind != LIST_END && kind != LIST_DEFAULT) {
        range->start = take_address(list, is_index);
        range->end = kind == LIST_INDEX_LENGTH || kind == LIST_ADDRESS_LENGTH
                         ? range->start + dwarf_take_leb128(&list->cursor, false)
                         : take_address(list, is_index);
    }
    return list->cursor.is_broken ? LIST_END : (enum list_item)kind;
}

/* Passes over changes of base. A list that is damaged or too long ends with a warning. */
static enum list_item take_item(struct list *list, const struct dwarf_entry *entry,
                                struct symbol_range *range)
{
    enum list_item kind = LIST_BASE_ADDRESS;
    while (kind == LIST_BASE_ADDRESS && !list->cursor.is_broken) {
        kind = list->unit->version >= 5 ? take_new_item(list, range) : take_old_item(list, range);
        list->cursor.is_broken |= !dwarf_tree_spend(list->tree);
    }
    if (list->cursor.is_broken) {
        dwarf_tree_warn(list->tree, entry->offset, "this entry's list of ranges is damaged");
        return LIST_END;
    }
    return kind;
}

static bool is_valid(struct symbol_range range)
{
    return range.start < range.end && range.end <= ADDRESS_LIMIT;
}

struct symbol_range dwarf_read_range(struct dwarf_tree *tree, const struct dwarf_entry *entry)
{
    struct dwarf_value ranges = dwarf_own_attribute(tree, entry, DW_AT_ranges);
    struct symbol_range whole = {0};
    if (ranges.form) {
        struct list list = open_list(tree, entry, ranges, false);
        for (struct symbol_range part = {0}; take_item(&list, entry, &part) != LIST_END;) {
            symbol_range_include(&whole, is_valid(part) ? part : whole);
        }
        return whole;
    }
    struct dwarf_value high = dwarf_own_attribute(tree, entry, DW_AT_high_pc);
    whole.start = dwarf_own_attribute(tree, entry, DW_AT_low_pc).number;
    whole.end = dwarf_is_address(high) ? high.number : whole.start + high.number;
    return is_valid(whole) ? whole : (struct symbol_range){0};
}

void dwarf_read_location(struct dwarf_tree *tree, const struct dwarf_entry *entry,
                         struct c_variable *variable)
{
    const struct dwarf_unit_header *unit = &tree->units.items[entry->unit];
    struct dwarf_value value = dwarf_own_attribute(tree, entry, DW_AT_location);
    if (value.block.next) {
        variable->location = read_expression(tree, unit, value.block);
        return;
    }
    if (!value.form) {
        value = dwarf_attribute(tree, entry, DW_AT_const_value);
        bool is_number = value.form && !value.block.next && !*value.text;
        variable->location =
            (struct c_location){is_number ? C_CONSTANT : C_NOWHERE, (int32_t)value.number};
        return;
    }
    struct list list = open_list(tree, entry, value, true);
    struct symbol_range range = {0};
    for (enum list_item kind; (kind = take_item(&list, entry, &range)) != LIST_END;) {
        uint32_t size = unit->version >= 5 ? dwarf_take_leb128(&list.cursor, false)
                                           : dwarf_take_number(&list.cursor, 2);
        struct c_location location = read_expression(tree, unit, dwarf_take(&list.cursor, size));
        if (kind == LIST_DEFAULT) {
            variable->location = location;
        } else if (is_valid(range)) {
            ARRAY_PUSH(&variable->moves, (struct c_ranged_location){range, location});
        }
    }
}

/* The canonical frame address is S as it was before the call pushed the return address. */
struct c_frame_base dwarf_read_frame_base(const struct dwarf_tree *tree,
                                          const struct dwarf_entry *function)
{
    struct dwarf_cursor code = dwarf_own_attribute(tree, function, DW_AT_frame_base).block;
    if (!code.next) {
        return (struct c_frame_base){0};
    }
    if (code.next + 1 == code.end && *code.next == DW_OP_call_frame_cfa) {
        return (struct c_frame_base){true, C_POINTER_SIZE};
    }
    struct c_location base = read_expression(tree, &tree->units.items[function->unit], code);
    return (struct c_frame_base){.is_from_register =
                                     base.kind == C_IN_REGISTER || base.kind == C_AFTER_REGISTER,
                                 .reg = base.reg,
                                 .register_offset = base.offset};
}

/* DWARF 2 gives it as an expression that adds it to the struct's address. */
uint32_t dwarf_read_member_offset(const struct dwarf_tree *tree, const struct dwarf_entry *member)
{
    struct dwarf_value value = dwarf_own_attribute(tree, member, DW_AT_data_member_location);
    if (!value.block.next) {
        return value.number;
    }
    return dwarf_take_number(&value.block, 1) == DW_OP_plus_uconst
               ? dwarf_take_leb128(&value.block, false)
               : UINT32_MAX;
}
