/* What breakpoints.c, which keeps the list, shares with places.c and firing.c. */
#pragma once

#include "core/debug/breakpoints/traps.h"
#include "core/debug/probe.h"

struct breakpoint_entry {
    struct breakpoint breakpoint;
    struct trap_group group;
    struct trap_group *copies;
    struct catcher *catcher;
    struct basic_catcher *basic_catcher;
    size_t noted_at; /* where in `hits` its latest access went */

    /* A watchpoint on a C function's local fires only while that variable is at its address. */
    char *local_name;
    uint16_t local_function; /* as the function's table has its address */

    /* As they were asked for, to look a name up again. */
    struct space given_space;
    uint32_t given_length;
    bool is_symbolic;
    uint64_t resolved_for; /* the value of `symbol_changes` when its name was last looked up */
};

struct breakpoints {
    struct session *session;
    ARRAY_OF(struct breakpoint_entry *) entries; /* in order of id */
    uint32_t last_id;
    uint64_t bytes; /* of all their lengths */
    size_t catchpoints;
    size_t copy_count; /* of them all */
    uint64_t symbol_changes;
    uint32_t unresolved_id; /* names from this id on may be out of date; 0 if none is */
    struct traps traps;
    struct probe probe;
    struct probe source_traps;
    ARRAY_OF(struct stop) hits; /* hits whose conditions are still to be checked */
};

struct breakpoint_entry *breakpoints_entry(const struct breakpoints *breakpoints, uint32_t id);

static inline bool breakpoint_is_watchpoint(const struct breakpoint *breakpoint)
{
    return breakpoint->kind != BREAK_EXEC && breakpoint->kind != BREAK_CATCH;
}

/* Gives a new breakpoint its place. It may be left unresolved, if it is allowed to be pending. */
bool breakpoints_place(struct session *session, struct breakpoint_entry *entry,
                       struct error *error);

/* Evaluates the breakpoint's expression again. Its traps must then be set again. */
bool breakpoints_look_up(struct session *session, struct breakpoint_entry *entry,
                         struct error *error);

void breakpoints_drop_copies(struct breakpoints *breakpoints, struct breakpoint_entry *entry);

/* Finds the frame whose local a watchpoint is on. Returns false if that variable is gone. */
bool breakpoints_find_local(struct session *session, const struct breakpoint_entry *entry,
                            struct frame *frame);

/* The probe that notes hits. */
struct probe firing_probe(struct breakpoints *breakpoints);
