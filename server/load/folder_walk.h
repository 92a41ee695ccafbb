/* Lists the files below a host folder, or those that a pattern such as "*.lst" matches. */
#pragma once

#include "server/load/files.h"

enum { FOLDER_WALK_ALL_LEVELS = 32 };

struct folder_walk {
    const struct files *files; /* as in files.h */
    size_t budget;             /* how many more entries it may look at */
    void (*found)(void *context, const char *path);
    void *context;
};

/*
 * Reports each file down to `levels` deep, with an absolute path, the shallowest first and in order
 * of name. It enters neither links nor the folders of version control. It stops when the budget is
 * spent, and fails only if `folder` itself cannot be read.
 */
bool folder_walk(struct folder_walk *walk, const char *folder, unsigned levels,
                 struct error *error);

/* Whether `path` is a folder, or a pattern that is not also the name of a file. */
bool folder_walk_takes(const struct files *files, const char *path);

/* Walks a whole folder, or the matches of a shell pattern in which `**` stands for any folders. */
bool folder_walk_matches(struct folder_walk *walk, const char *path, struct error *error);
