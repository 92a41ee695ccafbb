/* Values of kinds that the compiled samples lack, with a model that the test makes. */
#include "core/debug/c/evaluate.h"
#include "core/debug/c/print.h"
#include "core/machines/catalog.h"
#include "tests/support/session_rig.h"
#include "tests/support/test.h"

enum { DATA = 0x5000 };

static void add_variable(struct c_unit *unit, const char *name, const struct c_type *type,
                         struct c_location location)
{
    ARRAY_PUSH(&unit->variables, (struct c_variable){name, type, location});
}

static const struct c_type *add_fields(struct c_types *types, const struct c_type *word,
                                       const struct c_type *integer)
{
    struct c_type *inner = c_types_add(types, (struct c_type){C_TYPE_UNION, .size = 2});
    ARRAY_PUSH(&inner->members, (struct c_member){"all", word});
    struct c_type *fields = c_types_add(types, (struct c_type){C_TYPE_STRUCT, "fields", 2});
    ARRAY_PUSH(&fields->members, (struct c_member){"top", word, 0, 0, 3});
    ARRAY_PUSH(&fields->members, (struct c_member){"across", integer, 0, 3, 7});
    ARRAY_PUSH(&fields->members, (struct c_member){"", inner});
    return fields;
}

static void add_globals(struct c_types *types, struct c_unit *unit)
{
    const struct c_type *word = c_types_add(types, *c_basic_integer(2, false));
    const struct c_type *integer = c_types_add(types, *c_basic_integer(2, true));
    struct c_type *flags = c_types_add(types, (struct c_type){C_TYPE_ENUM, "flags", 2});
    ARRAY_PUSH(&flags->enumerators, (struct c_enumerator){"READ", 1});
    ARRAY_PUSH(&flags->enumerators, (struct c_enumerator){"WRITE", 2});
    const struct {
        const char *name;
        const struct c_type *type;
    } overlaid[] = {
        {"fields", add_fields(types, word, integer)},
        {"flags", flags},
        {"raw", c_types_add(types, (struct c_type){C_TYPE_RAW, "struct lost", 5})},
        {"ieee", c_types_add(types, c_basic_float)},
        {"basic", c_types_add(types, (struct c_type){C_TYPE_FLOAT, "float", 5,
                                                     .float_format = C_FLOAT_BASIC})},
        {"os9", c_types_add(
                    types, (struct c_type){C_TYPE_FLOAT, "float", 4, .float_format = C_FLOAT_OS9})},
    };
    for (size_t i = 0; i < COUNT_OF(overlaid); i++) {
        add_variable(unit, overlaid[i].name, overlaid[i].type,
                     (struct c_location){C_AT_ADDRESS, DATA});
    }
    add_variable(unit, "in_x", integer, (struct c_location){C_IN_REGISTER, .reg = REGISTER_X});
    add_variable(unit, "low", c_types_add(types, c_basic_char),
                 (struct c_location){C_IN_REGISTER, .reg = REGISTER_X});
    add_variable(unit, "fixed", integer, (struct c_location){C_CONSTANT, -5});
    add_variable(unit, "gone", integer, (struct c_location){C_NOWHERE});
}

static int set_up(void **state)
{
    *state = session_rig(catalog_find("bare", NULL), "here bra here\n");
    struct symbol_table *table = symbols_create("test.c");
    struct c_model *model = symbols_edit_c_model(table);
    add_globals(&model->types, c_model_add_unit(model, "test.c", C_COMPILER_OTHER));
    symbols_finish(table);
    names_add_table(*state, table);
    return 0;
}

/* `expected` is the value's text, or the error. */
static void check(struct session *session, const char *expression, const char *expected)
{
    struct c_context context = c_context_open(&(struct expression_scope){session});
    context.may_assign = true;
    struct c_value value;
    struct error error;
    struct buffer text = {0};
    if (c_evaluate(&context, expression, &value, &error)) {
        c_print(&context, value, &text);
    } else {
        buffer_append_text(&text, error.message);
    }
    assert_string_equal(buffer_text(&text), expected);
    buffer_free(&text);
    c_context_close(&context);
}

static void bit_fields_keep_their_sign_and_their_neighbours(void **state)
{
    check(*state, "fields.all = 0xFFFF, fields", "{top = 7, across = -1, {all = 65535}}");
    check(*state, "fields.across = 2, fields.all == 0xE0BF", "1");
    check(*state, "fields.top = 9", "1");
    check(*state, "&fields.top", "a value of type unsigned int has no address here");
}

static void an_enum_of_flags_is_taken_apart(void **state)
{
    check(*state, "flags = 3", "(READ | WRITE)");
    check(*state, "flags = 9", "(READ | unknown: 0x8)");
    check(*state, "flags = 0", "0");
}

static void each_float_has_its_format(void **state)
{
    check(*state, "ieee = -1.5, raw", "{191, 192, 0, 0, 0}");
    check(*state, "os9 = -1.5, raw", "{192, 0, 0, 129, 0}");
    check(*state, "basic = 10, raw", "{132, 32, 0, 0, 0}");
    check(*state, "basic / 4 + 1", "3.5");
    check(*state, "basic = 0.99999999999", "1");
    check(*state, "basic = 1e300", "1.70141183e+38");
    check(*state, "basic = 1e-300", "0");
}

static void a_variable_need_not_be_in_memory(void **state)
{
    check(*state, "in_x = -2, low = 'A', $x", "65345");
    check(*state, "fixed * 2", "-10");
    check(*state, "gone", "<optimized out>");
    check(*state, "gone + 1", "the value has been optimized out");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SESSION_TEST(bit_fields_keep_their_sign_and_their_neighbours),
        SESSION_TEST(an_enum_of_flags_is_taken_apart),
        SESSION_TEST(each_float_has_its_format),
        SESSION_TEST(a_variable_need_not_be_in_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
