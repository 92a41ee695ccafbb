#include "core/chips/acia.h"

#include "tests/support/test.h"

enum { BAUD_9600 = 0x1E, BYTE_TICKS = 1041, RECEIVE_IRQ = 0x09, NO_IRQ = 0x0B, SEND_IRQ = 0x07 };

struct bench {
    struct scheduler scheduler;
    struct acia acia;
    char sent[8];
    size_t sent_count;
};

static void on_send(void *context, uint8_t byte)
{
    struct bench *bench = context;
    bench->sent[bench->sent_count++] = (char)byte;
}

static void on_irq(void *context)
{
    (void)context;
}

static struct acia *set_up(struct bench *bench, uint8_t command)
{
    *bench = (struct bench){0};
    scheduler_init(&bench->scheduler, 1000000, 1);
    acia_init(&bench->acia, &bench->scheduler, (struct acia_wiring){bench, on_send, on_irq});
    acia_write(&bench->acia, ACIA_CONTROL, BAUD_9600);
    acia_write(&bench->acia, ACIA_COMMAND, command);
    return &bench->acia;
}

static void pass(struct bench *bench, unsigned ticks)
{
    bench->scheduler.cycles += ticks;
    scheduler_fire(&bench->scheduler);
}

static void test_bytes_arrive_at_the_baud_rate_and_wait_to_be_read(void **state)
{
    (void)state;
    struct bench bench;
    struct acia *acia = set_up(&bench, RECEIVE_IRQ);
    assert_true(acia_receive(acia, (const uint8_t *)"AB", 2, NULL));
    pass(&bench, BYTE_TICKS - 1);
    assert_int_equal(acia_peek(acia, ACIA_STATUS), ACIA_TDRE);
    pass(&bench, 10 * BYTE_TICKS);
    assert_int_equal(acia_read(acia, ACIA_STATUS), ACIA_IRQ | ACIA_TDRE | ACIA_RDRF);
    assert_false(acia_irq(acia));
    assert_int_equal(acia_read(acia, ACIA_DATA), 'A');
    pass(&bench, BYTE_TICKS);
    assert_int_equal(acia_read(acia, ACIA_DATA), 'B');
    acia_free(acia);
}

static void test_nothing_arrives_without_dtr_and_the_queue_is_bounded(void **state)
{
    (void)state;
    static const uint8_t flood[ACIA_MAX_WAITING];
    struct bench bench;
    struct error error;
    struct acia *acia = set_up(&bench, 0x0A);
    assert_true(acia_receive(acia, flood, sizeof flood, &error));
    pass(&bench, 10 * BYTE_TICKS);
    assert_int_equal(acia_peek(acia, ACIA_STATUS), ACIA_TDRE);
    assert_false(acia_receive(acia, flood, 1, &error));
    assert_contains(error.message, "at most");
    acia_free(acia);
}

static void test_the_transmitter_holds_one_byte_while_it_sends_another(void **state)
{
    (void)state;
    struct bench bench;
    struct acia *acia = set_up(&bench, NO_IRQ);
    acia_write(acia, ACIA_DATA, 'x');
    acia_write(acia, ACIA_DATA, 'y');
    assert_int_equal(acia_peek(acia, ACIA_STATUS), 0);
    pass(&bench, BYTE_TICKS);
    assert_int_equal(acia_peek(acia, ACIA_STATUS), ACIA_TDRE);
    assert_string_equal(bench.sent, "xy");
    acia_write(acia, ACIA_COMMAND, SEND_IRQ);
    pass(&bench, BYTE_TICKS);
    assert_true(acia_irq(acia));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_bytes_arrive_at_the_baud_rate_and_wait_to_be_read),
        cmocka_unit_test(test_nothing_arrives_without_dtr_and_the_queue_is_bounded),
        cmocka_unit_test(test_the_transmitter_holds_one_byte_while_it_sends_another),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
