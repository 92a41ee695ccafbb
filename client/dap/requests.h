/* The handlers of the editor's requests, by the file that holds them, and what those files share.
 */
#pragma once

#include "client/dap/adapter.h"

/* lifetime.c */
bool dap_initialize(struct request *request);
bool dap_launch(struct request *request);
bool dap_attach(struct request *request);
bool dap_configuration_done(struct request *request);
bool dap_disconnect(struct request *request);

/* Takes our breakpoints away, and ends the daemon if we started it. */
void dap_let_go(struct adapter *adapter, bool resumes);

/* execution.c */
bool dap_continue(struct request *request);
bool dap_reverse_continue(struct request *request);
bool dap_next(struct request *request);
bool dap_step_in(struct request *request);
bool dap_step_out(struct request *request);
bool dap_step_back(struct request *request);
bool dap_pause(struct request *request);

/* Tells the editor of a stop of the daemon's; `reason` overrides its own unless NULL. */
void dap_report_stop(struct adapter *adapter, const cJSON *stop, const char *reason);

/* Drops the news of runs and stops that has not been passed on yet. */
void dap_forget_runs(struct adapter *adapter);

/* Passes on all that the daemon has sent. */
void dap_hear_daemon(struct adapter *adapter);

/* breakpoints.c */
bool dap_set_breakpoints(struct request *request);
bool dap_set_function_breakpoints(struct request *request);
bool dap_set_instruction_breakpoints(struct request *request);
bool dap_set_data_breakpoints(struct request *request);
bool dap_set_exception_breakpoints(struct request *request);
bool dap_breakpoint_locations(struct request *request);
void dap_add_exception_filters(cJSON *capabilities);

/* The reason to give for a stop at one of our breakpoints; NULL if it is somebody else's. */
const char *dap_breakpoint_reason(const struct adapter *adapter, long long id);

/* Tells the editor of those that have found or lost their place since it last heard. */
void dap_refresh_breakpoints(struct adapter *adapter);

/* One of ours that would stop at PC, where continuing would pass it; or 0. */
long long dap_breakpoint_at_pc(struct adapter *adapter);

/* Removes those of a group, or all if it is NULL. */
void dap_remove_breakpoints(struct adapter *adapter, const char *group);

/* program.c */
bool dap_threads(struct request *request);
bool dap_stack_trace(struct request *request);
bool dap_modules(struct request *request);
bool dap_loaded_sources(struct request *request);
bool dap_source(struct request *request);

/* New parameters for the daemon, with the `pid` or `cpu` of a thread. */
cJSON *dap_thread_params(long long thread);

/* Where a frame's handle is; or, for NULL, the CPU's address 0. */
struct reference dap_frame_place(const cJSON *frame);

/* variables.c */
bool dap_scopes(struct request *request);
bool dap_variables(struct request *request);
bool dap_set_variable(struct request *request);
bool dap_data_breakpoint_info(struct request *request);

/* Evaluates an expression in the argument `frameId`, if any. A label of data gives its contents. */
bool dap_evaluate_expression(struct request *request, const char *expression);

/* console.c */
bool dap_evaluate(struct request *request);
bool dap_completions(struct request *request);

/* Takes over a reply to a console command, and returns true; or leaves any other message alone. */
bool dap_console_take_reply(struct adapter *adapter, cJSON *message);
void dap_console_abandon(struct adapter *adapter);

/* memory.c */
bool dap_read_memory(struct request *request);
bool dap_write_memory(struct request *request);
bool dap_disassemble(struct request *request);
