/*
 * Decides each variable's type from the two accounts of it. The listing's is sure but partial. The
 * source's is whole, but the source may have changed, or may have been compiled with other macros.
 * So the source is believed only where it agrees with the listing's type and size.
 */
#pragma once

#include "core/symbols/c/cmoc/cmoc_listing.h"
#include "core/symbols/c/source/c_source.h"

struct cmoc_match {
    const struct cmoc_variable *listed;
    const struct c_source_variable *declared; /* NULL if the source has no such variable */
    const struct c_type *type;                /* the result */
};

/* `name` is the source's name, for warnings. A struct whose size is wrong becomes raw bytes. */
void cmoc_decide_types(struct c_source *source, const char *name, struct cmoc_match *matches,
                       size_t count);

/* Whether a type from the source is the one that the listing spells. */
bool cmoc_types_agree(const struct c_type *declared, const struct c_type *listed);

/*
 * A file that only points to a struct cannot check it. This makes such a struct raw bytes if
 * another file has shown that its size is wrong.
 */
void cmoc_share_wrong_sizes(struct c_model *model);
