#include "server/load/symbol_folder.h"

#include <stdlib.h>
#include <string.h>

#include "server/load/folder_walk.h"

enum { MAX_ENTRIES = 200000, MAX_FILES = 2000, SAMPLE_SIZE = 4096 };

struct folder {
    struct symbol_reader *reader;
    struct string_list maps; /* they are read first, since they gather their objects' listings */
    struct string_list others;
    struct string_list unplaced;
    struct symbol_tables *tables;
};

static bool has_extension(const char *path, const char *const *extensions)
{
    struct text_span extension = path_extension(text_span_of(path));
    while (*extensions && !text_is(extension, *extensions)) {
        extensions++;
    }
    return *extensions != NULL;
}

/*
 * A folder holds all sorts of files, and a source of equates looks like a symbol dump. So only
 * lwtools' listings and maps, which are unmistakable, are taken whatever their names.
 */
static void add_file(void *context, const char *path)
{
    static const char *const usual[] = {".lst", ".list", ".lis", ".sym", ".exp", ".elf", NULL};
    struct folder *folder = context;
    struct symbol_reader *reader = folder->reader;
    file_index_add(&reader->index, path);
    struct buffer bytes = {0};
    if (folder->maps.count + folder->others.count <= MAX_FILES &&
        reader->host.peek(reader, path, SAMPLE_SIZE, &bytes) && bytes.size > 0) {
        enum symbol_format format = symbol_files_recognise(bytes.bytes, bytes.size);
        if (format == SYMBOLS_LWASM_LISTING || format == SYMBOLS_MAP ||
            format == SYMBOLS_MICROWARE_MAP || has_extension(path, usual)) {
            char *real = symbol_host_resolve(&reader->host, path);
            string_list_add(format == SYMBOLS_MAP ? &folder->maps : &folder->others, real);
            free(real);
        }
    }
    buffer_free(&bytes);
}

static void read_file(struct folder *folder, const char *path)
{
    struct symbol_reader *reader = folder->reader;
    struct symbol_result result;
    struct error error;
    if (!symbol_files_read(&reader->host, &(struct symbol_request){&path, 1}, &result, &error)) {
        symbol_host_warn(&reader->host, "%s; it is left out", error.message);
        return;
    }
    if (result.lacks_linker_map) {
        string_list_add(&folder->unplaced, path);
        string_list_remove(&reader->linkable, path);
    } else {
        for (size_t i = 0; i < result.tables.count; i++) {
            ARRAY_PUSH(folder->tables, result.tables.items[i]);
        }
        result.tables.count = 0;
    }
    symbol_tables_free(&result.tables);
}

static void read_files(struct folder *folder, const struct string_list *paths)
{
    for (size_t i = 0; i < paths->count; i++) {
        if (!string_list_has(&folder->reader->used, paths->items[i])) {
            read_file(folder, paths->items[i]);
        }
    }
}

static bool read_folder(struct folder *folder, const char *path, struct error *error)
{
    struct folder_walk walk = {folder->reader->files, MAX_ENTRIES, add_file, folder};
    if (!folder_walk_matches(&walk, path, error)) {
        return false;
    }
    if (walk.budget == 0 || folder->maps.count + folder->others.count > MAX_FILES) {
        return error_set(error, "%.200s: there may be at most %d symbol files, among %d files",
                         path, MAX_FILES, MAX_ENTRIES);
    }
    size_t before = folder->tables->count;
    read_files(folder, &folder->maps);
    read_files(folder, &folder->others);
    if (folder->unplaced.count > 0) {
        symbol_host_warn(&folder->reader->host,
                         "listings of object files that no linker's map places are left out (%zu, "
                         "starting with %s); link with --map to get their lines",
                         folder->unplaced.count, folder->unplaced.items[0]);
    }
    return folder->tables->count > before ||
           error_set(error, "%.200s: no listing, map or symbol file could be loaded from there",
                     path);
}

bool symbol_folder_read(struct symbol_reader *reader, const char *path,
                        struct symbol_tables *tables, struct error *error)
{
    struct folder folder = {reader, .tables = tables};
    bool ok = read_folder(&folder, path, error);
    string_list_free(&folder.maps);
    string_list_free(&folder.others);
    string_list_free(&folder.unplaced);
    return ok;
}
