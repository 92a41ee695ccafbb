/* Where a step by lines may end in a C program. Steps in both directions share these rules. */
#pragma once

#include "core/debug/c/site.h"

enum c_step_place {
    C_STEP_HIDDEN,   /* the run-time library, or other code with no source */
    C_STEP_PROLOGUE, /* of a C function */
    C_STEP_BODY,     /* the rest of a C function */
    C_STEP_ASSEMBLY, /* the user's own, with its source */
};

enum c_step_place c_step_place_of(const struct description *place, uint16_t address);

/* Whether some C function is waiting for the code that the CPU is in to return. */
bool c_step_has_caller(struct session *session, unsigned cpu);
