/* The names that OS-9 programmers use for kernel globals, errors, signals and status codes. */
#pragma once

#include "core/os9/os9.h"

struct os9_global {
    const char *name; /* such as "D.Proc" */
    uint16_t address; /* in the system's map; physically, os9->globals + address */
    uint8_t size;
};

/* The running kernel's globals, in order of address. */
const struct os9_global *os9_globals(const struct os9 *os9, size_t *count);

/* Finds a global by name, in either case; or NULL. */
const struct os9_global *os9_find_global(const struct os9 *os9, const char *name);

/* Such as "E$PNNF" and "path name not found". NULL for a code that has no name. */
const char *os9_error_name(uint8_t code);
const char *os9_error_text(uint8_t code);

/* Such as "S$Wake" and "SS.Opt"; or NULL. */
const char *os9_signal_name(uint8_t signal);
const char *os9_status_name(uint8_t code);
