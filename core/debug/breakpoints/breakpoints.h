/*
 * Breakpoints, watchpoints, catchpoints and log points: one list, shared by every front end. They
 * are traps in the bus, so the guest's memory is never patched.
 */
#pragma once

#include "core/debug/names/expression.h"

enum breakpoint_kind { BREAK_EXEC, BREAK_READ, BREAK_WRITE, BREAK_ACCESS, BREAK_CATCH };

enum { BREAKPOINTS_MAX = 100000, BREAKPOINT_MAX_TEXT = 1000 };

/* Fill in the first part to add one. Zeroes and NULLs mean "none"; strings are copied. */
struct breakpoint {
    enum breakpoint_kind kind;

    /*
     * The location. An `expression` overrides `address`. If it resolves in a module, the space
     * becomes that module; if it uses symbols, it is looked up again whenever they change.
     *
     * In SPACE_CPU it fires whatever is mapped. In a module it waits for the module, and follows it
     * to any address. In a process it fires as that process executes the address, or as anything
     * touches the memory there.
     */
    const char *expression;
    struct space space;
    uint32_t address;
    uint32_t length;     /* 0: one byte, or all of the labelled data that is watched */
    bool may_be_pending; /* an expression with an unknown name waits for its symbols */

    const char *event; /* of a catchpoint, with its argument: see catch.h */
    const char *argument;

    uint8_t pid;   /* only while this process is current; SPACE_CPU then means its space */
    unsigned cpus; /* a bit for each CPU that it applies to; 0 for all */
    const char *condition;
    enum language language; /* of the condition, the message and a watchpoint's expression */
    uint64_t ignore;        /* hits that are still to be ignored */
    bool once;
    bool disabled;
    const char *log;   /* print this, with each {expression} filled in, and carry on */
    const char *owner; /* who set it, such as "gdb" */

    /* Kept by the session. */
    uint32_t id;
    uint64_t hits;
    bool unresolved; /* its expression has no meaning yet */
    bool bound;      /* it can fire now: its module or process is there */

    /* One on a source line is also at the line's other copies, such as a macro's expansions. */
    size_t copy_count;
    size_t bound_places;
    uint8_t macro_depth; /* of that line */
};

/* Returns the new breakpoint, which stays at that address until it is removed; or NULL. */
const struct breakpoint *breakpoints_add(struct session *session, const struct breakpoint *request,
                                         struct error *error);
bool breakpoints_remove(struct session *session, uint32_t id, struct error *error);

/* Takes condition, language, ignore, once, disabled and log from an edited copy of a breakpoint. */
bool breakpoints_update(struct session *session, const struct breakpoint *edited,
                        struct error *error);

/* In order of id. */
size_t breakpoints_count(const struct session *session);
const struct breakpoint *breakpoints_get(const struct session *session, size_t index);
const struct breakpoint *breakpoints_find(const struct session *session, uint32_t id);

/*
 * When the symbols change, only the first few hundred names are looked up again at once. A run does
 * the rest in slices before the machine moves. Whoever shows a breakpoint's address before then
 * brings that breakpoint up to date with this.
 */
void breakpoints_refresh(struct session *session, uint32_t id);

/* Returns the first breakpoint with a greater id, or NULL. */
const struct breakpoint *breakpoints_after(const struct session *session, uint32_t id);

/* Whether a condition, message or watched name could be C, but is not being read as C. */
bool breakpoints_is_ambiguous(struct session *session, const struct breakpoint *breakpoint);

/* As the protocol spells it, such as "exec". */
const char *breakpoint_kind_name(enum breakpoint_kind kind);

/*
 * For a probe, from any of its calls: the event of a catchpoint has happened. Its process,
 * condition and counts are then applied, as for any breakpoint. `caught` gives the stop its detail
 * and its status.
 */
void breakpoints_trigger(struct session *session, const struct breakpoint *catchpoint,
                         const struct stop *caught);

/* The rest is for the files of this folder. */

struct breakpoints *breakpoints_create(struct session *session);
void breakpoints_destroy(struct breakpoints *breakpoints);

size_t breakpoints_count_catchpoints(const struct session *session);

/* Starts to look up again the breakpoints that were set by name. */
void breakpoints_resolve(struct session *session);

/* Continues that, for up to `count` names. Returns false if nothing was left to do. */
bool breakpoints_resolve_more(struct session *session, size_t count);

/* Fires any breakpoints on the instruction that `cpu` is about to run. */
void breakpoints_check_pc(struct session *session, struct cpu *cpu);

/* Counts the hits of a stop that was found by going backwards. */
void breakpoints_count_hits(struct session *session, const struct stop *stop);

/* Decides which of the hits noted since the last call stop the machine. */
void breakpoints_judge(struct session *session);
