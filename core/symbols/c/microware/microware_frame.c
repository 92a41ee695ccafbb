#include "core/symbols/c/microware/microware_frame.h"

enum { SAVED_U_SIZE = 2, MAX_VARIABLES = 1000 };

struct frame {
    struct c_function *function;
    struct c_source *source;
    bool has_prologue;
    int32_t next_parameter; /* from S at entry */
    int32_t local_size;
    bool is_u_taken;
};

static struct c_variable start_variable(struct frame *frame,
                                        const struct c_source_variable *declared)
{
    struct c_variable variable = {c_types_keep_name(frame->source->types, declared->name->text),
                                  declared->type, .is_parameter = declared->is_parameter};
    if (declared->is_register && !frame->is_u_taken && declared->type->size == 2) {
        frame->is_u_taken = true;
        variable.location = (struct c_location){C_IN_REGISTER, .reg = REGISTER_U};
    }
    return variable;
}

/* Without the prologue it is unknown from where on a `register` parameter is in U. */
static void add_parameter(struct frame *frame, const struct c_source_variable *declared)
{
    struct c_function *function = frame->function;
    struct c_variable variable = start_variable(frame, declared);
    if (c_type_resolve(variable.type)->kind == C_TYPE_FLOAT) {
        variable.type = frame->source->basic[C_BASIC_DOUBLE];
    }
    frame->next_parameter += variable.type->size == 1;
    struct c_location slot = {C_IN_FRAME, frame->next_parameter};
    frame->next_parameter += (int32_t)variable.type->size;
    if (variable.location.kind == C_IN_REGISTER) {
        uint32_t start = function->body.range.start;
        struct symbol_range before = {start, MAX_OF(function->prologue_end, start + 1)};
        ARRAY_PUSH(&variable.moves, (struct c_ranged_location){before, slot});
        variable.location.kind = frame->has_prologue ? C_IN_REGISTER : C_NOWHERE;
    } else {
        variable.location = slot;
    }
    ARRAY_PUSH(&function->body.variables, variable);
}

static void add_local(struct frame *frame, const struct c_source_variable *declared)
{
    struct c_variable variable = start_variable(frame, declared);
    if (variable.location.kind != C_IN_REGISTER) {
        frame->local_size += (int32_t)variable.type->size;
        variable.location = (struct c_location){C_IN_FRAME, -SAVED_U_SIZE - frame->local_size};
    }
    ARRAY_PUSH(&frame->function->body.variables, variable);
}

bool microware_fill_frame(struct c_function *function, const struct c_source_function *declared,
                          const struct microware_prologue *prologue, struct c_source *source)
{
    struct frame frame = {function, source, prologue != NULL, C_POINTER_SIZE};
    const struct c_source_variable *variables = declared->variables.items;
    size_t count = MIN_OF(declared->variables.count, MAX_VARIABLES);
    function->frame_base.is_from_entry = true;
    for (size_t i = 0; i < count && variables[i].is_parameter && variables[i].type->size > 0; i++) {
        add_parameter(&frame, &variables[i]);
    }
    size_t parameter_count = function->body.variables.count;
    bool has_blocks = false;
    for (size_t i = 0; i < count && prologue; i++) {
        has_blocks |= variables[i].block > 0;
        if (!variables[i].is_parameter && !variables[i].is_static && variables[i].block == 0) {
            add_local(&frame, &variables[i]);
        }
    }
    /* If a block comes first in the function, one `leas` makes room for its variables too. */
    int32_t reserved = prologue ? (int32_t)prologue->local_size : 0;
    bool agrees = frame.local_size == reserved || (has_blocks && frame.local_size < reserved);
    function->body.variables.count = agrees ? function->body.variables.count : parameter_count;
    return agrees;
}
