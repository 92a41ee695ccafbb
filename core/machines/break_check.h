/*
 * Between statements, and between the lines of a listing, Microsoft BASIC reads the keyboard to
 * look for BREAK, and loses any other key that it finds. Typed text must wait for a real reader.
 */
#pragma once

#include "core/cpu/cpu.h"

/* Whether the instruction under way belongs to that check, or to a routine that it called. */
bool break_check_is_running(const struct cpu *cpu);
