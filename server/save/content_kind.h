/*
 * Detects what a file holds, so that a mistyped name cannot put one kind of file in place of
 * another.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum content_kind {
    /* What the daemon saves, and can recognise again. */
    CONTENT_SNAPSHOT,
    CONTENT_DISK,
    CONTENT_TAPE,
    CONTENT_TAPE_SOUND, /* content_kind_of() calls it sound, which saves decoding it */
    CONTENT_PICTURE,
    CONTENT_SOUND,
    CONTENT_TRACE,
    CONTENT_PROFILE,
    CONTENT_COVERAGE,

    /* What the daemon saves, but which may hold any bytes at all. */
    CONTENT_PRINTING,
    CONTENT_GUEST_FILE,

    /* What the daemon never saves. */
    CONTENT_ARCHIVE,
    CONTENT_SOURCE,
    CONTENT_PROGRAM,
    CONTENT_SYSTEM_ROM,
    CONTENT_TEXT,
    CONTENT_BINARY,
    CONTENT_KINDS,
};

/* A file is judged by at most this many of its first bytes. */
enum { CONTENT_SAMPLE_SIZE = 4 << 20 };

struct content_sample {
    const char *path;
    const uint8_t *bytes;
    size_t size;
    uint64_t file_size;
};

/* Words for messages, such as "a snapshot". */
const char *content_kind_name(enum content_kind kind);

enum content_kind content_kind_of(const struct content_sample *file);

enum content_match { CONTENT_SAME, CONTENT_OTHER, CONTENT_UNSURE };

/* Whether `old` is an earlier file of this kind. `fresh` matters only for a guest's file. */
enum content_match content_kind_match(enum content_kind kind, const struct content_sample *fresh,
                                      const struct content_sample *old);
