#include "server/load/symbol_reader.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/load/folder_walk.h"
#include "server/save/loaded_files.h"

/* The working folder may be far larger than any project, so less of it is searched. */
enum { NAMED_FOLDER_BUDGET = 200000, OTHER_FOLDER_BUDGET = 10000 };

enum { MAX_WARNINGS = 12 };

/* A search tries many paths that lead nowhere, and resolving one takes far longer than this. */
static bool is_missing(const char *path)
{
    return *path == '/' && access(path, F_OK) != 0 && errno == ENOENT;
}

static bool read_file(void *context, const char *path, struct buffer *bytes)
{
    struct symbol_reader *reader = context;
    bool is_read = !is_missing(path) && files_read(reader->files, path, bytes, NULL);
    if (is_read) {
        string_list_add(&reader->read, path);
    }
    return is_read;
}

static bool peek_file(void *context, const char *path, size_t size, struct buffer *bytes)
{
    const struct symbol_reader *reader = context;
    size_t whole_size = 0;
    int descriptor = files_open(reader->files, path, &whole_size, NULL);
    if (descriptor < 0) {
        return false;
    }
    size_t start = bytes->size;
    ssize_t count = read(descriptor, buffer_extend(bytes, size), size);
    buffer_truncate(bytes, start + (size_t)MAX_OF(count, 0));
    close(descriptor);
    return count >= 0;
}

static char *resolve_path(void *context, const char *path)
{
    const struct symbol_reader *reader = context;
    return files_resolve(reader->files, path, NULL);
}

static int64_t modified_at(void *context, const char *path)
{
    enum { MILLISECONDS = 1000, NANOSECONDS_IN_ONE = 1000000 };
    const struct symbol_reader *reader = context;
    bool is_on_host = !files_are_in_memory(reader->files) && !is_missing(path);
    char *real = is_on_host ? resolve_path(context, path) : NULL;
    struct stat status = {0};
    bool is_known = real && stat(real, &status) == 0;
#ifdef __APPLE__
    const struct timespec modified = status.st_mtimespec;
#else
    const struct timespec modified = status.st_mtim;
#endif
    free(real);
    return is_known
               ? (int64_t)modified.tv_sec * MILLISECONDS + modified.tv_nsec / NANOSECONDS_IN_ONE
               : 0;
}

static void keep_warning(void *context, const char *message)
{
    struct symbol_reader *reader = context;
    if (reader->warnings.count < MAX_WARNINGS) {
        string_list_add(&reader->warnings, message);
    } else if (!string_list_has(&reader->warnings, message)) {
        reader->more_warnings++;
    }
}

static void note_used(void *context, const char *path, bool is_linkable)
{
    struct symbol_reader *reader = context;
    string_list_add(&reader->used, path);
    if (is_linkable) {
        string_list_add(&reader->linkable, path);
    }
}

static void index_file(void *index, const char *path)
{
    file_index_add(index, path);
}

static void index_folder(struct symbol_reader *reader, const char *folder, unsigned levels,
                         size_t budget)
{
    folder_walk(&(struct folder_walk){reader->files, budget, index_file, &reader->index}, folder,
                levels, NULL);
}

static void list_files(void *context, const char *folder)
{
    struct symbol_reader *reader = context;
    if (files_are_in_memory(reader->files)) {
        return;
    }
    if (folder) {
        index_folder(reader, folder, 1, OTHER_FOLDER_BUDGET);
        return;
    }
    for (size_t i = 0; i < reader->folders.count; i++) {
        index_folder(reader, reader->folders.items[i], FOLDER_WALK_ALL_LEVELS, NAMED_FOLDER_BUDGET);
    }
    if (reader->working_folder) {
        index_folder(reader, reader->working_folder, FOLDER_WALK_ALL_LEVELS, OTHER_FOLDER_BUDGET);
    }
}

void symbol_reader_begin(struct symbol_reader *reader, struct daemon *daemon,
                         const struct files *files)
{
    *reader = (struct symbol_reader){.host = {.context = reader,
                                              .read = read_file,
                                              .warn = keep_warning,
                                              .resolve = resolve_path,
                                              .modified = modified_at,
                                              .used = note_used,
                                              .index = &reader->index,
                                              .list = list_files,
                                              .peek = peek_file},
                                     .files = files};
    if (!daemon || files_are_in_memory(files)) {
        return;
    }
    reader->host.defines = daemon_options(daemon)->defines.items;
    reader->working_folder = daemon_files(daemon)->root;
    const struct path_list *folders = &daemon_options(daemon)->source_dirs;
    for (size_t i = 0; i < folders->count; i++) {
        char *real = files_resolve(NULL, folders->items[i], NULL);
        if (real) {
            string_list_add(&reader->folders, real);
        }
        free(real);
    }
}

void symbol_reader_end(struct symbol_reader *reader, struct daemon *daemon)
{
    for (size_t i = 0; i < reader->read.count; i++) {
        loaded_files_add(daemon, reader->files, reader->read.items[i]);
    }
    for (size_t i = 0; i < reader->warnings.count && daemon; i++) {
        daemon_warn(daemon, "%s", reader->warnings.items[i]);
    }
    if (reader->more_warnings > 0 && daemon) {
        daemon_warn(daemon, "%zu more warnings about these symbols are not shown",
                    reader->more_warnings);
    }
    file_index_free(&reader->index);
    string_list_free(&reader->folders);
    string_list_free(&reader->used);
    string_list_free(&reader->linkable);
    string_list_free(&reader->read);
    string_list_free(&reader->warnings);
}
