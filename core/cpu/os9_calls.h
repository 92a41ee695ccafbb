/* The names of OS-9's system calls, by the code byte that follows SWI2. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A few codes mean one call on Tandy's kernels and NitrOS-9, and another on the Dragon 128. */
enum os9_dialect { OS9_DIALECT_STANDARD, OS9_DIALECT_DRAGON128 };

/* Such as "I$Read"; NULL for a code that has no name. */
const char *os9_call_name(enum os9_dialect dialect, uint8_t code);

/* Finds a call of any dialect from the first `length` characters of `name`, in either case. */
bool os9_call_code(const char *name, size_t length, uint8_t *code);
