/*
 * Puts disks in the machine's drives and takes them out. server/media_sync/media.h then keeps them
 * in step with their files, and says where these functions may run.
 */
#pragma once

#include "core/media/filesystems/filesystem.h"
#include "server/daemon.h"

/* For `drive`: the first empty one that takes such a disk, or the first empty one of DriveWire's.
 */
enum { DISKS_NEXT_DRIVE = -1, DISKS_NEXT_DRIVEWIRE = -2 };

/*
 * Puts an image, or a folder as a floppy, in a drive. `*drive` becomes the drive that was used.
 * `files` is as in files.h. `filesystem` is for a folder, and may be NULL for the guest's own.
 */
bool disks_insert(struct daemon *daemon, const struct files *files, const char *path, int *drive,
                  bool write_protect, const struct filesystem *filesystem, struct error *error);

/* Puts a copy of a disk that has no file yet in a drive. One with no name is given one. */
bool disks_insert_new(struct daemon *daemon, const struct disk *disk, int *drive,
                      struct error *error);

bool disks_eject(struct daemon *daemon, unsigned drive, struct error *error);

/* Reads the folder in a drive again. */
bool disks_refresh(struct daemon *daemon, unsigned drive, struct error *error);

/* The format that a disk is saved in unless somebody chooses. `path` is NULL for its own file. */
enum disk_format disks_format_for(struct daemon *daemon, unsigned drive, const char *path);

/* The disk in a drive; or NULL, saying that it is empty. */
const struct disk *disks_get(struct daemon *daemon, unsigned drive, struct error *error);

/* Makes the daemon warn, once, if a floppy comes too late for BASIC to have its disk commands. */
void disks_watch(struct daemon *daemon);
