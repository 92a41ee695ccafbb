/*
 * Detects the crashes of OS-9 itself: a panic, a failed boot, a write over one of the globals that
 * say where its tables are, and a system stack that overflows. Used by crash.c.
 */
#pragma once

#include "core/debug/breakpoints/crash.h"

/* The listener must outlast the watch. The watch sees replays. NULL is ignored. */
struct kernel_crash_watch *kernel_crash_watch_create(struct session *session,
                                                     const struct crash_listener *listener);
void kernel_crash_watch_destroy(struct kernel_crash_watch *watch);
