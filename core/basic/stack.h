/* The GOSUBs and FOR loops that BASIC has open. It keeps them on the CPU's stack. */
#pragma once

#include "core/basic/basic.h"

struct basic_frame {
    bool is_loop;
    struct basic_line line; /* that has the GOSUB or the FOR */
    uint16_t variable;      /* of a loop: the address of its counter's value */
    double limit, step;
};

struct basic_frames {
    ARRAY_OF(struct basic_frame) all; /* the innermost first */
};

/* `stack` is the CPU's S, at any instruction. The caller frees frames->all.items. */
void basic_read_frames(const struct basic *basic, uint16_t stack, struct basic_frames *frames);

size_t basic_gosub_depth(const struct basic *basic, uint16_t stack);
