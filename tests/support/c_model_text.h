/* Reads symbol files for tests of C, and describes the resulting model as text. */
#pragma once

#include "core/symbols/symbol_files.h"

/* A file that takes the place of any with the same base name. NULL text makes it missing. */
struct test_file {
    const char *name;
    const char *text;
};

/* It starts as {0} but for `files`, which is NULL or ends with {0}. */
struct c_test {
    const struct test_file *files;
    struct symbol_result result;
    struct symbol_table *table;
    struct buffer warnings;
    /*
     * A line for each function, scope and variable, and for each struct, union and enum:
     *
     *     struct point: 4 {int x at 0; int y at 2}
     *     int area(struct point *, char) $2900-$2940, body $2906, base entry-2 u+0, result d
     *       parameter struct point *p: frame+4
     *       block of lines 35-36
     *         int sq: frame-16
     */
    struct buffer model;
};

/* `path` is absolute, or relative to tests/data/c. `module` is NULL for fixed addresses. */
void c_test_read(struct c_test *test, const char *path, const char *module);
void c_test_free(struct c_test *test);

/* The parts of c_test_read(): a host that has the test's files, and describing `table`. */
struct symbol_host c_test_host(struct c_test *test);
void c_test_describe(struct c_test *test);

/* Returns a file of tests/data/c with the first `old` replaced by `new`, to free(). */
char *c_test_edit(const char *path, const char *old, const char *new);
