/*
 * Chooses between the two languages of expressions: C, and the assembler-like one of expression.h.
 * The same text can mean different things in each. `count` is a value in C and an address in the
 * other, and `x` is a variable in C and a register in the other.
 */
#pragma once

#include "core/debug/c/context.h"

/* Whether a text is to be read as C, given the scope's `language` and its frame. */
bool language_is_c(const struct expression_scope *scope, const char *text);

/* Whether a text is valid in both languages and has C's names, but no language was given. */
bool language_is_ambiguous(const struct expression_scope *scope, const char *text);

/* Checks the syntax and the names of a text that will be evaluated later. */
bool language_check(const struct expression_scope *scope, const char *text, struct error *error);

/* Evaluates a condition. */
bool language_test(const struct expression_scope *scope, const char *text, bool *is_true,
                   struct error *error);

/*
 * Evaluates a text to a number. If it is C and `printed` is not NULL, this appends the value as gdb
 * would print it instead, and the value need not be a scalar.
 */
bool language_evaluate(const struct expression_scope *scope, const char *text, struct value *value,
                       struct buffer *printed, struct error *error);

/*
 * Does what expression_address() does. A text that only C makes sense of gives the address of what
 * it names, as a label would, or else its value.
 */
bool language_address(struct session *session, const char *text, struct space *space,
                      uint32_t *address, struct error *error);

/* Finds the memory to watch: what a C expression names, or else what an address points to. */
bool language_locate_data(const struct expression_scope *scope, const char *text,
                          struct value *value, struct error *error);

/* Finds where a breakpoint goes. A C function's name or first line means its body. */
bool language_locate_code(const struct expression_scope *scope, const char *text,
                          struct value *value, struct error *error);
