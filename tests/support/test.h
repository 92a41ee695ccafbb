/* What every unit test includes: cmocka, and the files that live outside the repository. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/base/buffer.h"

/* Skips the test and prints the reason. If $DRAIG_NO_SKIPS is set, the test fails instead. */
void test_skip(const char *reason, const char *file, int line);
#undef skip
#define skip() test_skip(__func__, __FILE__, __LINE__)

/* Appends a file's bytes, or returns false if it cannot be opened. */
bool test_read_file(const char *path, struct buffer *contents);

/* Reads one of the files in tests/media.tsv from $DRAIG_MEDIA, or skips the test. */
struct buffer test_read_media(const char *name);

/* Reads the file of CPU vectors that $DRAIG_VECTORS names, or skips the test. */
struct buffer test_read_vectors(void);

/* The next number of a seeded sequence, the same on every host. */
uint32_t test_random(uint64_t *seed);

/* A row of a cmocka table, for a test that runs between its file's set_up() and tear_down(). */
#define FIXTURE_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

#define assert_contains(text, part) test_assert_contains(text, part, __FILE__, __LINE__)
void test_assert_contains(const char *text, const char *part, const char *file, int line);
