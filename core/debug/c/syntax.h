/*
 * Parses C's expressions into a tree. Beyond C, it reads gdb's FILE::NAME, ARRAY@COUNT and
 * $REGISTER, and the assembler's numbers, such as $FF00. What the tree means is in evaluate.h.
 */
#pragma once

#include "core/base/alloc.h"
#include "core/debug/c/token.h"

/* These also bound how deeply a walk of the tree recurses. */
enum { C_SYNTAX_MAX_TOKENS = 500, C_SYNTAX_MAX_DEPTH = 100 };

enum c_node_kind {
    NODE_OPERAND,     /* `token` is a number, a character, a string, a name or a register */
    NODE_SCOPED,      /* the name in `token`, within the file or the function that `left` names */
    NODE_UNARY,       /* `token` applies to `left` */
    NODE_BINARY,      /* `token` joins `left` and `right`; `[` stands for a subscript */
    NODE_MEMBER,      /* the member of `left` that `token` names, through any pointer, as in gdb */
    NODE_CONDITIONAL, /* `test` ? `left` : `right` */
    NODE_ASSIGNMENT,  /* `token` is `=`, `+=` or the like; `++a` is read as `a += 1` */
    NODE_POSTFIX,     /* `left` is the assignment that `a++` or `a--` makes */
    NODE_CAST,        /* `left` is a type and `right` a value */
    NODE_SIZEOF,      /* `left` is a type or a value */

    /* Types. The last three are derived from the type in `left`. */
    NODE_BASIC_TYPE, /* `keywords` says which */
    NODE_NAMED_TYPE, /* `token` is a typedef's name, or a tag if `keywords` has its keyword */
    NODE_POINTER_TYPE,
    NODE_ARRAY_TYPE, /* `token` is the count */
    NODE_FUNCTION_TYPE,
};

enum c_keyword {
    KEYWORD_VOID = 1 << 0,
    KEYWORD_CHAR = 1 << 1,
    KEYWORD_SHORT = 1 << 2,
    KEYWORD_INT = 1 << 3,
    KEYWORD_LONG = 1 << 4,
    KEYWORD_FLOAT = 1 << 5,
    KEYWORD_DOUBLE = 1 << 6,
    KEYWORD_SIGNED = 1 << 7,
    KEYWORD_UNSIGNED = 1 << 8,
    KEYWORD_STRUCT = 1 << 9,
    KEYWORD_UNION = 1 << 10,
    KEYWORD_ENUM = 1 << 11,
    KEYWORD_QUALIFIER = 1 << 12, /* const and volatile, which change nothing here */
};

struct c_node {
    enum c_node_kind kind;
    struct c_token token;
    unsigned keywords;
    struct c_node *test, *left, *right;
};

static inline bool c_node_is_type(const struct c_node *node)
{
    return node->kind >= NODE_BASIC_TYPE;
}

/* C's grammar depends on which names are types. */
struct c_type_names {
    const void *context;
    bool (*contains)(const void *context, struct text_span name);
};

struct c_syntax {
    const struct c_node *root;
    ARRAY_OF(struct c_node *) nodes;
};

/* The tree points into `text`. End with c_syntax_free(), even after a failure. */
bool c_syntax_parse(const char *text, const struct c_type_names *type_names,
                    struct c_syntax *syntax, struct error *error);
void c_syntax_free(struct c_syntax *syntax);
