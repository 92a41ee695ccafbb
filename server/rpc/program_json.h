/* What the methods that load and start programs share. */
#pragma once

#include "server/load/programs.h"
#include "server/rpc/method.h"

/* clang-format off */
#define ASSEMBLY_FIELDS \
    {"include_dirs", FIELD_ARRAY, "where a source's includes are (those of --include-dir)", \
     .item = FIELD_STRING}, \
    {"defines", FIELD_ARRAY, "NAME or NAME=VALUE, for a source (those of --define)", \
     .item = FIELD_STRING}
/* clang-format on */

/* Reads the program in the parameter `path`. The caller gives only its format and its address. */
bool call_read_program(const struct call *call, struct program_request request,
                       struct program_file *file, struct error *error);

/* Runs until a module that is being launched is at its entry, and replies with that as `stop`. */
bool call_run_to_entry(struct call *call, struct error *error);
