/* The preprocessor's macros: #define, #undef, and expansion with `#`, `##` and __VA_ARGS__. */
#pragma once

#include "core/base/hash_index.h"
#include "core/symbols/c/source/source_files.h"

struct pp_macro {
    struct text_span name;
    bool is_defined;
    bool is_expanding;
    bool has_parameters;
    bool is_variadic;
    const struct pp_token *parameters; /* every second token from here is a parameter's name */
    size_t parameter_count;
    const struct pp_token *body;
    const struct pp_token *body_end;
};

/* It starts as {0} but for `files`. */
struct pp_macros {
    struct c_source_files *files;
    ARRAY_OF(struct pp_macro) all;
    struct hash_index names;
    size_t work; /* in tokens; everything stops once this passes a limit */
    unsigned depth;
};

void pp_macros_free(struct pp_macros *macros);

/* The tokens are the rest of a #define line, and must last as long as the macro. */
void pp_macros_define(struct pp_macros *macros, const struct pp_token *name,
                      const struct pp_token *end);
void pp_macros_undefine(struct pp_macros *macros, struct text_span name);
bool pp_macros_is_defined(const struct pp_macros *macros, struct text_span name);

/* Counts work towards the limit. The first call that passes it warns, and all return false. */
bool pp_macros_spend(struct pp_macros *macros, const struct pp_token *place, size_t tokens);

/* Appends `input` with its macros expanded. Tokens from a macro take the place of its call. */
void pp_macros_expand(struct pp_macros *macros, const struct pp_tokens *input,
                      struct pp_tokens *output);
