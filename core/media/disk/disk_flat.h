/* What the readers of raw, JVC and VDK images share. Those images hold only the data of sectors. */
#pragma once

#include "core/media/disk/disk_formats.h"

enum {
    FLAT_TRACK_SIZE = FLAT_TRACK_SECTORS * DISK_SECTOR_SIZE,
    /* The spacing of sectors that each system's formatter uses. */
    FLAT_RSDOS_INTERLEAVE = 5,
    FLAT_DRAGON_INTERLEAVE = 2,
};

struct flat {
    const uint8_t *data;
    size_t size;
    size_t full_size; /* of the disk, if the file stops short of it */
    uint8_t filler;   /* for the sectors that the file lacks */
    unsigned sides;
    struct track_layout first; /* cylinder 0, side 0 */
    struct track_layout other;
};

/* Gives every track that many sectors of 256 bytes, numbered from 1. */
void flat_use_layout(struct flat *flat, unsigned sectors, unsigned interleave);

/* Formats the disk, and fills its sectors from the image. */
bool flat_build_tracks(struct disk *disk, const struct flat *flat, struct error *error);

/* The same for an image that does not say how long it is, and may have been cut short. */
bool flat_finish_floppy(struct disk *disk, struct flat *flat, struct error *error);

/* Whether the sectors start with OS-9's identification sector. */
bool flat_has_identity(const uint8_t *data, size_t size, struct rbf_identity *identity);

/* The number of sides of an image that does not say, by where its directory is or by its size. */
unsigned flat_guess_sides(const struct flat *flat);

bool vdk_recognise(const uint8_t *bytes, size_t size);
bool vdk_parse(struct disk *disk, const uint8_t *bytes, size_t size, struct error *error);

/* The size of a JVC header, or 0 if the image has none. */
size_t jvc_header_size(const uint8_t *bytes, size_t size);
bool jvc_parse(struct disk *disk, const uint8_t *bytes, size_t size, struct error *error);

/* Whether the sectors hold OS-9's root directory, or a DOS's directory in its usual place. */
bool flat_has_volume(const uint8_t *data, size_t size);
