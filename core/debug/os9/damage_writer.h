/*
 * Finds the instruction that damaged the kernel's tables. It replays history on a second machine,
 * so it works while the session's machine runs, and costs nothing until there is damage to explain.
 */
#pragma once

#include "core/base/buffer.h"
#include "core/debug/session.h"

/*
 * Appends a sentence, without its full stop, on the latest change to a range of one or two bytes.
 * Returns false if history does not hold that change, or would take too long to replay.
 */
bool damage_writer_describe(struct session *session, struct os9_range range, struct buffer *text);
