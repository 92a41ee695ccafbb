/* gdb's file reads. They reach generated ELF files only, never the host's. */
#pragma once

#include "core/base/alloc.h"
#include "core/base/buffer.h"

struct gdb_open_files {
    ARRAY_OF(struct buffer) contents; /* by descriptor; empty once closed */
    size_t bytes;
};

void gdb_close_files(struct gdb_open_files *files);
