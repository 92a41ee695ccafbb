/* The value that a C function has just returned. */
#pragma once

#include "core/debug/c/value.h"

/* The context's frame is the caller, straight after the return. Fails if there is no value. */
bool c_result_read(struct c_context *context, const struct c_function *function,
                   struct c_value *value);

/* Returns the function that the latest stop has stepped out of, if the machine is still there. */
const struct c_function *c_result_function(struct session *session, const struct stop *stop);

/* Reads the result of that function, whatever the context's frame is. */
bool c_result_of_stop(struct c_context *context, const struct stop *stop, struct c_value *value);
