/* Writes a value as gdb's `info locals` does by default, in printable ASCII. */
#pragma once

#include "core/base/buffer.h"
#include "core/debug/c/value.h"

/* What cannot be read is written as <optimized out> or as <error: ...>. */
void c_print(struct c_context *context, struct c_value value, struct buffer *text);
