/* Evaluates C's constant integer expressions: those of #if, array sizes and enums. */
#pragma once

#include "core/symbols/c/source/pp_tokens.h"

struct pp_evaluator {
    const struct pp_token **cursor;
    void *context;
    /*
     * Called at a name or at `(`. If what comes next is for the caller to evaluate, such as a
     * constant of an enum, `sizeof` or a cast, this takes it and returns true. If it is NULL, every
     * name counts as 0, as in #if.
     */
    bool (*read_operand)(struct pp_evaluator *evaluator, int64_t *value);
    unsigned depth;
    bool has_failed;
};

/*
 * Reads an expression without commas. If the value cannot be worked out, this returns false and
 * leaves the cursor somewhere inside the expression.
 */
bool pp_evaluate(struct pp_evaluator *evaluator, int64_t *value);

/* For read_operand(): reads the operand of a cast. */
int64_t pp_evaluate_unary(struct pp_evaluator *evaluator);
