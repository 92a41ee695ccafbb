/*
 * What gdb needs to know of C frames, which it reads from the 68000's registers: where a function's
 * locals are (see core/symbols/gdb/dwarf_writer.h), and what a function has returned.
 */
#pragma once

#include "core/debug/stack/backtrace.h"

struct gdb_stub;

/* The call that gdb's `finish` is waiting for. */
struct gdb_finish {
    bool is_set;
    uint16_t inside; /* an address in the function */
    uint16_t return_pc, return_s;
};

/* The selected thread's frames. A process's start in its own code, as its registers do. */
bool gdb_backtrace(struct gdb_stub *stub, size_t limit, struct backtrace *backtrace);

/* Whether a thread's PC is in a C function. */
bool gdb_is_in_c(struct gdb_stub *stub, uint32_t thread);

/* Finds the frame base of the selected thread's C function. */
bool gdb_frame_base(struct gdb_stub *stub, uint16_t *base);

/* gdb is about to finish the selected thread's frame at `level`. */
void gdb_expect_result(struct gdb_stub *stub, size_t level);

/* Once that frame has returned, gives its result as a 68000 would have it in d0 and d1. */
bool gdb_result(struct gdb_stub *stub, uint32_t registers[2]);
