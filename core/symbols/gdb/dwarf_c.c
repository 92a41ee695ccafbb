#include "core/symbols/gdb/dwarf_c.h"

#include "core/base/bytes.h"
#include "core/symbols/gdb/dwarf_c_types.h"
#include "core/symbols/gdb/dwarf_keywords.h"

enum { ADDRESS_LIMIT = 0x10000 };

/* Returns 0 for a register that gdb is not shown in this way. B is the low byte of D. */
static enum dwarf_register register_of(enum register_code code)
{
    static const enum dwarf_register numbers[REGISTER_NONE + 1] = {
        [REGISTER_D] = DWARF_REGISTER_D, [REGISTER_A] = DWARF_REGISTER_A,
        [REGISTER_B] = DWARF_REGISTER_D, [REGISTER_X] = DWARF_REGISTER_X,
        [REGISTER_Y] = DWARF_REGISTER_Y, [REGISTER_U] = DWARF_REGISTER_U,
        [REGISTER_S] = DWARF_REGISTER_S,
    };
    return numbers[code];
}

static struct buffer with_offset(uint8_t operation, int32_t offset)
{
    struct buffer expression = {0};
    buffer_append_byte(&expression, operation);
    dwarf_put_signed(&expression, offset);
    return expression;
}

/* An empty expression means that the variable is nowhere. */
static struct buffer expression_of(const struct dwarf_unit *unit, struct c_location location)
{
    struct buffer expression = {0};
    uint32_t offset = (uint32_t)location.offset;
    switch (location.kind) {
    case C_AT_ADDRESS:
    case C_IN_MODULE:
        return dwarf_address_expression(
            unit, offset, location.kind == C_IN_MODULE || !symbols_module(unit->table));
    case C_IN_DATA_AREA:
        return dwarf_address_expression(unit, unit->data_address + offset, false);
    case C_IN_FRAME:
        return with_offset(DW_OP_fbreg, location.offset);
    case C_CONSTANT:
        expression = with_offset(DW_OP_consts, location.offset);
        buffer_append_byte(&expression, DW_OP_stack_value);
        return expression;
    case C_IN_REGISTER:
        if (register_of(location.reg)) {
            buffer_append_byte(&expression, DW_OP_reg0 + register_of(location.reg));
        }
        return expression;
    case C_AFTER_REGISTER:
        return register_of(location.reg)
                   ? with_offset(DW_OP_breg0 + register_of(location.reg), location.offset)
                   : expression;
    default:
        return expression;
    }
}

static void put_list_entry(const struct dwarf_unit *unit, struct symbol_range range,
                           struct c_location location)
{
    struct buffer *out = &unit->sections->loc;
    struct buffer expression = expression_of(unit, location);
    if (range.start < range.end) {
        dwarf_put_long(out, range.start);
        dwarf_put_long(out, range.end);
        put_be16(buffer_extend(out, 2), (uint16_t)expression.size);
        buffer_append(out, buffer_text(&expression), expression.size);
    }
    buffer_free(&expression);
}

/* gdb takes the first entry of a list that covers an address. */
static void add_location_list(struct dwarf_unit *unit, const struct c_variable *variable)
{
    dwarf_add_offset(unit, DW_AT_location, unit->sections->loc.size);
    dwarf_put_base_address(&unit->sections->loc);
    for (size_t i = 0; i < variable->moves.count; i++) {
        put_list_entry(unit, variable->moves.items[i].range, variable->moves.items[i].location);
    }
    put_list_entry(unit, (struct symbol_range){0, ADDRESS_LIMIT}, variable->location);
    buffer_extend(&unit->sections->loc, 2 * DWARF_ADDRESS_SIZE);
}

/*
 * gdb subscripts an array through a pointer, whose 16 bits cannot reach a module that is parked
 * above 64 KB. It needs no pointer if the variable is said to be made of pieces.
 */
