/*
 * Sets the bus traps for breakpoints, and finds the breakpoints behind a trap that has fired. A
 * breakpoint in a module or a process follows it: its traps are set again after any write to the
 * kernel's tables.
 */
#pragma once

#include "core/debug/breakpoints/breakpoints.h"
#include "core/os9/directory.h"

/* A breakpoint's bytes within one page. */
struct span {
    bool is_physical;
    uint32_t start;
    uint32_t size;
    uint32_t address; /* what `start` is in the breakpoint's own space */
    struct trap_group *group;

    /* A span is kept in its group and in a bucket. Each copy has the index of the other. */
    size_t twin;
};

struct spans {
    struct span *items;
    size_t count;
    size_t capacity;
};

/* The traps at one of a breakpoint's places. Fill in the first part, and zero the rest. */
struct trap_group {
    struct breakpoint *breakpoint;
    struct space space;
    uint32_t address;
    uint8_t macro_depth; /* for the stops that it makes */

    struct spans spans;
    struct followers *followers; /* the list that it is in, or NULL */
    size_t index;                /* in that list */
};

struct followers {
    struct trap_group **items;
    size_t count;
    size_t capacity;
};

struct traps {
    struct session *session;
    struct spans buckets[2][BUS_PAGES]; /* logical and physical, by the low bits of the page */
    struct followers of_modules, of_maps;
    struct os9_module_list modules;    /* the directory that of_modules are placed by */
    ARRAY_OF(struct os9_range) guards; /* the tables that followers depend on */
    bool had_kernel;
    bool watches_boot; /* every instruction is trapped, for traps_is_at_boot_module() */
    bool stale;
};

void traps_free(struct traps *traps);

/* Sets the traps for a group's present address, replacing any that it had. */
void traps_place(struct traps *traps, struct trap_group *group);
void traps_lift(struct traps *traps, struct trap_group *group);

/* Returns a list of spans that includes every span that holds the address. */
static inline const struct spans *traps_near(const struct traps *traps, bool is_physical,
                                             uint32_t address)
{
    return &traps->buckets[is_physical][address / BUS_PAGE_SIZE % BUS_PAGES];
}

/* While watches_boot is set: whether one of of_modules is at `pc`, in a module not yet listed. */
bool traps_is_at_boot_module(const struct traps *traps, const struct trap_group *group,
                             uint16_t pc);

/* If the guest has written to a guarded table, interrupts the machine for traps_refresh. */
void traps_notice_write(struct traps *traps, uint32_t physical);

/* Sets the followers' traps again if the tables may have changed, or if `always` is true. */
void traps_refresh(struct traps *traps, bool always);
