#include "tests/support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool test_read_file(const char *path, struct buffer *contents)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        return false;
    }
    char chunk[4096];
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, file)) > 0;) {
        buffer_append(contents, chunk, size);
    }
    fclose(file);
    return true;
}

void test_skip(const char *reason, const char *file, int line)
{
    const char *no_skips = getenv("DRAIG_NO_SKIPS");
    if (no_skips && *no_skips && strcmp(no_skips, "0") != 0) {
        print_error("$DRAIG_NO_SKIPS forbids this skip: %s\n", reason);
        _fail(file, line);
    }
    print_message("skipped: %s\n", reason);
    _skip(file, line);
}

static bool is_listed_media(const char *name)
{
    char row[256];
    snprintf(row, sizeof row, "\n%s\t", name);
    struct buffer list = {0};
    bool is_listed = test_read_file(DRAIG_SOURCE_DIR "/tests/media.tsv", &list) &&
                     strstr(buffer_text(&list), row);
    buffer_free(&list);
    return is_listed;
}

struct buffer test_read_media(const char *name)
{
    if (!is_listed_media(name)) {
        fail_msg("%s needs a row in tests/media.tsv", name);
    }
    const char *folder = getenv("DRAIG_MEDIA");
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "", name);
    struct buffer contents = {0};
    if (!folder || !*folder || !test_read_file(path, &contents)) {
        char reason[256];
        snprintf(reason, sizeof reason, "needs %s in $DRAIG_MEDIA", name);
        test_skip(reason, __FILE__, __LINE__);
    }
    return contents;
}

struct buffer test_read_vectors(void)
{
    const char *path = getenv("DRAIG_VECTORS");
    struct buffer contents = {0};
    if (!path || !*path) {
        test_skip("needs the CPU's vectors in $DRAIG_VECTORS", __FILE__, __LINE__);
    } else if (!test_read_file(path, &contents)) {
        fail_msg("$DRAIG_VECTORS names %s, which cannot be read", path);
    }
    return contents;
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
