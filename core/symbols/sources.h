/*
 * Finds the source files that a listing or an ELF file names. The program may have been built in
 * another folder or on another computer.
 */
#pragma once

#include "core/base/buffer.h"
#include "core/symbols/symbols.h"

struct file_index;

/* How core reaches files. Any function may be NULL, unless there is an index. */
struct symbol_host {
    void *context;
    bool (*read)(void *context, const char *path, struct buffer *bytes); /* false if not there */
    void (*warn)(void *context, const char *message);
    char *(*resolve)(void *context, const char *path); /* its real path, to free(); or NULL */

    /* When a file was last changed, in any unit; 0 if that is unknown. */
    int64_t (*modified)(void *context, const char *path);

    /* A symbol file went into a result. `is_linkable` marks a linker's map or an object's listing.
     */
    void (*used)(void *context, const char *path, bool is_linkable);

    /* Optional: with an index (file_search.h), files are also found elsewhere in the project. */
    struct file_index *index;
    void (*list)(void *context, const char *folder); /* indexes its files; NULL for the project's */
    bool (*peek)(void *context, const char *path, size_t size, struct buffer *bytes);

    /* Optional: the -D options that C was compiled with, as NAME or NAME=VALUE. Ends with NULL. */
    const char *const *defines;
};

void symbol_host_warn(const struct symbol_host *host, const char *format, ...) PRINTF_LIKE(2, 3);

/* The real path if the host knows it, or else a copy of `path`. To free(). */
char *symbol_host_resolve(const struct symbol_host *host, const char *path);

/* Parts of "build/game.o.lst": "game.o.lst", ".lst", and "build/game.o". */
struct text_span path_base(struct text_span path);
struct text_span path_extension(struct text_span path);
struct text_span path_stem(struct text_span path);

/* `name` and `suffix` in the folder of `neighbour`, unless `name` is absolute. To free(). */
char *path_beside(const char *neighbour, struct text_span name, const char *suffix);

/*
 * How alike two paths end, ignoring case: two points for each trailing part that they share, and
 * one more if that is all of both. It is 0 if their base names differ.
 */
unsigned path_likeness(struct text_span one, struct text_span other);

/* Whether a path has one of the usual extensions of assembly source. */
bool path_is_assembly(const char *path);

struct source_request {
    const char *referrer; /* the file that names it */
    const char *name;
    bool any_extension;   /* the name is a guess: try it with each usual extension of assembly */
    const char *expected; /* the lines that a listing shows, or NULL */
    bool is_cut;          /* the listing may have cut the name short */
    const char *build;    /* a file that was built from it, which should be newer; or NULL */
};

/*
 * Looks for a source in the places that file_search.h describes. Returns the path, to free(), and
 * appends the decoded text; or NULL. A file that differs from what is expected is passed over with
 * a warning. If the name is cut or is a guess, any source that has the expected lines will do.
 */
char *source_find(const struct symbol_host *host, const struct source_request *request,
                  struct buffer *text);

/* Does that for each of a table's files, from `first_file` on, that has no text. It warns
 * of those that it cannot find. */
void source_find_missing(const struct symbol_host *host, const char *referrer,
                         struct symbol_table *table, uint32_t first_file);

/* Compares two lines of source, ignoring blanks and all that is not ASCII. */
bool source_lines_match(struct text_span one, struct text_span other);
