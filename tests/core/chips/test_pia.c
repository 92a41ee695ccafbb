#include "core/chips/pia.h"

#include "tests/support/test.h"

struct bench {
    struct pia pia;
    int c2_falls[2];
    bool c2[2];
    int irq_changes;
};

static void on_port(void *context, enum pia_side side)
{
    struct bench *bench = context;
    bench->c2_falls[side] += bench->c2[side] && !pia_c2(&bench->pia, side);
    bench->c2[side] = pia_c2(&bench->pia, side);
}

static void on_irq(void *context)
{
    ((struct bench *)context)->irq_changes++;
}

static struct pia *set_up(struct bench *bench)
{
    *bench = (struct bench){.c2 = {true, true}};
    pia_init(&bench->pia, (struct pia_wiring){bench, on_port, on_irq});
    return &bench->pia;
}

static void test_side_a_reads_its_pins_and_side_b_its_outputs(void **state)
{
    (void)state;
    struct bench bench;
    struct pia *pia = set_up(&bench);
    for (unsigned data = PIA_DATA_A; data <= PIA_DATA_B; data += 2) {
        pia_write(pia, data, 0xF0);
        assert_int_equal(pia_read(pia, data, 0), 0xF0);
        pia_write(pia, data + 1, PIA_DATA);
        pia_write(pia, data, 0xC0);
    }
    assert_int_equal(pia_read(pia, PIA_DATA_A, 0x55), 0x45);
    assert_int_equal(pia_read(pia, PIA_DATA_B, 0x55), 0xC5);
}

static void test_c1_flags_its_edge_and_interrupts_once_enabled(void **state)
{
    (void)state;
    struct bench bench;
    struct pia *pia = set_up(&bench);
    pia_write(pia, PIA_CONTROL_B, PIA_DATA);
    pia_set_c1(pia, PIA_B, true);
    assert_int_equal(pia_read(pia, PIA_CONTROL_B, 0), PIA_DATA);
    pia_set_c1(pia, PIA_B, false);
    assert_false(pia_irq(pia));
    pia_write(pia, PIA_CONTROL_B, PIA_DATA | PIA_C1_ENABLE);
    pia_peek(pia, PIA_DATA_B, 0);
    assert_true(pia_irq(pia));
    pia_read(pia, PIA_DATA_B, 0);
    assert_false(pia_irq(pia));
    assert_int_equal(bench.irq_changes, 2);
}

static void test_c2_flags_only_as_an_input(void **state)
{
    (void)state;
    struct bench bench;
    struct pia *pia = set_up(&bench);
    pia_write(pia, PIA_CONTROL_A, PIA_C2_RISING | PIA_C2_ENABLE);
    pia_set_c2(pia, PIA_A, true);
    assert_true(pia_irq(pia));
    pia_write(pia, PIA_CONTROL_A, PIA_C2_OUTPUT | PIA_C2_RISING | PIA_C2_ENABLE);
    pia_set_c2(pia, PIA_A, false);
    pia_set_c2(pia, PIA_A, true);
    assert_false(pia_irq(pia));
}

static void test_c2_pulses_on_reads_of_a_and_writes_of_b(void **state)
{
    (void)state;
    struct bench bench;
    struct pia *pia = set_up(&bench);
    for (unsigned data = PIA_DATA_A; data <= PIA_DATA_B; data += 2) {
        pia_write(pia, data + 1, PIA_DATA | PIA_C2_OUTPUT | PIA_C2_ENABLE);
        pia_read(pia, data, 0);
        pia_write(pia, data, 1);
        pia_write(pia, data, 2);
        assert_true(pia_c2(pia, pia_side_of(data)));
    }
    assert_int_equal(bench.c2_falls[PIA_A], 1);
    assert_int_equal(bench.c2_falls[PIA_B], 2);
}

static void test_a_handshake_ends_with_c1(void **state)
{
    (void)state;
    struct bench bench;
    struct pia *pia = set_up(&bench);
    pia_write(pia, PIA_CONTROL_B, PIA_DATA | PIA_C2_OUTPUT | PIA_C1_RISING);
    pia_write(pia, PIA_DATA_B, 1);
    assert_false(pia_c2(pia, PIA_B));
    pia_set_c1(pia, PIA_B, true);
    assert_true(pia_c2(pia, PIA_B));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_side_a_reads_its_pins_and_side_b_its_outputs),
        cmocka_unit_test(test_c1_flags_its_edge_and_interrupts_once_enabled),
        cmocka_unit_test(test_c2_flags_only_as_an_input),
        cmocka_unit_test(test_c2_pulses_on_reads_of_a_and_writes_of_b),
        cmocka_unit_test(test_a_handshake_ends_with_c1),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
