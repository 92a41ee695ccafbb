/*
 * Runs real code to the label `here`, and compares the frames found with the labels r1, r2... The
 * labels s1, s2... mark the calls, where that matters.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/asm/asm.h"
#include "core/debug/breakpoints/breakpoints.h"
#include "core/debug/run/control.h"
#include "core/debug/stack/backtrace.h"
#include "core/machines/catalog.h"
#include "tests/support/test.h"

static uint16_t label(const struct asm_program *program, const char *name)
{
    const struct asm_symbol *symbol = asm_program_symbol(program, name);
    assert_non_null(symbol);
    return (uint16_t)symbol->value;
}

static struct session *run_to_here(const struct asm_program *program)
{
    struct session *session = session_create(
        machine_create(&(struct machine_config){catalog_find("bare", NULL), CPU_6309}, NULL));
    const struct space space = {0};
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct asm_segment *segment = &program->segments.items[i];
        assert_true(
            space_write(session, &space, segment->address, segment->bytes, segment->size, NULL));
    }
    assert_true(space_set_registers(session, &space,
                                    &(struct cpu_registers){.pc = 0x4000, .s = 0x3000}, NULL));
    assert_non_null(
        breakpoints_add(session, &(struct breakpoint){.address = label(program, "here")}, NULL));
    assert_true(run_start(session, &(struct run_goal){0}, NULL));
    run_advance(session, 100000);
    assert_int_equal(session->stop.reason, STOP_BREAKPOINT);
    return session;
}

/* `kinds` has a letter for each outer frame: call, system call or interrupt, or ? for a guess. */
static void check(const char *kinds, const char *code)
{
    struct asm_program program;
    struct error error;
    if (!asm_assemble("t.asm", (const uint8_t *)code, strlen(code),
                      &(struct asm_options){.origin = 0x4000}, &program, &error)) {
        fail_msg("%s", error.message);
    }
    struct session *session = run_to_here(&program);
    struct backtrace backtrace;
    assert_true(backtrace_take(session, &(struct space){0}, 20, &backtrace, NULL));
    assert_int_equal(backtrace.frames.count, 1 + strlen(kinds));
    for (size_t i = 1; i < backtrace.frames.count; i++) {
        const struct frame *frame = &backtrace.frames.items[i];
        char name[24];
        (void)snprintf(name, sizeof name, "r%zu", i);
        assert_int_equal(frame->pc, label(&program, name));
        name[0] = 's';
        if (asm_program_symbol(&program, name)) {
            assert_int_equal(frame->site, label(&program, name));
        }
        assert_int_equal(frame->is_guess ? '?' : *frame_kind_name(frame->kind), kinds[i - 1]);
    }
    free(backtrace.frames.items);
    session_destroy(session);
    asm_program_free(&program);
}

static void pushes_and_puls_pc_are_followed(void **state)
{
    (void)state;
    check("cc", " lbsr one\nr2 bra *\n"
                "one pshs a,x\n leas -5,s\n jsr two\nr1 leas 5,s\n puls a,x,pc\n"
                "two stx ,--s\n clr ,-s\nhere dec ,s\n bne here\n lda ,s+\n ldx ,s++\n rts\n");
}

static void the_bytes_before_a_short_call_are_not_part_of_it(void **state)
{
    (void)state;
    check("c", " ldx #here\n ldb #$17\ns1 jsr ,x\nr1 bra *\nhere nop\n rts\n");
    check("c", " ldb #$BD\ns1 bsr here\nr1 bra *\nhere nop\n rts\n org $8D02\nloop bra loop\n");
    check("c", "s1 jsr here\nr1 bra *\n org $AD84\nhere nop\n rts\n");
}

static void a_saved_code_pointer_is_not_a_frame(void **state)
{
    (void)state;
    check("c", " ldx #decoy\n bsr one\nr1 bra *\n bsr one\ndecoy rts\n"
               "one pshs x\nhere nop\n puls x,pc\n");
}

static void a_stale_return_address_in_a_local_is_not_a_frame(void **state)
{
    (void)state;
    check("c", " bsr one\nr1 bra *\none bsr leaf\n leas -4,s\nhere bra here\nleaf rts\n");
}

