#include "server/save/loaded_files.h"

#include <stdlib.h>
#include <string.h>

#include "server/media_sync/media.h"
#include "server/save/file_version.h"

struct loaded_files {
    ARRAY_OF(char *) paths;
};

static bool close_list(struct daemon *daemon, void *state, struct error *error)
{
    (void)daemon, (void)error;
    struct loaded_files *loaded = state;
    for (size_t i = 0; i < loaded->paths.count; i++) {
        free(loaded->paths.items[i]);
    }
    free(loaded->paths.items);
    *loaded = (struct loaded_files){0};
    return true;
}

static const struct feature feature = {.size = sizeof(struct loaded_files), .close = close_list};

void loaded_files_add(struct daemon *daemon, const struct files *files, const char *path)
{
    bool is_on_host = !files || !files->only;
    char *real = daemon && is_on_host ? files_resolve(files, path, NULL) : NULL;
    if (!real) {
        return;
    }
    struct loaded_files *loaded = daemon_feature(daemon, &feature);
    for (size_t i = 0; i < loaded->paths.count; i++) {
        if (strcmp(loaded->paths.items[i], real) == 0) {
            free(real);
            return;
        }
    }
    ARRAY_PUSH(&loaded->paths, real);
}

bool loaded_files_include(struct daemon *daemon, const char *path)
{
    const struct loaded_files *loaded = daemon_feature(daemon, &feature);
    for (size_t i = 0; i < loaded->paths.count; i++) {
        if (file_is_same(path, loaded->paths.items[i])) {
            return true;
        }
    }
    const char *token = daemon_options(daemon)->token_file;
    return (token && file_is_same(path, token)) || media_find_file(daemon, path) != MEDIA_NO_SLOT;
}
