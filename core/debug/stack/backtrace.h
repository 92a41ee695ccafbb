/*
 * Call stacks. They are worked out from memory and registers alone (see unwind.h), so they work
 * equally for running code, for a sleeping process, and after going back in time.
 */
#pragma once

#include "core/debug/space.h"
#include "core/debug/stack/unwind.h"

enum { BACKTRACE_MAX_FRAMES = 256 };

struct frame {
    enum frame_kind kind;
    uint16_t pc;   /* the present instruction, or where a caller will resume */
    uint16_t sp;   /* S at that moment: for a caller, just after the return */
    uint16_t site; /* the calling instruction, whose line to show; otherwise the same as pc */
    uint16_t u;
    bool knows_u;
    uint16_t entry_s; /* S at the routine's first instruction, which points to its return address */
    bool knows_entry_s;
    struct space space; /* the space of these addresses */
    bool is_kernel;     /* OS-9's own code, working for the outer frames */
    bool is_guess;      /* found by searching the stack, or lying beyond one that was */
    bool follows_gap;   /* some of the kernel's frames are missing just before this one */

    /* Read these through frame_get_register(). */
    bool knows_all; /* the CPU is in this frame, or a kernel has saved its registers */
    struct cpu_registers all;
    struct walk_state unwound;
};

struct backtrace {
    ARRAY_OF(struct frame) frames; /* innermost first; the caller frees frames.items */
    bool is_cut_short;             /* by `limit` */
};

/*
 * Finds at least one frame and at most `limit`. For a process that is blocked in the kernel, the
 * frames start there and continue into its own code. For any other space they start at the CPU's
 * registers.
 */
bool backtrace_take(struct session *session, const struct space *space, size_t limit,
                    struct backtrace *backtrace, struct error *error);

/* The same, from given registers and within their space only. gdb's unwinder uses this. */
struct backtrace backtrace_from(struct session *session, const struct space *space,
                                const struct cpu_registers *registers, size_t limit);

/* Finds the frame at `level` of backtrace_take()'s frames, where the innermost is 0. */
bool backtrace_find_frame(struct session *session, const struct space *space, size_t level,
                          struct frame *frame, struct error *error);

/*
 * Gets a register's value in a frame, or returns false if it cannot be known. A caller's frame has
 * PC and S, and often U. An interrupted frame may also have D, X, Y and DP.
 */
bool frame_get_register(const struct frame *frame, const struct cpu_register *which,
                        uint32_t *value);

/* The register that has this code in a TFR, or NULL. */
const struct cpu_register *frame_register_of(enum register_code code);

/* As the protocol spells it, such as "system_call". */
const char *frame_kind_name(enum frame_kind kind);
