/*
 * The variables and expressions of C frames. A `row` is like those of stack.variables, and a C
 * result of expr.evaluate is one too. The handle of a value that has parts keeps the value's
 * `expression`.
 */
#pragma once

#include <string.h>

#include "client/dap/variables.h"

static inline bool c_values_are_in(const cJSON *frame)
{
    return strcmp(field_text(frame, "language"), "c") == 0;
}

/* These list the variables of a container, and set one of them. */
bool c_values_list(struct request *request, const cJSON *container, cJSON *list);
bool c_values_set(struct request *request, const cJSON *container, const char *name);

/* Returns the row of one of a container's variables, to be deleted; or fails with NULL. */
cJSON *c_values_find(struct request *request, const cJSON *container, const char *name);

/* Adds a row's text as `name`, and its type and references, to a variable or a response. */
void c_values_describe(struct adapter *adapter, const cJSON *frame, const cJSON *row,
                       const char *name, cJSON *into);

/* Assigns the request's argument `value` to a C expression, and puts the result in the response. */
bool c_values_assign(struct request *request, const cJSON *frame, const char *target);

/* Finds the memory that a row's value takes up. */
bool c_values_locate(struct request *request, const cJSON *frame, const cJSON *row,
                     struct reference *place, long long *size);
