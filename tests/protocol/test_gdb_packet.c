#include "protocol/gdb_packet.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "tests/support/test.h"

static enum gdb_input read_text(struct gdb_reader *reader, const char *text, size_t *used)
{
    return gdb_read(reader, (const uint8_t *)text, strlen(text), used);
}

static void any_data_survives_being_cut_at_any_byte(void **state)
{
    (void)state;
    struct gdb_reader *reader = alloc_zeroed(1, sizeof *reader);
    uint64_t seed = 1;
    for (int round = 0; round < 200; round++) {
        uint8_t data[64];
        uint8_t packet[GDB_FRAMED_SIZE(sizeof data)];
        size_t size = test_random(&seed) % sizeof data;
        for (size_t i = 0; i < size; i++) {
            uint32_t choice = test_random(&seed);
            data[i] = choice % 2 ? (uint8_t) "$#}*\x03-]"[choice / 2 % 8] : (uint8_t)(choice >> 8);
        }
        size_t length = gdb_frame((char *)packet, data, size);
        for (size_t cut = 0; cut < length; cut++) {
            size_t used;
            assert_int_equal(gdb_read(reader, packet, cut, &used), GDB_INCOMPLETE);
            assert_int_equal(gdb_read(reader, packet + cut, length - cut, &used), GDB_PACKET);
            assert_int_equal(used, length - cut);
            assert_int_equal(reader->size, size);
            assert_memory_equal(reader->data, data, size);
        }
    }
    free(reader);
}

static void what_lies_between_packets_is_told_apart(void **state)
{
    (void)state;
    struct gdb_reader *reader = alloc_zeroed(1, sizeof *reader);
    size_t used;
    assert_int_equal(read_text(reader, "+ \x03$g#67", &used), GDB_INTERRUPT);
    assert_int_equal(used, 3);
    assert_int_equal(read_text(reader, "-", &used), GDB_RESEND);
    assert_int_equal(read_text(reader, "$g#68", &used), GDB_BAD_CHECKSUM);
    assert_int_equal(read_text(reader, "$g#zz", &used), GDB_BAD_CHECKSUM);
    assert_int_equal(read_text(reader, "$cut short$g#67", &used), GDB_PACKET);
    assert_string_equal(reader->data, "g");

    read_text(reader, "$", &used);
    for (int i = 0; i < GDB_PACKET_SIZE + 256; i++) {
        read_text(reader, "a", &used);
    }
    assert_int_equal(read_text(reader, "#00", &used), GDB_TOO_LONG);
    free(reader);
}

static void numbers_must_fit_in_32_bits(void **state)
{
    (void)state;
    const char *at = "00000000FFFFffff,1:";
    uint32_t address;
    uint32_t length;
    assert_true(gdb_take_range(&at, &address, &length));
    assert_int_equal(address, UINT32_MAX);
    assert_string_equal(at, ":");
    assert_false(gdb_take_number(&at, &address));
    at = "100000000";
    assert_false(gdb_take_number(&at, &address));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_data_survives_being_cut_at_any_byte),
        cmocka_unit_test(what_lies_between_packets_is_told_apart),
        cmocka_unit_test(numbers_must_fit_in_32_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
