/* Acts on the `break` and `log` instructions that a program has in it. See core/cpu/emuext.h. */
#pragma once

#include "core/debug/probe.h"

/* The probe that stops after a `break`, and prints the message of a `log`. */
struct probe source_traps_probe(struct session *session);

/* Gives the CPU those instructions if a loaded symbol table shows that its source uses them. */
bool source_traps_enable(struct session *session, struct error *error);
