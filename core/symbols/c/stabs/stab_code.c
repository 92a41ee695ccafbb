#include "core/symbols/c/stabs/stab_code.h"

#include <stdlib.h>

#include "core/symbols/c/c_prologue.h"
#include "core/symbols/c/stabs/stab.h"

void stab_code_index_labels(struct stab_code *code)
{
    for (size_t i = 0; i < code->rows->count; i++) {
        const struct c_row *row = &code->rows->items[i];
        if (row->listed->statement.label.length > 0 && row->listed->column == COLUMN_ADDRESS) {
            hash_index_add(&code->label_names, hash_name(row->listed->statement.label));
            ARRAY_PUSH(&code->labels, row);
        }
    }
}

void stab_code_free(struct stab_code *code)
{
    free(code->labels.items);
    hash_index_clear(&code->label_names);
}

const struct c_row *stab_code_find_label(const struct stab_code *code, struct text_span name)
{
    name = text_take_until(&name, '-');
    for (uint32_t i = hash_index_first(&code->label_names, hash_name(name)); i != HASH_INDEX_END;
         i = hash_index_next(&code->label_names, i)) {
        if (text_equals(code->labels.items[i]->listed->statement.label, name)) {
            return code->labels.items[i];
        }
    }
    return NULL;
}

bool stab_code_can_start_function(const struct stab_code *code, const struct c_row *label)
{
    return !code->last_end || label >= code->last_end;
}

static struct c_result result_of(const struct c_type *function)
{
    const struct c_type *type = c_type_resolve(function->target);
    if (type->kind == C_TYPE_VOID || type->kind == C_TYPE_RAW) {
        return (struct c_result){type->kind == C_TYPE_VOID ? C_RESULT_NONE : C_RESULT_UNKNOWN};
    }
    if (c_type_is_whole_number(type) && type->size <= 2) {
        return (struct c_result){C_RESULT_IN_REGISTER, type->size == 1 ? REGISTER_B : REGISTER_X};
    }
    return (struct c_result){C_RESULT_ADDRESS_IN_REGISTER, REGISTER_X};
}

/* As in gdb, the prologue is the code of the function's first line. */
static void measure_frame(const struct stab_code *code, const struct c_row *label,
                          const struct c_row *second_line, struct c_function *function)
{
    const struct buffer *bytes = &code->rows->listing->bytes;
    uint32_t first = label->listed->first_byte;
    uint32_t end = second_line ? second_line->listed->first_byte : (uint32_t)bytes->size;
    struct c_prologue prologue = end > first ? c_prologue_measure(bytes->bytes + first, end - first)
                                             : (struct c_prologue){0};
    function->prologue_end =
        second_line ? second_line->address : (uint16_t)(label->address + prologue.length);
    function->frame_base =
        (struct c_frame_base){true, -prologue.stack_depth, prologue.sets_u, REGISTER_U,
                              prologue.u_depth - prologue.stack_depth};
}

/* A function's code ends at the next N_FUN, whether that is its own or the next function's. */
void stab_code_measure_function(struct stab_code *code, const struct c_row *label,
                                struct c_function *function, struct symbol_table *table)
{
    const struct c_row *second_line = NULL;
    const struct c_row *row = label;
    function->body.range = (struct symbol_range){label->address, label->address};
    for (; row < code->rows->items + code->rows->count; row++) {
        struct stab stab;
        bool is_stab = row->listed->size == 0 && stab_read(row->listed->text, &stab);
        if (is_stab && stab.type == N_FUN) {
            break;
        }
        if (is_stab && stab.type == N_SLINE && function->place.line == 0) {
            function->place = c_place_add(row->place, table);
        } else if (is_stab && stab.type == N_SLINE) {
            second_line = second_line ? second_line : row;
            function->last_line = row->place.line;
        } else if (row->address == function->body.range.end && !row->in_data_area) {
            function->body.range.end += row->listed->size;
        }
    }
    code->last_end = row;
    measure_frame(code, label, second_line, function);
    function->result = result_of(function->type);
}
