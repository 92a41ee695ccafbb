#include <string.h>

#include "core/symbols/c/source/c_source.h"
#include "tests/support/c_model_text.h"
#include "tests/support/test.h"

/* Describes the types and variables of `text`, which may include "b.h". */
static struct c_test read_source(const char *text, const char *header)
{
    const struct test_file files[] = {{"a.c", text}, {"b.h", header}, {0}};
    struct c_test test = {files, .table = symbols_create("")};
    ARRAY_PUSH(&test.result.tables, test.table);
    struct symbol_host host = c_test_host(&test);
    struct c_model *model = symbols_edit_c_model(test.table);
    struct c_unit *unit = c_model_add_unit(model, "a.c", C_COMPILER_CMOC);
    struct c_source source;
    c_source_init(&source, &host, &model->types, (struct c_source_floats){C_FLOAT_BASIC, 5, 5});
    c_source_read(&source, c_source_files_add(&source.files, "a.c", text),
                  &(struct pp_options){""});
    c_source_list_types(&source, unit);
    for (size_t i = 0; i < source.variables.count; i++) {
        const struct c_source_variable *variable = &source.variables.items[i];
        ARRAY_PUSH(&unit->variables,
                   (struct c_variable){c_types_keep_name(&model->types, variable->name->text),
                                       variable->type});
    }
    c_source_free(&source);
    c_test_describe(&test);
    test.files = NULL;
    return test;
}

static void expect_declared(const char *text, const char *header, const char *expected)
{
    struct c_test test = read_source(text, header);
    assert_string_equal(buffer_text(&test.warnings), "");
    assert_contains(buffer_text(&test.model), expected);
    c_test_free(&test);
}

static void declarators_nest(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"int (*a)[3], *b[3];", "int (*a)[3]: nowhere\nint *b[3]"},
        {"void (*(*f)(int x[], long))(void);", "void (*(*f)(int *, long))(void)"},
        {"char const *const volatile p;", "const char * const volatile p"},
        {"short unsigned s; long int unsigned l;", "unsigned short s: nowhere\nunsigned long l"},
        {"extern int a, b = 1; int f(), c;", "unit a.c\nint b: nowhere\nint c: nowhere\n"},
        {"int a[] = {1, f(2, 3), {4, 5},};", "int a[3]"},
        {"char s[] = \"a\\n\" \"\\x41\\101\";", "char s[5]"},
        {"typedef int T; struct s {T T; struct s *next;};", "{T T at 0; struct s *next at 2}"},
        {"typedef char T; f() { int T; T * 2; } T after;", "T after"},
        {"struct s {int a;}; f() { struct s {long b;} x; } char c[sizeof(struct s)];", "c[2]"},
        {"typedef char b; unsigned b x; typedef unsigned b; b y;", "unsigned char x: nowhere\nb y"},
        {"static_assert(1 < 2); EXTERN int x;", "int x"},
        {"struct s { Unknown a; int b; } v;", "struct s: 0 {}"},
        {"struct s { char a[UNKNOWN]; int b; } v;", "struct s: 0 {}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_declared(cases[i][0], NULL, cases[i][1]);
    }
}

static void constants_are_evaluated(void **state)
{
    (void)state;
    expect_declared(
        "int table[4][2]; enum { A = 010 + 0x10 + 0b1, B, C = B << 2 | 1, D = -'\\n',"
        " E = (unsigned char)-1, F = sizeof table / sizeof table[0], G = A > B ? 1 : 2,"
        " H = 7 - 2 - 1 + 9 % 5 * 2, I = sizeof(float) + sizeof \"ab\", J = X, K, L = 3 };",
        NULL, "{A = 25, B = 26, C = 105, D = -10, E = 255, F = 4, G = 2, H = 12, I = 8, L = 3}");
}

