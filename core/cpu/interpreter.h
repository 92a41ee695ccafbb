/* The instruction loop, and the two sets of opcodes that it leaves to others. */
#pragma once

#include "core/cpu/run.h"

/* Runs instructions until cpu->burst_end. False if the observer refused one. */
bool cpu_interpret(struct run *run);

enum { SLOT_NONE = OPCODE_SLOTS };

/*
 * These take an opcode that the documented 6809 lacks, with `run` just past it. The first may find
 * that it amounts to a documented one: it then returns that slot, to be run in its place.
 */
unsigned cpu_run_undocumented(struct run *run, unsigned slot);
void cpu_run_6309(struct run *run, unsigned slot);

/* Moves bytes for the TFM under way, until it ends or the burst does. */
void cpu_continue_transfer(struct run *run);
