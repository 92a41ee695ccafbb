/* Matches the lines of two versions of a text, as diff does. Changes of spacing are ignored. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/base/alloc.h"

enum text_version { VERSION_OLD, VERSION_NEW };

struct line_map {
    bool differs;
    ARRAY_OF(uint32_t) partners[2]; /* by version: each line's number in the other one, or 0 */
};

/* A run of lines that was replaced by as many others counts as edited in place, and is matched. */
void line_map_make(struct line_map *map, const char *old_text, const char *new_text);
void line_map_free(struct line_map *map);

/* Returns the number in the other version of a line of version `from`, or 0 if it has none. */
long long line_map_find(const struct line_map *map, enum text_version from, long long line);
