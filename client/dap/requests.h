/* The handlers of the editor's requests, by the file that holds them, and what they share. */
#pragma once

#include "client/dap/adapter.h"

/* requests.c: checks the arguments, which may be NULL, drops unknown ones, and calls a handler. */
bool dap_dispatch(struct request *request, const char *command, cJSON *arguments);

/* lifetime.c */
bool dap_initialize(struct request *request);
bool dap_configuration_done(struct request *request);
bool dap_restart(struct request *request);
bool dap_terminate(struct request *request);
bool dap_disconnect(struct request *request);

/* With the machine stopped where debugging begins: reports that stop, or runs on. */
bool dap_pass_entry(struct request *request, const cJSON *stop);

/* Takes our breakpoints away, and ends the daemon if we started it. */
void dap_let_go(struct adapter *adapter, bool resumes);

/* launch.c */
bool dap_launch(struct request *request);
bool dap_attach(struct request *request);

/* Passes on what a private daemon has written for people. */
void dap_pass_on_messages(struct adapter *adapter);

/* execution.c */
bool dap_continue(struct request *request);
bool dap_reverse_continue(struct request *request);
bool dap_next(struct request *request);
bool dap_step_in(struct request *request);
bool dap_step_out(struct request *request);
bool dap_step_back(struct request *request);
bool dap_pause(struct request *request);

/* events.c */

/* Moves what the daemon has sent to the inbox. */
void dap_collect(struct adapter *adapter);

/* Tells the editor of a stop of the daemon's; `reason` overrides its own unless NULL. */
void dap_report_stop(struct adapter *adapter, const cJSON *stop, const char *reason);

/* Tells the editor that the session is over, unless it knows. */
void dap_report_end(struct adapter *adapter);

/* Drops the news of runs and stops that has not been passed on yet. */
void dap_forget_runs(struct adapter *adapter);

/* Passes on all that the daemon has sent. */
void dap_hear_daemon(struct adapter *adapter);

/* announce.c: tells the editor which threads, modules and sources have come, gone or changed. */
void dap_announce(struct adapter *adapter);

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

/* Sets the catchpoint that sees the process being debugged end, if there is such a process. */
bool dap_watch_for_exit(struct request *request);
void dap_remove_breakpoints(struct adapter *adapter);

/* program.c */
bool dap_threads(struct request *request);
bool dap_stack_trace(struct request *request);
bool dap_modules(struct request *request);

/* New parameters for the daemon, with the `pid` or `cpu` of a thread. */
cJSON *dap_thread_params(long long thread);

/* Where a frame's handle is; or, for NULL, the CPU's address 0. */
struct reference dap_frame_place(const cJSON *frame);

/* sources.c */
bool dap_loaded_sources(struct request *request);
bool dap_source(struct request *request);

/* Adds `source` (or another name) and `line` for a place that the daemon gave, if it has a line. */
void dap_add_place(struct adapter *adapter, cJSON *into, const char *name, const cJSON *place);

/* The daemon's path for the argument `source`, to be freed; or NULL with the reason. */
char *dap_source_path(struct request *request);

/* Notes how the editor spells a file or folder, so that what lies there is shown in that way. */
void dap_note_path(struct adapter *adapter, const char *path);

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

/* Tells the editor that the memory which it shows may have changed. */
void dap_refresh_memory(struct adapter *adapter);
