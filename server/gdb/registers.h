/* The two register layouts, and their target descriptions. */
#pragma once

#include "server/gdb/stub.h"

/* Appends "NUMBER:VALUE;" for the selected thread's PC, which spares gdb a request at each stop. */
void gdb_expedite_registers(struct gdb_stub *stub);

/* Fails for a process that is dead, or whose registers the kernel is moving just now. */
bool gdb_get_registers(struct gdb_stub *stub, uint32_t thread, struct cpu_registers *registers,
                       struct error *error);
