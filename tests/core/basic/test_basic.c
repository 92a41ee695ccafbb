#include "core/basic/basic.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/basic/workspace.h"
#include "tests/support/test.h"

static uint8_t memory[BASIC_MEMORY_SIZE];

#define PUT(address, bytes) memcpy(memory + (address), bytes, sizeof(bytes) - 1)

/* A BASIC of two ROMs, with five commands and one function between them. */
static struct basic make_basic(void)
{
    memset(memory, 0, sizeof memory);
    PUT(0x8000, "FO\xD2G\xCFRE\xCD\xA7");
    PUT(0x9000, "ELS\xC5SG\xCE");
    PUT(BASIC_STUBS, "\4\x80\0\0\0\0\0\0\0\0\1\x90\0\0\0\1\x90\4");
    PUT(BASIC_TXTTAB, "\x10\0\x20\0\x20\x15\x20\x3C");
    PUT(0x1000, "\x10\x0E\0\x0A\x80 \"\x81\":\x84\xFF\x80\0");
    PUT(0x100E, "\x10\x17\3\xE8:\x83X\xF0\0");
    PUT(0x2000, "A\0\x82\xA0\0\0\0"
                "B\xB1\2\0\x30\0\0\xC6\0\0\0\0\0\0");
    PUT(0x2015, "Q\0\0\x27\2\0\3\0\2\0\0\0\0\0\x81\0\0\0\0");
    PUT(0x3000, "HI");
    struct basic basic;
    basic_open(&basic, memory);
    return basic;
}

static void test_lines_are_listed_with_the_guests_keywords(void **state)
{
    (void)state;
    struct basic basic = make_basic();
    struct basic_program program;
    struct buffer text = {0};
    assert_true(basic_read_program(&basic, &program, NULL));
    for (size_t i = 0; i < program.lines.count; i++) {
        buffer_printf(&text, "|%d ", program.lines.items[i].number);
        basic_format_line(&basic, &program.lines.items[i], &text);
    }
    assert_string_equal(buffer_text(&text), "|10 FOR \"\\x81\"ELSESGN|1000 'X\\xF0");
    buffer_free(&text);
    free(program.lines.items);
}

static void test_a_circular_program_is_an_error(void **state)
{
    (void)state;
    struct basic basic = make_basic();
    struct basic_program program;
    struct error error;
    put_be16(memory + 0x100E, 0x1000);
    assert_false(basic_read_program(&basic, &program, &error));
    assert_contains(error.message, "$100E links to $1000");
    free(program.lines.items);
}

static void test_variables_and_arrays(void **state)
{
    (void)state;
    struct basic basic = make_basic();
    struct basic_variables variables;
    struct buffer text = {0};
    assert_true(basic_read_variables(&basic, &variables, NULL));
    const struct basic_variable *all = variables.all.items;
    assert_int_equal(variables.all.count, 4);
    assert_true(basic_number(&basic, all[0].address) == -2.5);
    assert_string_equal(all[1].name, "B1$");
    basic_format_string(&basic, all[1].address, &text);
    assert_string_equal(buffer_text(&text), "HI");
    assert_string_equal(all[2].name, "FNF");
    assert_int_equal(all[3].count, 6);
    assert_int_equal(basic_bound(&basic, &all[3], 0), 1);
    assert_int_equal(basic_bound(&basic, &all[3], 1), 2);
    assert_true(basic_number(&basic, all[3].address + BASIC_VALUE_SIZE) == 1);
    buffer_free(&text);
    free(variables.all.items);
}

static void test_damaged_memory_gives_an_answer_or_a_reason(void **state)
{
    (void)state;
    static const uint16_t areas[] = {BASIC_TXTTAB, BASIC_STUBS, 0x1000, 0x2010};
    uint64_t seed = 1;
    for (int round = 0; round < 2000; round++) {
        make_basic();
        for (int i = 0; i < 4; i++) {
            memory[areas[i] + test_random(&seed) % 24] = test_random(&seed);
        }
        struct basic basic;
        struct basic_program program;
        struct basic_variables variables;
        struct buffer text = {0};
        struct error error = {""};
        basic_open(&basic, memory);
        bool is_sound = basic_read_program(&basic, &program, &error);
        is_sound &= basic_read_variables(&basic, &variables, &error);
        assert_true(is_sound == (error.message[0] == 0));
        for (size_t i = 0; i < program.lines.count; i++) {
            basic_format_line(&basic, &program.lines.items[i], &text);
        }
        for (size_t i = 0; i < variables.all.count; i++) {
            basic_format_string(&basic, variables.all.items[i].address, &text);
        }
        buffer_free(&text);
        free(program.lines.items);
        free(variables.all.items);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_lines_are_listed_with_the_guests_keywords),
        cmocka_unit_test(test_a_circular_program_is_an_error),
        cmocka_unit_test(test_variables_and_arrays),
        cmocka_unit_test(test_damaged_memory_gives_an_answer_or_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
