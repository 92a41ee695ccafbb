#include "core/base/alloc.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *block)
{
    if (!block) {
        abort();
    }
    return block;
}

void *alloc_zeroed(size_t count, size_t size)
{
    return checked(calloc(MAX_OF(count, 1), MAX_OF(size, 1)));
}

void *alloc_resize(void *block, size_t count, size_t size)
{
    if (size != 0 && count > SIZE_MAX / size) {
        abort();
    }
    return checked(realloc(block, MAX_OF(count * size, 1)));
}

void *alloc_copy(const void *bytes, size_t size)
{
    void *copy = alloc_resize(NULL, size, 1);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *alloc_string(const char *text)
{
    return alloc_copy(text, strlen(text) + 1);
}

char *alloc_substring(const char *text, size_t length)
{
    return memcpy(alloc_zeroed(length + 1, 1), text, length);
}

void *alloc_reserve(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items && needed <= *capacity) {
        return items;
    }
    *capacity = MAX_OF(needed, *capacity * 2 + 8);
    return alloc_resize(items, *capacity, size);
}

void alloc_close_gap(void *items, size_t *count, size_t first, size_t removed, size_t size)
{
    if (removed > 0) {
        char *gap = (char *)items + first * size;
        *count -= removed;
        memmove(gap, gap + removed * size, (*count - first) * size);
    }
}
