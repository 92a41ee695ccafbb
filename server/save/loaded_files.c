#include "server/save/loaded_files.h"

#include <stdlib.h>
#include <string.h>

#include "server/media_sync/media.h"
#include "server/save/file_version.h"

static bool close_list(struct daemon *daemon, void *state, struct error *error)
{
    (void)daemon, (void)error;
    string_list_free(state);
    return true;
}

static const struct feature feature = {.size = sizeof(struct string_list), .close = close_list};

void loaded_files_add(struct daemon *daemon, const struct files *files, const char *path)
{
    char *real = daemon && !files_are_in_memory(files) ? files_resolve(files, path, NULL) : NULL;
    if (real) {
        string_list_add(daemon_feature(daemon, &feature), real);
    }
    free(real);
}

struct string_list loaded_files_with_folders(struct daemon *daemon)
{
    const struct string_list *loaded = daemon_feature(daemon, &feature);
    struct string_list all = {0};
    for (size_t i = 0; i < loaded->count; i++) {
        char *path = alloc_string(loaded->items[i]);
        for (char *end = path + strlen(path); end && end > path; end = strrchr(path, '/')) {
            *end = '\0';
            string_list_add(&all, path);
        }
        free(path);
    }
    return all;
}

bool loaded_files_include(struct daemon *daemon, const char *path)
{
    const struct string_list *loaded = daemon_feature(daemon, &feature);
    for (size_t i = 0; i < loaded->count; i++) {
        if (file_is_same(path, loaded->items[i])) {
            return true;
        }
    }
    const char *token = daemon_options(daemon)->token_file;
    return (token && file_is_same(path, token)) || media_find_file(daemon, path) != MEDIA_NO_SLOT;
}
