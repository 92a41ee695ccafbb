/* Reads the formats of program files into pieces of memory, and writes DECB and DragonDOS files. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/alloc.h"
#include "core/base/buffer.h"
#include "core/base/error.h"

enum program_format {
    PROGRAM_RAW, /* anything else */
    PROGRAM_DECB,
    PROGRAM_DRAGONDOS,
    PROGRAM_SRECORDS,
    PROGRAM_INTEL_HEX,
    PROGRAM_OS9,
    PROGRAM_ELF,
};

/* As the protocol spells them, such as "decb". Ends with NULL. */
extern const char *const program_format_names[];

enum { PROGRAM_MAX_SIZE = 4 << 20, PROGRAM_MAX_SEGMENTS = 4096 };

/* Bytes for consecutive addresses, never past $FFFF; or one whole OS-9 module, at address 0. */
struct program_segment {
    uint16_t address;
    struct buffer bytes;
};

struct program {
    enum program_format format;
    ARRAY_OF(struct program_segment) segments; /* in the order to load them */
    size_t size;                               /* of them all */
    bool has_entry;
    uint16_t entry;
    bool has_tail;        /* the file goes on after its end, with more than padding */
    struct error warning; /* has a message if part of the file was passed over */
};

/*
 * Detects the format. A damaged DECB file is taken for a raw one, but a damaged file of any other
 * format is still recognised.
 */
enum program_format program_recognise(const uint8_t *bytes, size_t size);

/* `address` places a raw file. After a failure there is nothing to free. */
bool program_parse(enum program_format format, const uint8_t *bytes, size_t size, uint16_t address,
                   struct program *program, struct error *error);

void program_free(struct program *program);

/* Appends a program as a file in the DECB or the DragonDOS format. */
bool program_write(const struct program *program, enum program_format format, struct buffer *file,
                   struct error *error);

enum dragondos_type { DRAGONDOS_NO_HEADER, DRAGONDOS_BASIC, DRAGONDOS_BINARY };

/* The type in the header that DragonDOS puts at the start of a program. */
enum dragondos_type program_dragondos_type(const uint8_t *bytes, size_t size);

/* Adds bytes, to the last segment if they follow on from it. */
bool program_add(struct program *program, uint32_t address, const uint8_t *bytes, size_t size,
                 struct error *error);

/* The entry that the file gives, else the reset vector if it sets that, else its first address. */
uint16_t program_start(const struct program *program);

/* Whether the program has a byte for any address from `start` up to, but not including, `end`. */
bool program_overlaps(const struct program *program, uint32_t start, uint32_t end);
