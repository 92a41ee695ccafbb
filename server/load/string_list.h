/* A short list of strings, such as paths, that holds each only once and owns its copies. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* It starts as {0}. Once it has any items, a NULL follows them. */
struct string_list {
    const char **items;
    size_t count;
    size_t capacity;
};

bool string_list_has(const struct string_list *list, const char *text);

/* Adds a copy at the end, unless the list has the string already. */
void string_list_add(struct string_list *list, const char *text);

/* Adds each of `texts`, which is NULL or ends with NULL. */
void string_list_add_all(struct string_list *list, const char *const *texts);

void string_list_remove(struct string_list *list, const char *text);
void string_list_free(struct string_list *list);
