/*
 * The stacks that the kernel works on. Level 2 serves a call on a stack at the top of the caller's
 * descriptor, and Level 1 on the caller's own stack. So S says whom the kernel is working for, even
 * while it has pointed D.Proc at another process, as IOMan does to link a driver or load a module.
 */
#pragma once

#include "core/os9/os9.h"

/* The process on whose stack the kernel is when its S is `s`; or OS9_SYSTEM. */
uint8_t os9_stack_owner(const struct os9 *os9, uint16_t s);

/* The process that the kernel is working for, if its S is `s` and D.Proc names `named`. */
uint8_t os9_served_pid(const struct os9 *os9, uint8_t named, uint16_t s);

/* The same for the CPU as it is now. In a process's own code, it is that process. */
uint8_t os9_caller_pid(const struct os9 *os9);

/* On a CoCo 3, GrfDrv runs in a map and on a stack of its own. */
struct os9_graphics_call {
    uint16_t stack_top;
    uint16_t caller_s; /* the system's S, which the window manager saved to call GrfDrv */
    uint16_t image;    /* the system address of the DAT image of GrfDrv's map */
};

/* Whether `s` is on GrfDrv's stack. If so, fills in `call`. */
bool os9_find_graphics_call(const struct os9 *os9, uint16_t s, struct os9_graphics_call *call);
