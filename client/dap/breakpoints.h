/*
 * What breakpoints.c, which keeps the editor's breakpoints, offers to breakpoint_requests.c, which
 * knows each kind of them. A request replaces a whole group: those of one source, or of one kind.
 */
#pragma once

#include "client/dap/requests.h"

struct breakpoint_group {
    const char *name;
    const char *reason; /* for a stop */

    /* Returns the daemon's parameters for where one goes, or fails. A source's group has none. */
    cJSON *(*locate)(struct request *request, const cJSON *wanted);
    const struct editor_source *source;
};

/* Makes the group's breakpoints those of `list`, and describes them in the response. */
void breakpoints_replace(struct request *request, const struct breakpoint_group *group,
                         const cJSON *list);
