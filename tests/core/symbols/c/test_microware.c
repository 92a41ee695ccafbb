#include <stdlib.h>
#include <string.h>

#include "tests/support/c_model_text.h"
#include "tests/support/test.h"

static void the_map_listing_and_source_give_every_variable(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "microware/w.map", NULL);
    const char *model = buffer_text(&test.model);
    assert_string_equal(buffer_text(&test.warnings), "");
    assert_string_equal(symbols_module(test.table)->name, "w");
    assert_contains(model, "static float fl: data+4\ndouble db: data+8\n");
    assert_contains(model, "char averylongname[3]: data+454\nstatic char sb[2]: data+457\n"
                           "char dz: data+1\nint dy: data+2\n");
    assert_contains(model, " $0177-$01ED, body $0184, base entry+0, result unknown\n"
                           "  parameter char a: frame+3\n  parameter long b: frame+4\n"
                           "  parameter double c: frame+8\n"
                           "  parameter int d: u, $0177-$0184 frame+16\n"
                           "  char x: frame-3\n  int y: frame-5\n  int z[3]: frame-11\n"
                           "  struct rec r: frame-18\n"
                           "  static int calls: data+459\n  static int seed: data+22\n");
    assert_contains(model, "result b\n  char *p: u\n  int q: frame-4\n");
    assert_contains(model, "library <unknown type> printf $0256");
    c_test_free(&test);
}

static void the_map_alone_gives_names(void **state)
{
    (void)state;
    struct c_test test = {(const struct test_file[]){{"mw.lst", NULL}, {"mw.c", NULL}, {0}}};
    c_test_read(&test, "microware/mw.map", NULL);
    assert_string_equal(symbols_at(test.table, 0x1BD)->name, "fact");
    assert_string_equal(symbols_variable_at(test.table, 0x5E)->name, "table");
    assert_int_equal(symbols_find(test.table, "fast")->kind, SYMBOL_VARIABLE);
    assert_null(symbols_find(test.table, "helper"));
    c_test_free(&test);
}

static void the_listing_leads_to_the_map(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "microware/mw.lst", NULL);
    assert_contains(symbols_name(test.table), "mw.map");
    assert_contains(buffer_text(&test.model), "static int count: data+5\n");
    assert_contains(buffer_text(&test.model), "static int helper(int) $0178-$0188, body $0180");
    c_test_free(&test);
}

static void a_changed_source_is_not_believed(void **state)
{
    (void)state;
    char *source = c_test_edit("microware/mw.c", "int y; };\nint table[4]", "};\nint table[5]");
    struct c_test test = {(const struct test_file[]){{"mw.c", source}, {0}}};
    c_test_read(&test, "microware/mw.map", NULL);
    assert_contains(buffer_text(&test.warnings), "mw.c:2: table is shown as raw bytes");
    assert_contains(buffer_text(&test.warnings), "mw.c:23: the local variables of main are");
    assert_contains(buffer_text(&test.model), "table (8 raw bytes)");
    assert_null(strstr(buffer_text(&test.model), "struct point p"));
    c_test_free(&test);
    free(source);
}

static void a_listing_of_another_build_is_left_out(void **state)
{
    (void)state;
    char *listing = c_test_edit("microware/mw.lst", "04 a6 0046", "04 a6 0048");
    struct c_test test = {(const struct test_file[]){{"mw.lst", listing}, {0}}};
    c_test_read(&test, "microware/mw.map", NULL);
    assert_contains(buffer_text(&test.warnings), "mw.lst is left out");
    assert_null(symbols_find(test.table, "count"));
    assert_contains(buffer_text(&test.model), "int guard: data+3\n");
    c_test_free(&test);
    free(listing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_map_listing_and_source_give_every_variable),
        cmocka_unit_test(the_map_alone_gives_names),
        cmocka_unit_test(the_listing_leads_to_the_map),
        cmocka_unit_test(a_changed_source_is_not_believed),
        cmocka_unit_test(a_listing_of_another_build_is_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
