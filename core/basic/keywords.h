/*
 * What keywords reveal about a text before any ROM is at hand: whether it is BASIC, and for which
 * machine. Tokenising does not use these lists.
 */
#pragma once

#include "core/base/text.h"
#include "core/basic/file.h"

/* Whether the text starts with a command or an assignment. */
bool basic_starts_statement(struct text_span text);

/* Sets `dialect` and `uses_dos` from the commands in the lines, and from the words of `text`. */
void basic_guess_dialect(struct basic_file *file, const char *text);
