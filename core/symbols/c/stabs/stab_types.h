/*
 * Reads the types in the text of stabs. Each has a number, and is defined where that number is
 * first followed by `=`:
 *
 *     1=r1;-32768;32767;                 an integer's range
 *     16=s4x:1,0,16;y:1,16,16;;          a struct, with each member's offset and size in bits
 *     23=ar20;0;7;2                      an array of eight of type 2
 *     24=*16                             a pointer
 */
#pragma once

#include "core/base/hash_index.h"
#include "core/symbols/c/c_types.h"

struct numbered_type {
    uint64_t number;
    struct c_type *type; /* raw bytes, until it is defined */
    bool is_defined;
    size_t place; /* where it was defined, or else first used */
};

/* The types of one C file. It starts as {0} but for `types`. */
struct stab_types {
    struct c_types *types;
    ARRAY_OF(struct numbered_type) numbered;
    struct hash_index numbers;
    size_t place; /* the caller's number for the stab that is being read */
};

void stab_types_free(struct stab_types *types);

/* Takes a type from the start of `text`. Returns NULL if it is malformed. */
struct c_type *stab_types_read(struct stab_types *types, struct text_span *text);

/* The same for a stab that gives the type a name, which is a tag or else that of a typedef. */
struct c_type *stab_types_read_named(struct stab_types *types, struct text_span *text,
                                     const char *name, bool is_tag);
