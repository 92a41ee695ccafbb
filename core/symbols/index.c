#include "core/symbols/index.h"

#include <stdlib.h>
#include <string.h>

void sorted_index_clear(struct sorted_index *index)
{
    free(index->entries.items);
    *index = (struct sorted_index){0};
}

void sorted_index_add(struct sorted_index *index, uint64_t key, size_t item)
{
    ARRAY_PUSH(&index->entries, (struct index_entry){key, (uint32_t)item});
}

/* A radix sort, a byte at a time, that skips the bytes that are zero in every key. */
void sorted_index_sort(struct sorted_index *index)
{
    size_t count = index->entries.count;
    struct index_entry *entries = index->entries.items;
    uint64_t used = 0;
    for (size_t i = 0; i < count; i++) {
        used |= entries[i].key;
    }
    for (unsigned shift = 0; shift < 64; shift += 8) {
        if ((uint8_t)(used >> shift) == 0) {
            continue;
        }
        size_t starts[UINT8_MAX + 2] = {0};
        for (size_t i = 0; i < count; i++) {
            starts[(uint8_t)(entries[i].key >> shift) + 1]++;
        }
        for (size_t digit = 1; digit <= UINT8_MAX; digit++) {
            starts[digit] += starts[digit - 1];
        }
        struct index_entry *before = alloc_copy(entries, count * sizeof *entries);
        for (size_t i = 0; i < count; i++) {
            entries[starts[(uint8_t)(before[i].key >> shift)]++] = before[i];
        }
        free(before);
    }
}

static size_t count_below(const struct sorted_index *index, uint64_t key)
{
    size_t low = 0;
    size_t high = index->entries.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (index->entries.items[middle].key < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const struct index_entry *sorted_index_ceiling(const struct sorted_index *index, uint64_t key)
{
    size_t position = count_below(index, key);
    return position < index->entries.count ? &index->entries.items[position] : NULL;
}

const struct index_entry *sorted_index_floor(const struct sorted_index *index, uint64_t key)
{
    size_t count = count_below(index, key + 1);
    return count > 0 ? sorted_index_ceiling(index, index->entries.items[count - 1].key) : NULL;
}

/* FNV-1a, with the bit that tells capitals from small letters left out. */
static uint32_t hash_name(struct text_span name)
{
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < name.length; i++) {
        hash = (hash ^ ((uint8_t)name.start[i] | 0x20U)) * 16777619U;
    }
    return hash ^ hash >> 16;
}

void name_index_clear(struct name_index *index)
{
    free(index->links.items);
    free(index->buckets);
    *index = (struct name_index){0};
}

static void link_item(struct name_index *index, size_t item)
{
    struct name_link *link = &index->links.items[item];
    uint32_t *bucket = &index->buckets[link->hash % index->bucket_count];
    link->older = *bucket;
    *bucket = (uint32_t)item;
}

void name_index_add(struct name_index *index, struct text_span name)
{
    size_t count = index->links.count;
    if (count == index->bucket_count) {
        index->bucket_count = MAX_OF(16, 2 * count);
        index->buckets = alloc_resize(index->buckets, index->bucket_count, sizeof *index->buckets);
        memset(index->buckets, 0xFF, index->bucket_count * sizeof *index->buckets);
        for (size_t item = 0; item < count; item++) {
            link_item(index, item);
        }
    }
    ARRAY_PUSH(&index->links, (struct name_link){.hash = hash_name(name)});
    link_item(index, count);
}

uint32_t name_index_first(const struct name_index *index, struct text_span name)
{
    return index->bucket_count ? index->buckets[hash_name(name) % index->bucket_count]
                               : NAME_INDEX_END;
}

uint32_t name_index_next(const struct name_index *index, uint32_t item)
{
    return index->links.items[item].older;
}
