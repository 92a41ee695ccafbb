#include "core/launch/module_floppy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/media/disk/disk_formats.h"
#include "core/os9/directory.h"

#define FLOPPY_NAME "launched modules"

/* A floppy's device descriptor. */
enum { IT_DRV = 0x13, IT_CYL = 0x17, IT_T0S = 0x1D, DESCRIPTOR_SIZE = 0x1F };

/* Also gives the geometry of the disks that the drive's descriptor expects. */
static bool find_spare_drive(const struct machine *machine, const struct os9 *os9, int *drive,
                             struct rbf_geometry *geometry)
{
    for (*drive = MACHINE_FLOPPY_DRIVES - 1; *drive >= 0; --*drive) {
        const struct disk *disk = machine->drives[*drive];
        const char name[] = {'d', (char)('0' + *drive), '\0'};
        struct os9_module module;
        if ((disk && strcmp(disk->name, FLOPPY_NAME) != 0) ||
            !os9_find_module(os9, name, &module, NULL) || module.header.size < DESCRIPTOR_SIZE) {
            continue;
        }
        uint8_t *bytes = alloc_zeroed(module.header.size, 1);
        os9_read_module(os9, &module, bytes);
        *geometry = (struct rbf_geometry){
            .medium = get_be16(bytes + IT_T0S) == DRAGON128_FIRST_TRACK_SECTORS
                          ? RBF_DRAGON128_FLOPPY
                          : RBF_FLOPPY,
            .cylinders =
                MIN_OF(MAX_OF(get_be16(bytes + IT_CYL), RBF_LEAST_CYLINDERS), RBF_MOST_CYLINDERS),
            .sides = 1,
        };
        bool is_this_drive = bytes[IT_DRV] == *drive;
        free(bytes);
        if (is_this_drive) {
            return true;
        }
    }
    return false;
}

void module_files_free(struct module_files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        buffer_free(&files->items[i]);
    }
    free(files->items);
    *files = (struct module_files){0};
}

void launch_floppy_file_name(size_t index, char name[LAUNCH_FILE_NAME_SIZE])
{
    snprintf(name, LAUNCH_FILE_NAME_SIZE, index > 0 ? "modules%zu" : "modules", index + 1);
}

static bool write_file(struct disk *disk, size_t index, const struct buffer *modules,
                       struct rbf_date date, struct error *error)
{
    char name[LAUNCH_FILE_NAME_SIZE];
    launch_floppy_file_name(index, name);
    const struct rbf_file file = {modules->bytes, modules->size, RBF_PROGRAM, date};
    struct buffer patch = {0};
    bool written = rbf_write(disk, name, &file, &patch, error) &&
                   disk_apply_patch(disk, patch.bytes, patch.size, error);
    buffer_free(&patch);
    return written;
}

struct disk *launch_floppy_make(const struct machine *machine, const struct os9 *os9,
                                const struct module_files *files, struct rbf_date date, int *drive,
                                struct error *error)
{
    struct rbf_geometry geometry;
    if (!find_spare_drive(machine, os9, drive, &geometry)) {
        error_format(error, "the guest needs an empty floppy drive, /d0 to /d3, to load from");
        return NULL;
    }
    struct disk *disk = rbf_format(FLOPPY_NAME, &geometry, FLOPPY_NAME, date, error);
    bool written = disk != NULL;
    for (size_t i = 0; i < files->count && written; i++) {
        written = write_file(disk, i, &files->items[i], date, error);
    }
    if (!written) {
        disk_free(disk);
        return NULL;
    }
    disk->write_protected = true;
    return disk;
}
