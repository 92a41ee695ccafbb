#include "core/symbols/c/cmoc/cmoc_lines.h"

#include "core/base/number.h"

enum { MAX_LOOP_DEPTH = 32 };

struct walk {
    const struct cmoc_function *function;
    const struct c_source_function *source;
    size_t next_jump;      /* in the source; those before it have been passed */
    uint32_t highest_line; /* that has had code */
    uint32_t line;         /* to use until the next mark, or 0 */
    struct {
        uint32_t label; /* the number of the label before its condition */
        uint32_t line;
    } loops[MAX_LOOP_DEPTH]; /* the do-while statements that are open */
    size_t loop_count;
};

static bool has_comment(const struct c_row *row, const char *prefix)
{
    struct text_span comment = c_row_comment(row);
    return text_take_prefix(&comment, prefix);
}

/* The line of the next such statement in the source, or 0. */
static uint32_t take_jump(struct walk *walk, enum c_jump_kind kind)
{
    for (; walk->source && walk->next_jump < walk->source->jumps.count; walk->next_jump++) {
        const struct c_source_jump *jump = &walk->source->jumps.items[walk->next_jump];
        if (jump->last_line >= walk->highest_line) {
            walk->next_jump += jump->kind == kind;
            return jump->kind == kind ? MAX_OF(jump->first_line, walk->highest_line) : 0;
        }
    }
    return 0;
}

/* The registers that an operand such as `B,A` or `D,X` names, as a push's post-byte. */
static unsigned registers_in(struct text_span operand)
{
    unsigned list = 0;
    while (operand.length > 0) {
        struct text_span name = text_take_until(&operand, ',');
        list |= text_is(name, "A") || text_is(name, "D") ? LIST_A : 0;
        list |= text_is(name, "B") || text_is(name, "D") ? LIST_B : 0;
        list |= text_is(name, "X") || text_is(name, "X]") ? LIST_X : 0;
    }
    return list;
}

/* What the code from some instruction on needs from the code before it. */
struct needs {
    unsigned registers;
    int32_t stacked_bytes;
};

/* Moves `needs` from after the instruction to before it. */
static void step_back(struct needs *needs, const struct c_row *row)
{
    struct text_span operation = row->listed->statement.operation;
    struct text_span operand = row->listed->statement.operand;
    unsigned named = registers_in(operand);
    if (text_is(operation, "PULS")) {
        needs->registers &= ~named;
        needs->stacked_bytes += (int32_t)register_list_size((uint8_t)named);
        return;
    }
    if (text_is(operation, "PSHS")) {
        needs->stacked_bytes -= (int32_t)register_list_size((uint8_t)named);
    } else if (text_is(operation, "LEAS")) {
        needs->stacked_bytes += (int32_t)number_take_decimal(&operand, UINT8_MAX);
    } else if (text_is(operation, "TFR")) {
        named = registers_in(text_take_until(&operand, ','));
        needs->registers &= ~registers_in(operand);
    } else if (text_is(operation, "SEX")) {
        needs->registers &= ~LIST_A;
        named = LIST_B;
    } else if (text_take_prefix(&operation, "LD") || text_take_prefix(&operation, "LEA") ||
               text_take_prefix(&operation, "CLR")) {
        needs->registers &= ~registers_in(operation);
    }
    needs->registers |= named;
    needs->stacked_bytes += text_is(operand, ",S++") ? 2 : text_is(operand, ",S+");
}

/*
 * A long or a float is returned by copying it to the address that `last` loads. The statement began
 * at the latest instruction that needs nothing from the registers or the stack. A label, a mark or
 * a store is taken to be the end of the statement before.
 */
static struct c_row *find_return_start(const struct walk *walk, struct c_row *last)
{
    enum { MAX_ROWS = 200 };
    struct needs needs = {cmoc_row_is(last, "LDX", "") ? LIST_A | LIST_B : LIST_X};
    struct c_row *start = last;
    for (struct c_row *row = last - 1; row >= walk->function->body && last - row < MAX_ROWS;
         row--) {
        struct text_span operation = row->listed->statement.operation;
        if (row->is_mark || row->listed->statement.label.length > 0 ||
            (needs.stacked_bytes <= 0 &&
             (needs.registers == 0 || text_take_prefix(&operation, "ST")))) {
            break;
        }
        if (row->listed->size > 0) {
            step_back(&needs, row);
            start = row;
        }
    }
    return start;
}

/* The number of a label such as L00112, or of one that the optimiser removed; otherwise 0. */
static uint32_t label_number(const struct c_row *row)
{
    struct text_span text = text_trim(row->listed->text);
    text_take_prefix(&text, "* Useless label ");
    return text_take_prefix(&text, "L") ? number_take_decimal(&text, INT32_MAX) : 0;
}

