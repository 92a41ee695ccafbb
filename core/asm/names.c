#include "core/asm/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FIRST_BUCKET_COUNT = 1024, LONGEST_SEARCH = 24 };

/* FNV-1a, blind to case so that all spellings of a name share a bucket. */
static struct asm_name **bucket_of(const struct asm_names *names, const char *text, uint32_t scope)
{
    uint32_t hash = 2166136261U ^ scope * 2654435761U;
    for (; *text; text++) {
        hash = (hash ^ (uint8_t)tolower((unsigned char)*text)) * 16777619U;
    }
    return &names->buckets[(hash ^ hash >> 16) & (names->bucket_count - 1)];
}

static void link_name(struct asm_names *names, struct asm_name *name)
{
    struct asm_name **bucket = bucket_of(names, name->text, name->scope);
    name->next = *bucket;
    *bucket = name;
}

static void grow(struct asm_names *names)
{
    free(names->buckets);
    names->bucket_count = MAX_OF(names->bucket_count * 2, FIRST_BUCKET_COUNT);
    names->buckets = alloc_zeroed(names->bucket_count, sizeof *names->buckets);
    for (size_t i = 0; i < names->all.count; i++) {
        link_name(names, names->all.items[i]);
    }
}

void asm_names_free(struct asm_names *names)
{
    for (size_t i = 0; i < names->all.count; i++) {
        free(names->all.items[i]->text);
        free(names->all.items[i]);
    }
    free(names->all.items);
    free(names->buckets);
    *names = (struct asm_names){0};
}

struct asm_name *asm_names_find(const struct asm_names *names, const char *text, uint32_t scope,
                                bool any_case)
{
    if (names->bucket_count == 0) {
        return NULL;
    }
    struct asm_name *similar = NULL;
    struct asm_name *name = *bucket_of(names, text, scope);
    /* Only a source that spells one word in dozens of ways reaches the bound. */
    for (int steps = 0; name && steps < LONGEST_SEARCH; name = name->next, steps++) {
        if (name->scope != scope) {
            continue;
        }
        if (strcmp(name->text, text) == 0) {
            return name;
        }
        if (any_case && strcasecmp(name->text, text) == 0) {
            similar = name;
        }
    }
    return similar;
}

struct asm_name *asm_names_intern(struct asm_names *names, const char *text, uint32_t scope,
                                  bool any_case)
{
    struct asm_name *name = asm_names_find(names, text, scope, any_case);
    if (name) {
        return name;
    }
    if (names->all.count >= names->bucket_count) {
        grow(names);
    }
    name = alloc_zeroed(1, sizeof *name);
    name->text = alloc_string(text);
    name->scope = scope;
    ARRAY_PUSH(&names->all, name);
    link_name(names, name);
    return name;
}
