/* Reads programs, sources and symbol files from the host. launcher.h puts them in the machine. */
#pragma once

#include "core/basic/file.h"
#include "core/cpu/opcodes.h"
#include "core/media/program.h"
#include "core/symbols/symbol_files.h"
#include "server/daemon.h"
#include "server/load/string_list.h"
#include "server/options.h"

struct program_request {
    const struct files *files; /* as in files.h */
    const char *path;
    enum cpu_model cpu; /* whose instructions a source may use */
    bool has_format;    /* otherwise it is detected from the content */
    enum program_format format;
    bool has_address; /* of a raw file; otherwise its listing gives it */
    uint16_t address;
    const char *const *include_dirs; /* for a source; each list is NULL or ends with NULL */
    const char *const *defines;
    bool prints_errors; /* a source's last error is returned, and the others go to standard error */
};

/* The request for a program that is named on the command line. */
struct program_request programs_request_of(const struct options *options, const char *path,
                                           enum cpu_model cpu);

/* A request in a form that lasts, so that the program can be read again. */
struct program_origin {
    char *path; /* resolved; NULL if the program did not come from the host */
    bool is_confined;
    struct program_request settings; /* all but its pointers */
    struct string_list include_dirs;
    struct string_list defines;
};

struct program_origin program_origin_copy(const struct program_origin *origin);
struct program_request program_origin_request(const struct program_origin *origin,
                                              const struct files *files);
void program_origin_free(struct program_origin *origin);

struct program_file {
    struct program program;
    bool is_source;
    bool is_basic; /* in which case `basic` takes the place of `program` */
    struct basic_file basic;
    struct symbol_tables tables;
    struct program_origin origin;
};

/*
 * Reads or assembles a program, with the symbols beside it, and changes nothing. `daemon`, which
 * gets the warnings, may be NULL. After a failure there is nothing to free.
 */
bool programs_read(struct daemon *daemon, const struct program_request *request,
                   struct program_file *file, struct error *error);
void programs_free(struct program_file *file);

/* Gives the session the tables, leaving none. */
void programs_add_tables(struct daemon *daemon, struct symbol_tables *tables);

/* For --symbols: loads a symbol file, a folder or a pattern. */
bool programs_open_symbols(struct daemon *daemon, const struct files *files, const char *path,
                           struct error *error);
