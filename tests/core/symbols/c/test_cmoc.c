#include <stdlib.h>
#include <string.h>

#include "tests/support/c_model_text.h"
#include "tests/support/test.h"

#define FILES(...)                                                                                 \
    .files = (const struct test_file[])                                                            \
    {                                                                                              \
        __VA_ARGS__,                                                                               \
        {                                                                                          \
            0                                                                                      \
        }                                                                                          \
    }

static void expect(const struct c_test *test, const char *part)
{
    assert_contains(buffer_text(&test->model), part);
}

static void the_demo_has_its_types_and_places(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "cmoc/demo.map", NULL);
    assert_string_equal(buffer_text(&test.warnings), "");
    expect(&test, "struct shape: 13 {char name[6] at 0; struct point at at 6; "
                  "unsigned char flags at 10; struct shape *next at 11}\n");
    expect(&test, "signed char tiny: $2AA8\nlong big: $2AA9\nShape first: $2AAD\n"
                  "enum kind mode: $2ABA\nstatic int count: $2ABC\n");
    expect(&test, "int grid[2][3]: $2ACC\n");
    expect(&test, "static int count: $2ABE\n");
    expect(&test, "base entry-2 u+0, result d\n"
                  "  int i: frame-20\n  struct point p: frame-18\n  char buf[8]: frame-14\n"
                  "  Shape *s: frame-6\n  block of lines 35-36\n    int sq: frame-22\n");
    expect(&test, "  parameter int v: frame+4\n  static int calls: $2AD8\n");
    expect(&test, "result at a stacked address\n  parameter int n: frame+6\n  long wide:");
    expect(&test, "result b\n  parameter Shape *s: frame+4\n");
    expect(&test, "unit crt.ecb_o\nlibrary <unknown type> INILIB $280E");
    c_test_free(&test);
}

static void a_module_has_its_variables_in_the_data_area(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "cmoc/os9/demo.map", "demo");
    assert_string_equal(buffer_text(&test.warnings), "");
    expect(&test, "int guard: data+1\n");
    expect(&test, "int table[4]: data+27\n");
    /* The prologue includes the call of _stkcheck and its word. */
    expect(&test, "static int helper(int) $001F-$003C, body $0028,");
    c_test_free(&test);
}

static void blocks_share_slots_and_hide_names(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "cmoc/more.map", NULL);
    assert_string_equal(buffer_text(&test.warnings), "");
    expect(&test, "  int t: frame-2\n  block of lines 47-48\n    int t: frame-4\n"
                  "  block of lines 51-52\n    char u: frame-3\n"
                  "  block of lines 54-55\n    int j: frame-4\n");
    expect(&test, "result x\n  parameter int first: frame-3\n  parameter char second: frame-1\n"
                  "  parameter int third: frame+4\n");
    expect(&test, "struct bits: 4 {unsigned int low at 0; unsigned int high at 2}");
    expect(&test, "union word: 2 {unsigned int all at 0; unsigned char half[2] at 0}");
    expect(&test, "int (*hook)(int): $");
    expect(&test, "static int twice(int) $");
    c_test_free(&test);
}

static void every_kind_of_declaration_is_read(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "cmoc/kinds.lst", NULL);
    assert_string_equal(buffer_text(&test.warnings), "");
    expect(&test, "{LOW = -1, MIDDLE = 0, HIGH = 98}");
    expect(&test, "struct open: 2 {char length at 0; char text[1] at 1}");
    expect(&test, "Row rows[2]: $");
    expect(&test, "const char * const messages[3]: $");
    expect(&test, "int (*handlers[2])(char, ...): $");
    expect(&test, "int reversed[5][3]: $"); /* that is how CMOC indexes such a typedef */
    expect(&test, "float ratio: $");
    /* Record has 9 bytes only if WIDE is defined, which the listing shows at a later line. */
    expect(&test, "  parameter Record from: frame+4\n  parameter int (*grid)[3]: frame+13\n");
    /* These have no frame pointer. */
    expect(&test, "base entry+0, result d\n  parameter int a: frame+2\n"
                  "  parameter char b: frame+5\n  parameter long c: frame+6\n");
    expect(&test, "  parameter char unused: frame+3\n  parameter int value: frame+4\n");
    expect(&test, "result at x\n  parameter int value: frame+2\n  parameter char shift: frame-1\n");
    c_test_free(&test);
}

/* The lines of C that the code from `first` on has, in the order of its addresses. */
static void expect_lines(const struct c_test *test, const char *file, uint32_t first,
                         const char *expected)
{
    uint32_t number = 0;
    assert_true(symbols_find_file(test->table, file, &number));
    struct buffer lines = {0};
    for (const struct source_line *line = symbols_find_line(test->table, number, first);
         line && lines.size < strlen(expected);
         line = symbols_line_at(test->table, line->address + line->size)) {
        buffer_printf(&lines, "%s%u", lines.size > 0 ? " " : "", line->line);
    }
    assert_string_equal(buffer_text(&lines), expected);
    buffer_free(&lines);
}

static void unmarked_statements_get_their_lines(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "cmoc/more.map", NULL);
    expect_lines(&test, "more.c", 27, "27 28 30 31 32");       /* break */
    expect_lines(&test, "more.c", 56, "56 57 56 59 60 61 64"); /* the conditions of loops */
    expect_lines(&test, "more.c", 84, "84 85 87");             /* a closing brace */
    c_test_free(&test);
}

