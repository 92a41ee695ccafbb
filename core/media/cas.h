/*
 * Cassette images (.cas): the bits on the tape, eight to a byte, the first in the lowest bit.
 *
 * BASIC writes a leader of $55, then blocks: $3C, a type, a length, the data and a checksum.
 */
#pragma once

#include "core/base/alloc.h"
#include "core/base/buffer.h"
#include "core/base/error.h"

enum { CAS_LEADER = 0x55, CAS_SYNC = 0x3C, CAS_MAX_SIZE = 4 << 20 };

enum cas_file_type { CAS_BASIC, CAS_DATA, CAS_MACHINE_CODE };

struct cas_file {
    char name[9]; /* printable ASCII, without the spaces that pad it */
    uint8_t type; /* an enum cas_file_type, on tapes that keep the rules */
    bool is_ascii;
    uint16_t entry;
    uint16_t load;
    size_t size;  /* of its data */
    bool damaged; /* a block has the wrong checksum, or the end is missing */
};

struct cas_catalog {
    ARRAY_OF(struct cas_file) files;
    const char *machine; /* "dragon64" or "coco3" if the programs show which; else NULL */
};

/* Whether a file is meant to be a tape: it is named as one, or starts with a leader and a block. */
bool cas_recognise(const char *path, const uint8_t *bytes, size_t size);

/*
 * Refuses a tape that is too long, or whose first file is cut short or fails its checksums. Later
 * files are not judged, since protected programs break the rules on purpose.
 */
bool cas_check(const uint8_t *bytes, size_t size, struct error *error);

/* Lists the files that BASIC could find. End with free(catalog.files.items). */
struct cas_catalog cas_list(const uint8_t *bytes, size_t size);
