/* Remembers what was loaded from the host's files, and loads it again after a rebuild. */
#pragma once

#include "server/load/programs.h"
#include "server/load/symbol_store.h"

/* Call these after a load that has succeeded. `arguments` may be NULL. */
void reload_note_symbols(struct daemon *daemon, const struct symbol_load *load);
void reload_note_program(struct daemon *daemon, const struct program_file *file, bool start,
                         const char *arguments);

/* Keeps the symbol file at a resolved path from coming back. */
void reload_forget_symbols(struct daemon *daemon, const char *path);

struct reload_report {
    struct string_list media; /* the disks, tape and cartridges that were put in again */
    struct string_list programs;
    size_t table_count;
    bool is_launching; /* a module will stop at its entry once the machine runs */
};

/*
 * For a task of the worker. Reads all symbols and programs again, and changes nothing if one has a
 * fault. Then it replaces the media and the programs that have changed, and all the symbols. With
 * `resets`, the machine starts from cold, and every program is loaded. Free the lists either way.
 */
bool reload_all(struct daemon *daemon, bool resets, struct reload_report *report,
                struct error *error);
