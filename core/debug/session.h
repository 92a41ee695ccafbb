/*
 * The one debugging session under every front end. It owns the machine, and ties together:
 *
 *   run/           continue, step and pause, forwards and backwards
 *   space.h        memory and registers, of the CPU or of any process
 *   names/         symbols, source lines and expressions
 *   breakpoints/   breakpoints, watchpoints, catchpoints and log points
 *   probe.h        the way in for anything else that watches the guest run
 *   console.h      what OS-9 programs have printed
 *   history/       checkpoints, the input log, reverse runs and snapshots
 *
 * Read session->machine freely, but change it only through session_apply.
 */
#pragma once

#include "core/base/alloc.h"
#include "core/debug/run/stop.h"
#include "core/machines/machine.h"
#include "core/os9/os9.h"

enum session_change {
    SESSION_RESUMED,     /* a run has begun */
    SESSION_RELEASED,    /* the last hold is gone: run_advance will make progress again */
    SESSION_BREAKPOINTS, /* one was added, changed or removed */
    SESSION_SYMBOLS,     /* a table was added or removed */
    SESSION_EDITED,      /* an input changed the machine */
    SESSION_GOING_BACK,  /* the machine is about to leave the furthest cycle that has run */
};

/* A front end's callbacks; any may be NULL. A callback may add and remove listeners. */
struct session_listener {
    void *context;
    void (*stopped)(void *context, const struct stop *stop); /* may start the next run */
    void (*changed)(void *context, enum session_change change);
    void (*logged)(void *context, uint32_t breakpoint, const char *text); /* 0: by an instruction */
    void (*printed)(void *context, const char *text); /* by the guest: see console.h */
};

struct session {
    struct machine *machine;
    struct stop stop; /* the latest */

    /* The rest belongs to the files of this folder. */
    struct probes *probes;
    struct run_control *run;
    struct names *names;
    struct breakpoints *breakpoints;
    struct console *console;
    struct history *history;
    struct saved_registers *saved_registers;
    ARRAY_OF(const struct session_listener *) listeners;
    struct machine_output output;
    struct os9 os9;
    bool has_os9;
    unsigned holds;
};

/* Takes ownership of the machine. The session starts paused, with history on. */
struct session *session_create(struct machine *machine);
void session_destroy(struct session *session);

/* The listener must stay where it is until it is removed. */
void session_listen(struct session *session, const struct session_listener *listener);
void session_unlisten(struct session *session, const struct session_listener *listener);

/*
 * Gives the machine an input, running or not, and logs it. An input given in the past drops the
 * recorded future. Refused while a search of history is under way. Not for use inside a probe.
 */
bool session_apply(struct session *session, const struct machine_input *input, struct error *error);

/* Says where sound, printer and serial bytes go. Each is sent once, never again in a replay. */
void session_set_output(struct session *session, struct machine_output output);

/* Returns the running kernel, or NULL with an error. Cheap. Valid until the machine next runs. */
const struct os9 *session_os9(struct session *session, struct error *error);

/* The current OS-9 process; 0 if there is none. */
uint8_t session_pid(struct session *session);

/* Whether the main CPU is in that process's own code, rather than the kernel or another process. */
bool session_runs_own_code(struct session *session, uint8_t pid);

static inline unsigned session_cpu_number(const struct session *session, const struct cpu *cpu)
{
    return (unsigned)(cpu - session->machine->cpus);
}

static inline uint64_t session_cycles(const struct session *session)
{
    return session->machine->scheduler.cycles;
}

/*
 * Makes a running machine wait after the current instruction, for example for a slow reader. This
 * is not a stop. Holds are counted, and they do not delay a pause.
 */
void session_hold(struct session *session);
void session_release(struct session *session);

static inline bool session_is_held(const struct session *session)
{
    return session->holds > 0;
}

/* These notify the listeners. Only core/debug calls them. */
void session_tell_stop(struct session *session, const struct stop *stop);
void session_tell_change(struct session *session, enum session_change change);
void session_tell_log(struct session *session, uint32_t breakpoint, const char *text);
void session_tell_print(struct session *session, const char *text);
