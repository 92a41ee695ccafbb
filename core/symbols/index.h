/* The two kinds of index over numbered items that a symbol table needs, both of linear cost. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

struct index_entry {
    uint64_t key;
    uint32_t item;
};

/* Items in order of key. It starts as {0}. */
struct sorted_index {
    ARRAY_OF(struct index_entry) entries;
};

void sorted_index_clear(struct sorted_index *index);
void sorted_index_add(struct sorted_index *index, uint64_t key, size_t item);

/* Entries with equal keys stay in the order added. */
void sorted_index_sort(struct sorted_index *index);

/* The first entry with the smallest key not below `key`, or NULL. */
const struct index_entry *sorted_index_ceiling(const struct sorted_index *index, uint64_t key);

/* The first entry with the greatest key not above `key`, or NULL. */
const struct index_entry *sorted_index_floor(const struct sorted_index *index, uint64_t key);

/* Items by name, ignoring case. It starts as {0}, and numbers items from 0 as they are added. */
struct name_index {
    ARRAY_OF(struct name_link {
        uint32_t hash;
        uint32_t older;
    })
    links;
    uint32_t *buckets;
    size_t bucket_count;
};

#define NAME_INDEX_END UINT32_MAX

void name_index_clear(struct name_index *index);
void name_index_add(struct name_index *index, struct text_span name);

/* Walks the items that may have this name, newest first, until NAME_INDEX_END. */
uint32_t name_index_first(const struct name_index *index, struct text_span name);
uint32_t name_index_next(const struct name_index *index, uint32_t item);
