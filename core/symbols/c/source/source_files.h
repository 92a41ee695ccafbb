/* The files that make up one C translation unit, and warnings about places in them. */
#pragma once

#include "core/symbols/c/source/pp_tokens.h"
#include "core/symbols/sources.h"

enum {
    C_SOURCE_MAX_FILES = 500,
    C_SOURCE_MAX_BYTES = 16 << 20,
    C_SOURCE_MAX_TOKENS = 1000000, /* reading them and expanding macros may handle twice as many */
    C_SOURCE_MAX_WARNINGS = 3,
};

struct c_source_file {
    char *path;
    struct buffer text;
    struct pp_tokens tokens;
};

/* It starts as {0} but for `host` and `build`. */
struct c_source_files {
    const struct symbol_host *host;
    const char *build; /* a file that was built from them, which should be newer; or NULL */
    ARRAY_OF(struct c_source_file) all;
    ARRAY_OF(char *) made_text; /* of tokens that macros made */
    size_t byte_count;
    size_t token_count;
    unsigned warning_count;
    bool is_quiet;
    char *missing_header; /* the first that was not found; "x.h" is preferred to <x.h> */
};

void c_source_files_free(struct c_source_files *files);

/* Adds a file that is not on the host, and returns its number. Tokens have that number. */
uint16_t c_source_files_add(struct c_source_files *files, const char *path, const char *text);

/* Looks for `name` as source_find() does, and reads it unless it has been read before. */
bool c_source_files_find(struct c_source_files *files, const char *referrer, const char *name,
                         uint16_t *file);

/* Warns "game.c:12: MESSAGE", unless there have been too many warnings. */
void c_source_files_warn(struct c_source_files *files, const struct pp_token *place,
                         const char *format, ...) PRINTF_LIKE(3, 4);
