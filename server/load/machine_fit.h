/* Works out which machine a file is for, and warns if it is not the one that is running. */
#pragma once

#include "core/media/disk/disk.h"
#include "core/media/family_guess.h"
#include "server/load/programs.h"

#define MACHINE_FIT_MC10_WARNING                                                                   \
    "%s seems to be for the MC-10 or the Alice, which Draig does not emulate"

/* The clues in a program or in BASIC. The DECB format is not one, since both families use it. */
struct family_evidence machine_fit_weigh_program(const struct program_file *file);

/* Warns if the clues clearly point to another family. It adds the clue of the file's name. */
void machine_fit_check_family(struct daemon *daemon, const char *path,
                              struct family_evidence evidence);

/* Warns if a disk boots another machine, or has the file system of another family. */
void machine_fit_check_disk(struct daemon *daemon, const char *path, const struct disk *disk);
