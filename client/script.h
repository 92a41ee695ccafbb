/*
 * The lines of a script, as they arrive. Lines may end in LF, CRLF or CR. The text is UTF-8, or
 * UTF-16 if a byte-order mark says so.
 */
#pragma once

#include <stdio.h>

#include "protocol/fault.h"

enum { SCRIPT_MAX_LINE = 64 * 1024 };

enum script_status { SCRIPT_LINE, SCRIPT_END, SCRIPT_FAILED };

enum script_encoding { SCRIPT_UNREAD, SCRIPT_BYTES, SCRIPT_UTF16_LITTLE, SCRIPT_UTF16_BIG };

struct script {
    const char *name;
    char *line;
    FILE *file;
    enum script_encoding encoding;
    bool after_return;
};

/* The path "-" is standard input. */
bool script_open(struct script *script, const char *path, struct fault *fault);
void script_close(struct script *script);

/* Fills `line`. With SCRIPT_END it holds what came after the last line end, often nothing. */
enum script_status script_read(struct script *script, struct fault *fault);
