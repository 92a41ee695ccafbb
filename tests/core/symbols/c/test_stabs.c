#include <stdlib.h>

#include "tests/support/c_model_text.h"
#include "tests/support/test.h"

static void the_demo_has_its_types_and_places(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "gcc6809/demo.map", NULL);
    const char *model = buffer_text(&test.model);
    assert_string_equal(buffer_text(&test.warnings), "");
    assert_contains(model, "enum kind: 2 {DOT = 0, BOX = 5}\n"
                           "struct shape: 13 {char name[6] at 0; struct point at at 6; "
                           "unsigned char flags at 10; struct shape *next at 11}\n"
                           "typedef struct shape Shape\nstatic int count: $2A5A\n");
    assert_contains(model, "signed char tiny: $2A44\nlong big: $2A45\n");
    assert_contains(model, "int grid[2][3]: $2A68\n");
    assert_contains(model, "static int helper(int) $2824-$2841, body $282C, base entry-4 u+0, "
                           "result x\n  parameter int v: frame+0\n  static int calls: $2A74\n");
    assert_contains(model, "  Shape *s: frame+30\n  block of lines 35-36\n    int sq: frame+28\n");
    assert_contains(model, "base entry-22 u+0, result at x\n  parameter int n: frame+24\n");
    assert_contains(model, "library <unknown type> mulhi3 $2805-$281D");
    c_test_free(&test);
}

static void the_labels_of_blocks_do_not_name_routines(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "gcc6809/demo.map", NULL);
    assert_string_equal(symbols_at(test.table, 0x2940)->name, "_area");
    assert_string_equal(symbols_at(test.table, 0x28A5)->name, "_main");
    c_test_free(&test);
}

static void optimised_code_has_variables_in_registers(void **state)
{
    (void)state;
    struct c_test test = {0};
    c_test_read(&test, "gcc6809/optimised.lst", NULL);
    assert_contains(buffer_text(&test.model),
                    "  parameter struct point *p: y\n  parameter char scale: d\n  int w: x\n");
    assert_contains(buffer_text(&test.model), "  parameter int *v: x\n  parameter int n: y\nlong");
    c_test_free(&test);
}

/* Each case replaces a piece of main.lst, and gives a piece of the model and of the warnings. */
static void try_edits(const char *const (*cases)[4], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char *listing = c_test_edit("gcc6809/main.lst", cases[i][0], cases[i][1]);
        struct c_test test = {(const struct test_file[]){{"main.lst", listing}, {0}}};
        c_test_read(&test, "gcc6809/demo.map", NULL);
        assert_contains(buffer_text(&test.model), cases[i][2]);
        assert_contains(buffer_text(&test.warnings), cases[i][3]);
        assert_int_equal(test.warnings.size > 0, *cases[i][3] != '\0');
        assert_int_equal(symbols_line_at(test.table, 0x2848)->line, 29);
        c_test_free(&test);
        free(listing);
    }
}

static void other_forms_of_type_are_read(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"x:1,0,16;y:1,16,16;;", "x:4,0,3;y:1,3,13;u:40=u2c:2,0,8;;,16,16;;",
         "{unsigned int x at 0.0:3; int y at 0.3:13; union {...} u at 2}", ""},
        {"greeting:G26=*2", "greeting:G26=*40=k41=B2", "const volatile char *greeting", ""},
        {"greeting:G26=*2", "greeting:G(1,1)=*(1,2)=f15", "void (*greeting)()", ""},
        {"greeting:G26=*2", "greeting:G26=*40=xsother:", "struct other *greeting", ""},
        {"Shape:t22=18", "Shape:t22=*18", "typedef struct shape *Shape", ""},
        {"Shape:t22=18", "Shape:t22=40=s1c:2,0,8;;", "typedef struct {...} Shape", ""},
        {"big:G3", "big:G12", "float big", ""},
    };
    try_edits(cases, COUNT_OF(cases));
}

static void a_malformed_stab_is_reported_and_left_out(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"y:1,16,16;;", "y:1,16", "point p (4 raw bytes)", "main.lst: line 27: this stab's type"},
        {"y:1,16,16;;", "y:1,160,16;;", "p (4 raw bytes)",
         "line 27: this stab's type contains itself or"},
        {"y:1,16,16;;", "y:16,0,32;;", "p (4 raw bytes)",
         "line 27: this stab's type contains itself"},
        {"tiny:G10", "tiny:G99", "tiny (0 raw bytes)",
         "line 246: this stab uses a type that is not"},
        {"tiny:G10\",32,0,0,0", "tiny:G10", "long big", "line 246: this stab is malformed"},
        {"0,0,_count", "0,0,_gone", "long big", "line 242: this stab's label is not defined"},
        {"0,0,_helper", "0,0,_gone", "int main(void)",
         "line 112: this stab's label does not start"},
        {"128,0,0,32", "128,0,0,x", "struct point p", "line 229: this stab's value is not"},
        {"192,0,0,LFBB1", "224,0,0,LFBB1", "static int calls", "line 115: this stab ends a block"},
    };
    try_edits(cases, COUNT_OF(cases));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_demo_has_its_types_and_places),
        cmocka_unit_test(the_labels_of_blocks_do_not_name_routines),
        cmocka_unit_test(optimised_code_has_variables_in_registers),
        cmocka_unit_test(other_forms_of_type_are_read),
        cmocka_unit_test(a_malformed_stab_is_reported_and_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
