#include "core/debug/c/context.h"

#include <stdlib.h>

struct c_context c_context_open(const struct expression_scope *scope)
{
    struct c_context context = {.scope = *scope, .frame.space = scope->space};
    context.scope.frame = NULL;
    if (scope->frame) {
        context.frame = *scope->frame;
    } else if (!space_is_logical(&scope->space) ||
               !backtrace_find_frame(scope->session, &scope->space, 0, &context.frame, NULL)) {
        return context;
    }
    context.site = c_site_at(scope->session, &context.frame.space, context.frame.site);
    return context;
}

void c_context_close(struct c_context *context)
{
    for (size_t i = 0; i < context->blocks.count; i++) {
        free(context->blocks.items[i]);
    }
    free(context->blocks.items);
    c_types_free(&context->types);
}

uint8_t *c_context_allocate(struct c_context *context, size_t size)
{
    ARRAY_PUSH(&context->blocks, alloc_zeroed(1, size + 1));
    return context->blocks.items[context->blocks.count - 1];
}
