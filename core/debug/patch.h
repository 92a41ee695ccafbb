/* Assembling one instruction for a place in the live machine, with the session's names. */
#pragma once

#include "core/debug/space.h"

/* Appends the bytes, and writes nothing. As in a source, a variable is its offset in the data area.
 */
bool patch_assemble(struct session *session, const struct space *space, uint32_t address,
                    const char *text, struct buffer *bytes, struct error *error);

/* How many bytes of an old instruction would be left after `size` new ones at `address`. */
size_t patch_leftover(struct session *session, const struct space *space, uint32_t address,
                      size_t size);
