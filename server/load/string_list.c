#include "server/load/string_list.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

static size_t index_of(const struct string_list *list, const char *text)
{
    size_t index = 0;
    while (index < list->count && strcmp(list->items[index], text) != 0) {
        index++;
    }
    return index;
}

bool string_list_has(const struct string_list *list, const char *text)
{
    return index_of(list, text) < list->count;
}

void string_list_add(struct string_list *list, const char *text)
{
    if (!string_list_has(list, text)) {
        ARRAY_PUSH(list, alloc_string(text));
        ARRAY_PUSH(list, NULL);
        list->count--;
    }
}

void string_list_add_all(struct string_list *list, const char *const *texts)
{
    for (; texts && *texts; texts++) {
        string_list_add(list, *texts);
    }
}

void string_list_remove(struct string_list *list, const char *text)
{
    size_t index = index_of(list, text);
    if (index < list->count) {
        free((char *)list->items[index]);
        ARRAY_REMOVE(list, index);
        list->items[list->count] = NULL;
    }
}

void string_list_free(struct string_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free((char *)list->items[i]);
    }
    free(list->items);
    *list = (struct string_list){0};
}
