/* Counts how often each line of a BASIC program starts, and the cycles that are spent in it. */
#pragma once

#include "core/debug/session.h"

enum { LINE_PROFILE_LINES = 64000 }; /* BASIC's line numbers are below this */

struct line_count {
    uint64_t starts;
    uint64_t cycles; /* without those of the subroutines that the line calls */
};

/* Counts from now until it is destroyed. */
struct line_profile *line_profile_create(struct session *session);
void line_profile_destroy(struct line_profile *profile); /* NULL is ignored */

/* Returns the counts so far, by line number. */
const struct line_count *line_profile_counts(struct line_profile *profile);
