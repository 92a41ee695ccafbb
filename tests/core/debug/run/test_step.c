#include "core/machines/catalog.h"
#include "tests/support/session_rig.h"
#include "tests/support/test.h"

static const char calls[] = "start  lda #3\n"
                            "first  bsr fact\n"
                            "second bsr print\n"
                            "       fcn 'text'\n"
                            "third  pshs d\n"
                            "fourth bsr pops\n"
                            "done   sync\n"
                            "fact   pshs a\n"
                            "       deca\n"
                            "       beq out\n"
                            "inner  bsr fact\n"
                            "out    puls a,pc\n"
                            "print  puls x\n"
                            "skip   tst ,x+\n"
                            "       bne skip\n"
                            "       jmp ,x\n"
                            "pops   ldx ,s\n"
                            "       stx 2,s\n"
                            "       leas 2,s\n"
                            "       rts\n";

/* The GIME's timer interrupts every few hundred cycles. */
static const char interrupted[] = "start ldx #irq\n"
                                  "      lda #$7E\n"
                                  "      sta [$FFF8]\n"
                                  "      ldy $FFF8\n"
                                  "      stx 1,y\n"
                                  "      ldd #$EC20\n"
                                  "      sta $FF90\n"
                                  "      stb $FF92\n"
                                  "      ldd #3\n"
                                  "      stb $FF95\n"
                                  "      sta $FF94\n"
                                  "      andcc #$EF\n"
                                  "loop  pshs x\n"
                                  "pull  puls x\n"
                                  "again bra loop\n"
                                  "irq   bsr ack\n"
                                  "      inc ticks\n"
                                  "      rti\n"
                                  "ack   lda $FF92\n"
                                  "      rts\n"
                                  "ticks fcb 0\n";

static void over_passes_recursion_inline_data_and_popped_arguments(void **state)
{
    (void)state;
    struct session *session = session_rig(&bare_type, calls);
    static const char *const places[] = {"first", "second", "third", "fourth", "done"};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER), STOP_STEP, places[i]);
    }
    struct stop stop = RIG_RUN(session, .kind = RUN_STEP_OVER);
    assert_contains(stop.detail, "nothing can wake it");
    session_destroy(session);
}

static void a_step_gives_up_on_an_interrupt_that_is_not_enabled(void **state)
{
    (void)state;
    struct session *session = session_rig(&coco3_type, "start ldd #$0F00\n"
                                                       "      std $FF94\n"
                                                       "wait  sync\n"
                                                       "      bra wait\n");
    struct stop stop = RIG_RUN(session, .kind = RUN_STEP_INTO, .count = 3);
    assert_int_equal(stop.reason, STOP_STEP);
    assert_contains(stop.detail, "no interrupt has come");
    session_destroy(session);
}

static void over_a_recursive_call_stays_at_its_depth(void **state)
{
    (void)state;
    struct session *session = session_rig(&bare_type, calls);
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_INTO, .count = 5), STOP_STEP, "inner");
    int64_t s = session_rig_value(session, "s");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER), STOP_STEP, "out");
    assert_int_equal(session_rig_value(session, "s"), s);
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER, .reverse = true), STOP_STEP,
                "inner");
    assert_int_equal(session_rig_value(session, "s"), s);
    session_destroy(session);
}

static void back_over_a_call_ends_at_it_whatever_the_routine_does_with_the_stack(void **state)
{
    (void)state;
    struct session *session = session_rig(&bare_type, "start  bsr late\n"
                                                      "second pshs d\n"
                                                      "third  bsr pops\n"
                                                      "fourth lda #3\n"
                                                      "fifth  bsr down\n"
                                                      "done   bra done\n"
                                                      "late   bsr leaf\n"
                                                      "       pshs a\n"
                                                      "       puls a,pc\n"
                                                      "pops   ldx ,s++\n"
                                                      "       stx ,s\n"
                                                      "leaf   rts\n"
                                                      "down   deca\n"
                                                      "       beq leaf\n"
                                                      "inner  bsr down\n"
                                                      "after  pshs a\n"
                                                      "       puls a,pc\n");
    static const char *const places[] = {"fifth", "fourth", "third", "second", "start"};
    const struct run_goal back = {.kind = RUN_STEP_OVER, .reverse = true};
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER, .count = 5), STOP_STEP, "done");
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        assert_stop(session, session_rig_run_sliced(session, back, 50000), STOP_STEP, places[i]);
    }
    RIG_RUN(session, .kind = RUN_STEP_OVER, .count = 4);
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_INTO, .count = 3), STOP_STEP, "inner");
    uint64_t call = session_cycles(session);
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER), STOP_STEP, "after");
    assert_int_equal(session_rig_run_sliced(session, back, 50000).cycles, call);
    session_destroy(session);
}

