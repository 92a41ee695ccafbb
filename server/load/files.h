/*
 * Finds and reads host files. server/save/save.h writes them.
 *
 * A path from a client goes with `daemon_files(daemon)`: it is then relative to the --files folder
 * and must stay below it once links are resolved. A path from the command line, or one that
 * files_resolve() gave, goes with NULL, which confines nothing. Errors name the path.
 */
#pragma once

#include "core/base/buffer.h"
#include "core/base/error.h"
#include "server/load/string_list.h"

enum { FILES_MAX_SIZE = 256 << 20, FILES_MAX_ENTRIES = 10000 };

/* A file that a client has sent. Its name has no slash. */
struct file_in_memory {
    const char *name;
    struct buffer bytes;
};

struct files {
    char *root; /* absolute, with no links */

    /* If this is set, it is the only file that can be read, and the host has none at all. */
    const struct file_in_memory *only;

    /* Optional: resolved paths outside the root that are allowed too. What lies below them is not.
     */
    const struct string_list *also;
};

static inline bool files_are_in_memory(const struct files *files)
{
    return files && files->only;
}

bool files_init(struct files *files, const char *folder, struct error *error);
void files_free(struct files *files);

/* The absolute path with no links, to free(). Its last part need not exist. */
char *files_resolve(const struct files *files, const char *path, struct error *error);

/* Whether `path` is a regular file that `files` allows to be read. */
bool files_exist(const struct files *files, const char *path);

/*
 * A path may go on into a zip or gzip file, as "games.zip/SIDE1.DSK" does. Such a member can be
 * read by files_read(), but is never written. Returns the archive's resolved path, to free(), or
 * NULL for any other path.
 */
char *files_archive_of(const struct files *files, const char *path);

/* Appends a whole regular file, or a member of an archive, of at most FILES_MAX_SIZE bytes. */
bool files_read(const struct files *files, const char *path, struct buffer *bytes,
                struct error *error);

/* For files too large to hold. Gives a descriptor to read and close, or -1. */
int files_open(const struct files *files, const char *path, size_t *size, struct error *error);

/* The folder that holds a path, to free(); and its extension with the dot, or "" if it has none. */
char *files_folder_of(const char *path);
const char *files_extension_of(const char *path);

/* Fails with the message for errno. */
bool files_fail(const char *path, struct error *error);

struct file_entry {
    char *name;
    char *path; /* the folder's path as given, then the name */
    bool is_folder;
    uint64_t size;
    int64_t modified; /* seconds since 1970 */
};

struct file_list {
    struct file_entry *items;
    size_t count;
    size_t capacity;
};

/*
 * The regular files and folders in a folder, sorted by name, except links that lead outside
 * `files`.
 */
bool files_list(const struct files *files, const char *path, struct file_list *list,
                struct error *error);
void file_list_free(struct file_list *list);
