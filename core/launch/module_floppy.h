/* The floppy on which a real OS-9 system is given the modules that are being launched. */
#pragma once

#include "core/machines/machine.h"
#include "core/media/filesystems/rbf.h"
#include "core/os9/os9.h"

enum { LAUNCH_FILE_NAME_SIZE = 32 };

/* Each is the contents of a file of one or more modules. */
struct module_files {
    struct buffer *items;
    size_t count;
    size_t capacity;
};

void module_files_free(struct module_files *files);

/* The floppy's files are named "modules", "modules2" and so on. `index` counts from 0. */
void launch_floppy_file_name(size_t index, char name[LAUNCH_FILE_NAME_SIZE]);

/*
 * Makes a write-protected floppy that holds the files, and chooses the drive for
 * it: the last one that the guest has a descriptor for and that holds none of the user's disks. The
 * caller inserts the disk and frees it.
 */
struct disk *launch_floppy_make(const struct machine *machine, const struct os9 *os9,
                                const struct module_files *files, struct rbf_date date, int *drive,
                                struct error *error);
