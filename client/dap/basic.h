/*
 * Debugs a BASIC program that was launched from a text file. While one of its lines is running,
 * the frames are its GOSUBs and loops, and the variables are BASIC's.
 */
#pragma once

#include "client/dap/requests.h"

/* Does nothing unless the program is BASIC text. Then it also sets the stops at errors and entry.
 */
void dap_basic_launch(struct adapter *adapter, const char *program);

bool dap_basic_is_source(const struct adapter *adapter, const char *path);

/* Returns the BASIC line's number for a line of the file, or -1 if it has none. */
long long dap_basic_line_at(const struct adapter *adapter, long long file_line);

bool dap_basic_is_running(struct adapter *adapter);

/* Whether a stop is the end of a step by BASIC's lines, which the daemon calls a catchpoint. */
bool dap_basic_ends_step(struct adapter *adapter, const cJSON *stop);

/* Whether the frame or container that the argument of this name stands for is BASIC's. */
bool dap_basic_owns(struct request *request, const char *name);

bool dap_basic_stack_trace(struct request *request);
bool dap_basic_scopes(struct request *request);
bool dap_basic_variables(struct request *request);
bool dap_basic_evaluate(struct request *request, const char *expression);
