/* What every unit test includes: cmocka, and the files that live outside the repository. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/base/buffer.h"

/* Reads a real ROM, disk or listing from $DRAIG_MEDIA, or skips the test and says why. */
struct buffer test_read_media(const char *name);

/* Reads a file of the folder `shared` beside the repository, or skips the test and says why. */
struct buffer test_read_shared(const char *path);

/* The next number of a seeded sequence, the same on every host. */
uint32_t test_random(uint64_t *seed);

#define assert_contains(text, part) test_assert_contains(text, part, __FILE__, __LINE__)
void test_assert_contains(const char *text, const char *part, const char *file, int line);
