/* The handlers of the editor's requests and the functions that they share, grouped by file. */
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

/* The machine has stopped where debugging begins. This reports that stop, or lets it run on. */
bool dap_pass_entry(struct request *request, const cJSON *stop);

/* Removes the editor's breakpoints, and ends the daemon if the adapter started it. */
void dap_let_go(struct adapter *adapter, bool resumes);

/* launch.c */
bool dap_launch(struct request *request);
bool dap_attach(struct request *request);

/* Sends the editor the messages that a private daemon has written to its standard error. */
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

/* Tells the editor about a stop. `reason` replaces the stop's own reason, unless it is NULL. */
void dap_report_stop(struct adapter *adapter, const cJSON *stop, const char *reason);

/* Tells the editor that a thread's PC has been moved. */
void dap_report_jump(struct adapter *adapter, const cJSON *stop, long long thread);

/* Whether the machine has stopped at the end of the process that is being debugged. */
bool dap_is_at_exit(const struct adapter *adapter);

/* Tells the editor that the session is over, unless it has been told already. */
void dap_report_end(struct adapter *adapter);

/* Drops the `running` and `stopped` events that have not been passed on yet. */
void dap_forget_runs(struct adapter *adapter);

/* Passes on all that the daemon has sent. */
void dap_hear_daemon(struct adapter *adapter);

/* announce.c: tells the editor which threads, modules and sources have come, gone or changed. */
void dap_announce(struct adapter *adapter);

/* breakpoint_requests.c */
bool dap_set_breakpoints(struct request *request);
bool dap_set_function_breakpoints(struct request *request);
bool dap_set_instruction_breakpoints(struct request *request);
bool dap_set_data_breakpoints(struct request *request);
bool dap_set_exception_breakpoints(struct request *request);
bool dap_breakpoint_locations(struct request *request);

/* exceptions.c */
bool dap_exception_info(struct request *request);
void dap_add_exception_filters(cJSON *capabilities);

/* goto.c */
bool dap_goto_targets(struct request *request);
bool dap_goto(struct request *request);

/* breakpoints.c */

/* Returns the editor's `id` and the `reason` for a stop, or NULL if the breakpoint is not its own.
 */
const cJSON *dap_find_breakpoint(const struct adapter *adapter, long long daemon_id);

/* Tells the editor which of its breakpoints have found or lost their place. */
void dap_refresh_breakpoints(struct adapter *adapter);

/* Returns the id of a breakpoint at PC, which continuing would pass over, or 0 if there is none. */
long long dap_breakpoint_at_pc(struct adapter *adapter);

/* Sets the catchpoint that sees the process being debugged end, if there is such a process. */
bool dap_watch_for_exit(struct request *request);
void dap_remove_breakpoints(struct adapter *adapter);

/* program.c */
bool dap_threads(struct request *request);
bool dap_stack_trace(struct request *request);
bool dap_modules(struct request *request);

/* Whether an item is among those that the arguments `first` and `count` (0 for all) ask for. */
bool dap_is_in_page(const struct request *request, const char *first, const char *count, int index);

/* Returns new parameters for the daemon, which hold the `pid` or `cpu` of a thread. */
cJSON *dap_thread_params(long long thread);

/* Whether a frame has a line whose text can be shown. */
bool dap_has_source(const cJSON *frame);

/* Returns the place in the code of a frame's handle. For NULL, it returns the CPU's address 0. */
struct reference dap_frame_place(const cJSON *frame);

/* sources.c */
bool dap_loaded_sources(struct request *request);
bool dap_source(struct request *request);

/* Adds `source` (or another name) and `line` for a place that the daemon gave, if it has a line. */
void dap_add_place(struct adapter *adapter, cJSON *into, const char *name, const cJSON *place);

/* Returns the editor's description of one of the daemon's files. */
cJSON *dap_describe_source(struct adapter *adapter, const char *path);

/* A source that the editor has named. It has either a path or a listing. */
struct editor_source {
    char *path;       /* the daemon's */
    bool is_editable; /* the editor shows the file itself, and not the daemon's copy */
    const struct listing *listing;
};

/* Finds the request's argument `source`. Close it after success. */
bool dap_open_source(struct request *request, struct editor_source *source);
void dap_close_source(struct editor_source *source);

/* Notes how the editor spells a file or folder, so that what lies there is shown in that way. */
void dap_note_path(struct adapter *adapter, const char *path);

/* source_lines.c: lines are the editor's, but they count from 1. */
long long dap_line_argument(const struct request *request, const cJSON *object, const char *name);
bool dap_line_has_code(struct adapter *adapter, const struct editor_source *source, long long line);

/* Returns new parameters for the daemon, which hold the `address` of a line; or fails. */
cJSON *dap_locate_line(struct request *request, const struct editor_source *source, long long line);

/* extension.c */
bool dap_describe_connection(struct request *request);
bool dap_source_edited(struct request *request);

/* Tells the editor of the assembly errors among these lines, and returns whether there are any. */
bool dap_report_problems(struct adapter *adapter, const char *errors);

/* variables.c */
bool dap_scopes(struct request *request);
bool dap_variables(struct request *request);
bool dap_set_variable(struct request *request);

/* expressions.c */
bool dap_set_expression(struct request *request);
bool dap_data_breakpoint_info(struct request *request);

/* Adds the parameters that make expr.evaluate work in a frame. A NULL frame adds none. */
void dap_add_frame_params(const cJSON *frame, cJSON *params);

/* Evaluates an expression in the argument `frameId`, if any. A label of data gives its contents. */
bool dap_evaluate_expression(struct request *request, const char *expression);

/* console.c */
bool dap_evaluate(struct request *request);
bool dap_completions(struct request *request);

/* Hears the event `assembly_failed`, so that a command that then fails can give every error. */
void dap_console_note_errors(struct adapter *adapter, const cJSON *params);

/* If the message answers a console command, this takes it over and returns true. */
bool dap_console_take_reply(struct adapter *adapter, cJSON *message);
void dap_console_abandon(struct adapter *adapter);

/*
 * console_frame.c: changes a command's parameters to suit the argument `frameId`. If the command
 * needs no call after that, its result is put in `*result`.
 */
bool dap_put_command_in_frame(struct request *request, struct command_call *call, cJSON **result);

/* memory.c */
bool dap_read_memory(struct request *request);
bool dap_write_memory(struct request *request);

/* Reads the arguments `memoryReference` and `offset`. The sum may lie outside the space. */
bool dap_read_place(struct request *request, struct reference *place);

/* Returns the result of a partial memory.read, to be deleted, or NULL if nothing can be read. */
cJSON *dap_read_partly(struct adapter *adapter, struct reference place, long count);

/* Tells the editor that the memory which it shows may have changed. */
void dap_refresh_memory(struct adapter *adapter);

/* disassembly.c */
bool dap_disassemble(struct request *request);
