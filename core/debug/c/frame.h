/* The frames of a backtrace as calls of C functions: where their variables are. */
#pragma once

#include "core/debug/c/site.h"
#include "core/debug/stack/backtrace.h"

struct c_frame {
    const struct frame *frame;
    struct c_site site; /* its function is NULL if the frame is not in C */
};

struct c_frame c_frame_of(struct session *session, const struct frame *frame);

/* Finds the address that the function's locals are measured from. */
bool c_frame_base(const struct c_frame *frame, uint16_t *base);

/* Finds the address of a variable, if it is on the stack now. */
bool c_frame_locate(const struct c_frame *frame, const struct c_variable *variable,
                    uint16_t *address);

/* The variables that a name can reach. The caller frees `items`. */
struct c_variable_list {
    const struct c_variable **items;
    size_t count;
    size_t capacity;
};

/* Lists the parameters, and then the locals from the outermost block inwards. */
struct c_variable_list c_frame_variables(const struct c_frame *frame);

/* Returns the variable that holds an address on the stack, and gives its frame; or NULL. */
const struct c_variable *c_frame_find_holder(struct session *session, const struct space *space,
                                             uint16_t address, struct frame *found);
