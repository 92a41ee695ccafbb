#include "server/load/folder_walk.h"

#include <dirent.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/alloc.h"

static const char wildcards[] = "*?[";

struct paths {
    char **items;
    size_t count;
    size_t capacity;
};

static bool is_passed_over(const char *name)
{
    static const char *const names[] = {".", "..", ".git", ".hg", ".svn", "node_modules"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

static int compare_paths(const void *one, const void *other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

static bool list_folder(struct folder_walk *walk, const char *path, struct paths *entries)
{
    DIR *folder = opendir(path);
    if (!folder) {
        return false;
    }
    const char *prefix = strcmp(path, "/") == 0 ? "" : path;
    for (const struct dirent *entry; walk->budget > 0 && (entry = readdir(folder));) {
        if (!is_passed_over(entry->d_name)) {
            ARRAY_PUSH(entries, alloc_format("%s/%s", prefix, entry->d_name));
            walk->budget--;
        }
    }
    closedir(folder);
    return true;
}

/* Reports the files among `entries`, and replaces them all with the entries of the next level. */
static void walk_level(struct folder_walk *walk, struct paths *entries, bool goes_deeper)
{
    struct paths below = {0};
    qsort(entries->items, entries->count, sizeof *entries->items, compare_paths);
    for (size_t i = 0; i < entries->count; i++) {
        char *path = entries->items[i];
        struct stat status;
        mode_t mode = lstat(path, &status) == 0 ? status.st_mode : 0;
        if (S_ISDIR(mode) && goes_deeper) {
            list_folder(walk, path, &below);
        } else if (S_ISREG(mode) || (S_ISLNK(mode) && files_exist(walk->files, path))) {
            walk->found(walk->context, path);
        }
        free(path);
    }
    free(entries->items);
    *entries = below;
}

bool folder_walk(struct folder_walk *walk, const char *folder, unsigned levels, struct error *error)
{
    char *real = files_resolve(walk->files, folder, error);
    struct paths entries = {0};
    bool ok = real && (list_folder(walk, real, &entries) || files_fail(folder, error));
    for (unsigned level = 1; entries.count > 0; level++) {
        walk_level(walk, &entries, level < levels);
    }
    free(real);
    return ok;
}

static bool is_folder(const struct files *files, const char *path)
{
    char *real = files_resolve(files, path, NULL);
    struct stat status;
    bool result = real && stat(real, &status) == 0 && S_ISDIR(status.st_mode);
    free(real);
    return result;
}

bool folder_walk_takes(const struct files *files, const char *path)
{
    char *archive = files_archive_of(files, path);
    bool is_pattern = strpbrk(path, wildcards) && !archive && !files_exist(files, path);
    free(archive);
    return is_pattern || is_folder(files, path);
}

struct filter {
    const struct folder_walk *walk;
    const char *pattern;
    size_t folder_length; /* of the part of each path that comes before the pattern */
};

/* `pattern` is at the start of one of its parts, and so is `path`. */
static bool matches(const char *pattern, const char *path)
{
    size_t length = strcspn(pattern, "/");
    size_t name_length = strcspn(path, "/");
    const char *below = path[name_length] ? path + name_length + 1 : NULL;
    if (length == 2 && strncmp(pattern, "**", 2) == 0) {
        return !pattern[length] || matches(pattern + length + 1, path) ||
               (below && matches(pattern, below));
    }
    char *part = alloc_substring(pattern, length);
    char *name = alloc_substring(path, name_length);
    bool is_match = fnmatch(part, name, 0) == 0;
    free(part);
    free(name);
    return is_match && (pattern[length] ? below && matches(pattern + length + 1, below) : !below);
}

static void report_match(void *context, const char *path)
{
    const struct filter *filter = context;
    if (matches(filter->pattern, path + filter->folder_length)) {
        filter->walk->found(filter->walk->context, path);
    }
}

/* The first part of `path` that has a wildcard. A folder's own name, such as "v[2]", has none. */
static const char *find_pattern(const struct files *files, const char *path)
{
    const char *part = path;
    for (const char *slash; (slash = strchr(part, '/')); part = slash + 1) {
        char *folder = alloc_substring(path, (size_t)(slash + 1 - path));
        bool is_wild = strpbrk(folder + (part - path), wildcards) && !is_folder(files, folder);
        free(folder);
        if (is_wild) {
            break;
        }
    }
    return part;
}

bool folder_walk_matches(struct folder_walk *walk, const char *path, struct error *error)
{
    if (is_folder(walk->files, path)) {
        return folder_walk(walk, path, FOLDER_WALK_ALL_LEVELS, error);
    }
    const char *pattern = find_pattern(walk->files, path);
    const char *any_folders = strstr(pattern, "**");
    if (any_folders && strstr(any_folders + 2, "**")) {
        return error_set(error, "%.200s: a pattern may have ** only once", path);
    }
    unsigned levels = any_folders ? FOLDER_WALK_ALL_LEVELS : 1;
    for (const char *rest = pattern; *rest; rest++) {
        levels += *rest == '/';
    }
    char *folder = pattern > path ? alloc_substring(path, (size_t)(pattern - path)) : NULL;
    char *real = files_resolve(walk->files, folder ? folder : ".", error);
    bool ok = real != NULL;
    if (ok) {
        struct filter filter = {walk, pattern, strlen(real) + (strcmp(real, "/") != 0)};
        struct folder_walk filtered = {walk->files, walk->budget, report_match, &filter};
        ok = folder_walk(&filtered, real, levels, error);
        walk->budget = filtered.budget;
    }
    free(folder);
    free(real);
    return ok;
}
