/* C's operators and conversions. As in the 6809's compilers, an int has 16 bits. */
#pragma once

#include "core/debug/c/value.h"

/* Each function replaces its first value by the result. */

/* Turns an array or a function into a pointer, as using it in an expression does. */
bool c_decay(struct c_context *context, struct c_value *value, struct error *error);

/* `sign` is one of + - ~ ! * &. */
bool c_apply_unary(struct c_context *context, char sign, struct c_value *value,
                   struct error *error);

/* `operation` is one of C's that computes or compares, `[` for a subscript, or gdb's `@`. */
bool c_apply_binary(struct c_context *context, struct text_span operation, struct c_value *left,
                    struct c_value right, struct error *error);

/* Selects a member of a struct or union, or of the one that a pointer points to. */
bool c_apply_member(struct c_context *context, struct text_span name, struct c_value *value,
                    struct error *error);

/* Converts as a cast or an assignment does. The result is a computed value. */
bool c_convert(struct c_context *context, const struct c_type *type, struct c_value *value,
               struct error *error);

bool c_test(struct c_context *context, struct c_value value, bool *is_true, struct error *error);

/* Makes an array type, unless it would be too large. */
const struct c_type *c_make_array(struct c_context *context, const struct c_type *element,
                                  int64_t count, struct error *error);

/* Makes an int. */
struct c_value c_make_int(struct c_context *context, int64_t integer);
