/* The preprocessor's directives, and the choice between the groups of #if, #elif and #else. */
#pragma once

#include "core/symbols/c/source/pp_macros.h"
#include "core/symbols/c/source/preprocessor.h"

/* Tokens from `start` up to but not including `end`. */
struct pp_range {
    const struct pp_token *start;
    const struct pp_token *end;
};

/* The directive that `token` starts, from its name on. It is {0} if `token` starts none. */
struct pp_range pp_directive_at(const struct pp_token *token);

bool pp_opens_condition(const struct pp_token *name);
bool pp_ends_group(const struct pp_token *name);

struct pp_choice {
    struct pp_range group;         /* empty if none is chosen */
    const struct pp_token *after;  /* what follows the #endif */
    const struct pp_token *option; /* a macro that the command line must have defined, or NULL */
    const struct pp_token
        *doubt; /* a macro that would change a type if -D had defined it, or NULL */
};

/* `hash` starts the #if. With `evidence`, the lines that were compiled can decide the choice. */
struct pp_choice pp_choose_group(struct pp_macros *macros, const struct pp_token *hash,
                                 const struct pp_options *evidence);
