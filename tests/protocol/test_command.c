#include <stdlib.h>
#include <string.h>

#include "protocol/complete.h"
#include "protocol/text_stream.h"
#include "tests/support/test.h"

/* The call as "method params", with ' for ", or the error. */
static char *parse(const char *line)
{
    struct command_call call;
    bool parsed = command_parse(line, &call);
    char *params = cJSON_PrintUnformatted(call.params);
    char *text = parsed ? alloc_format("%s %s", call.method, params) : alloc_string(call.error);
    for (char *quote = text; (quote = strchr(quote, '"'));) {
        *quote = '\'';
    }
    cJSON_free(params);
    command_call_free(&call);
    return text;
}

static void test_lines_become_calls(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"  x\t$400  &H10 ", "memory.read {'partial':true,'address':'$400','length':16}"},
        {"x (x + 2) 0x2 space pid:3",
         "memory.read {'partial':true,'address':'(x + 2)','length':2,'space':'pid:3'}"},
        {"poke 0 1 -1 $0002 300 \"a b\\x00\"",
         "memory.write {'address':'0','data':'01ff0002012c61206200'}"},
        {"b once", "break.add {'address':'once'}"},
        {"b loop once if a == 1", "break.add {'address':'loop','once':true,'condition':'a == 1'}"},
        {"run 0.5 until \"OS9: \"", "exec.run {'seconds':0.5,'until_screen':'OS9: '}"},
        {"type \" dir\\n\"", "input.type {'text':' dir\\n'}"},
        {"enter PRINT \"A", "input.type {'text':'PRINT \\'A\\n'}"},
        {"screensh", "screen.png {'path':'screen.png'}"},
        {"call a.b {\"c\": [1, 2]}", "a.b {'c':[1,2]}"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = parse(cases[i][0]);
        assert_string_equal(text, cases[i][1]);
        free(text);
    }
}

static void test_errors_name_the_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "no command"},
        {"zz", "unknown command 'zz'"},
        {"x/16xb $400", "use x ADDRESS [LENGTH]"},
        {"scr", "could be: screen, screen picture, screenshot"},
        {"x", "missing address; usage: x ADDRESS"},
        {"x 1 2 3", "unexpected 3"},
        {"x 1 many", "'many' is not a number"},
        {"x 1 1.2.3", "not a number"},
        {"x 1 space", "nothing follows space"},
        {"speed fast", "not one of: auto real max"},
        {"run until \"OS9", "closing quote"},
        {"type a\\x00b", "zero byte"},
        {"poke 0 1.5", "not a byte"},
        {"help zz", "no command or group"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = parse(cases[i][0]);
        assert_contains(text, cases[i][1]);
        free(text);
    }
}

static void test_no_name_is_taken_twice(void **state)
{
    (void)state;
    const struct command *command;
    for (size_t i = 0; (command = command_at(i)); i++) {
        char *names =
            alloc_format("%s,%s", command->name, command->aliases ? command->aliases : "");
        char *position;
        for (char *name = strtok_r(names, ",", &position); name;
             name = strtok_r(NULL, ",", &position)) {
            const char *rest;
            if (command_find(name, &rest) != command) {
                fail_msg("'%s' does not lead to '%s'", name, command->name);
            }
        }
        assert_non_null(command->summary);
        free(names);
    }
}

static void test_completion(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"", "break", NULL},
        {"help ", "break", NULL},
        {"speed ", "auto real max", NULL},
        {"x 0 space ", "cpu physical", NULL},
        {"break loop ", "if", NULL},
        {"break ", "", "symbols.list"},
        {"delete ", "", "break.list"},
        {"step pid ", "", "os9.processes"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct suggestions suggestions = complete_line(cases[i][0]);
        char *words = template_expand("{.}", suggestions.words);
        assert_contains(words, cases[i][1]);
        assert_string_equal(suggestions.source ? suggestions.source->method : "",
                            cases[i][2] ? cases[i][2] : "");
        free(words);
        cJSON_Delete(suggestions.words);
    }
}

/* Every command, with seeded words after it, and with results that are not what it expects. */
static void test_anything_parses_or_says_why(void **state)
{
    (void)state;
    static const char *const words[] = {"1",  "$FFFF", "-3",  "\"",   "\"a b\"", "(", "if",   "pid",
                                        "on", "x+",    "\\x", "\xFF", "{",       "=", "space"};
    cJSON *results =
        cJSON_Parse("[{}, [], 7, {\"reason\": 1, \"data\": \"zz1\", \"lines\": [[]]}]");
    uint64_t seed = 1;
    const struct command *command;
    for (size_t i = 0; (command = command_at(i / 40)); i++) {
        struct text_stream stream;
        fputs(command->name, text_open(&stream));
        for (uint32_t count = test_random(&seed) % 5; count > 0; count--) {
            fprintf(stream.file, " %s", words[test_random(&seed) % (sizeof words / sizeof *words)]);
        }
        char *line = text_close(&stream);
        cJSON_Delete(complete_line(line).words);
        struct command_call call;
        if (command_parse(line, &call)) {
            struct output output = {text_open(&stream), true, 80};
            command_render(&call, cJSON_GetArrayItem(results, (int)(i % 4)), &output);
            free(text_close(&stream));
        } else {
            assert_true(*call.error);
        }
        command_call_free(&call);
        free(line);
    }
    cJSON_Delete(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_lines_become_calls),
        cmocka_unit_test(test_errors_name_the_cause),
        cmocka_unit_test(test_no_name_is_taken_twice),
        cmocka_unit_test(test_completion),
        cmocka_unit_test(test_anything_parses_or_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
