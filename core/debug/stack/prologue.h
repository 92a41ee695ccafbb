/*
 * Reads the prologue of a compiled function, which says where its return address and its caller's U
 * are. That still works where the code cannot be followed, as in a `switch` inside an endless loop.
 */
#pragma once

#include "core/debug/stack/code_walk.h"

/* Each depth is a distance below the return address. */
struct prologue {
    uint16_t start;   /* of the function */
    uint16_t s_depth; /* with nothing pushed beyond the locals */
    bool sets_u;
    uint16_t u_depth;
    bool saves_u;
    uint16_t saved_u_depth;
};

/* Gives the effect of as much of the prologue as has run by `pc`. Fails outside compiled code. */
bool prologue_read(const struct walk_target *target, uint16_t pc, struct prologue *prologue);
