/* Which registers each system call reads and sets, and how to show them. */
#pragma once

#include "core/os9/calls.h"

enum os9_source { IN_A, IN_B, IN_D, IN_X, IN_Y, IN_U, IN_XU, IN_CARRY };

enum os9_format {
    AS_DECIMAL,
    AS_HEX,
    AS_MODE,
    AS_STATUS_CODE,
    AS_SIGNAL,
    AS_ERROR,
    AS_MATCH,    /* the carry is the answer, so the call cannot fail */
    AS_NAME,     /* the rest are pointers */
    AS_OWN_NAME, /* in the memory of the caller, even if that is the kernel */
    AS_FAR_NAME, /* in the memory that the DAT image at Y describes */
    AS_TIME,
    AS_DATA, /* Y bytes */
    AS_LINE, /* up to Y bytes, or a carriage return */
};

struct os9_parameter {
    const char *name;
    enum os9_source source;
    enum os9_format format;
};

struct os9_signature {
    const char *call;
    const struct os9_parameter *arguments[OS9_MAX_VALUES];
    const struct os9_parameter *results[OS9_MAX_VALUES];
    const char *status; /* for I$GetStt and I$SetStt: the one code that this row is for */
};

/* B is -1 if unknown. A call that has no row gets one that shows plain registers. */
const struct os9_signature *os9_find_signature(const char *call, int b_on_entry);
