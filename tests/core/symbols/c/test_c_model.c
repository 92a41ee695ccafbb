#include "core/symbols/c/c_model.h"
#include "core/symbols/c/c_type_name.h"
#include "tests/support/test.h"

struct rig {
    struct c_model model;
    const struct c_type *word;
};

static int set_up(void **state)
{
    static struct rig rig;
    rig.word =
        c_types_add(&rig.model.types, (struct c_type){C_TYPE_INTEGER, "int", 2, .is_signed = true});
    *state = &rig;
    return 0;
}

static int tear_down(void **state)
{
    struct rig *rig = *state;
    c_model_free(&rig->model);
    return 0;
}

static void assert_spelt(const struct c_type *type, const char *name, const char *expected)
{
    struct buffer text = {0};
    c_type_write_name(type, name, &text);
    assert_string_equal(buffer_text(&text), expected);
    buffer_free(&text);
}

static void types_are_spelt_as_gdb_spells_them(void **state)
{
    struct rig *rig = *state;
    struct c_types *types = &rig->model.types;
    const struct c_type *pointer = c_types_add_pointer(types, rig->word);
    const struct c_type *row = c_types_add_array(types, rig->word, 3);
    struct c_type *function =
        c_types_add(types, (struct c_type){C_TYPE_FUNCTION, .target = pointer});
    assert_spelt(c_types_add_array(types, pointer, 2), "", "int *[2]");
    assert_spelt(c_types_add_array(types, row, 2), "", "int [2][3]");
    assert_spelt(c_types_add_pointer(types, row), "p", "int (*p)[3]");
    assert_spelt(c_types_add(types, (struct c_type){C_TYPE_CONST, .target = row}), "",
                 "const int [3]");
    assert_spelt(c_types_add(types, (struct c_type){C_TYPE_CONST, .target = pointer}), "p",
                 "int * const p");
    assert_spelt(function, "f", "int *f(void)");
    ARRAY_PUSH(&function->members, (struct c_member){"", rig->word});
    function->is_variadic = true;
    assert_spelt(c_types_add_pointer(types, function), "", "int *(*)(int, ...)");
}

static void a_list_is_kept_and_a_struct_inside_itself_is_not(void **state)
{
    struct rig *rig = *state;
    struct c_types *types = &rig->model.types;
    struct c_type *list = c_types_add(types, (struct c_type){C_TYPE_STRUCT, "list", 2});
    const struct c_type *next = c_types_add_pointer(types, list);
    ARRAY_PUSH(&list->members, (struct c_member){"next", next});
    struct c_type *nest = c_types_add(types, (struct c_type){C_TYPE_STRUCT, "nest", 2});
    ARRAY_PUSH(&nest->members, (struct c_member){"inner", nest});
    struct c_type *small = c_types_add(types, (struct c_type){C_TYPE_STRUCT, "small", 3});
    ARRAY_PUSH(&small->members, (struct c_member){"late", rig->word, 2});
    struct c_type *loop = c_types_add_pointer(types, NULL);
    loop->target = loop;
    assert_int_equal(c_types_finish(types, 0), 3);
    assert_int_equal(list->kind, C_TYPE_STRUCT);
    assert_int_equal(nest->kind, C_TYPE_RAW);
    assert_int_equal(small->kind, C_TYPE_RAW);
    assert_int_equal(small->size, 3);
    assert_int_equal(loop->kind, C_TYPE_RAW);
}

static void an_inner_variable_hides_an_outer_one(void **state)
{
    struct rig *rig = *state;
    struct c_unit *unit = c_model_add_unit(&rig->model, "one.c", C_COMPILER_OTHER);
    struct c_function *function = c_unit_add_function(unit, "f", rig->word);
    function->body.range = (struct symbol_range){0x100, 0x140};
    struct c_scope *block = c_scope_add_child(&function->body, (struct symbol_range){0x110, 0x150});
    ARRAY_PUSH(&function->body.variables, (struct c_variable){"t", rig->word, {C_IN_FRAME, -2}});
    ARRAY_PUSH(&block->variables, (struct c_variable){"t", rig->word, {C_IN_FRAME, -4}});
    c_model_finish(&rig->model);
    assert_ptr_equal(c_model_function_at(&rig->model, 0x13F), function);
    assert_null(c_model_function_at(&rig->model, 0x140));
    assert_int_equal(block->range.end, 0x140);
    assert_int_equal(
        c_scope_find_variable(c_function_scope_at(function, 0x10F), "t")->location.offset, -2);
    assert_int_equal(
        c_scope_find_variable(c_function_scope_at(function, 0x110), "t")->location.offset, -4);
}

static void a_static_is_found_first_only_from_its_own_file(void **state)
{
    struct rig *rig = *state;
    struct c_unit *one = c_model_add_unit(&rig->model, "one.c", C_COMPILER_OTHER);
    struct c_unit *two = c_model_add_unit(&rig->model, "two.c", C_COMPILER_OTHER);
    ARRAY_PUSH(&one->variables, (struct c_variable){"count", rig->word, .is_static = true});
    ARRAY_PUSH(&two->variables, (struct c_variable){"count", rig->word});
    c_model_finish(&rig->model);
    assert_ptr_equal(c_model_find_variable(&rig->model, one, "count"), one->variables.items);
    assert_ptr_equal(c_model_find_variable(&rig->model, NULL, "count"), two->variables.items);
    assert_null(c_model_find_variable(&rig->model, NULL, "Count"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(types_are_spelt_as_gdb_spells_them),
        FIXTURE_TEST(a_list_is_kept_and_a_struct_inside_itself_is_not),
        FIXTURE_TEST(an_inner_variable_hides_an_outer_one),
        FIXTURE_TEST(a_static_is_found_first_only_from_its_own_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
