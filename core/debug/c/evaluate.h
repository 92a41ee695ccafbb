/* Evaluates C expressions. syntax.h has their grammar, and lookup.h the meaning of their names. */
#pragma once

#include "core/debug/c/value.h"

/* An assignment is refused unless the context allows it. The value may still be unread. */
bool c_evaluate(struct c_context *context, const char *text, struct c_value *value,
                struct error *error);
