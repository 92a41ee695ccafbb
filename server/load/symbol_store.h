/*
 * Loads symbol files for the daemon. It remembers the linkers' maps and the objects' listings, so
 * that they find each other whatever their names and the order of loading.
 */
#pragma once

#include "core/symbols/symbol_files.h"
#include "server/daemon.h"

/* Reads the symbols of a program. `files` is as in files.h, and `daemon` may be NULL. */
bool symbol_store_read(struct daemon *daemon, const struct files *files,
                       const struct symbol_request *request, struct symbol_result *result,
                       struct error *error);

struct symbol_load {
    const struct files *files;
    const char *path;   /* a file, a folder or a pattern */
    const char *module; /* for a file that does not name its module; may be NULL */
};

/* Reads symbols for symbol_store_add(). In a task of the worker, it lets the loop go on. */
bool symbol_store_read_path(struct daemon *daemon, const struct symbol_load *load,
                            struct symbol_tables *tables, struct error *error);

/* Gives the session the tables, leaving none, and checks them against the modules that OS-9 has. */
void symbol_store_add(struct daemon *daemon, struct symbol_tables *tables);
