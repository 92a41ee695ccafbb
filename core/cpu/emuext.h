/*
 * Two instructions that exist only in emulators. lwasm assembles them under `pragma emuext`:
 *
 *     break                   $113E  stops in the debugger
 *     log                     $103E  prints a message, as printf does
 *     fdb   format,value...          the addresses of the format and of each value
 *
 * On a real CPU these codes are undocumented, so they act as above only while `has_emuext` is set.
 */
#pragma once

#include "core/cpu/cpu.h"
#include "core/cpu/disassemble.h"

enum { EMUEXT_LOG = 0x103E, EMUEXT_BREAK = 0x113E, EMUEXT_FORMAT_SIZE = 256 };

/* The row for "break" or "log", in either case; or NULL for any other name. */
const struct opcode *emuext_find(const char *name, size_t length);

/* Makes a decoded instruction `break` or `log` if it has one of their codes. */
void emuext_decode(struct instruction *instruction);

/* Copies the format of the `log` at `address`, without any effect on the machine. */
void emuext_read_format(const struct cpu *cpu, uint16_t address, char format[EMUEXT_FORMAT_SIZE]);

/* Finds the next conversion, such as "%04hx", and gives its length. "%%" is none. May be NULL. */
const char *emuext_next_conversion(const char *format, size_t *length);

/* The length of the `log` at `address`, with the addresses that follow it. */
unsigned emuext_log_length(const struct cpu *cpu, uint16_t address);