static void add_location(struct dwarf_unit *unit, const struct c_variable *variable)
{
    enum c_type_kind kind = c_type_resolve(variable->type)->kind;
    enum c_location_kind place = variable->location.kind;
    struct buffer expression = expression_of(unit, variable->location);
    if (unit->data_address >= ADDRESS_LIMIT && (place == C_IN_DATA_AREA || place == C_IN_MODULE) &&
        (kind == C_TYPE_ARRAY || kind == C_TYPE_STRUCT || kind == C_TYPE_UNION)) {
        buffer_append_byte(&expression, DW_OP_piece);
        dwarf_put_unsigned(&expression, variable->type->size);
    }
    dwarf_add_expression(unit, DW_AT_location, expression);
}

static void add_place(struct dwarf_unit *unit, struct c_source_place place)
{
    if (place.line > 0) {
        dwarf_add_number(unit, DW_AT_decl_file, dwarf_unit_file(unit, place.file));
        dwarf_add_number(unit, DW_AT_decl_line, place.line);
    }
}

static void write_variable(struct dwarf_c_types *types, const struct c_variable *variable,
                           bool is_global)
{
    struct dwarf_unit *unit = types->unit;
    dwarf_entry(unit, variable->is_parameter ? DW_TAG_formal_parameter : DW_TAG_variable,
                variable->name);
    dwarf_c_types_refer(types, variable->type);
    add_place(unit, variable->place);
    if (is_global && !variable->is_static) {
        dwarf_add_flag(unit, DW_AT_external);
    }
    (variable->moves.count > 0 ? add_location_list : add_location)(unit, variable);
}

/* Writes the children of the latest entry. */
static void write_scope(struct dwarf_c_types *types, const struct c_scope *scope)
{
    for (size_t i = 0; i < scope->variables.count; i++) {
        write_variable(types, &scope->variables.items[i], false);
    }
    for (size_t i = 0; i < scope->children.count; i++) {
        const struct c_scope *child = scope->children.items[i];
        if (child->range.start < child->range.end) {
            dwarf_parent(types->unit, DW_TAG_lexical_block, "");
            dwarf_add_ranges(types->unit, &child->range, 1);
            write_scope(types, child);
        }
    }
    dwarf_end_children(types->unit);
}

static void write_function(struct dwarf_c_types *types, const struct c_function *function)
{
    struct dwarf_unit *unit = types->unit;
    const struct c_type *type = c_type_resolve(function->type);
    dwarf_parent(unit, DW_TAG_subprogram, function->name);
    if (type->kind == C_TYPE_FUNCTION) {
        dwarf_add_flag(unit, DW_AT_prototyped);
        dwarf_c_types_refer(types, type->target);
    }
    if (!c_function_shows_result(function)) {
        dwarf_add_number(unit, DW_AT_calling_convention, DW_CC_nocall); /* so `finish` shows none */
    }
    if (!function->is_static) {
        dwarf_add_flag(unit, DW_AT_external);
    }
    add_place(unit, function->place);
    dwarf_add_ranges(unit, &function->body.range, 1);
    dwarf_add_expression(unit, DW_AT_frame_base,
                         with_offset(DW_OP_breg0 + DWARF_REGISTER_FRAME_BASE, 0));
    write_scope(types, &function->body);
}

void dwarf_write_c(struct dwarf_unit *unit, const struct c_unit *source)
{
    dwarf_unit_begin(unit,
                     source->has_file ? symbols_file_path(unit->table, source->file) : source->name,
                     "Draig " DRAIG_VERSION, DW_LANG_C99);
    if (source->has_file) {
        dwarf_write_keywords(unit, source->file);
    }
    struct dwarf_c_types types = {unit};
    for (size_t i = 0; i < source->variables.count; i++) {
        write_variable(&types, &source->variables.items[i], true);
    }
    for (size_t i = 0; i < source->functions.count; i++) {
        write_function(&types, source->functions.items[i]);
    }
    dwarf_c_types_write(&types, source);
    dwarf_unit_end(unit);
}
