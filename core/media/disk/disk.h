/*
 * A floppy or a hard disk, and the image files that hold one. A floppy is kept as the tracks that a
 * drive would see (track.h), whatever file it came from; a hard disk is a run of sectors
 * (disk_hard.h).
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/buffer.h"
#include "core/base/error.h"
#include "core/base/shared_bytes.h"

struct region;
struct state;

enum {
    DISK_SECTOR_SIZE = 256, /* of logical sectors; a track may hold other sizes */
    DISK_NAME_SIZE = 1024,
    DISK_HEADER_SIZE = 512,
    DISK_MAX_CYLINDERS = 255,
    DISK_MAX_48_TPI_CYLINDERS = 42,
    DISK_MAX_FILE_SIZE = 256 << 20,
};

/* Snapshots hold these numbers: add new ones at the end. */
enum disk_format {
    DISK_RAW,
    DISK_JVC,
    DISK_VDK,
    DISK_DMK,
    DISK_HFE,
    DISK_DRAGON128_PACKED, /* 10 sectors for the first track, then 16 for each other one */
    DISK_DRAGON128_SPARES, /* packed, with six spare sectors last */
    DISK_DRAGON128_PADDED, /* six dummy sectors after the first ten */
    DISK_VHD,
    DISK_SDF,
    DISK_FORMAT_COUNT,
};

struct disk {
    char name[DISK_NAME_SIZE]; /* the path that it came from, or a label; core never opens it */
    enum disk_format format;
    bool write_protected;
    struct error damage; /* what was wrong with its image; not part of its state */
    uint64_t writes;     /* 0 when parsed, and grows with every change */

    uint16_t cylinders; /* floppies: how far formatting reaches */
    uint8_t sides;
    uint16_t track_length; /* floppies: MFM bytes in one revolution */

    uint32_t sector_count; /* hard disks */
    uint32_t slot_count;   /* hard disks: how many chunks `slots` holds */
    struct shared_bytes slots;
    struct region *chunks; /* hard disks: where each chunk is */

    uint16_t header_size; /* the parts of the file that no drive sees, kept for saving */
    uint8_t header[DISK_HEADER_SIZE];
    struct region *contents; /* floppies: the tracks */
};

/* How strongly a file's contents and size suggest a disk image. */
enum disk_evidence {
    DISK_NO_EVIDENCE,
    DISK_LARGE_ENOUGH,  /* it could be a floppy's sectors or a hard disk's */
    DISK_USUAL_SIZE,    /* it is exactly as large as a common kind of floppy */
    DISK_KNOWN_CONTENT, /* it has an image's signature, or a file system with files in it */
};

enum disk_evidence disk_weigh(const uint8_t *bytes, size_t size);

/*
 * Whether an image has whole tracks with a file system on them, and no header. It may start with
 * the signature of any other format, since the first of its files may lie there.
 */
bool disk_is_bare_volume(const uint8_t *bytes, size_t size);

/*
 * Detects the format from the contents. Only a small, blank hard disk needs its name to end in
 * ".vhd". An image that is short or slightly damaged opens, and `damage` then has a message.
 */
struct disk *disk_parse(const char *name, const uint8_t *bytes, size_t size, struct error *error);

/* A floppy that was never formatted. */
struct disk *disk_new_floppy(const char *name, enum disk_format format);

/* A hard disk full of zeros. */
struct disk *disk_new_hard(const char *name, uint32_t sector_count);

/* This is quick even for a hard disk, whose copy shares its sectors: see shared_bytes.h. */
struct disk *disk_copy(const struct disk *disk);

void disk_free(struct disk *disk); /* takes NULL too */

static inline bool disk_is_hard(const struct disk *disk)
{
    return disk->format == DISK_VHD;
}

/* Appends the image file to `file`. Fails, saying why, if `format` cannot hold all of the disk. */
bool disk_serialize(const struct disk *disk, enum disk_format format, struct buffer *file,
                    struct error *error);

const char *disk_format_name(enum disk_format format);
bool disk_format_from_name(const char *name, enum disk_format *format, struct error *error);

/* The format that the extension of a file name asks for; `otherwise` if it asks for none. */
enum disk_format disk_format_from_path(const char *path, enum disk_format otherwise);

/* Changes whenever the contents do: it tells a host whether the file that it saved is current. */
uint32_t disk_checksum(const struct disk *disk);

/* Call this before writing on a track. */
void disk_mark_written(struct disk *disk, unsigned cylinder, unsigned side);

/* Logical sectors, numbered as OS-9 does. False if there is no such sector, or it is damaged. */
bool disk_read_sector(const struct disk *disk, uint32_t lsn, uint8_t sector[DISK_SECTOR_SIZE]);
bool disk_write_sector(struct disk *disk, uint32_t lsn, const uint8_t sector[DISK_SECTOR_SIZE]);

/* A patch is a list of changes, each three bytes of logical sector number and then the sector. */
enum { DISK_PATCH_ENTRY_SIZE = 3 + DISK_SECTOR_SIZE };

/* Writes all of a patch or none of it. `disk` may be NULL, as for an empty drive. */
bool disk_apply_patch(struct disk *disk, const uint8_t *patch, size_t size, struct error *error);

/* Visits a drive's disk, or its absence. Loading makes, replaces or frees `*disk` as need be. */
void disk_state(struct disk **disk, struct state *state);
