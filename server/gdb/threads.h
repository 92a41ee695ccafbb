/* CPUs and OS-9 processes as gdb's threads. */
#pragma once

#include "server/gdb/stub.h"

static inline bool gdb_is_process(uint32_t thread)
{
    return thread != GDB_NO_THREAD && thread < GDB_FIRST_CPU_THREAD;
}

struct space gdb_thread_space(uint32_t thread);

/* The process whose own code a CPU is in, or 0. */
uint8_t gdb_user_pid(struct gdb_stub *stub, unsigned cpu);

/* The process whose memory a thread sees, or OS9_SYSTEM. */
uint8_t gdb_thread_pid(struct gdb_stub *stub, uint32_t thread);

/* The thread that is running on a CPU, as far as this gdb can see. */
uint32_t gdb_running_thread(struct gdb_stub *stub, unsigned cpu);

/* gdb's number for what it debugs. */
static inline unsigned gdb_inferior(const struct gdb_stub *stub)
{
    return stub->pid ? stub->pid : GDB_MACHINE_PID;
}

/* Fails if gdb names some other process than that. 0 means any. */
bool gdb_check_inferior(const struct gdb_stub *stub, uint32_t pid, struct error *error);

/* Reads "pPID.TID" or "TID". "Any" and "all" give GDB_NO_THREAD. */
bool gdb_take_thread(const struct gdb_stub *stub, const char **at, uint32_t *thread,
                     struct error *error);
void gdb_append_thread(const struct gdb_stub *stub, struct buffer *text, uint32_t thread);
