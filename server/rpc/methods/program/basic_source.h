/* Finds the lines of a BASIC program in its text file. */
#pragma once

#include "server/rpc/method.h"

/* Gives the number of the BASIC line that is on a line of the file in the parameter `path`. */
bool basic_source_line_at(struct call *call, uint32_t file_line, uint16_t *number,
                          struct error *error);
