#include "core/symbols/file_search.h"

#include <stdlib.h>
#include <string.h>

#include "core/symbols/index.h"

enum { MAX_NAME_LENGTH = 1024, MAX_TAILS = 12, MAX_CANDIDATES = 100, OPENING_SIZE = 2048 };

static const char *const near_folders[] = {"", "src/", "../", "../src/", "../../"};

void file_index_add(struct file_index *index, const char *path)
{
    uint32_t hash = hash_name(path_base(text_span_of(path)));
    for (uint32_t i = hash_index_first(&index->base_names, hash); i != HASH_INDEX_END;
         i = hash_index_next(&index->base_names, i)) {
        if (strcmp(index->files.items[i].path, path) == 0) {
            return;
        }
    }
    hash_index_add(&index->base_names, hash);
    ARRAY_PUSH(&index->files, (struct indexed_file){alloc_string(path)});
}

void file_index_free(struct file_index *index)
{
    for (size_t i = 0; i < index->files.count; i++) {
        free(index->files.items[i].path);
        free(index->files.items[i].opening);
    }
    for (size_t i = 0; i < index->neighbourhoods.count; i++) {
        free(index->neighbourhoods.items[i]);
    }
    free(index->files.items);
    free(index->neighbourhoods.items);
    hash_index_clear(&index->base_names);
    *index = (struct file_index){0};
}

static char *near_folder(const char *referrer, size_t number)
{
    return path_beside(referrer, text_span_of(near_folders[number]), "");
}

/* Returns NULL if the host cannot list files. */
static struct file_index *fill_index(const struct file_search *search)
{
    const struct symbol_host *host = search->host;
    struct file_index *index = host->index;
    if (!index) {
        return NULL;
    }
    if (!index->has_project) {
        index->has_project = true;
        host->list(host->context, NULL);
    }
    char *own = near_folder(search->referrer, 0);
    for (size_t i = 0; i < index->neighbourhoods.count; i++) {
        if (strcmp(index->neighbourhoods.items[i], own) == 0) {
            free(own);
            return index;
        }
    }
    ARRAY_PUSH(&index->neighbourhoods, own);
    for (size_t i = 0; i < COUNT_OF(near_folders); i++) {
        char *folder = near_folder(search->referrer, i);
        host->list(host->context, folder);
        free(folder);
    }
    return index;
}

/* How many folders lie on the way from one file to another. */
static uint32_t distance_between(const char *one, const char *other)
{
    size_t shared = 0;
    while (one[shared] && one[shared] == other[shared]) {
        shared++;
    }
    uint32_t distance = 0;
    for (const char *rest = one + shared; *rest; rest++) {
        distance += *rest == '/';
    }
    for (const char *rest = other + shared; *rest; rest++) {
        distance += *rest == '/';
    }
    return distance;
}

static void add_candidate(const struct file_search *search, struct sorted_index *candidates,
                          size_t file, unsigned likeness)
{
    uint32_t distance =
        distance_between(search->host->index->files.items[file].path, search->referrer);
    sorted_index_add(candidates, (uint64_t)(UINT32_MAX - likeness) << 32 | distance, file);
}

/* Tries the candidates, best first, and frees them. */
static bool try_candidates(struct file_search *search, struct sorted_index *candidates)
{
    sorted_index_sort(candidates);
    const struct index_entry *entries = candidates->entries.items;
    size_t count = MIN_OF(candidates->entries.count, MAX_CANDIDATES);
    bool is_found = false;
    for (size_t i = 0; i < count && !is_found; i++) {
        is_found =
            search->accept(search->context, search->host->index->files.items[entries[i].item].path);
        search->had_rival =
            is_found && i + 1 < count && entries[i + 1].key >> 32 == entries[i].key >> 32;
    }
    sorted_index_clear(candidates);
    return is_found;
}

static bool try_near(struct file_search *search, struct text_span name)
{
    size_t folder_count = *name.start == '/' ? 1 : COUNT_OF(near_folders);
    bool is_found = false;
    for (size_t i = 0; i < folder_count && !is_found; i++) {
        char *folder = near_folder(search->referrer, i);
        char *path = path_beside(folder, name, "");
        is_found = search->accept(search->context, path);
        free(path);
        free(folder);
    }
    return is_found;
}

bool file_search_by_name(struct file_search *search, const char *name)
{
    const struct text_span whole = text_span_of(name);
    if (whole.length > MAX_NAME_LENGTH) {
        return false;
    }
    struct text_span tail = whole;
    for (int tails = 0; tail.length > 0 && tails < MAX_TAILS; tails++) {
        if (try_near(search, tail)) {
            return true;
        }
        tail = text_skip(tail, strcspn(tail.start, "/\\") + 1);
    }
    const struct file_index *index = fill_index(search);
    if (!index) {
        return false;
    }
    struct sorted_index candidates = {0};
    for (uint32_t i = hash_index_first(&index->base_names, hash_name(path_base(whole)));
         i != HASH_INDEX_END; i = hash_index_next(&index->base_names, i)) {
        unsigned likeness = path_likeness(text_span_of(index->files.items[i].path), whole);
        if (likeness > 0) {
            add_candidate(search, &candidates, i, likeness);
        }
    }
    return try_candidates(search, &candidates);
}

bool file_search_by_extension(struct file_search *search, const char *extension)
{
    const struct file_index *index = fill_index(search);
    struct sorted_index candidates = {0};
    for (size_t i = 0; index && i < index->files.count; i++) {
        if (text_is(path_extension(text_span_of(index->files.items[i].path)), extension)) {
            add_candidate(search, &candidates, i, 0);
        }
    }
    return try_candidates(search, &candidates);
}

/* The whole lines at the start of a file, if it is an assembly source; otherwise "". */
static const char *opening_of(const struct symbol_host *host, struct indexed_file *file)
{
    if (!file->opening) {
        struct buffer bytes = {0};
        struct buffer text = {0};
        if (path_is_assembly(file->path) &&
            host->peek(host->context, file->path, OPENING_SIZE, &bytes)) {
            text_decode(bytes.bytes, bytes.size, &text, NULL);
        }
        const char *start = buffer_text(&text);
        const char *end = bytes.size == OPENING_SIZE ? strrchr(start, '\n') : NULL;
        file->opening = alloc_substring(start, end ? (size_t)(end - start) : text.size);
        buffer_free(&bytes);
        buffer_free(&text);
    }
    return file->opening;
}

static bool starts_alike(const char *text, const char *opening)
{
    struct text_lines wanted = text_lines_of(text);
    struct text_lines found = text_lines_of(opening);
    struct text_span line;
    struct text_span other;
    while (text_next_line(&wanted, &line) && text_next_line(&found, &other)) {
        if (text_trim(line).length > 0 && !source_lines_match(line, other)) {
            return false;
        }
    }
    return *opening != '\0';
}

bool file_search_by_text(struct file_search *search, const char *text)
{
    const struct file_index *index = fill_index(search);
    struct sorted_index candidates = {0};
    for (size_t i = 0; index && i < index->files.count; i++) {
        if (starts_alike(text, opening_of(search->host, &index->files.items[i]))) {
            add_candidate(search, &candidates, i, 0);
        }
    }
    return try_candidates(search, &candidates);
}
