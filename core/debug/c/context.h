/*
 * The frame that C values are read in. A context also owns the types and bytes that are made along
 * the way, so values last until it is closed. The machine must not run while it is open.
 */
#pragma once

#include "core/debug/c/frame.h"
#include "core/debug/names/expression.h"

struct c_context {
    struct expression_scope scope; /* as it was given, but without its frame */
    struct frame frame;
    struct c_site site; /* of the frame */

    bool is_checking; /* only names and types are wanted: nothing is read or written */
    bool may_assign;

    /* What has happened so far. */
    bool has_assigned;
    bool has_found_name; /* of a C variable or constant */
    bool uses_state;     /* registers, memory or the address of a process's data */
    size_t work;         /* bytes printed and variables searched; see c_context_spend() */

    struct c_types types;
    ARRAY_OF(void *) blocks;
};

/* If the scope has no frame, this takes the innermost one of its space. */
struct c_context c_context_open(const struct expression_scope *scope);
void c_context_close(struct c_context *context);

/* Counts work that only adds detail. Returns false once one request has had its share. */
static inline bool c_context_spend(struct c_context *context, size_t work)
{
    enum { MAX_WORK = 4 << 20 };
    context->work += work;
    return context->work <= MAX_WORK;
}

/* Returns zeroed bytes that belong to the context. */
uint8_t *c_context_allocate(struct c_context *context, size_t size);
