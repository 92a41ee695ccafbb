/*
 * Finds the call that a return address belongs to. Code cannot be decoded backwards for certain:
 * `ldb #$17`, `jsr ,x` ends with the same three bytes as an `lbsr`.
 */
#pragma once

#include "core/debug/stack/code_walk.h"

enum call_evidence { CALL_LEADS_ELSEWHERE, CALL_MAY_LEAD_HERE, CALL_LEADS_HERE };

/* Where the routine that was called is now. */
struct callee {
    uint16_t pc, s;
    uint16_t slot; /* of its return address */
};

/* Whether the called code reaches the callee's PC, with exactly as many bytes pushed. */
enum call_evidence call_site_weigh(const struct walk_target *target, const struct instruction *call,
                                   const struct callee *callee);

/*
 * Finds the most credible of the calls that end just before `address`, or before the
 * inline data that a routine has moved `address` into or past.
 */
bool call_site_find(const struct walk_target *target, uint16_t address, const struct callee *callee,
                    struct instruction *call);
