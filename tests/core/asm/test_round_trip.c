/* Whatever the disassembler prints must assemble to the bytes that it came from. */
#include <stdio.h>
#include <string.h>

#include "core/asm/asm.h"
#include "core/cpu/disassemble.h"
#include "tests/support/test.h"

enum { ORIGIN = 0x1000, BATCH_END = 0xF000 };

/* Instructions are gathered into programs, since one assembly is far quicker than thousands. */
struct batch {
    enum cpu_model model;
    struct buffer source;
    struct buffer bytes;
    size_t documented;
};

static void check_batch(struct batch *batch)
{
    const struct asm_options options = {.origin = ORIGIN, .only_6809 = batch->model == CPU_6809};
    struct asm_program program;
    struct error error;
    if (!asm_assemble("batch", batch->source.bytes, batch->source.size, &options, &program,
                      &error)) {
        fail_msg("%s", error.message);
    }
    const struct asm_segment *segment = &program.segments.items[0];
    const char *text = buffer_text(&batch->source);
    for (size_t i = 0; i < program.lines.count; i++, text = strchr(text, '\n') + 1) {
        const struct asm_line *line = &program.lines.items[i];
        size_t offset = line->address - ORIGIN;
        if (offset + line->size > batch->bytes.size ||
            memcmp(segment->bytes + offset, buffer_text(&batch->bytes) + offset, line->size) != 0) {
            fail_msg("other bytes came from%.*s", (int)strcspn(text, "\n"), text);
        }
    }
    assert_int_equal(segment->size, batch->bytes.size);
    asm_program_free(&program);
    buffer_truncate(&batch->source, 0);
    buffer_truncate(&batch->bytes, 0);
}

static void add(struct batch *batch, const uint8_t bytes[INSTRUCTION_MAX_SIZE])
{
    uint16_t address = (uint16_t)(ORIGIN + batch->bytes.size);
    struct instruction instruction = instruction_decode(batch->model, address, bytes);
    char text[INSTRUCTION_TEXT_SIZE];
    instruction_format(&instruction, NULL, text);
    batch->documented += strncmp(text, "fcb", 3) != 0;
    buffer_printf(&batch->source, " %s\n", text);
    buffer_append(&batch->bytes, bytes, instruction.length);
    if (address > BATCH_END) {
        check_batch(batch);
    }
}

/* Every first operand byte, and after it the values at which shorter forms begin and end. */
static void add_opcode(struct batch *batch, const struct opcode *opcode)
{
    static const uint8_t tails[][2] = {{0x00, 0x00}, {0x00, 0x0F}, {0x00, 0x7F}, {0x7F, 0x80},
                                       {0x80, 0x00}, {0xFF, 0x80}, {0xFF, 0xF0}, {0x10, 0x34}};
    bool has_mask = opcode->mode >= MODE_MASK_DIRECT && opcode->mode <= MODE_MASK_EXTENDED;
    size_t before = batch->documented;
    for (unsigned first = 0; first <= (opcode->mode == MODE_INHERENT ? 0 : 0xFF); first++) {
        for (size_t tail = 0; tail < COUNT_OF(tails); tail++) {
            uint8_t bytes[INSTRUCTION_MAX_SIZE + 1] = {(uint8_t)(opcode->code >> 8)};
            size_t size = opcode->code > 0xFF;
            bytes[size++] = (uint8_t)opcode->code;
            if (has_mask) {
                bytes[size++] = 0xA5;
            }
            bytes[size++] = (uint8_t)first;
            memcpy(bytes + size, tails[tail], 2);
            add(batch, bytes);
        }
    }
    assert_true(batch->documented > before);
}

static void round_trip(enum cpu_model model, enum opcode_set set)
{
    struct batch batch = {.model = model};
    size_t count;
    const struct opcode *rows = opcode_rows(&count);
    for (size_t i = 0; i < count; i++) {
        if (rows[i].set == set) {
            add_opcode(&batch, &rows[i]);
        }
    }
    check_batch(&batch);
    buffer_free(&batch.source);
    buffer_free(&batch.bytes);
}

static void every_6809_form(void **state)
{
    (void)state;
    round_trip(CPU_6809, SET_6809);
}

static void every_6309_form(void **state)
{
    (void)state;
    round_trip(CPU_6309, SET_6809);
    round_trip(CPU_6309, SET_6309);
}

/* As a user would do it: one line of a disassembly, typed back at any address. */
static void random_bytes_as_patches(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int round = 0; round < 3000; round++) {
        uint8_t bytes[INSTRUCTION_MAX_SIZE];
        for (size_t i = 0; i < sizeof bytes; i++) {
            bytes[i] = (uint8_t)test_random(&seed);
        }
        enum cpu_model model = round % 2 ? CPU_6309 : CPU_6809;
        struct asm_options options = {.origin = (uint16_t)(test_random(&seed) % 0xFFFB),
                                      .only_6809 = model == CPU_6809};
        struct instruction instruction = instruction_decode_os9(model, options.origin, bytes);
        char text[INSTRUCTION_TEXT_SIZE];
        instruction_format(&instruction, NULL, text);

        struct buffer made = {0};
        struct error error = {"other bytes"};
        if (!asm_instruction(text, &options, &made, &error) || made.size != instruction.length ||
            memcmp(made.bytes, bytes, made.size) != 0) {
            fail_msg("%s: %s", text, error.message);
        }
        buffer_free(&made);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_6809_form),
        cmocka_unit_test(every_6309_form),
        cmocka_unit_test(random_bytes_as_patches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
