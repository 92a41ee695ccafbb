/* Lists the files that the session has loaded, so that a mistyped name cannot replace one. */
#pragma once

#include "server/daemon.h"

/* Notes a program, a source, a symbol file or a cartridge. `daemon` may be NULL, for none. */
void loaded_files_add(struct daemon *daemon, const struct files *files, const char *path);

/* Returns their paths, and those of all the folders that lead to them. Free the list. */
struct string_list loaded_files_with_folders(struct daemon *daemon);

/* Whether a resolved path leads to one of those, to the token, or to a disk or tape in use. */
bool loaded_files_include(struct daemon *daemon, const char *path);
