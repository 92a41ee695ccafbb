/* What the names in an expression stand for. Only the evaluators of expressions use this. */
#pragma once

#include "core/debug/names/expression.h"
#include "core/debug/names/names.h"

/* While `live` is false a name need only exist: no register is read, and no process looked for. */
bool operand_name(const struct expression_scope *scope, const char *name, bool live,
                  struct value *value, struct error *error);
bool operand_symbol(const struct expression_scope *scope, const char *table, const char *name,
                    bool live, struct value *value, struct error *error);
bool operand_line(const struct expression_scope *scope, const char *file, int64_t line,
                  struct value *value, struct error *error);

/* Gives the address that a meaning has now. */
bool operand_place(const struct expression_scope *scope, const struct meaning *meaning, bool live,
                   struct value *value, struct error *error);

/* Finds `cycles` or `pid`, or in a watchpoint `value` or `previous`. */
bool operand_session_variable(const struct expression_scope *scope, const char *name,
                              int64_t *number);

/* The start of a module, in memory or not, if `name` could be a module's. */
bool operand_module(const struct expression_scope *scope, const char *name, struct value *value);

/* Adds to an address, which stays in its module or its space. */
void operand_move(const struct expression_scope *scope, struct value *value, int64_t distance);

/* Replaces an address with the byte or the word there. */
bool operand_fetch(const struct expression_scope *scope, size_t size, struct value *value,
                   struct error *error);

/*
 * A driver's variable is an address in its static storage, but becomes its offset again when it is
 * added to another address, as in `u+count`. Call this for each side of a sum.
 */
void operand_prepare_sum(const struct expression_scope *scope, struct value *value, int64_t other);

/* Fails for a driver's variable that has no address, because no device uses the driver. */
bool operand_check_storage(const struct value *value, struct error *error);
