/* The state of a debug adapter, which stands between one editor and one daemon. */
#pragma once

#include <stdio.h>

#include "client/connection.h"
#include "client/daemon.h"
#include "protocol/command.h"

/* A process's thread is its ID. These are for when no process is current, and for the DMA CPU. */
enum { THREAD_CPU = 256, THREAD_SECOND_CPU };

enum { CONSOLE_WIDTH = 100 };

/* A command of the debug console whose reply has yet to come. */
struct console_call {
    struct console_call *next;
    long id;
    long request_seq;
    struct command_call call;
    char *assembly_errors; /* all of those that the reply will name the first of, or NULL */
};

struct adapter {
    FILE *out;
    long seq;
    bool is_done;
    char *first_folder; /* the working directory at the start, or NULL */

    /* These come from the editor's `initialize` request. */
    bool is_vscode;
    bool takes_uris;
    bool takes_memory_events;
    int first_line;
    int first_column;
    bool takes_invalidation;

    struct connection *connection; /* NULL until a launch or an attach */
    cJSON *settings;               /* the arguments of that request, kept for a restart */
    struct private_daemon daemon;
    bool owns_daemon;
    bool was_running; /* the machine was running when the adapter attached */
    bool stops_on_entry;
    bool stops_on_exit;
    bool ignores_breakpoints; /* "run without debugging" */
    bool is_configured;
    bool is_running;
    bool has_ended;
    bool has_changed;  /* somebody has altered the machine, and the editor is yet to hear */
    bool has_problems; /* the latest source that was assembled had errors */
    int cpu_count;
    int pid;               /* the process that was launched or attached to, or 0 */
    int current_pid;       /* the current process at the latest stop */
    long entry_breakpoint; /* where a module will stop once OS-9 has booted, or 0 */
    long exit_breakpoint;  /* the catchpoint that sees `pid` end, or 0 */
    int own_changes;       /* how many coming `changed` events the adapter itself has caused */
    long spare_ids_used;   /* by breakpoints that the daemon does not have */

    cJSON *basic; /* for a BASIC text: the result of basic.source, and its `path`; else NULL */

    cJSON *last_stop; /* the daemon's description of it, or NULL */
    long long previous_stop_cycles;
    long long culprit; /* the thread whose innermost frame caused the stop, or 0 as for a pause */

    cJSON *inbox;        /* the daemon's messages, to be handled after the current request */
    cJSON *outbox;       /* events that must follow the current response */
    cJSON *breakpoints;  /* a record for each of the editor's; see breakpoints.c */
    cJSON *sources;      /* paths that the editor cannot open; a sourceReference counts from 1 */
    cJSON *links;        /* {real, shown}: the editor's own paths, where those go through links */
    cJSON *announced;    /* the threads, modules and sources that the editor has heard of */
    cJSON *memory_views; /* the latest references that it has read memory at */

    /* A frameId or a variablesReference is the number of one of these, until the machine runs. */
    cJSON *handles;
    long first_handle;

    struct console_call *console_calls;
    struct source_edit *edits;
    struct listing *listings;
    long listings_made;
};

struct request {
    struct adapter *adapter;
    long seq;
    const cJSON *arguments; /* may be NULL */
    cJSON *body;            /* an empty object for the handler to fill */
    bool is_deferred;       /* the handler will send the response itself */
    struct fault fault;
};

/* Sets the reason for a failure, and evaluates to false. */
#define request_fail(request, ...) fault_set(&(request)->fault, FAULT_FAILED, __VA_ARGS__)

/* Calls the daemon, taking over `params`. Delete the result. If it is NULL, the request fails. */
cJSON *request_call(struct request *request, const char *method, cJSON *params);

/* Does the same, and returns only whether the call succeeded. */
bool request_do(struct request *request, const char *method, cJSON *params);

/* Calls the daemon outside any request, so the reason for a failure is lost. */
cJSON *adapter_ask(struct adapter *adapter, const char *method, cJSON *params);

/* Returns the request's `sourceReference`, which may be inside its `source`, or 0. */
long long request_source_reference(const struct request *request);

/*
 * These take over `body`, which may be NULL. `failure` is NULL for success. After a failure only
 * the body's member `error` is kept, which may hold hints for the editor.
 */
void adapter_respond(struct adapter *adapter, long request_seq, const char *command, cJSON *body,
                     const char *failure);
void adapter_post_event(struct adapter *adapter, const char *event, cJSON *body);

/* Posts text in the category "stdout", "console" or "important". */
void adapter_post_output(struct adapter *adapter, const char *category, const char *text);
void adapter_flush_events(struct adapter *adapter);

/* Takes over `object`, and returns its number. */
long adapter_add_handle(struct adapter *adapter, cJSON *object);
void adapter_drop_handles(struct adapter *adapter);

/* Returns the object that the argument of this name stands for. If it is NULL, the request fails.
 */
const cJSON *request_handle(struct request *request, const char *name);

/* Does the same for an argument that may be absent, in which case `*object` is NULL. */
bool request_optional_handle(struct request *request, const char *name, const cJSON **object);

/*
 * Editors take a memory reference for a number, so its space goes above the 16 bits of its address:
 * 0x4000 is the CPU's, 0x34000 is in process 3, and 0x1004000 is the system's.
 */
struct reference {
    unsigned space; /* 0, a process ID, or REFERENCE_SYSTEM */
    long address;
};

enum { REFERENCE_SYSTEM = 0x100, REFERENCE_SECOND_CPU, ADDRESS_LIMIT = 0x10000 };

/* Makes a reference from one of the daemon's spaces. Returns false if references cannot name it. */
bool reference_make(const char *space, long long address, struct reference *reference);
void reference_add(cJSON *into, const char *name, struct reference reference);
bool reference_parse(struct request *request, const char *text, struct reference *reference);

/* Returns new parameters for the daemon, which hold the reference's address and space. */
cJSON *reference_params(struct reference reference);
