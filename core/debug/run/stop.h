/* Why the machine stopped, and where. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum stop_reason {
    STOP_NONE,
    STOP_PAUSE,
    STOP_LIMIT, /* the cycles asked for have run */
    STOP_TEXT,  /* the text waited for has appeared */
    STOP_STEP,
    STOP_EXIT, /* the process being stepped has ended */
    STOP_HISTORY_START,
    STOP_GOTO,     /* it moved to a cycle of its history */
    STOP_SNAPSHOT, /* a snapshot was loaded */
    STOP_BREAKPOINT,
    STOP_CATCHPOINT,
    STOP_WATCHPOINT, /* when several reasons apply, the last one in this list is reported */
};

enum { STOP_MAX_HITS = 16, STOP_DETAIL_SIZE = 200 };

/* The bytes of a watched range that one instruction touched. */
struct stop_access {
    uint32_t address; /* in the watchpoint's own space */
    uint16_t pc;      /* of the instruction */
    uint8_t size;     /* 1 or 2; 0 if this stop has no access */
    bool is_write;
    uint16_t value;
    uint16_t previous;
};

struct stop {
    enum stop_reason reason;
    unsigned cpu;
    uint16_t pc;
    uint64_t cycles;
    uint8_t pid; /* the current OS-9 process, or 0 */

    uint32_t hits[STOP_MAX_HITS]; /* the breakpoints that fired, the one behind `reason` first */
    unsigned hit_count;
    struct stop_access access;
    char detail[STOP_DETAIL_SIZE]; /* what a catchpoint caught, in words; may hold guest text */
    bool has_status;               /* it caught a process's exit */
    uint8_t status;

    bool has_returned;      /* a step out has ended straight after a return */
    uint16_t returned_from; /* the address of that instruction */

    /* Where macros start at pc: how many of them the user has gone into. See names_describe(). */
    uint8_t macro_depth;

    bool is_backwards;
    bool is_unmoved; /* a search of history has ended where it began; only its caller is told */
};

/* As the protocol spells it, such as "history_start". */
const char *stop_reason_name(enum stop_reason reason);
