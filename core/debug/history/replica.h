/*
 * A second machine that replays a part of the session's history. The session's own machine stays
 * where it is. No probe sees a replica, and its sound, printing and serial bytes go nowhere.
 */
#pragma once

#include "core/debug/session.h"

/* It must be freed before its session is destroyed. */
struct replica {
    const struct session *session;
    struct machine *machine;

    bool is_placed;
    size_t applied;    /* how many inputs of history's log it has had */
    uint64_t rewrites; /* of that log, when the replica was placed */
};

/* The replica has no place in history until replica_place() is called. */
void replica_init(struct replica *replica, const struct session *session);
void replica_free(struct replica *replica);

/* Whether it is still on the session's history, and not beyond a cycle. */
bool replica_is_before(const struct replica *replica, uint64_t cycle);

/* Moves it to the first instruction boundary at or after a cycle of history, which must be on. */
void replica_place(struct replica *replica, uint64_t cycle);

/* The next logged input, if it is due at the replica's present cycle; otherwise NULL. */
const struct machine_input *replica_due_input(const struct replica *replica);
void replica_apply_input(struct replica *replica);

/* Applies every input that is due. */
void replica_apply_inputs(struct replica *replica);

/*
 * A session for reading the replica's memory (space.h) and naming its addresses (names.h), and for
 * nothing else. It borrows the real session's symbols, and is not destroyed.
 */
struct session replica_as_session(const struct replica *replica);

/* Runs towards a cycle, but no further than the next input, which the caller then applies. */
void replica_run(struct replica *replica, uint64_t until);
