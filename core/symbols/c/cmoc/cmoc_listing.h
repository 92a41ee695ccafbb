/*
 * Reads what CMOC's comments say about functions and variables:
 *
 *     * FUNCTION area(): defined at shape.c:11
 *     * Prototype: int area(struct point *, char)
 *     * Formal parameter(s):
 *     *      4,U:    2 bytes: p: struct point *: line 11
 *     _total  EQU  *
 *             RMB  2     total: int: main.c:8
 *
 * Some older releases leave out the type or the line, and some write `p: int; 2 bytes at 4,U`.
 */
#pragma once

#include "core/symbols/c/c_lines.h"

/* Names are those of functions and variables. Any beyond these limits are left out. */
enum { CMOC_MAX_FUNCTION_VARIABLES = 1000, CMOC_MAX_NAMES = 20000 };

struct cmoc_variable {
    struct text_span name;
    struct text_span type; /* it may be empty */
    struct c_place place;  /* its line may be 0 */
    uint32_t size;
    struct c_location location; /* C_IN_FRAME is measured from U */
    bool is_parameter;
    bool is_static;
};

struct cmoc_function {
    struct text_span name;
    struct text_span prototype;
    struct c_place place;
    bool is_static;
    bool is_assembly;                  /* it was declared `asm`, and has no prologue */
    bool takes_registers;              /* it was declared __gcccall or _CMOC_fpir_ */
    bool returns_in_x;                 /* it was declared __gcccall */
    enum register_code result_address; /* the register that brings it, or REGISTER_NONE */
    int32_t frame_depth;               /* how far U is below S at entry; 0 if U is not set */

    /* Its rows: the one that names it, the first after the prologue, and the one that ends it. */
    struct c_row *first;
    struct c_row *body;
    struct c_row *end;
    ARRAY_OF(struct cmoc_variable) variables;
};

struct cmoc_listing {
    uint32_t version; /* as in _CMOC_VERSION_: 1098 is 0.1.98 */
    ARRAY_OF(struct cmoc_function) functions;
    ARRAY_OF(struct cmoc_variable) globals;
};

struct cmoc_listing cmoc_listing_read(struct c_rows *rows, const struct symbol_table *table);
void cmoc_listing_free(struct cmoc_listing *listing);

/* Whether the row is this instruction. An empty `operand` matches any. */
bool cmoc_row_is(const struct c_row *row, const char *operation, const char *operand);
