#include "core/debug/c/frame.h"

#include <stdlib.h>

enum { MAX_LISTED_IN_SCOPE = 1000 };

struct c_frame c_frame_of(struct session *session, const struct frame *frame)
{
    return (struct c_frame){frame, c_site_at(session, &frame->space, frame->site)};
}

static bool add_to_register(const struct frame *frame, enum register_code code, int32_t offset,
                            uint16_t *address)
{
    const struct cpu_register *which = frame_register_of(code);
    uint32_t value;
    if (!which || !frame_get_register(frame, which, &value)) {
        return false;
    }
    *address = (uint16_t)(value + (uint32_t)offset);
    return true;
}

bool c_frame_base(const struct c_frame *frame, uint16_t *base)
{
    if (!frame->site.function) {
        return false;
    }
    const struct c_frame_base *rule = &frame->site.function->frame_base;
    if (rule->is_from_entry && frame->frame->knows_entry_s) {
        *base = (uint16_t)(frame->frame->entry_s + (uint32_t)rule->entry_offset);
        return true;
    }
    /* This still works after the program has overwritten its return address. */
    return rule->is_from_register && !c_site_is_in_prologue(&frame->site) &&
           add_to_register(frame->frame, rule->reg, rule->register_offset, base);
}

bool c_frame_locate(const struct c_frame *frame, const struct c_variable *variable,
                    uint16_t *address)
{
    struct c_location location = c_variable_location(variable, frame->site.address);
    if (location.kind == C_IN_FRAME && c_frame_base(frame, address)) {
        *address += (uint16_t)location.offset;
        return true;
    }
    return location.kind == C_AFTER_REGISTER &&
           add_to_register(frame->frame, location.reg, location.offset, address);
}

static void list_scope(const struct c_scope *scope, const struct c_scope *innermost,
                       struct c_variable_list *list)
{
    if (scope->parent) {
        list_scope(scope->parent, innermost, list);
    }
    for (size_t i = 0; i < MIN_OF(scope->variables.count, MAX_LISTED_IN_SCOPE); i++) {
        const struct c_variable *variable = &scope->variables.items[i];
        if (variable->is_parameter ||
            c_scope_find_variable(innermost, variable->name) == variable) {
            ARRAY_PUSH(list, variable);
        }
    }
}

struct c_variable_list c_frame_variables(const struct c_frame *frame)
{
    struct c_variable_list list = {0};
    if (frame->site.function) {
        const struct c_scope *scope =
            c_function_scope_at(frame->site.function, frame->site.address);
        list_scope(scope, scope, &list);
    }
    return list;
}

static const struct c_variable *find_holder(const struct c_frame *frame, uint16_t address)
{
    const struct c_function *function = frame->site.function;
    const struct c_scope *scope = function && !c_site_is_in_prologue(&frame->site)
                                      ? c_function_scope_at(function, frame->site.address)
                                      : NULL;
    for (; scope; scope = scope->parent) {
        for (size_t i = 0; i < scope->variables.count; i++) {
            const struct c_variable *variable = &scope->variables.items[i];
            uint16_t start;
            if (c_frame_locate(frame, variable, &start) &&
                (uint16_t)(address - start) < variable->type->size) {
                return variable;
            }
        }
    }
    return NULL;
}

const struct c_variable *c_frame_find_holder(struct session *session, const struct space *space,
                                             uint16_t address, struct frame *found)
{
    struct backtrace backtrace = {0};
    const struct c_variable *variable = NULL;
    backtrace_take(session, space, BACKTRACE_MAX_FRAMES, &backtrace, NULL);
    for (size_t i = 0; !variable && i < backtrace.frames.count; i++) {
        *found = backtrace.frames.items[i];
        const struct c_frame frame = c_frame_of(session, found);
        variable = find_holder(&frame, address);
    }
    free(backtrace.frames.items);
    return variable;
}
