/* Machine code that needs a DOS: because it calls one, or because it reads its own file. */
#pragma once

#include "core/machines/machine.h"
#include "core/media/program.h"

#define DOS_PROGRAM_NAME "PROGRAM.BIN"

/* Fails if the program calls through the vectors of a DOS, and the machine has no such ROM. */
bool dos_program_check_rom(const struct machine *machine, const struct program *program,
                           struct error *error);

/*
 * Packed programs often start with a loader, which takes control from LOADM and reads the rest of
 * the file itself. If `file` is such a program, and the machine can still start with Disk BASIC,
 * this returns a floppy that holds it as DOS_PROGRAM_NAME. Otherwise it returns NULL.
 */
struct disk *dos_program_floppy(const struct machine *machine, const struct buffer *file);
