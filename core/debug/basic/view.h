/* The guest's BASIC as core/basic reads it: a copy of the CPU's memory, and the keyword tables. */
#pragma once

#include "core/basic/basic.h"
#include "core/debug/session.h"

struct basic_view {
    struct basic basic;
    uint8_t memory[BASIC_MEMORY_SIZE];
};

/* Returns a view to free(), or NULL if BASIC is not running. */
struct basic_view *basic_view_take(const struct session *session, struct error *error);

/* Returns a view of memory that is all zeroes, to free(). */
struct basic_view *basic_view_blank(void);
