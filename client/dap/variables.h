/* What variables.c and registers.c share. A `frame` is the handle of a frame or of its scope. */
#pragma once

#include "client/dap/requests.h"

/* New parameters for the daemon, with the frame's CPU or process. */
cJSON *variables_owner_params(const cJSON *frame);

/* An address in the frame's space. */
struct reference variables_place_in(const cJSON *frame, long long address);

/* Adds a variable with no children to a list, and returns it. Takes over `value`. */
cJSON *variables_add(cJSON *list, const char *name, char *value);

/* Evaluates the argument `value`, which must fit in that many bits. */
bool variables_read_new_value(struct request *request, const cJSON *frame, int bits,
                              long long *value);

/* Puts a number in the response, and is true. */
bool variables_report_number(struct request *request, const char *name, long long value,
                             size_t width);

bool registers_list(struct request *request, const cJSON *frame, cJSON *list);
bool registers_list_flags(struct request *request, const cJSON *frame, cJSON *list);
bool registers_set(struct request *request, const cJSON *frame, const char *name);
bool registers_set_flag(struct request *request, const cJSON *frame, const char *name);
