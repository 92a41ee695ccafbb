/*
 * A running OS-9 kernel, seen from outside. Everything in core/os9 reads the guest's own tables
 * through a view of memory, keeps no copy of them, and changes nothing. The tables may hold
 * anything: every walk is bounded, and inconsistencies are reported.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/base/error.h"

/* In place of a process ID, this means the system's address space, or no process. */
enum { OS9_SYSTEM = 0 };

#define OS9_UNMAPPED UINT32_MAX

struct os9_cpu {
    uint16_t pc;
    uint16_t s;
    uint8_t cc;
    bool is_idle; /* waiting for an interrupt */
    uint16_t u, y;
};

/*
 * What the inspector may ask of a machine. None of it has side effects. Memory that answers at
 * several physical addresses has one canonical address, and only those come out of core/os9.
 * Devices and absent memory are OS9_UNMAPPED.
 */
struct os9_view {
    const void *context;
    uint8_t (*peek)(const void *context, uint32_t physical);      /* accepts any address */
    uint32_t (*translate)(const void *context, uint16_t address); /* as the CPU maps it now */
    uint32_t (*canonical)(const void *context, uint32_t physical);
    struct os9_cpu (*cpu)(const void *context);
    uint8_t (*peek_mapped)(const void *context, uint16_t address); /* optional: for the vectors */
};

struct os9_range {
    uint32_t physical;
    uint32_t size;
};

/* Holds no resources, so it may be copied, and kept for as long as os9_is_present(). */
struct os9 {
    struct os9_view view;
    const struct os9_layout *layout; /* which kernel it is: see layout.h */
    uint32_t globals;                /* the physical address of the system's address 0 */
    uint8_t level;                   /* 1 or 2 */
    uint8_t frame_size;              /* of stacked registers: 12, or 14 in a 6309 build */
    uint16_t init;                   /* D.Init: kernels of one family look alike until it is set */

    /* If globals that never change have been overwritten, their right values are used instead. */
    bool is_damaged;
    uint64_t fixed_globals; /* a digest of what they held when the kernel was detected */
};

/*
 * Finds out which kernel runs, even if a few of its globals are damaged. Fails, saying why, before
 * one has set up its tables.
 */
bool os9_detect(struct os9 *os9, const struct os9_view *view, struct error *error);

/* Cheap: whether an earlier detection is still valid. If not, call os9_detect again. */
bool os9_is_present(const struct os9 *os9);

/* Whether the boot has got so far that the kernel's own module is in the directory. */
bool os9_lists_its_kernel(const struct os9 *os9);

/* Such as "NitrOS-9 Level 2". */
const char *os9_kernel_name(const struct os9 *os9);

/* Such as "3.3.0"; empty for a kernel that does not record it. */
enum { OS9_VERSION_SIZE = 12 };
void os9_kernel_version(const struct os9 *os9, char version[OS9_VERSION_SIZE]);

/* Cheap: the process that D.Proc names, or OS9_SYSTEM while the kernel idles or boots. */
uint8_t os9_current_pid(const struct os9 *os9);

/* Cheap: whether the CPU is in the current process's own code, not the kernel or an interrupt. */
bool os9_in_user_code(const struct os9 *os9);

/* The same, as if the CPU were at `pc`. Use it for the instruction that just called the kernel. */
bool os9_is_user_code(const struct os9 *os9, uint16_t pc);

/* Cheap: whether the CPU sees memory as `pid` (or OS9_SYSTEM) does. Always so on Level 1. */
bool os9_map_is_active(const struct os9 *os9, uint8_t pid);

/* Where an address of `pid` (or OS9_SYSTEM) lies, running or not; or OS9_UNMAPPED. */
uint32_t os9_translate(const struct os9 *os9, uint8_t pid, uint16_t address);

/* Reads the memory of `pid` (or OS9_SYSTEM). Fails at the first unmapped byte. */
bool os9_read(const struct os9 *os9, uint8_t pid, uint16_t address, uint8_t *bytes, size_t size,
              struct error *error);

/* Ranges to watch for writes. D.Proc changes at a task switch, and the directory at a load. */
struct os9_range os9_current_process_range(const struct os9 *os9);
struct os9_range os9_directory_range(const struct os9 *os9);

/*
 * The first thing wrong with a table that could be read only in part. `text` is empty if nothing
 * is. `mid_change` means that the kernel is at work, which is the likely cause.
 */
struct os9_warning {
    char text[200];
    bool mid_change;
    struct os9_range bytes; /* the one or two that are wrong; the size is 0 if that is not known */
};

/* Whether an address in the direct page is part of a global that never changes after the boot. */
bool os9_is_fixed_global(const struct os9 *os9, uint16_t address);

/* Warns if such a global is wrong: the one that holds `address`, or else any of them. */
void os9_check_global(const struct os9 *os9, uint16_t address, struct os9_warning *warning);
void os9_check_globals(const struct os9 *os9, struct os9_warning *warning);
