/* Reads structs, unions and enums in C source. */
#pragma once

#include "core/symbols/c/source/c_parser.h"

/* The keyword comes next. Takes it, any tag, and any definition in braces. */
struct c_type *c_parser_read_tagged_type(struct c_parser *parser);
