/*
 * C types, in the same form whichever compiler described them.
 *
 * A reader makes types in a pool, in any order, and may fill one in after others refer to it.
 * c_types_finish() then replaces whatever is inconsistent by raw bytes. So code that uses a
 * finished type may recurse without checks of its own:
 *
 * - A walk through targets and members ends within C_TYPE_MAX_DEPTH steps, and visits at most
 *   C_TYPE_MAX_PARTS types, provided that it does not enter a struct or union that it reached
 *   through a pointer or a function type.
 * - Every member and element lies inside its type, and no type is larger than C_TYPE_MAX_SIZE.
 * - An integer, enum or bit field has 1 to 8 bytes, and a pointer has 2.
 *
 * Values are big-endian.
 */
#pragma once

#include <stdint.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

enum { C_TYPE_MAX_DEPTH = 64, C_TYPE_MAX_PARTS = 100000, C_TYPE_MAX_SIZE = 0xFFFF };
enum { C_POINTER_SIZE = 2 };

enum c_type_kind {
    C_TYPE_RAW, /* `size` bytes whose layout is unknown. `name` is the declared type, if known */
    C_TYPE_VOID,
    C_TYPE_INTEGER,
    C_TYPE_FLOAT,
    C_TYPE_POINTER,
    C_TYPE_ARRAY,
    C_TYPE_STRUCT,
    C_TYPE_UNION,
    C_TYPE_ENUM,
    C_TYPE_FUNCTION,
    C_TYPE_TYPEDEF,
    C_TYPE_CONST,
    C_TYPE_VOLATILE,
};

enum c_float_format {
    C_FLOAT_IEEE, /* 4 or 8 bytes */
    /*
     * Color BASIC's 5 bytes: an exponent biased by 128, which is 0 for zero, and then a 32-bit
     * fraction from 0.5 up to 1, whose top bit is replaced by the sign.
     */
    C_FLOAT_BASIC,
    /* Microware's 4 or 8 bytes: the same, except that the exponent is the last byte. */
    C_FLOAT_OS9,
};

/* A member of a struct or union, or a parameter of a function type. */
struct c_member {
    const char *name; /* "" if it has none */
    const struct c_type *type;
    uint32_t offset;    /* in bytes */
    uint8_t bit_offset; /* of a bit field: 0 to 7, from the top bit of the byte at `offset` */
    uint8_t bit_size;   /* 0 unless it is a bit field */
};

struct c_enumerator {
    const char *name;
    int32_t value;
};

struct c_type {
    enum c_type_kind kind;
    /* "unsigned int", a typedef's name, or a tag without its keyword. It is "" if there is none. */
    const char *name;
    uint32_t size; /* in bytes; 0 for void, a function, or an incomplete type */

    /* What is pointed to, the element, the result, or the type that is renamed or qualified. */
    const struct c_type *target;
    uint32_t count; /* an array's elements; 0 if the number is unknown */

    bool is_signed;    /* an integer or enum */
    bool is_character; /* an integer */
    bool is_boolean;   /* an integer */
    enum c_float_format float_format;
    bool is_incomplete;   /* a struct, union or enum that is declared but not defined */
    bool is_variadic;     /* a function */
    bool is_size_checked; /* CMOC's reader has compared a struct's size with the listing */

    ARRAY_OF(struct c_member) members; /* or a function's parameters */
    ARRAY_OF(struct c_enumerator) enumerators;

    uint32_t number; /* its place in the pool, for tables that have a row for each type */
};

/* The pool owns types and their names. It starts as {0}. */
struct c_types {
    ARRAY_OF(struct c_type *) all;
    ARRAY_OF(char *) names;
};

void c_types_free(struct c_types *types);

/* Readers add no more once this is true, which takes 500,000 types. */
bool c_types_are_too_many(const struct c_types *types);

/* Copies a name into the pool. */
const char *c_types_keep_name(struct c_types *types, struct text_span name);

/* Adds a copy of `type`. Its name must be NULL, a literal, or from c_types_keep_name(). */
struct c_type *c_types_add(struct c_types *types, struct c_type type);

/* These add a type with its size set, so it can be used at once if `target` is finished. */
struct c_type *c_types_add_pointer(struct c_types *types, const struct c_type *target);
struct c_type *c_types_add_array(struct c_types *types, const struct c_type *element,
                                 uint32_t count);

/*
 * Works out the sizes of arrays, typedefs and qualified types, and enforces the rules above. It
 * looks at the types from number `first` on. Returns how many it had to replace by raw bytes.
 */
size_t c_types_finish(struct c_types *types, size_t first);

/* The type behind any typedefs and qualifiers. */
const struct c_type *c_type_resolve(const struct c_type *type);

/* Whether it is a struct or a union. */
bool c_type_is_record(const struct c_type *type);

/* Whether it is an integer, an enum or a pointer. */
bool c_type_is_whole_number(const struct c_type *type);

/* Replaces a type, wherever it is used, by raw bytes. */
void c_type_make_raw(struct c_type *type, const char *name, uint32_t size);
