/*
 * Runs C's preprocessor over a source file and its headers.
 *
 * The compiler's -D options are known only if the host gives them. But its output shows which lines
 * it compiled. So a condition that tests an undefined macro is decided by whether its lines were
 * compiled, and `#ifdef DEBUG` around such lines defines DEBUG for the whole unit. If a type
 * depends on a condition that this leaves undecided, there is a warning.
 */
#pragma once

#include "core/symbols/c/source/source_files.h"

struct pp_options {
    const char *predefined;             /* source to read first */
    const char *const *include_folders; /* each ends with a slash */
    size_t include_folder_count;

    /* Source to use in place of a header that is not found, or NULL. */
    const char *(*substitute_header)(const char *name);

    /* Whether the compiler is known to have compiled any of these lines. It may be NULL. */
    bool (*was_compiled)(void *context, const char *path, uint32_t first_line, uint32_t last_line);
    void *context;
};

/* Fills `output` with what the compiler proper saw of `file`, and then a PP_END. */
void pp_run(struct c_source_files *files, uint16_t file, const struct pp_options *options,
            struct pp_tokens *output);
