#include "core/debug/c/result.h"

static bool read_pointer(struct c_context *context, struct c_value pointer, uint16_t *address)
{
    struct c_number number = {0};
    pointer.type = c_basic_integer(C_POINTER_SIZE, false);
    bool is_read = c_value_number(context, &pointer, &number, NULL);
    *address = (uint16_t)number.integer;
    return is_read;
}

bool c_result_read(struct c_context *context, const struct c_function *function,
                   struct c_value *value)
{
    const struct c_type *type = c_type_resolve(function->type);
    if (type->kind != C_TYPE_FUNCTION || type->target->size == 0 ||
        !c_function_shows_result(function)) {
        return false;
    }
    const struct frame *frame = &context->frame;
    const struct c_value in_register = {type->target, C_VALUE_IN_REGISTER, frame->space,
                                        .reg = frame_register_of(function->result.reg)};
    *value = (struct c_value){type->target, C_VALUE_IN_MEMORY, frame->space, frame->sp};
    switch (function->result.kind) {
    case C_RESULT_IN_REGISTER:
        *value = in_register;
        return value->reg && c_value_load(context, value, NULL);
    case C_RESULT_ADDRESS_ON_STACK:
        return read_pointer(context, *value, &value->address);
    case C_RESULT_ADDRESS_IN_REGISTER:
        return in_register.reg && read_pointer(context, in_register, &value->address);
    default:
        return false;
    }
}

const struct c_function *c_result_function(struct session *session, const struct stop *stop)
{
    bool is_there = stop->has_returned && stop->cycles == session_cycles(session) &&
                    stop->pc == session->machine->cpus[stop->cpu].registers.pc;
    return is_there
               ? c_site_at(session, &(struct space){.cpu = stop->cpu}, stop->returned_from).function
               : NULL;
}

bool c_result_of_stop(struct c_context *context, const struct stop *stop, struct c_value *value)
{
    struct session *session = context->scope.session;
    const struct c_function *function = c_result_function(session, stop);
    const struct frame own = context->frame;
    bool ok = function &&
              backtrace_find_frame(session, &(struct space){.cpu = stop->cpu}, 0, &context->frame,
                                   NULL) &&
              c_result_read(context, function, value);
    context->frame = own;
    return ok;
}
