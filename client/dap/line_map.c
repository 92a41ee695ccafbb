#include "client/dap/line_map.h"

#include <ctype.h>
#include <stdlib.h>

#include "core/base/text.h"

/* Beyond this many added and removed lines, only the common start and end are matched. */
enum { MAX_DIFFERENCES = 2000 };

/* The lines that have yet to be matched, as hashes. `skipped` lines come before them. */
struct comparison {
    struct line_map *map;
    const uint64_t *old_lines;
    const uint64_t *new_lines;
    long old_count;
    long new_count;
    long skipped;
};

/* FNV-1a of the line's words, with one blank between them and one before them if it is indented. */
static uint64_t hash_line(struct text_span line)
{
    uint64_t hash = 0xCBF29CE484222325;
    bool follows_blank = false;
    for (size_t i = 0; i < line.length; i++) {
        unsigned char character = (unsigned char)line.start[i];
        if (!isspace(character)) {
            hash = (hash ^ character ^ (follows_blank ? 0x100 : 0)) * 0x100000001B3;
        }
        follows_blank = isspace(character);
    }
    return hash;
}

/* Also gives each line of this version an empty entry in the map. */
static uint64_t *hash_lines(struct line_map *map, enum text_version version, const char *text)
{
    ARRAY_OF(uint64_t) hashes = {0};
    struct text_lines lines = text_lines_of(text);
    for (struct text_span line; text_next_line(&lines, &line);) {
        ARRAY_PUSH(&hashes, hash_line(line));
        ARRAY_PUSH(&map->partners[version], 0);
    }
    ARRAY_PUSH(&hashes, 0); /* so that an empty text has an array too */
    return hashes.items;
}

/* Indexes count from 0, and line numbers from 1. */
static void pair(struct line_map *map, long old_index, long new_index)
{
    map->partners[VERSION_OLD].items[old_index] = (uint32_t)new_index + 1;
    map->partners[VERSION_NEW].items[new_index] = (uint32_t)old_index + 1;
}

static void match_common_ends(struct comparison *left)
{
    while (left->old_count > 0 && left->new_count > 0 && *left->old_lines == *left->new_lines) {
        pair(left->map, left->skipped, left->skipped);
        left->skipped++;
        left->old_lines++;
        left->new_lines++;
        left->old_count--;
        left->new_count--;
    }
    while (left->old_count > 0 && left->new_count > 0 &&
           left->old_lines[left->old_count - 1] == left->new_lines[left->new_count - 1]) {
        left->old_count--;
        left->new_count--;
        pair(left->map, left->skipped + left->old_count, left->skipped + left->new_count);
    }
}

/*
 * The middle is matched by Myers's algorithm. A path's diagonal is its index in the old lines less
 * its index in the new ones. For each number of differences and each diagonal that they can lead
 * to, `reaches` holds the furthest old index.
 */
static size_t slot_of(long differences, long diagonal)
{
    return (size_t)((differences * (differences + 1) + diagonal + differences) / 2);
}

/* Returns the old index just after the path's last difference, and the diagonal that it left. */
static long last_turn(const int32_t *reaches, long differences, long diagonal, long *previous)
{
    if (differences == 0) {
        *previous = 0;
        return 0;
    }
    bool is_addition =
        diagonal == -differences ||
        (diagonal != differences && reaches[slot_of(differences - 1, diagonal - 1)] <
                                        reaches[slot_of(differences - 1, diagonal + 1)]);
    *previous = is_addition ? diagonal + 1 : diagonal - 1;
    return reaches[slot_of(differences - 1, *previous)] + !is_addition;
}

static void pair_along_path(const struct comparison *left, const int32_t *reaches, long differences)
{
    for (long diagonal = left->old_count - left->new_count, previous; differences >= 0;
         differences--, diagonal = previous) {
        for (long index = last_turn(reaches, differences, diagonal, &previous);
             index < reaches[slot_of(differences, diagonal)]; index++) {
            pair(left->map, left->skipped + index, left->skipped + index - diagonal);
        }
    }
}

static void match_middle(const struct comparison *left)
{
    long limit = MIN_OF(left->old_count + left->new_count, MAX_DIFFERENCES);
    int32_t *reaches = alloc_zeroed(slot_of(limit, limit) + 1, sizeof *reaches);
    bool is_done = false;
    for (long differences = 0; differences <= limit && !is_done; differences++) {
        for (long diagonal = -differences; diagonal <= differences && !is_done; diagonal += 2) {
            long previous;
            long index = last_turn(reaches, differences, diagonal, &previous);
            while (index < left->old_count && index - diagonal < left->new_count &&
                   left->old_lines[index] == left->new_lines[index - diagonal]) {
                index++;
            }
            reaches[slot_of(differences, diagonal)] = (int32_t)index;
            is_done = index == left->old_count && index - diagonal == left->new_count;
        }
        if (is_done) {
            pair_along_path(left, reaches, differences);
        }
    }
    free(reaches);
}

static void match_edits_in_place(struct line_map *map)
{
    long old_count = (long)map->partners[VERSION_OLD].count;
    long new_count = (long)map->partners[VERSION_NEW].count;
    long old_start = 0;
    long new_start = 0;
    for (long old_end = 0; old_end <= old_count; old_end++) {
        long new_end =
            old_end < old_count ? (long)map->partners[VERSION_OLD].items[old_end] - 1 : new_count;
        if (new_end >= 0) {
            long size = old_end - old_start == new_end - new_start ? old_end - old_start : 0;
            for (long i = 0; i < size; i++) {
                pair(map, old_start + i, new_start + i);
            }
            old_start = old_end + 1;
            new_start = new_end + 1;
        }
    }
}

void line_map_make(struct line_map *map, const char *old_text, const char *new_text)
{
    *map = (struct line_map){0};
    uint64_t *old_lines = hash_lines(map, VERSION_OLD, old_text);
    uint64_t *new_lines = hash_lines(map, VERSION_NEW, new_text);
    struct comparison left = {map, old_lines, new_lines, (long)map->partners[VERSION_OLD].count,
                              (long)map->partners[VERSION_NEW].count};
    match_common_ends(&left);
    map->differs = left.old_count > 0 || left.new_count > 0;
    match_middle(&left);
    match_edits_in_place(map);
    free(old_lines);
    free(new_lines);
}

void line_map_free(struct line_map *map)
{
    free(map->partners[VERSION_OLD].items);
    free(map->partners[VERSION_NEW].items);
    *map = (struct line_map){0};
}

long long line_map_find(const struct line_map *map, enum text_version from, long long line)
{
    if (!map->differs) {
        return line;
    }
    bool exists = line >= 1 && line <= (long long)map->partners[from].count;
    return exists ? map->partners[from].items[line - 1] : 0;
}
