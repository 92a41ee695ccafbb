/* Watches for writes to one byte while history is replayed. Only reverse_run.c uses this. */
#pragma once

#include "core/debug/probe.h"
#include "core/debug/run/control.h"

struct last_write_search {
    struct session *session;
    struct probe probe;
    uint32_t physical;
    uint8_t bits;             /* as in struct run_goal */
    struct last_write latest; /* `cycles` is when the write was complete */
    bool is_open;             /* the instruction that wrote has not ended yet */
    bool is_stored;           /* the input being applied has written the byte */
};

void last_write_search_start(struct last_write_search *search, struct session *session,
                             const struct run_goal *goal);
void last_write_search_end(struct last_write_search *search);

/* With the machine back at the instruction that wrote, fills in what is known of it. */
void last_write_search_describe(struct last_write_search *search, struct session *session);
