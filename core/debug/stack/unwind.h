/*
 * Finds a routine's caller from the code and the stack alone, with no record of the past. It tries
 * four methods, the most reliable first.
 *
 * 1. A stacked word that follows a call, if the called code reaches the present instruction with
 * exactly as many bytes pushed as are on the stack now.
 *
 * 2. The address that the nearest return ahead would pull, if it follows a call.
 *
 * 3. In a compiled function, the word that its prologue has left above its frame.
 *
 * 4. As a guess, any other stacked word that follows a call which might lead here.
 */
#pragma once

#include "core/debug/stack/code_walk.h"

enum frame_kind {
    FRAME_CURRENT,     /* the innermost: it is at `pc` now */
    FRAME_CALL,        /* it made a call */
    FRAME_SYSTEM_CALL, /* it ran SWI, SWI2 or SWI3 */
    FRAME_INTERRUPT,   /* an interrupt, or a signal, came before the instruction at `pc` */
};

struct unwind_frame {
    struct walk_state state; /* as it will resume; S is always known */
    enum frame_kind kind;
    uint16_t site; /* the instruction that made the call; otherwise the same as pc */
    bool is_guess;
    bool follows_gap; /* the stack seems to hold a call of the kernel's before this frame */
};

/* The stack ends below `stack_end`. Returns false if `inner` seems to be the outermost frame. */
bool unwind_caller(const struct walk_target *target, uint32_t stack_end,
                   const struct unwind_frame *inner, struct unwind_frame *outer);

/* The frame that an RTS resumes when S is `slot`, if the word there follows a call. */
bool unwind_return_at(const struct walk_target *target, uint16_t slot, struct unwind_frame *frame);

/* Whether any word on the stack from `s` up to `stack_end` follows a call. */
bool unwind_has_caller_between(const struct walk_target *target, uint16_t s, uint32_t stack_end);

/* The frame that an RTI to this state resumes. */
struct unwind_frame unwind_resumed(const struct walk_target *target,
                                   const struct walk_state *state);
