#include "server/web/page_files.h"

#include <string.h>

#include "core/base/alloc.h"

/* This defines page_files[]. embed.cmake writes it. */
#include "server/page_files.inc"

const struct page_file *page_file_find(struct text_span path)
{
    if (text_is(path, "/")) {
        path = text_span_of("/index.html");
    }
    for (size_t i = 0; i < COUNT_OF(page_files); i++) {
        if (text_equals(path, text_span_of(page_files[i].path))) {
            return &page_files[i];
        }
    }
    return NULL;
}

const char *page_file_type(const struct page_file *file)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };
    const char *extension = strrchr(file->path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(types); i++) {
        if (strcmp(extension, types[i][0]) == 0) {
            return types[i][1];
        }
    }
    return "application/octet-stream";
}
