/*
 * Gives core/symbols the host's files for one load. A reader keeps its warnings until it ends, so
 * in between it needs nothing of the daemon and may work while the loop goes on (worker.h).
 */
#pragma once

#include "core/symbols/file_search.h"
#include "core/symbols/symbol_files.h"
#include "server/daemon.h"
#include "server/load/string_list.h"

struct symbol_reader {
    struct symbol_host host;
    const struct files *files;   /* as in files.h */
    struct string_list folders;  /* the project's: those that the user named */
    const char *working_folder;  /* the --files folder, which is searched too; or NULL */
    struct string_list used;     /* the symbol files that went into tables */
    struct string_list linkable; /* those that are linkers' maps or objects' listings */

    struct file_index index;
    struct string_list read;
    struct string_list warnings;
    size_t more_warnings;
};

/* With no daemon, only the folders near each file are searched. The reader must not be moved. */
void symbol_reader_begin(struct symbol_reader *reader, struct daemon *daemon,
                         const struct files *files);

/* Gives the daemon, if there is one, the warnings and the names of the files that were read. */
void symbol_reader_end(struct symbol_reader *reader, struct daemon *daemon);
