#include "protocol/wire.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "tests/support/test.h"

static bool parses(const char *text, size_t length)
{
    struct fault fault;
    char *exact = alloc_copy(text, length); /* with no zero after it to stop an overrun */
    cJSON *value = wire_parse(exact, length, &fault);
    bool parsed = value != NULL;
    cJSON_Delete(value);
    free(exact);
    return parsed;
}

static void only_strict_json_is_taken(void **state)
{
    (void)state;
    static const char *const sound[] = {
        "0", "-0.5e+10", " [ ] ", "{\"\":null}", "\"\\ud83d\\ude00\xC3\xA9\"", "\xEF\xBB\xBFtrue",
    };
    static const char *const unsound[] = {
        "01",       "1.",    "-",      "1e",          "+1",           "[1,]",
        "{\"a\":}", "nul",   "\"\t\"", "\"\\x41\"",   "\"\xC0\x80\"", "\"\xED\xA0\x80\"",
        "[1 2]",    "{1:2}", "NaN",    "\"\\u12g4\"",
    };
    for (size_t i = 0; i < COUNT_OF(sound); i++) {
        assert_true(parses(sound[i], strlen(sound[i])));
    }
    for (size_t i = 0; i < COUNT_OF(unsound); i++) {
        assert_false(parses(unsound[i], strlen(unsound[i])));
    }
}

static void no_part_of_a_message_is_a_message(void **state)
{
    (void)state;
    const char text[] = "{\"a\":[1.5e3,true,\"\\u00e9\\n\xE2\x82\xAC\"],\"b\":{}}";
    for (size_t length = 1; length < sizeof text; length++) {
        assert_int_equal(parses(text, length), length == sizeof text - 1);
    }
}

static void any_bytes_are_printed_as_one_line_of_utf8(void **state)
{
    (void)state;
    uint64_t seed = 7;
    for (int round = 0; round < 2000; round++) {
        char bytes[8] = "";
        for (size_t i = 0; i + 1 < sizeof bytes; i++) {
            bytes[i] = (char)test_random(&seed);
        }
        cJSON *value = cJSON_CreateString(bytes);
        size_t length;
        char *line = wire_print(value, &length);
        assert_ptr_equal(strchr(line, '\n'), line + length - 1);
        assert_true(parses(line, length));
        free(line);
        cJSON_Delete(value);
    }
}

static void stray_bytes_are_taken_as_latin1(void **state)
{
    (void)state;
    cJSON *value = cJSON_CreateString("\xE9\xC3\xA9");
    size_t length;
    char *line = wire_print(value, &length);
    assert_string_equal(line, "\"\\u00e9\xC3\xA9\"\n");
    free(line);
    cJSON_Delete(value);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_strict_json_is_taken),
        cmocka_unit_test(no_part_of_a_message_is_a_message),
        cmocka_unit_test(any_bytes_are_printed_as_one_line_of_utf8),
        cmocka_unit_test(stray_bytes_are_taken_as_latin1),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