static void macros_expand_as_in_c(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"#define self self\nint self;", "int self"},
        {"#define N 2\n#define J(a, b) a##b\n#define X(a, b) J(a, b)\nint J(v, N), X(v, N), J(, "
         "w);",
         "int vN: nowhere\nint v2: nowhere\nint w"},
        {"#define S(a) #a\nchar s[] = S(a  +\"b\");", "char s[7]"},
        {"#define V(t, ...) t __VA_ARGS__;\nV(long, a, b[(1, 2) ? 1 : 1], c)", "long c"},
        {"#define F(a) a\n#define G F\nint G(x), F;", "int x: nowhere\nint F"},
        {"#define N 1 + \\\n 2 // three\nint a[N];\n#undef N\nint N;", "int a[3]: nowhere\nint N"},
        {"#define LIST(X) X(RED) X(BLUE)\n#define ITEM(n) C_##n,\nenum { LIST(ITEM) };",
         "{C_RED = 0, C_BLUE = 1}"},
        {"#define A 2\n#if A > 2 || defined B\nlong v;\n#elif defined(A) && !C\n#if "
         "0\nit's\n#else\n"
         "char v;\n#endif\n#else\nint v;\n#endif\n",
         "unit a.c\nchar v: nowhere\n"},
        {"#asm\n lda #'x\n#endasm\nasm { ; don't\n }\nint v;", "int v"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_declared(cases[i][0], NULL, cases[i][1]);
    }
    expect_declared("#define H \"b.h\"\n#include H\n#include <b.h>\n#include <none.h>\nint last;",
                    "#pragma once\nint once;", "unit a.c\nint once: nowhere\nint last");
}

static void expect_warning(const char *text, const char *header, const char *warning)
{
    struct c_test test = read_source(text, header);
    assert_contains(buffer_text(&test.warnings), warning);
    assert_contains(buffer_text(&test.model), "int fine");
    c_test_free(&test);
}

static void faults_are_reported_with_their_place(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"struct s {\nint a\n};\nint fine;", "a.c:3: expected ';' before '}'"},
        {"f() {\n g(1;\n}\nint fine;", "a.c:3: expected ')' before '}'"},
        {"int fine;\nf() {\n", "a.c:2: expected '}' before the end"},
        {"int fine;\n/* open", "a.c:2: this comment has no end"},
        {"int fine;\nchar *s = \"open;\n", "a.c:2: expected ';' before '\"'"},
        {"int fine;\n#if 1\n", "a.c:2: this condition has no #endif"},
        {"int fine;\n#endif\n", "a.c:2: this #endif has no #if"},
        {"#if 1 +\n#endif\nint fine;", "a.c:1: this condition is malformed"},
        {"#define F(a\nint fine;", "a.c:1: this macro's parameters are malformed"},
        {"#define F(a) a\nint fine;\nF(", "a.c:3: this macro's arguments have no end"},
        {"int fine;\n#line 70\n\nint );", "a.c:71: expected ';' before ')'"},
        {"#include\nint fine;", "a.c:1: #include needs a file's name"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_warning(cases[i][0], NULL, cases[i][1]);
    }
}

static void endless_source_reaches_a_limit(void **state)
{
    (void)state;
    expect_warning("int fine;\n#include \"b.h\"", "#include \"b.h\"\n#include \"b.h\"\n",
                   "b.h:1: headers and conditions may be at most 100 deep");
    struct buffer text = {0};
    buffer_append_text(&text, "int fine;\n#define M0 1 +\n");
    for (int i = 1; i < 60; i++) {
        buffer_printf(&text, "#define M%d M%d M%d\n", i, i - 1, i - 1);
    }
    buffer_append_text(&text, "int v = M59 1;");
    expect_warning(buffer_text(&text), NULL, "a.c:62: macros and headers expand to too much text");
    for (const char *nest = "(*[{"; *nest; nest++) {
        buffer_truncate(&text, 0);
        buffer_append_text(&text, *nest == '{' ? "int fine; f()" : "int fine; int ");
        memset(buffer_extend(&text, 100000), *nest, 100000);
        expect_warning(buffer_text(&text), NULL, "a.c:1: this is nested too deeply");
    }
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(declarators_nest),
        cmocka_unit_test(constants_are_evaluated),
        cmocka_unit_test(macros_expand_as_in_c),
        cmocka_unit_test(faults_are_reported_with_their_place),
        cmocka_unit_test(endless_source_reaches_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
