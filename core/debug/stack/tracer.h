/* Collects the frames of one stack after another. backtrace.c chooses the stacks. */
#pragma once

#include "core/debug/stack/backtrace.h"
#include "core/os9/directory.h"

struct tracer {
    struct session *session;
    const struct os9 *os9; /* or NULL */
    size_t limit;
    struct backtrace result;

    /* The stack being unwound. */
    struct space space;
    struct walk_target target;
    bool has_stale_stack; /* an idle kernel stays on the stack of whatever ran last */
    bool is_at_gap;       /* frames are missing before the next one to be added */

    /* A module whose frames are on the stack, though the space does not map it: GrfDrv. */
    struct space hidden;
    uint16_t hidden_start, hidden_size;

    /* The directory is read once, because a walk asks about every call that it meets. */
    struct os9_module_list modules;
    const struct os9_module *latest_module;
    const struct symbol_table *latest_table; /* of that module, or NULL */
};

/* tracer_finish() releases the tracer, and gives its frames. */
struct tracer tracer_begin(struct session *session, const struct space *space, size_t limit);
struct backtrace tracer_finish(struct tracer *tracer);

/* Turns to a stack in `space`. The tracer must stay where it is from then on. */
void tracer_enter(struct tracer *tracer, struct space space, bool is_kernel);

/* Adds `inner` and its callers. The stack ends below `stack_end`. */
void tracer_add_frames(struct tracer *tracer, struct unwind_frame inner, uint32_t stack_end);
