/*
 * Reads the listing that Microware's assembler prints for `c.asm -l -s`. Its rows show each C
 * function's prologue, and the table at its end has the static names that the map lacks:
 *
 *     00028 0000 3440                pshs  u
 *       helper    04 a2 0000  |  count     01 a2 0002
 */
#pragma once

#include "core/symbols/c/microware/microware_map.h"

bool microware_listing_recognise(const char *text);

/*
 * Adds the listing's static names to its section. Returns false, and adds none, if the listing has
 * no table, or if its other names are not where the map has them.
 */
bool microware_listing_add_statics(const char *text, struct microware_section *section);

struct microware_prologue {
    uint32_t start; /* offsets in the section */
    uint32_t end;
    uint32_t local_size; /* of the variables in the function's outermost block */
};

/* It starts as {0}, and ends with free(prologues.items). */
struct microware_prologues {
    struct microware_prologue *items;
    size_t count;
    size_t capacity;
};

void microware_listing_read_prologues(const char *text, struct microware_prologues *prologues);
