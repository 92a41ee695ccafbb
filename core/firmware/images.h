/* What the build makes of the 6809 sources in this folder. embed.c writes the definitions. */
#pragma once

#include "core/asm/asm.h"

/* The start of the path of each source file, as debuggers show it. */
#define FIRMWARE_FOLDER "built-in/"

struct firmware_image {
    const char *source; /* within this folder, such as "programs/shell.asm" */
    const struct asm_program *program;
};

/* Ends with a NULL source. */
extern const struct firmware_image firmware_images[];
