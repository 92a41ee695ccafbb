#include <string.h>

#include "core/base/bytes.h"
#include "core/os9/module.h"
#include "tests/support/os9_rig.h"
#include "tests/support/test.h"

/* The check value that the CRC catalogue gives for CRC-24/OS-9. */
static void test_crc_has_the_published_check_value(void **state)
{
    (void)state;
    assert_int_equal(os9_module_crc((const uint8_t *)"123456789", 9), 0x200FA5);
}

static void test_header_is_parsed(void **state)
{
    uint8_t bytes[40] = {[18] = 7};
    struct os9_header header;
    (void)state;
    os9_rig_make_module(bytes, "Hello", 0x11, 32);
    assert_true(os9_parse_header(bytes, sizeof bytes, &header, NULL));
    assert_string_equal(header.name, "Hello");
    assert_int_equal(header.size, 32);
    assert_int_equal(header.edition, 7);
    assert_int_equal(header.entry, 19);
    assert_string_equal(os9_type_name(header.type), "program");
    assert_string_equal(os9_language_name(header.language), "6809");
    assert_true(os9_crc_is_good(bytes, 32));
    bytes[20] ^= 1;
    assert_false(os9_crc_is_good(bytes, 32));
}

static void test_each_fault_is_named(void **state)
{
    static const struct {
        uint8_t offset, value;
        const char *message;
    } faults[] = {
        {0, 0x86, "no module header"}, {8, 0, "parity"},   {3, 12, "only 12 bytes"},
        {3, 33, "cut short"},          {5, 29, "outside"}, {17, 'o', "no end"},
    };
    (void)state;
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        uint8_t bytes[32] = {0};
        struct os9_header header;
        struct error error;
        os9_rig_make_module(bytes, "Hello", 0x11, sizeof bytes);
        bytes[faults[i].offset] = faults[i].value;
        if (faults[i].offset != 8) {
            bytes[8] = os9_header_parity(bytes);
        }
        assert_false(os9_parse_header(bytes, sizeof bytes, &header, &error));
        assert_contains(error.message, faults[i].message);
    }
}

static void test_a_long_name_is_cut(void **state)
{
    uint8_t bytes[100];
    char name[OS9_NAME_SIZE];
    (void)state;
    memset(bytes, 'a', sizeof bytes);
    bytes[99] |= 0x80;
    assert_int_equal(os9_parse_name(bytes, sizeof bytes, name), 100);
    assert_int_equal(strlen(name), OS9_NAME_SIZE - 1);
}

static void test_a_real_boot_file_is_a_run_of_sound_modules(void **state)
{
    enum { DD_BT = 0x15, DD_BSZ = 0x18 };
    struct buffer disk = test_read_media("os9-l1-d64.dsk");
    const uint8_t *next = disk.bytes + (size_t)get_be24(disk.bytes + DD_BT) * 256;
    const uint8_t *end = next + get_be16(disk.bytes + DD_BSZ);
    struct os9_header header = {0};
    (void)state;
    for (; next < end; next += header.size) {
        assert_true(os9_parse_header(next, (size_t)(end - next), &header, NULL));
        assert_true(os9_crc_is_good(next, header.size));
    }
    assert_string_equal(header.name, "Shell");
    buffer_free(&disk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_crc_has_the_published_check_value),
        cmocka_unit_test(test_header_is_parsed),
        cmocka_unit_test(test_each_fault_is_named),
        cmocka_unit_test(test_a_long_name_is_cut),
        cmocka_unit_test(test_a_real_boot_file_is_a_run_of_sound_modules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