static void a_frame_in_u_is_followed(void **state)
{
    (void)state;
    check("cc",
          " ldx #one\n jsr ,x\nr2 bra *\n"
          "one pshs u\n leau ,s\n ldb #-9\n leas b,s\n ldx #two\n jsr ,x\nr1 leas ,u\n puls u,pc\n"
          "two pshs u\n tfr s,u\n leas -40,s\nhere tfr u,s\n puls u,pc\n");
}

static void an_error_exit_does_not_hide_the_caller(void **state)
{
    (void)state;
    check("cc", " bsr one\nr2 bra *\none ldx #two\n jsr ,x\nr1 rts\n"
                "two nop\nhere bcc long\n leas 2,s\n rts\nlong nop\n nop\n nop\n rts\n");
}

static void recursion_shows_each_level(void **state)
{
    (void)state;
    check("ccc", " lda #3\n bsr down\nr3 bra *\n"
                 "down pshs a\n deca\n beq here\n bsr down\nr1\nr2 puls a,pc\nhere puls a,pc\n");
}

static void a_return_by_jump_is_a_return(void **state)
{
    (void)state;
    check("c", " ldy #print\n jsr ,y\nr1 fcn /hi/\n bra *\n"
               "print nop\nhere puls x\nnext lda ,x+\n bne next\n jmp ,x\n");
    check("c", " bsr one\nr1 bra *\none puls x\nhere jmp ,x\n");
}

static void a_jump_by_return_is_not(void **state)
{
    (void)state;
    check("c",
          " ldx #one\n jsr ,x\nr1 bra *\none nop\nhere leax more,pcr\n pshs x\n rts\nmore rts\n");
}

static void a_private_stack_leads_back_to_the_callers(void **state)
{
    (void)state;
    check("cc", " bsr one\nr2 bra *\none sts saved\n lds #$2000\n bsr two\nr1 lds saved\n rts\n"
                "two nop\nhere rts\nsaved rmb 2\n");
}

static void software_interrupts_are_followed_in_both_modes(void **state)
{
    (void)state;
    static const char code[] =
        " bsr one\nr3 bra *\none pshs b\n swi\nr2 puls b,pc\n"
        "handler bsr two\nr1 rti\ntwo nop\nhere rts\n org $FFFA\n fdb handler\n";
    char native[sizeof code + 16];
    (void)snprintf(native, sizeof native, " ldmd #1\n%s", code);
    check("csc", code);
    check("csc", native);
}

static void a_fast_interrupt_stacks_only_cc_and_pc(void **state)
{
    (void)state;
    check("ic", " bsr one\nr2 bra *\none ldx #r1\n clra\n pshs a,x\n bra handler\nr1 rts\n"
                "handler pshs y\nhere puls y\n rti\n");
}

static void a_routine_that_never_returns_is_traced_from_its_entry(void **state)
{
    (void)state;
    check("cc", " bsr one\nr2 bra *\none pshs d\n bsr panic\nr1 puls d,pc\npanic pshs x,y\nhere "
                "bra here\n");
}

static void what_cannot_be_proved_is_marked_as_a_guess(void **state)
{
    (void)state;
    check("?", " ldx #panic\n jsr ,x\nr1 bra *\npanic pshs a\nhere bra here\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pushes_and_puls_pc_are_followed),
        cmocka_unit_test(the_bytes_before_a_short_call_are_not_part_of_it),
        cmocka_unit_test(a_saved_code_pointer_is_not_a_frame),
        cmocka_unit_test(a_stale_return_address_in_a_local_is_not_a_frame),
        cmocka_unit_test(a_frame_in_u_is_followed),
        cmocka_unit_test(an_error_exit_does_not_hide_the_caller),
        cmocka_unit_test(recursion_shows_each_level),
        cmocka_unit_test(a_return_by_jump_is_a_return),
        cmocka_unit_test(a_jump_by_return_is_not),
        cmocka_unit_test(a_private_stack_leads_back_to_the_callers),
        cmocka_unit_test(software_interrupts_are_followed_in_both_modes),
        cmocka_unit_test(a_fast_interrupt_stacks_only_cc_and_pc),
        cmocka_unit_test(a_routine_that_never_returns_is_traced_from_its_entry),
        cmocka_unit_test(what_cannot_be_proved_is_marked_as_a_guess),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