static void back_over_a_call_passes_its_time_on_another_stack(void **state)
{
    (void)state;
    struct session *session = session_rig(&bare_type, "start bsr away\n"
                                                      "done  bra done\n"
                                                      "away  tfr s,x\n"
                                                      "      lds #$9000\n"
                                                      "      tfr x,s\n"
                                                      "      rts\n");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER), STOP_STEP, "done");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER, .reverse = true), STOP_STEP,
                "start");
    session_destroy(session);
}

static void out_goes_to_the_caller_either_way(void **state)
{
    (void)state;
    struct session *session = session_rig(&bare_type, calls);
    RIG_RUN(session, .kind = RUN_STEP_INTO, .count = 3);
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OUT), STOP_STEP, "second");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_INTO, .reverse = true), STOP_STEP,
                "out");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OUT, .reverse = true), STOP_STEP,
                "first");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OUT, .reverse = true),
                STOP_HISTORY_START, "start");
    session_destroy(session);
}

static void a_breakpoint_ends_a_step_either_way(void **state)
{
    (void)state;
    struct session *session = session_rig(&bare_type, calls);
    RIG_BREAK(session, .expression = "out", .condition = "*s == 1");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER, .count = 2), STOP_BREAKPOINT,
                "out");
    RIG_RUN(session, .kind = RUN_STEP_OUT, .count = 3);
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER, .reverse = true), STOP_BREAKPOINT,
                "out");
    session_destroy(session);
}

static void over_passes_interrupts_either_way(void **state)
{
    (void)state;
    struct session *session = session_rig(&coco3_type, interrupted);
    RIG_BREAK(session, .expression = "loop", .once = true);
    RIG_RUN(session, 0);
    static const char *const places[] = {"loop", "pull", "again"};
    for (int i = 1; i <= 300; i++) {
        assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER), STOP_STEP, places[i % 3]);
    }
    assert_true(session_rig_value(session, "*ticks") > 3);
    for (int i = 299; i >= 0; i--) {
        assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER, .reverse = true), STOP_STEP,
                    places[i % 3]);
    }
    session_destroy(session);
}

static void steps_back_retrace_steps_forward(void **state)
{
    (void)state;
    struct session *session = session_rig(&coco3_type, interrupted);
    uint64_t cycles[400];
    for (size_t i = 0; i < COUNT_OF(cycles); i++) {
        cycles[i] = RIG_RUN(session, .kind = RUN_STEP_INTO).cycles;
    }
    for (size_t i = COUNT_OF(cycles) - 1; i-- > 0;) {
        assert_int_equal(RIG_RUN(session, .kind = RUN_STEP_INTO, .reverse = true).cycles,
                         cycles[i]);
    }
    session_destroy(session);
}

static void a_macro_is_one_step_over(void **state)
{
    (void)state;
    struct session *session = session_rig(&bare_type, "twice macro\n inca\n inca\n endm\n"
                                                      "start twice\n"
                                                      "next  twice\n"
                                                      "last  bra last\n");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER, .by_line = true, .count = 2),
                STOP_STEP, "last");
    assert_stop(session, RIG_RUN(session, .kind = RUN_STEP_OVER, .by_line = true, .reverse = true),
                STOP_STEP, "next");
    session_destroy(session);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(over_passes_recursion_inline_data_and_popped_arguments),
        cmocka_unit_test(a_step_gives_up_on_an_interrupt_that_is_not_enabled),
        cmocka_unit_test(over_a_recursive_call_stays_at_its_depth),
        cmocka_unit_test(back_over_a_call_ends_at_it_whatever_the_routine_does_with_the_stack),
        cmocka_unit_test(back_over_a_call_passes_its_time_on_another_stack),
        cmocka_unit_test(out_goes_to_the_caller_either_way),
        cmocka_unit_test(a_breakpoint_ends_a_step_either_way),
        cmocka_unit_test(over_passes_interrupts_either_way),
        cmocka_unit_test(steps_back_retrace_steps_forward),
        cmocka_unit_test(a_macro_is_one_step_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
