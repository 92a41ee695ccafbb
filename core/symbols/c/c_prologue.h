/* Measures the frame that a compiled function's first instructions set up. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Depths are in bytes below S at entry. */
struct c_prologue {
    uint32_t length;
    int32_t stack_depth;
    bool sets_u;
    int32_t u_depth;
};

/* Follows `pshs`, `leas`, and `leau` or `tfr` from S, and stops at any other instruction. */
struct c_prologue c_prologue_measure(const uint8_t *code, size_t size);
