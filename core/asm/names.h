/* The assembler's table of everything that has a name. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/alloc.h"
#include "core/base/hash_index.h"

/* A name is looked up in one scope. Each stretch of local labels has one from FIRST_LOCAL up. */
enum asm_scope {
    ASM_SCOPE_DIRECTIVES,
    ASM_SCOPE_MNEMONICS,
    ASM_SCOPE_MACROS,
    ASM_SCOPE_STRUCTURES,
    ASM_SCOPE_BRANCH_POINTS, /* from here on, the names are symbols */
    ASM_SCOPE_GLOBAL,
    ASM_SCOPE_FIRST_LOCAL,
};

struct asm_value {
    int32_t number;
    bool is_known;   /* false until a later pass, or for ever if it rests on an undefined name */
    bool is_forward; /* it rests on something further down the source */
};

struct asm_name {
    char *text;
    uint32_t scope;
    unsigned pass; /* the last one that defined it */
    size_t index;  /* into the table that its scope describes */

    /* For symbols. */
    struct asm_value value;
    struct asm_value settled; /* at the end of the pass before */
    bool was_defined;         /* by that pass */
    bool is_variable;         /* from `set` */
    bool is_needed;           /* it was used while it had no value */
};

struct asm_names {
    ARRAY_OF(struct asm_name *) all;
    struct hash_index index;
};

void asm_names_free(struct asm_names *names);

/* Finds a name with the same spelling, or with `any_case` in another case. May return NULL. */
struct asm_name *asm_names_find(const struct asm_names *names, const char *text, uint32_t scope,
                                bool any_case);

/* Finds the name in the same way, or adds it with all else zero. */
struct asm_name *asm_names_intern(struct asm_names *names, const char *text, uint32_t scope,
                                  bool any_case);