/* The mark before a do-while has the condition's line, and the condition has the next label. */
static uint32_t follow_do_while(struct walk *walk, const struct c_row *row)
{
    uint32_t label = label_number(row);
    if (has_comment(row, "do-while body") && walk->loop_count < MAX_LOOP_DEPTH) {
        walk->loops[walk->loop_count].label = label + 1;
        walk->loops[walk->loop_count++].line = row->place.line;
    } else if (walk->loop_count > 0 && walk->loops[walk->loop_count - 1].label == label) {
        return walk->loops[--walk->loop_count].line;
    }
    return 0;
}

/* The line of an unmarked statement that is found at this row, or 0. */
static uint32_t find_line(struct walk *walk, struct c_row *row)
{
    struct text_span comment = c_row_comment(row);
    if (row->listed->size == 0) {
        uint32_t line = follow_do_while(walk, row);
        return text_take_prefix(&comment, "while condition at ") ? c_place_read(comment).line
                                                                 : line;
    }
    if (text_is(comment, "break") || text_is(comment, "continue")) {
        return take_jump(walk, text_is(comment, "break") ? C_JUMP_BREAK : C_JUMP_CONTINUE);
    }
    if (text_take_prefix(&comment, "return (")) {
        return c_place_read(comment).line;
    }
    uint32_t line =
        has_comment(row, "address of return value") ? take_jump(walk, C_JUMP_RETURN) : 0;
    for (struct c_row *part = line ? find_return_start(walk, row) : row; part < row; part++) {
        part->place.line = line;
    }
    return line;
}

/* The first instruction of the epilogue, or the function's end if it has none. */
static struct c_row *find_epilogue(const struct cmoc_function *function)
{
    struct c_row *start = function->end;
    for (struct c_row *row = function->end - 1; row >= function->body; row--) {
        bool is_part = start == function->end
                           ? cmoc_row_is(row, "RTS", "") || cmoc_row_is(row, "RTI", "") ||
                                 cmoc_row_is(row, "PULS", "U,PC")
                           : cmoc_row_is(row, "LEAS", ",U") ||
                                 has_comment(row, "optim: removeFramePointer") ||
                                 has_comment(row, "16-bit result returned in X");
        if (row->listed->size > 0 && !is_part) {
            break;
        }
        start = row->listed->size > 0 ? row : start;
    }
    return start;
}

/* Whether the only way to the epilogue is through a `return` just before it. */
static bool is_part_of_return(const struct walk *walk, const struct c_row *epilogue)
{
    const struct c_row *row = epilogue - 1;
    for (; row > walk->function->first && row->listed->size == 0; row--) {
        if (row->listed->statement.label.length > 0) {
            return false;
        }
    }
    const struct c_source_function *source = walk->source;
    const struct c_source_jump *last =
        source->jumps.count > 0 ? &source->jumps.items[source->jumps.count - 1] : NULL;
    return row->listed->size == 0 ||
           (last && last->kind == C_JUMP_RETURN && last->last_line >= epilogue->place.line &&
            last->first_line <= epilogue->place.line);
}

/* The closing brace always has a line, so that a breakpoint on it stays in the function. */
static void correct_epilogue(const struct walk *walk, struct symbol_table *table)
{
    const struct cmoc_function *function = walk->function;
    struct c_row *epilogue = find_epilogue(function);
    struct c_place brace = {function->place.file, walk->source->last_line};
    if (epilogue < function->end && !is_part_of_return(walk, epilogue)) {
        for (struct c_row *row = epilogue; row < function->end; row++) {
            row->place = brace;
        }
    } else if (epilogue < function->end) {
        struct c_source_place place = c_place_add(brace, table);
        symbols_add_line(table, &(struct source_line){place.file, place.line, epilogue->address,
                                                      function->end->address - epilogue->address,
                                                      .is_secondary = true});
    }
}

void cmoc_correct_lines(const struct cmoc_function *function,
                        const struct c_source_function *source, struct symbol_table *table)
{
    struct walk walk = {function, source};
    for (struct c_row *row = function->body; row < function->end; row++) {
        uint32_t line = find_line(&walk, row);
        walk.line = line ? line : row->is_mark ? 0 : walk.line;
        row->place.line = walk.line ? walk.line : row->place.line;
        if (row->listed->size > 0) {
            walk.highest_line = MAX_OF(walk.highest_line, row->place.line);
        }
    }
    if (source) {
        correct_epilogue(&walk, table);
    }
}
