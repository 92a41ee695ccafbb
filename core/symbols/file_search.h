/*
 * Looks for the files of a project. A listing or a map names them as the build saw them, which may
 * have been from another folder or on another computer.
 */
#pragma once

#include "core/base/hash_index.h"
#include "core/symbols/sources.h"

struct indexed_file {
    char *path;
    char *opening; /* its first lines, once a search has needed them */
};

/* The files that the host has listed so far. It starts as {0}. */
struct file_index {
    ARRAY_OF(struct indexed_file) files;
    struct hash_index base_names;
    ARRAY_OF(char *) neighbourhoods; /* folders whose usual neighbours have been listed */
    bool has_project;                /* the project's folders have been listed */
};

/* For the host's `list`. A path that is there already is ignored. */
void file_index_add(struct file_index *index, const char *path);
void file_index_free(struct file_index *index);

struct file_search {
    const struct symbol_host *host;
    const char *referrer; /* the file that names the one that is sought */

    /* Gets each candidate in turn, until it accepts one. A candidate need not exist. */
    bool (*accept)(void *context, const char *path);
    void *context;

    bool had_rival; /* set if another file fitted the name as well as the accepted one */
};

/*
 * Tries `name`, then ever shorter tails of it, in the referrer's folder, the two above it and their
 * `src` folders. Then it tries the project's files of that base name: first those whose paths end
 * most like `name`, and of those the nearest to the referrer.
 */
bool file_search_by_name(struct file_search *search, const char *name);

/* Tries the files with this extension, nearest first. */
bool file_search_by_extension(struct file_search *search, const char *extension);

/* Tries the assembly sources whose first lines agree with `text`, nearest first. */
bool file_search_by_text(struct file_search *search, const char *text);
