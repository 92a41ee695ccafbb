#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool read_file(const char *folder, const char *name, struct buffer *contents)
{
    char chunk[4096];
    snprintf(chunk, sizeof chunk, "%s/%s", folder, name);
    FILE *file = fopen(chunk, "rb");
    if (!file) {
        return false;
    }
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, file)) > 0;) {
        buffer_append(contents, chunk, size);
    }
    fclose(file);
    return true;
}

static struct buffer read_or_skip(const char *folder, const char *name, const char *needs)
{
    struct buffer contents = {0};
    if (!folder || !read_file(folder, name, &contents)) {
        print_message("skipped: needs %s in %s\n", name, needs);
        skip();
    }
    return contents;
}

struct buffer test_read_media(const char *name)
{
    return read_or_skip(getenv("DRAIG_MEDIA"), name, "$DRAIG_MEDIA");
}

struct buffer test_read_shared(const char *path)
{
    return read_or_skip(DRAIG_SOURCE_DIR "/../shared", path, "../shared");
}

uint32_t test_random(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 32);
}

void test_assert_contains(const char *text, const char *part, const char *file, int line)
{
    if (!strstr(text, part)) {
        print_error("\"%s\" does not contain \"%s\"\n", text, part);
        _fail(file, line);
    }
}
