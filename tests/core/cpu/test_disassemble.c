#include <stdio.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/cpu/disassemble.h"
#include "tests/support/cpu_rig.h"
#include "tests/support/test.h"

static void assert_text(enum cpu_model model, const uint8_t *bytes,
                        const struct instruction_names *names, const char *expected)
{
    char text[INSTRUCTION_TEXT_SIZE];
    struct instruction instruction = instruction_decode_os9(model, 0x1000, bytes);
    assert_int_equal(instruction_format(&instruction, names, text), strlen(expected));
    assert_string_equal(text, expected);
}

static void test_text(void **state)
{
    (void)state;
    static const struct {
        enum cpu_model model;
        uint8_t bytes[INSTRUCTION_MAX_SIZE];
        const char *text;
    } cases[] = {
        {CPU_6809, {0x96, 0x20}, "lda <$20"},
        {CPU_6809, {0xB6, 0x00, 0x20}, "lda >$0020"},
        {CPU_6809, {0xB6, 0xFF, 0x20}, "lda $FF20"},
        {CPU_6809, {0xA6, 0x1F}, "lda -1,x"},
        {CPU_6809, {0xA6, 0x88, 0xFF}, "lda <-1,x"},
        {CPU_6809, {0xA6, 0x89, 0xFF, 0xFF}, "lda >-1,x"},
        {CPU_6809, {0xEC, 0xF1}, "ldd [,s++]"},
        {CPU_6809, {0x30, 0x8C, 0xFD}, "leax $1000,pcr"},
        {CPU_6809, {0x6E, 0x9F, 0xFF, 0xFE}, "jmp [$FFFE]"},
        {CPU_6809, {0x36, 0x46}, "pshu a,b,s"},
        {CPU_6809, {0x10, 0x27, 0x00, 0x10}, "lbeq $1014"},
        {CPU_6809, {0x10, 0x3F, 0x89}, "os9 I$Read"},
        {CPU_6809, {0x10, 0x3F, 0xEE}, "os9 $EE"},
        {CPU_6809, {0x01, 0x20}, "fcb $01,$20 ; neg <$20"},
        {CPU_6309, {0x01, 0x20, 0x30}, "oim #$20,<$30"},
        {CPU_6309, {0x11, 0x3A, 0x12}, "tfm x+,y"},
        {CPU_6309, {0x11, 0x30, 0x69, 0x20}, "band a,5,1,<$20"},
        {CPU_6309, {0xA6, 0xD0}, "lda [,w++]"},
        {CPU_6309, {0xCD, 0x80, 0, 0, 1}, "ldq #$80000001"},
        {CPU_6309, {0x15}, "fcb $15 ; illegal"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_text(cases[i].model, cases[i].bytes, NULL, cases[i].text);
    }
}

static bool name_page_two(void *context, uint16_t address, char *name, size_t size)
{
    (void)context;
    snprintf(name, size, "table+%u", address & 0xFFU);
    return address >> 8 == 2;
}

static void test_names(void **state)
{
    (void)state;
    struct instruction_names names = {.name_address = name_page_two, .dp = 2};
    assert_text(CPU_6809, (uint8_t[5]){0xBD, 0x02, 0x05}, &names, "jsr table+5");
    assert_text(CPU_6809, (uint8_t[5]){0xBD, 0x03, 0x05}, &names, "jsr $0305");
    assert_text(CPU_6809, (uint8_t[5]){0x9D, 0x05}, &names, "jsr <$05");
    names.knows_dp = true;
    assert_text(CPU_6809, (uint8_t[5]){0x9D, 0x05}, &names, "jsr <table+5");
}

static void test_call_codes_by_dialect(void **state)
{
    (void)state;
    assert_string_equal(os9_call_name(OS9_DIALECT_STANDARD, 0x53), "F$AlHRAM");
    assert_string_equal(os9_call_name(OS9_DIALECT_DRAGON128, 0x53), "F$Timer");
    uint8_t code = 0;
    assert_true(os9_call_code("f$gmap,", 6, &code));
    assert_int_equal(code, 0x54);
    assert_false(os9_call_code("I$Rea", 5, &code));
}

static void test_flow(void **state)
{
    (void)state;
    static const struct {
        uint8_t bytes[INSTRUCTION_MAX_SIZE];
        enum opcode_flow flow;
    } cases[] = {
        {{0x35, 0x86}, FLOW_RETURN}, {{0x35, 0x06}, FLOW_NEXT}, {{0x1F, 0x15}, FLOW_JUMP},
        {{0x1F, 0x51}, FLOW_NEXT},   {{0x21}, FLOW_NEXT},       {{0x26}, FLOW_BRANCH},
        {{0x17}, FLOW_CALL},         {{0x3B}, FLOW_RTI},        {{0x3C}, FLOW_WAIT},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(instruction_decode(CPU_6809, 0, cases[i].bytes).flow, cases[i].flow);
    }
}

static void check_against_cpu(struct cpu_rig *rig, const uint8_t *bytes)
{
    struct instruction instruction = instruction_decode(rig->cpu.model, RIG_ORIGIN, bytes);
    if (!instruction.opcode || instruction.flow != FLOW_NEXT ||
        instruction.opcode->operation == OP_divd || instruction.opcode->operation == OP_divq) {
        return;
    }
    cpu_set_registers(&rig->cpu, &(struct cpu_registers){.pc = RIG_ORIGIN});
    rig->events = 0;
    cpu_rig_execute(rig, bytes, INSTRUCTION_MAX_SIZE);
    assert_int_equal(rig->cpu.registers.pc, RIG_ORIGIN + instruction.length);
    if (rig->cpu.model == CPU_6809) {
        assert_int_equal(rig->events == 0, instruction.documented);
    }
}

static void test_lengths_agree_with_the_interpreter(void **state)
{
    (void)state;
    for (enum cpu_model model = CPU_6809; model <= CPU_6309; model++) {
        struct cpu_rig *rig = cpu_rig_create(model);
        for (unsigned pair = 0; pair <= 0xFFFF; pair++) {
            uint8_t first = (uint8_t)(pair >> 8);
            uint8_t second = (uint8_t)pair;
            check_against_cpu(rig, (uint8_t[]){first, second, second, 1, 2});
            check_against_cpu(rig, (uint8_t[]){OPCODE_PREFIX_2, first, second, 1, 2});
            check_against_cpu(rig, (uint8_t[]){OPCODE_PREFIX_3, first, second, 1, 2});
        }
        cpu_rig_destroy(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_text),
        cmocka_unit_test(test_names),
        cmocka_unit_test(test_call_codes_by_dialect),
        cmocka_unit_test(test_flow),
        cmocka_unit_test(test_lengths_agree_with_the_interpreter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
