/*
 * Reads types as CMOC's comments spell them: `const char *[]`, `int[] *`, `int (*)(char, ...)`.
 * They have no typedefs, enums or sizes of arrays. A struct without a tag is
 * `AnonStruct_FILE:LINE`.
 */
#pragma once

#include "core/symbols/c/source/c_source.h"

/* Structs and unions are looked up in `source`. These return NULL if the text is malformed. */
struct c_type *cmoc_read_type(struct c_source *source, struct text_span text);
struct c_type *cmoc_read_prototype(struct c_source *source, struct text_span text,
                                   struct text_span name);
