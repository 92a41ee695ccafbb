/* OS-9 tables made by the test itself, in plain memory, with no CPU behind them. */
#pragma once

#include "core/os9/os9.h"

enum { RIG_MEMORY_SIZE = 1 << 20 };

/*
 * Each rig holds a kernel module, Init, and the program `Shell`. Process 2 sleeps inside I$ReadLn,
 * and process 3, its child, has been pre-empted; both run Shell. The CPU is idle.
 */
struct os9_rig {
    uint8_t memory[RIG_MEMORY_SIZE];
    struct os9_cpu cpu;
    struct os9 os9;
    uint16_t shell_address;  /* in the map of either process */
    uint16_t descriptors[4]; /* by ID; for the system, an address is a physical one */
    uint16_t queue_field;    /* P$Queue */
    uint16_t directory;
};

enum {
    RIG_SHELL_SIZE = 0x2100,
    RIG_CALL_END = 0x43,
    RIG_PREEMPTED_AT = 0x2050,
    RIG_SAVED_X = 0x1234
};

/* The kernels, by the keys of their layouts. Ends with NULL. */
extern const char *const os9_rig_kernels[];

/* Release with free(). */
struct os9_rig *os9_rig_create(const char *kernel, bool for_6309);

/* Detects the kernel afresh, after the test has changed memory. */
bool os9_rig_detect(struct os9_rig *rig, struct error *error);

/* Writes a sound module whose entry is just after its name and edition. */
void os9_rig_make_module(uint8_t *bytes, const char *name, uint8_t type, uint16_t size);