static void the_return_of_a_long_stays_in_its_function(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "cmoc/demo.map", NULL);
    expect_lines(&test, "shape.c", 34, "34 36 37 40");
    uint32_t file = 0;
    assert_true(symbols_find_file(test.table, "shape.c", &file));
    /* Line 36 is `ldd 6,u`, `leax -8,u` and a call. */
    assert_int_equal(symbols_find_line(test.table, file, 36)->size, 7);
    assert_int_equal(symbols_find_line(test.table, file, 38)->line, 38);
    c_test_free(&test);
}

static void a_struct_of_another_size_is_raw_in_every_file(void **state)
{
    (void)state;
    char *header = c_test_edit("cmoc/shape.h", "int x;", "int w; int x;");
    struct c_test test = {FILES({"shape.h", header})};
    c_test_read(&test, "cmoc/demo.map", NULL);
    assert_contains(buffer_text(&test.warnings),
                    "main.c:12: first has 13 bytes in the listing but 15 in the source, so Shape "
                    "is shown as raw bytes\n");
    expect(&test, "Shape first (13 raw bytes)");
    expect(&test, "  struct point p (4 raw bytes)");
    expect(&test, "int grid[2][3]");
    assert_null(strstr(buffer_text(&test.model), "int w at"));
    c_test_free(&test);
    free(header);
}

static void the_listing_wins_over_a_changed_declaration(void **state)
{
    (void)state;
    char *source =
        c_test_edit("cmoc/main.c", "int grid[2][3];\nenum kind", "int grid[2][2];\nlong");
    struct c_test test = {FILES({"main.c", source})};
    c_test_read(&test, "cmoc/demo.map", NULL);
    assert_contains(buffer_text(&test.warnings),
                    "main.c:13: grid has 12 bytes in the listing but 8");
    expect(&test, "int grid[6]: $");
    expect(&test, "\nint mode: $");
    c_test_free(&test);
    free(source);
}

static void a_missing_header_is_named(void **state)
{
    (void)state;
    struct c_test test = {FILES({"shape.h", NULL})};
    c_test_read(&test, "cmoc/demo.map", NULL);
    assert_contains(buffer_text(&test.warnings),
                    "first is shown as raw bytes, because the layout of struct shape is unknown; "
                    "\"shape.h\" was not found");
    assert_null(strstr(buffer_text(&test.warnings), "expected"));
    expect(&test, "struct shape first (13 raw bytes)");
    expect(&test, "  block of lines 35-36\n");
    c_test_free(&test);
}

static void the_listing_alone_gives_scalars_and_arrays(void **state)
{
    (void)state;
    struct c_test test = {FILES({"more.c", NULL})};
    c_test_read(&test, "cmoc/more.map", NULL);
    expect(&test, "const int limits[3]: $");
    expect(&test, "char *names[2]: $");
    expect(&test, "union word w (2 raw bytes)");
    expect(&test, "  int m[6]: frame-16\n  int (*f)(int): frame-4\n");
    expect(&test, "  int t: frame-2\n  block of lines 47-48\n    int t: frame-4\n");
    expect(&test, "  parameter int first: frame-3\n");
    expect_lines(&test, "more.c", 43, "43 45 47");
    c_test_free(&test);
}

static void malformed_source_leaves_lines_and_other_variables(void **state)
{
    (void)state;
    char *source = c_test_edit("cmoc/main.c", "int total;", "int total ) @;");
    struct c_test test = {FILES({"main.c", source})};
    c_test_read(&test, "cmoc/demo.map", NULL);
    assert_contains(buffer_text(&test.warnings), "main.c:8: expected ';' before ')'");
    expect(&test, "int total: $");
    expect(&test, "Shape first: $");
    expect_lines(&test, "main.c", 31, "31 32 33");
    c_test_free(&test);
    free(source);
}

static void the_comments_of_older_releases_are_read(void **state)
{
    (void)state;
    static const char *const forms[] = {"     6,U:    2 bytes: n", "  n: int; 2 bytes at 6,U"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        char *listing =
            c_test_edit("cmoc/shape.lst", "     6,U:    2 bytes: n: int: line 34", forms[i]);
        struct c_test test = {FILES({"shape.lst", listing})};
        c_test_read(&test, "cmoc/demo.map", NULL);
        expect(&test, "  parameter int n: frame+6\n  long wide: frame-8\n");
        c_test_free(&test);
        free(listing);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_demo_has_its_types_and_places),
        cmocka_unit_test(a_module_has_its_variables_in_the_data_area),
        cmocka_unit_test(blocks_share_slots_and_hide_names),
        cmocka_unit_test(every_kind_of_declaration_is_read),
        cmocka_unit_test(unmarked_statements_get_their_lines),
        cmocka_unit_test(the_return_of_a_long_stays_in_its_function),
        cmocka_unit_test(a_struct_of_another_size_is_raw_in_every_file),
        cmocka_unit_test(the_listing_wins_over_a_changed_declaration),
        cmocka_unit_test(a_missing_header_is_named),
        cmocka_unit_test(the_listing_alone_gives_scalars_and_arrays),
        cmocka_unit_test(malformed_source_leaves_lines_and_other_variables),
        cmocka_unit_test(the_comments_of_older_releases_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
