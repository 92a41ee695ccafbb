#include <stdlib.h>
#include <string.h>

#include "protocol/base64.h"
#include "protocol/dap_framing.h"
#include "tests/support/test.h"

static void a_message_is_whole_only_at_its_last_byte(void **state)
{
    (void)state;
    static const char text[] = "Content-Type: json\r\ncontent-length: 2\r\n\r\n{}Content-";
    size_t end = (size_t)(strchr(text, '}') + 1 - text);
    for (size_t size = 0; size < sizeof text; size++) {
        struct dap_frame frame;
        struct fault fault;
        assert_int_equal(dap_find_frame(text, size, &frame, &fault),
                         size < end ? DAP_INCOMPLETE : DAP_COMPLETE);
        assert_true(size < end || (frame.start == end - 2 && frame.length == 2));
    }
}

static void base64_matches_the_examples_of_its_standard(void **state)
{
    (void)state;
    static const char *const coded[] = {"",         "Zg==",     "Zm8=",    "Zm9v",
                                        "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"};
    uint8_t bytes[8];
    size_t size = 0;
    for (size_t length = 0; length < sizeof coded / sizeof *coded; length++) {
        char *text = base64_encode((const uint8_t *)"foobar", length);
        assert_string_equal(text, coded[length]);
        assert_true(base64_decode(text, bytes, &size));
        assert_int_equal(size, length);
        assert_memory_equal(bytes, "foobar", length);
        free(text);
    }
    assert_false(base64_decode("Zm9v!", bytes, &size));
    assert_false(base64_decode("Zm9vY", bytes, &size));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_message_is_whole_only_at_its_last_byte),
        cmocka_unit_test(base64_matches_the_examples_of_its_standard),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
