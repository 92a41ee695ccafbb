/* Detects common kinds of crash in 6809 programs. The hardware traps none of them. */
#pragma once

#include "core/debug/session.h"

enum crash_kind {
    CRASH_ILLEGAL = 1 << 0,
    CRASH_UNMAPPED = 1 << 1,
    CRASH_STACK = 1 << 2,
    CRASH_MODULE_WRITE = 1 << 3,
    CRASH_KERNEL = 1 << 4, /* see kernel_crash.h */
    CRASH_ANY = (1 << 5) - 1,
};

struct os9_module;

struct crash_listener {
    void *context;
    unsigned kinds;
    void (*crashed)(void *context, const char *detail);

    /* Whether to report writes to it. */
    bool (*guards)(void *context, const struct os9_module *module);
};

/* The listener is copied. The watch sees replays. NULL is ignored. */
struct crash_watch *crash_watch_create(struct session *session,
                                       const struct crash_listener *listener);
void crash_watch_destroy(struct crash_watch *watch);
