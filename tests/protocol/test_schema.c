#include "protocol/schema.h"

#include "core/base/alloc.h"
#include "tests/support/test.h"

static const struct field *const fields = FIELDS(
    {"id", FIELD_INTEGER, .required = true}, {"x", FIELD_INTEGER, .minimum = -5, .maximum = 5},
    {"kinds", FIELD_ARRAY, .item = FIELD_STRING, .choices = CHOICES("read", "write")},
    {"points", FIELD_ARRAY, .fields = FIELDS({"at", FIELD_ADDRESS, .required = true})});

static void each_fault_is_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"{\"id\":1,\"x\":-5,\"kinds\":[\"read\"],\"points\":[{\"at\":\"pc\"}]}", NULL},
        {"{\"id\":1,\"x\":null}", NULL},
        {"{\"id\":null}", "\"id\" is missing"},
        {"{\"id\":1,\"id\":\"2\"}", "given twice"},
        {"{\"ID\":1}", "there are id, x, kinds, points"},
        {"{\"id\":-1}", "from 0 to 9007199254740992"},
        {"{\"id\":1e999}", "from 0 to"},
        {"{\"id\":1,\"x\":6}", "from -5 to 5"},
        {"{\"id\":1,\"kinds\":[1]}", "each item of \"kinds\" must be a string"},
        {"{\"id\":1,\"kinds\":[\"eat\"]}", "one of read, write"},
        {"{\"id\":1,\"points\":[{}]}", "\"at\" is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cJSON *params = cJSON_Parse(cases[i][0]);
        struct fault fault = {0};
        assert_int_equal(schema_check(fields, params, &fault), !cases[i][1]);
        assert_contains(fault.message, cases[i][1] ? cases[i][1] : "");
        cJSON_Delete(params);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_fault_is_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
