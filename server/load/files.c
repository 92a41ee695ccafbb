#include "server/load/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/media/archive.h"

bool files_fail(const char *path, struct error *error)
{
    return error_set(error, "%.250s: %s", path, strerror(errno));
}

static char *join(const char *folder, const char *name)
{
    struct buffer path = {0};
    size_t length = strlen(folder);
    buffer_printf(&path, "%s%s%s", folder, length && folder[length - 1] == '/' ? "" : "/", name);
    return (char *)path.bytes;
}

char *files_folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? alloc_substring(path, MAX_OF((size_t)(slash - path), 1)) : alloc_string(".");
}

const char *files_extension_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? dot : "";
}

bool files_init(struct files *files, const char *folder, struct error *error)
{
    struct stat status;
    files->root = realpath(folder, NULL);
    if (!files->root || stat(files->root, &status) != 0) {
        return files_fail(folder, error);
    }
    return S_ISDIR(status.st_mode) || error_set(error, "%s: not a folder", folder);
}

void files_free(struct files *files)
{
    free(files->root);
    files->root = NULL;
}

static bool is_below(const char *root, const char *path)
{
    size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    return strncmp(root, path, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

/* Resolves the longest leading part of `path` that exists, and says where the rest starts. */
static char *resolve_existing(const char *path, const char **rest)
{
    char *part = alloc_string(path);
    char *real = realpath(part, NULL);
    size_t length = strlen(part);
    while (!real && length > 0) {
        const char *slash = strrchr(part, '/');
        length = slash ? (size_t)(slash - part) : 0;
        part[length] = '\0';
        real = realpath(length ? part : *path == '/' ? "/" : ".", NULL);
    }
    *rest = path + length + strspn(path + length, "/");
    free(part);
    return real;
}

/* Whether a path goes on into a regular file, as "games.zip/disks/a.dsk" does. */
static bool names_a_member(const char *real, const char *rest)
{
    struct stat status;
    return *rest && strncmp(rest, "../", 3) != 0 && !strstr(rest, "/../") &&
           stat(real, &status) == 0 && S_ISREG(status.st_mode);
}

/* Returns "" for the file itself, or the name of a member if it is an archive, or else NULL. */
static const char *member_in_memory(const struct file_in_memory *file, const char *path,
                                    struct error *error)
{
    size_t length = strlen(file->name);
    if (strncmp(path, file->name, length) == 0 && (path[length] == '\0' || path[length] == '/')) {
        return path + length + (path[length] == '/');
    }
    error_format(error, "%.200s: it was not sent with %.200s", path, file->name);
    return NULL;
}

static bool read_from_memory(const struct file_in_memory *file, const char *path,
                             struct buffer *bytes, struct error *error)
{
    const char *member = member_in_memory(file, path, error);
    if (member && !*member) {
        buffer_append(bytes, file->bytes.bytes, file->bytes.size);
        return true;
    }
    return member && (archive_extract(file->name, file->bytes.bytes, file->bytes.size, member,
                                      bytes, error) ||
                      error_prefix(error, "%.250s: ", path));
}

static char *resolve_on_host(const struct files *files, const char *path, struct error *error)
{
    if (files_are_in_memory(files)) {
        error_format(error, "%.250s: not a file of the host", path);
        return NULL;
    }
    if (!*path || strlen(path) >= PATH_MAX) {
        error_format(error, *path ? "the path is too long" : "the path is empty");
        return NULL;
    }
    char *full = files && *path != '/' ? join(files->root, path) : alloc_string(path);
    const char *rest;
    char *real = resolve_existing(full, &rest);
    char *result = NULL;
    struct stat status;
    if (!real) {
        files_fail(path, error);
    } else if (files && !is_below(files->root, real) &&
               !(files->also && string_list_has(files->also, real))) {
        /* The same words whether or not the file exists, so that a client learns nothing. */
        error_format(error, "%.200s: outside the folder that --files allows (%s)", path,
                     files->root);
    } else if (strchr(rest, '/') && !names_a_member(real, rest)) {
        error_format(error, "%.250s: no such folder", path);
    } else if (*rest && lstat(full, &status) == 0) {
        error_format(error, "%.250s: a link that leads nowhere", path);
    } else {
        result = *rest ? join(real, rest) : alloc_string(real);
    }
    free(real);
    free(full);
    return result;
}

char *files_resolve(const struct files *files, const char *path, struct error *error)
{
    if (files_are_in_memory(files)) {
        return member_in_memory(files->only, path, error) ? alloc_string(path) : NULL;
    }
    return resolve_on_host(files, path, error);
}

static bool look_up(const struct files *files, const char *path, struct stat *status)
{
    char *real = resolve_on_host(files, path, NULL);
    bool found = real && stat(real, status) == 0;
    free(real);
    return found;
}

bool files_exist(const struct files *files, const char *path)
{
    struct stat status;
    return look_up(files, path, &status) && S_ISREG(status.st_mode);
}

static bool check_regular(const char *real, const char *path, size_t *size, struct error *error)
{
    /* Look before opening: merely opening a device or a FIFO can have effects, or block. */
    struct stat status;
    if (stat(real, &status) != 0) {
        return files_fail(path, error);
    }
    if (!S_ISREG(status.st_mode)) {
        return error_set(error, "%.250s: not a regular file", path);
    }
    if (status.st_size > FILES_MAX_SIZE) {
        return error_set(error, "%.250s: larger than the limit of %d MB", path,
                         FILES_MAX_SIZE >> 20);
    }
    *size = (size_t)status.st_size;
    return true;
}

int files_open(const struct files *files, const char *path, size_t *size, struct error *error)
{
    char *real = resolve_on_host(files, path, error);
    int descriptor = -1;
    if (real && check_regular(real, path, size, error)) {
        descriptor = open(real, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
        if (descriptor < 0) {
            files_fail(path, error);
        }
    }
    free(real);
    return descriptor;
}

char *files_archive_of(const struct files *files, const char *path)
{
    char *full = resolve_on_host(files, path, NULL);
    const char *rest = "";
    char *real = full ? resolve_existing(full, &rest) : NULL;
    if (real && !names_a_member(real, rest)) {
        free(real);
        real = NULL;
    }
    free(full);
    return real;
}

static bool read_member(const struct files *files, const char *path, const char *archive,
                        struct buffer *bytes, struct error *error)
{
    struct buffer file = {0};
    char *full = resolve_on_host(files, path, error);
    bool ok = full && files_read(NULL, archive, &file, error) &&
              (archive_extract(archive, file.bytes, file.size, full + strlen(archive) + 1, bytes,
                               error) ||
               error_prefix(error, "%.250s: ", path));
    buffer_free(&file);
    free(full);
    return ok;
}

bool files_read(const struct files *files, const char *path, struct buffer *bytes,
                struct error *error)
{
    if (files_are_in_memory(files)) {
        return read_from_memory(files->only, path, bytes, error);
    }
    char *archive = files_archive_of(files, path);
    if (archive) {
        bool ok = read_member(files, path, archive, bytes, error);
        free(archive);
        return ok;
    }
    size_t size = 0;
    int descriptor = files_open(files, path, &size, error);
    if (descriptor < 0) {
        return false;
    }
    if (!alloc_has_room(size)) {
        close(descriptor);
        return error_set(error, "%.250s: there is not enough memory to read it", path);
    }
    size_t start = bytes->size;
    uint8_t *into = buffer_extend(bytes, size);
    size_t done = 0;
    ssize_t count = 0;
    while (done < size && (count = read(descriptor, into + done, size - done)) > 0) {
        done += (size_t)count;
    }
    bool ok = count >= 0 || files_fail(path, error);
    buffer_truncate(bytes, ok ? start + done : start);
    close(descriptor);
    return ok;
}

static int compare_entries(const void *left, const void *right)
{
    return strcmp(((const struct file_entry *)left)->name,
                  ((const struct file_entry *)right)->name);
}

static void add_entry(const struct files *files, const char *folder, const char *name,
                      struct file_list *list)
{
    struct stat status;
    char *path = join(folder, name);
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || !look_up(files, path, &status) ||
        !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))) {
        free(path);
        return;
    }
    ARRAY_PUSH(list, (struct file_entry){alloc_string(name), path, S_ISDIR(status.st_mode),
                                         (uint64_t)status.st_size, status.st_mtime});
}

bool files_list(const struct files *files, const char *path, struct file_list *list,
                struct error *error)
{
    *list = (struct file_list){0};
    char *real = resolve_on_host(files, path, error);
    if (!real) {
        return false;
    }
    DIR *folder = opendir(real);
    free(real);
    if (!folder) {
        return files_fail(path, error);
    }
    for (struct dirent *entry; list->count <= FILES_MAX_ENTRIES && (entry = readdir(folder));) {
        add_entry(files, path, entry->d_name, list);
    }
    closedir(folder);
    if (list->count > FILES_MAX_ENTRIES) {
        file_list_free(list);
        return error_set(error, "%.250s: holds more than %d files", path, FILES_MAX_ENTRIES);
    }
    if (list->count) {
        qsort(list->items, list->count, sizeof *list->items, compare_entries);
    }
    return true;
}

void file_list_free(struct file_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].name);
        free(list->items[i].path);
    }
    free(list->items);
    *list = (struct file_list){0};
}
