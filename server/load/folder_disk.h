/* Host files as a guest's files, and a host folder as a floppy. */
#pragma once

#include "core/media/filesystems/filesystem.h"
#include "server/daemon.h"

/* The size of a folder's disk in a DriveWire drive, where it need not be a floppy. */
enum { FOLDER_DISK_MAX_SIZE = 16 << 20 };

/* Whether a resolved path is a folder. */
bool folder_disk_recognise(const char *path);

/*
 * The file system that the guest can most likely read: that of the first disk in the drives, or
 * else that of the machine's DOS while BASIC is in charge, or else OS-9's.
 */
const struct filesystem *folder_disk_filesystem(struct daemon *daemon);

/* The geometry for a new floppy. OS-9's is that of drive 0, so that its drivers can read the disk.
 */
struct rbf_geometry folder_disk_geometry(struct daemon *daemon,
                                         const struct filesystem *filesystem);

struct folder_sync;

/*
 * A copy of a folder, and in `*sync` the means to write changes back to it. Files that the file
 * system cannot name get a warning.
 */
struct disk *folder_disk_make(struct daemon *daemon, const struct files *files, const char *path,
                              const struct filesystem *filesystem,
                              const struct rbf_geometry *geometry, struct folder_sync **sync,
                              struct error *error);

/* Whether the bytes have no control characters but those that text may have. */
bool folder_disk_is_text(const struct buffer *text);

enum host_contents { CONTENTS_BY_LOOK, CONTENTS_TEXT, CONTENTS_BINARY };

/*
 * Makes a host file's bytes fit for the guest, in place, so that the lines of text end in CR.
 * `modified` is in seconds since 1970.
 */
struct filesystem_file folder_disk_convert(struct buffer *bytes, enum host_contents contents,
                                           int64_t modified);

/*
 * The step after that for a disk of BASIC's. If the file's type or its `name` on the disk says that
 * it is a BASIC program, this makes it one that LOAD takes. `warning` may get a message.
 */
void folder_disk_convert_basic(const struct filesystem *filesystem, const char *name,
                               struct buffer *bytes, struct filesystem_file *file,
                               struct error *warning);

struct rbf_date folder_disk_date(int64_t seconds);
