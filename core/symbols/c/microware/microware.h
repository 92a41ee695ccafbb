/*
 * Fills a table from the map of a module that Microware's C compiler and linker built.
 *
 * The map gives the global names. For each object x.r that is not in a library, the listing x.lst
 * adds the static names and the prologues, and the source x.c adds the types. Neither file is
 * needed. There are no lines of C, because the compiler does not number them.
 */
#pragma once

#include "core/symbols/sources.h"

/* `text` is the decoded map. An error starts with the line's number. */
bool microware_read(const struct symbol_host *host, const char *path, const char *text,
                    struct symbol_table *table, struct error *error);
