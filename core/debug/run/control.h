/*
 * Run control. A run is started with a goal, and whoever owns the clock advances it in slices. It
 * ends in exactly one stop, which is sent to every listener. A breakpoint ends any run early.
 */
#pragma once

#include "core/debug/session.h"
#include "core/debug/space.h"

enum run_kind {
    RUN_CONTINUE, /* until a breakpoint, or one of the limits */
    RUN_STEP_INTO,
    RUN_STEP_OVER,
    RUN_STEP_OUT,
    RUN_GOTO,      /* to cycle `to` of history, passing breakpoints */
    RUN_REPLAY,    /* replays `from` to `to` for the probes that see replays, then returns */
    RUN_WHO_WROTE, /* finds the last write to `physical`, then returns: see run_last_write */
};

/* Zeroes mean "none" throughout, so {0} is a plain continue. */
struct run_goal {
    enum run_kind kind;
    bool reverse;
    bool flat_out; /* for the owner of the clock: do not pace this run. Implied for steps */

    /* Limits of a continue. Backwards, only the first two apply. */
    uint64_t cycles;
    double seconds;
    const char *until_screen;
    const char *until_output;

    /*
     * Steps. One that starts in a process's own code passes over interrupts and other processes.
     * With `pid` or `by_line` it passes over system calls too; else a step into enters them.
     */
    uint64_t count;
    bool by_line;
    bool may_end_mid_line; /* by line, in C: any instruction after a prologue ends the step */
    uint8_t pid;
    unsigned cpu;

    uint64_t from, to;
    uint32_t physical;
    uint8_t bits; /* if not 0, a write to `physical` counts only if it changes one of these bits */
};

/*
 * Starts a run, or refuses and changes nothing. The machine does not move until run_advance.
 *
 * If a plain continue is under way, the new run replaces it without a stop, unless the new run
 * returns to its starting point (RUN_REPLAY and RUN_WHO_WROTE). Any other run under way first ends
 * with a pause.
 */
bool run_start(struct session *session, const struct run_goal *goal, struct error *error);

/* Runs about this many cycles at most, and tells the listeners if the run ends. */
void run_advance(struct session *session, uint64_t cycles);

/* Stops at once, and tells the listeners. Does nothing if already stopped. */
void run_pause(struct session *session);

/* The latest stop; or, if the debugger has moved PC since, a pause where PC is now. */
struct stop run_latest_stop(struct session *session);

bool run_is_active(const struct session *session);

/* Whether the run under way should get all the time there is, whatever the speed setting. */
bool run_is_flat_out(const struct session *session);

/*
 * Whether the run under way jumps about in history, so that the machine's time is not the user's.
 */
bool run_is_seeking(const struct session *session);

/* Fails during such a run, with a message that tells the user to pause it. */
bool run_check_not_seeking(const struct session *session, struct error *error);

/* How much of a bounded run or a search is done, from 0 to 1; negative if that is unknown. */
double run_progress(const struct session *session);

/* A probe calls this to stop the machine. The stop's pc, cycles and pid are filled in later. */
void run_request_stop(struct session *session, const struct stop *stop);

/*
 * A probe calls this after work that took as long as running this many cycles. The cycles count
 * against the slice, so that costly conditions slow the machine but never hold up the event loop.
 */
void run_charge(struct session *session, uint64_t cycles);

/* The same for evaluating an expression or a log message, which may be NULL. */
void run_charge_text(struct session *session, const char *text);

/* What RUN_WHO_WROTE found. */
struct last_write {
    bool found;
    bool by_debugger;
    bool by_reset;     /* that the debugger gave, or that came with a change of media */
    bool by_hard_disk; /* on the command that the instruction at `pc` gave it */
    bool by_interrupt; /* as it stacked the registers, before the instruction at `pc` */
    uint64_t cycles;   /* when the instruction began */
    unsigned cpu;
    uint16_t pc;
    uint8_t pid;
    uint8_t value, previous;
    char module[OS9_NAME_SIZE]; /* that held the instruction; may be empty */
    uint16_t offset;
    char label[160]; /* as names_format gives it; may be empty */
    char file[256];  /* may be empty */
    uint32_t line;   /* 0 if unknown */
    char instruction[INSTRUCTION_TEXT_SIZE];
};

const struct last_write *run_last_write(const struct session *session);

/* The rest is for the files of this folder. */

struct run_control *run_create(struct session *session);
void run_destroy(struct run_control *run);
bool run_stop_is_requested(const struct session *session);

/* Whether the slice must end early: the machine is held, or the probes have used it up. */
bool run_must_yield(const struct session *session);

/* Returns the pending stop request and clears it. */
struct stop run_take_request(struct session *session);

/* Ends any run, wherever the machine is, and tells nobody. */
void run_cancel(struct session *session);

/* Fills in where the machine is, makes this the latest stop and tells the listeners. */
void run_announce(struct session *session, const struct stop *stop);
