/* Forward steps, and the scope that steps in both directions share. Only run control uses this. */
#pragma once

#include "core/debug/c/stepping.h"
#include "core/debug/probe.h"
#include "core/debug/run/control.h"
#include "core/debug/run/footprint.h"

/* The instructions that count for a step. */
struct step_scope {
    unsigned cpu;
    uint8_t pid;       /* if not 0, only this process's own code */
    bool enters_calls; /* a system call leaves that process for the kernel */
    bool by_line;
    uint8_t macro_depth; /* of the line that the step begins on */
    unsigned reach;      /* for footprint_call_end */
    uint16_t pc, s;      /* in that scope as the step begins */
};

bool step_scope_init(struct step_scope *scope, struct session *session, const struct run_goal *goal,
                     struct error *error);
bool step_scope_holds(const struct step_scope *scope, struct session *session,
                      const struct cpu *cpu);

/* Whether a step by lines may end at a place. A step over passes over macros, as it does calls. */
bool step_scope_lands_on(const struct step_scope *scope, enum run_kind kind,
                         const struct description *place);

#define STEP_INTERRUPTS                                                                            \
    (CPU_EVENT_BIT(CPU_EVENT_NMI) | CPU_EVENT_BIT(CPU_EVENT_FIRQ) | CPU_EVENT_BIT(CPU_EVENT_IRQ))

/* Sets or lifts a trap on every instruction. `*is_set` remembers which. */
void step_trap_all(struct session *session, bool *is_set, bool wanted);

struct stepper {
    struct session *session;
    struct probe probe;
    struct step_scope scope;
    enum run_kind kind;
    uint64_t remaining;

    bool has_moved;        /* an instruction of this step has run */
    struct footprint last; /* the latest that ran and was not passed over */

    /* Of a step by lines. */
    enum c_step_place c_place; /* of the latest instruction that was not passed over */
    struct source_line c_line; /* the latest line of C */
    bool is_in_c;              /* or in library code that was reached from C */
    bool may_end_mid_line;

    /* The call or interrupt being passed over, if any, and then those under way within it. */
    ARRAY_OF(struct footprint) calls;
    struct footprint previous; /* the latest of all */
    bool has_previous;         /* its departure has not been looked for yet */
    struct departure_finder finder;
    bool has_unwound; /* the call that was passed over ended the stepped routine too */

    uint64_t last_ran; /* in ticks: when any instruction was last seen to run */
    bool traps_all;
    struct os9_range switches; /* D.Proc, once it is trapped; size 0 until then */
};

void stepper_start(struct stepper *stepper, struct session *session, const struct run_goal *goal,
                   const struct step_scope *scope);
void stepper_end(struct stepper *stepper);
