/* Lays a program out as the guest's BASIC keeps it in memory, using the guest's keyword tables. */
#pragma once

#include "core/basic/basic.h"
#include "core/basic/file.h"

/*
 * Appends the tokens that BASIC would make of a typed line, without its number. Unlike BASIC, it
 * also takes keywords and names in lower case.
 */
void basic_tokenise_line(const struct basic *basic, const uint8_t *text, size_t size,
                         struct buffer *tokens);

/* Appends a line as it has to be typed: in capitals, but for its strings, remarks and DATA. */
void basic_capitalise_line(const struct basic *basic, const uint8_t *text, size_t size,
                           struct buffer *line);

/* Appends the whole program, with the links that it needs at `address`. */
void basic_lay_out(const struct basic *basic, const struct basic_file *file, uint16_t address,
                   struct buffer *program);
