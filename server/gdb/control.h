/* Running and stopping, in gdb's all-stop mode: each resumption gets exactly one stop reply. */
#pragma once

#include "core/debug/run/control.h"
#include "core/debug/run/stop.h"
#include "server/gdb/c_frames.h"

struct gdb_stub;
struct os9_events;

struct gdb_resumption {
    uint32_t thread;
    bool step;
    bool reverse;
    bool alone; /* gdb believes the other threads stay still, and must not hear from them */
};

struct gdb_control {
    bool waiting; /* for a stop reply */
    struct gdb_resumption resumption;
    struct run_goal
        step_back;      /* what the extension wants the next `bs` to do, if `count` is not 0 */
    bool steps_by_line; /* the extension has said that the steps to come are of `step` or `next` */
    struct gdb_finish finish;
    uint64_t start_cycles;
    uint16_t start_pc;

    /* A CPU's thread keeps the stops of the process that it was in, or was about to return to. */
    uint8_t followed_pid;
    int32_t return_pc; /* -1 if it was in the process already */

    bool is_interrupted; /* Ctrl-C came between two steps, and is for the next */
    bool is_holding;     /* the machine is held while gdb reads the libraries in mid-run */
    bool has_pending;
    struct stop pending;           /* to be reported when gdb next resumes */
    bool pending_needs_breakpoint; /* it is dropped if gdb has removed its breakpoint */

    /* The breakpoint that was last reported, by gdb's address for it. */
    uint32_t hit_thread;
    uint32_t hit_address;

    struct os9_events *events; /* of the attached process */
    bool has_exited;
    uint8_t exit_status;
};

void gdb_hear_stop(struct gdb_stub *stub, const struct stop *stop);

/* Ctrl-C. */
void gdb_interrupt(struct gdb_stub *stub);

/* If the libraries have changed and gdb is waiting for a stop, makes it read them now. */
void gdb_report_libraries(struct gdb_stub *stub);

/* The machine is no longer as it was at the last stop. */
void gdb_forget_stop(struct gdb_stub *stub);

/*
 * Removes everything that gdb has set up in the session. The machine keeps running or stays
 * stopped.
 */
void gdb_let_go(struct gdb_stub *stub);
