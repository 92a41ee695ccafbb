/*
 * Catchpoints on a BASIC program. They are in the session's list with every other breakpoint, and
 * they see replays, so they stop a run in either direction.
 *
 *   event        argument             stops
 *   basic-line   LINE [if CONDITION]  before that line runs
 *   basic-watch  VARIABLE             after a statement that changed its value
 *   basic-error                       as BASIC starts to report an error
 *   basic-step   DEPTH                before any line that runs inside at most DEPTH GOSUBs, or at
 *                                     the prompt; it removes itself at the next stop of any kind
 *   basic-profile                     never; it keeps a profile by line
 *
 * core/basic/evaluate.h describes conditions and variables.
 */
#pragma once

#include "core/debug/breakpoints/breakpoints.h"

bool basic_catcher_knows(const char *event);

/* Refuses a bad argument. The catchpoint must stay where it is until the catcher is destroyed. */
struct basic_catcher *basic_catcher_create(struct session *session,
                                           const struct breakpoint *catchpoint,
                                           struct error *error);
void basic_catcher_destroy(struct basic_catcher *catcher); /* NULL is ignored */

/* Returns NULL unless the event is basic-profile. */
struct line_profile *basic_catcher_profile(const struct basic_catcher *catcher);

/* The list of breakpoints defines this. It returns NULL for a breakpoint of another kind. */
struct basic_catcher *breakpoints_basic_catcher(const struct session *session, uint32_t id);
