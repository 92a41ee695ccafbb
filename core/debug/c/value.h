/* Typed values. One that lives in memory is not read until its bytes are wanted. */
#pragma once

#include "core/debug/c/context.h"

enum c_storage {
    C_VALUE_COMPUTED, /* `bytes` holds it */
    C_VALUE_IN_MEMORY,
    C_VALUE_IN_REGISTER, /* in the low bytes of `reg`, in the context's frame */
    C_VALUE_ABSENT,      /* the compiler kept no copy, or this frame cannot reach it */
};

struct c_value {
    const struct c_type *type;
    enum c_storage storage;
    struct space space; /* of `address`, and of whatever pointers in the value point to */
    uint16_t address;
    uint8_t bit_offset, bit_size; /* as in struct c_member */
    const struct cpu_register *reg;
    const uint8_t *bytes;
};

/* An integer, a pointer or a floating-point number, as arithmetic sees it. */
struct c_number {
    bool is_real;
    int64_t integer;
    double real;
};

/* The types that expressions make by themselves. */
const struct c_type *c_basic_integer(unsigned size, bool is_signed);
extern const struct c_type c_basic_char, c_basic_float, c_basic_double, c_basic_void;

/* These look through typedefs and qualifiers. */
static inline enum c_type_kind c_value_kind(const struct c_value *value)
{
    return c_type_resolve(value->type)->kind;
}
bool c_type_is_scalar(const struct c_type *type);

/* How many bytes of memory the value touches. */
size_t c_value_size(const struct c_value *value);

/* Converts a number to a scalar type, as a cast does. */
struct c_value c_value_of_number(struct c_context *context, const struct c_type *type,
                                 struct c_number number);

/* Parts of a struct, a union or an array. An index must be in range unless it is in memory. */
struct c_value c_value_member(const struct c_value *whole, const struct c_member *member);
struct c_value c_value_element(const struct c_value *array, int64_t index);

/* Replaces a value by a computed copy. While only checking, the copy is all zeroes. */
bool c_value_load(struct c_context *context, struct c_value *value, struct error *error);

/* Reads a scalar. */
bool c_value_number(struct c_context *context, const struct c_value *value, struct c_number *number,
                    struct error *error);

/* Decodes a scalar that has been loaded. */
struct c_number c_value_decode(const struct c_value *value);

/* Writes the bytes of a computed value of the same type. */
bool c_value_store(struct c_context *context, const struct c_value *target, const uint8_t *bytes,
                   struct error *error);
