/* The files of the web page. The build puts every file below client/web into the daemon. */
#pragma once

#include "core/base/text.h"

struct page_file {
    const char *path; /* as in a URL, such as "/rpc.js" */
    const uint8_t *bytes;
    size_t size;
};

/* Returns the file at a URL's path, or NULL. "/" is index.html. */
const struct page_file *page_file_find(struct text_span path);

/* Returns the value of its Content-Type header. */
const char *page_file_type(const struct page_file *file);
