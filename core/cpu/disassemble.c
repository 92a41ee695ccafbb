/* Instructions as text. Traces call this millions of times, so it does without printf. */
#include "core/cpu/disassemble.h"

#include <stdlib.h>

/* The longest text around a name is under 50 characters. */
enum { NAME_SIZE = INSTRUCTION_TEXT_SIZE - 56 };

struct writer {
    char *end;
    const struct instruction *instruction;
    const struct instruction_names *names;
};

static void put(struct writer *writer, const char *text)
{
    char *end = writer->end;
    while (*text) {
        *end++ = *text++;
    }
    writer->end = end;
}

static void put_hex(struct writer *writer, uint32_t value, unsigned digits)
{
    *writer->end++ = '$';
    while (digits--) {
        *writer->end++ = "0123456789ABCDEF"[value >> 4 * digits & 15];
    }
}

static void put_decimal(struct writer *writer, unsigned value)
{
    if (value >= 10) {
        put_decimal(writer, value / 10);
    }
    *writer->end++ = (char)('0' + value % 10);
}

/* Offsets that fit in five bits read best in decimal, and the others in hexadecimal. */
static void put_offset(struct writer *writer, int32_t offset)
{
    unsigned magnitude = (unsigned)abs(offset);
    if (offset < -256) {
        put_hex(writer, (uint32_t)offset, 4);
        return;
    }
    put(writer, offset < 0 ? "-" : "");
    if (offset >= -16 && offset < 16) {
        put_decimal(writer, magnitude);
    } else {
        put_hex(writer, magnitude, magnitude > 0xFF ? 4 : 2);
    }
}

static bool put_name(struct writer *writer, uint16_t address)
{
    const struct instruction_names *names = writer->names;
    char name[NAME_SIZE];
    if (!names || !names->name_address ||
        !names->name_address(names->context, address, name, sizeof name)) {
        return false;
    }
    name[sizeof name - 1] = '\0';
    put(writer, name);
    return true;
}

static void put_target(struct writer *writer)
{
    if (!put_name(writer, writer->instruction->target)) {
        put_hex(writer, writer->instruction->target, 4);
    }
}

static void put_register(struct writer *writer, unsigned code)
{
    const char *name = register_name(writer->instruction->model, code);
    put(writer, name ? name : "?");
}

static void put_direct(struct writer *writer)
{
    const struct instruction_names *names = writer->names;
    uint8_t low = (uint8_t)writer->instruction->operand;
    put(writer, "<");
    if (!names || !names->knows_dp || !put_name(writer, (uint16_t)(names->dp << 8 | low))) {
        put_hex(writer, low, 2);
    }
}

/* The mark that stops an assembler from choosing a shorter offset. */
static const char *size_mark(const struct instruction *instruction)
{
    int32_t offset = instruction->operand;
    switch (instruction->index.kind) {
    case INDEX_OFFSET8:
        return offset == 0 || (!instruction->index.indirect && offset >= -16 && offset < 16) ? "<"
                                                                                             : "";
    case INDEX_OFFSET16:
        return offset >= INT8_MIN && offset <= INT8_MAX ? ">" : "";
    case INDEX_W_OFFSET16:
        return offset == 0 ? ">" : "";
    case INDEX_PC16: /* the short form ends one byte sooner */
        return offset + 1 >= INT8_MIN && offset <= INT8_MAX ? ">" : "";
    default:
        return "";
    }
}

static void put_indexed(struct writer *writer)
{
    static const struct {
        const char *before, *after;
    } around_base[] = {
        [INDEX_INCREMENT1] = {",", "+"},
        [INDEX_INCREMENT2] = {",", "++"},
        [INDEX_DECREMENT1] = {",-", ""},
        [INDEX_DECREMENT2] = {",--", ""},
        [INDEX_NO_OFFSET] = {",", ""},
        [INDEX_B] = {"b,", ""},
        [INDEX_A] = {"a,", ""},
        [INDEX_E] = {"e,", ""},
        [INDEX_OFFSET8] = {",", ""},
        [INDEX_OFFSET16] = {",", ""},
        [INDEX_F] = {"f,", ""},
        [INDEX_D] = {"d,", ""},
        [INDEX_PC8] = {",", "r"},
        [INDEX_PC16] = {",", "r"},
        [INDEX_W] = {"w,", ""},
        [INDEX_OFFSET5] = {",", ""},
        [INDEX_W_NO_OFFSET] = {",", ""},
        [INDEX_W_OFFSET16] = {",", ""},
        [INDEX_W_INCREMENT] = {",", "++"},
        [INDEX_W_DECREMENT] = {",--", ""},
    };
    const struct instruction *instruction = writer->instruction;
    struct index_form form = instruction->index;
    if (!form.documented &&
        (form.kind == INDEX_E || form.kind == INDEX_F || form.kind == INDEX_W)) {
        put(writer, "?");
        return;
    }
    put(writer, form.indirect ? "[" : "");
    put(writer, size_mark(instruction));
    if (instruction->has_target) {
        put_target(writer);
    } else if (form.offset_size || form.kind == INDEX_OFFSET5) {
        put_offset(writer, instruction->operand);
    }
    if (form.base != REGISTER_NONE) {
        put(writer, around_base[form.kind].before);
        put_register(writer, form.base);
        put(writer, around_base[form.kind].after);
    }
    put(writer, form.indirect ? "]" : "");
}

static void put_list(struct writer *writer)
{
    static const char *const names[] = {"cc", "a", "b", "dp", "x", "y", "u", "pc"};
    const struct instruction *instruction = writer->instruction;
    const char *separator = "";
    for (unsigned bit = 0; bit < 8; bit++) {
        if (instruction->postbyte >> bit & 1) {
            bool is_s = 1U << bit == LIST_OTHER_STACK && instruction->opcode->target == REGISTER_U;
            put(writer, separator);
            put(writer, is_s ? "s" : names[bit]);
            separator = ",";
        }
    }
    put(writer, instruction->postbyte ? "" : "#0");
}

static void put_pair(struct writer *writer, const char *after_source, const char *after_destination)
{
    put_register(writer, writer->instruction->postbyte >> 4);
    put(writer, after_source);
    put(writer, ",");
    put_register(writer, writer->instruction->postbyte & 15);
    put(writer, after_destination);
}

static void put_bit(struct writer *writer)
{
    static const char *const registers[] = {"cc,", "a,", "b,", "?,"};
    uint8_t postbyte = writer->instruction->postbyte;
    put(writer, registers[postbyte >> 6]);
    put_decimal(writer, postbyte >> 3 & 7);
    put(writer, ",");
    put_decimal(writer, postbyte & 7);
    put(writer, ",");
    put_direct(writer);
}

static void put_operand(struct writer *writer)
{
    static const char *const block_steps[][2] = {{"+", "+"}, {"-", "-"}, {"+", ""}, {"", "+"}};
    const struct instruction *instruction = writer->instruction;
    enum opcode_mode mode = instruction->opcode->mode;
    put(writer, mode == MODE_INHERENT ? "" : " ");
    if (mode == MODE_MASK_DIRECT || mode == MODE_MASK_INDEXED || mode == MODE_MASK_EXTENDED) {
        put(writer, "#");
        put_hex(writer, instruction->mask, 2);
        put(writer, ",");
    }
    switch (mode) {
    case MODE_INHERENT:
        break;
    case MODE_IMMEDIATE8:
    case MODE_IMMEDIATE16:
    case MODE_IMMEDIATE32:
        put(writer, "#");
        put_hex(writer, (uint32_t)instruction->operand, 2U << (mode - MODE_IMMEDIATE8));
        break;
    case MODE_DIRECT:
    case MODE_MASK_DIRECT:
        put_direct(writer);
        break;
    case MODE_INDEXED:
    case MODE_MASK_INDEXED:
        put_indexed(writer);
        break;
    case MODE_EXTENDED:
    case MODE_MASK_EXTENDED:
        put(writer, instruction->target <= 0xFF ? ">" : "");
        put_target(writer);
        break;
    case MODE_RELATIVE8:
    case MODE_RELATIVE16:
        put_target(writer);
        break;
    case MODE_PAIR:
        put_pair(writer, "", "");
        break;
    case MODE_LIST:
        put_list(writer);
        break;
    case MODE_BIT:
        put_bit(writer);
        break;
    case MODE_BLOCK:
        put_pair(writer, block_steps[instruction->opcode->code & 3][0],
                 block_steps[instruction->opcode->code & 3][1]);
        break;
    }
}

/* Whether an assembler, given the instruction's text, would choose these very bytes. */
static bool can_be_assembled(const struct instruction *instruction)
{
    uint8_t postbyte = instruction->postbyte;
    if (!instruction->documented) {
        return false;
    }
    switch (instruction->opcode->mode) {
    case MODE_LIST:
        return postbyte != 0;
    case MODE_PAIR:
        return register_name(instruction->model, postbyte >> 4) &&
               register_name(instruction->model, postbyte & 15) &&
               (instruction->model == CPU_6309 || postbyte >> 7 == (postbyte >> 3 & 1));
    case MODE_INDEXED:
    case MODE_MASK_INDEXED: /* n,PCR ignores the register field, which assemblers leave clear */
        return instruction->index.base != REGISTER_PC || !(postbyte >> INDEX_REGISTER_SHIFT & 3);
    default:
        return true;
    }
}

static void put_os9_call(struct writer *writer)
{
    uint8_t code = (uint8_t)writer->instruction->operand;
    const char *name =
        os9_call_name(writer->names ? writer->names->dialect : OS9_DIALECT_STANDARD, code);
    put(writer, "os9 ");
    if (name) {
        put(writer, name);
    } else {
        put_hex(writer, code, 2);
    }
}

size_t instruction_format(const struct instruction *instruction,
                          const struct instruction_names *names, char text[INSTRUCTION_TEXT_SIZE])
{
    struct writer writer = {text, instruction, names};
    if (!can_be_assembled(instruction)) {
        for (unsigned i = 0; i < instruction->length; i++) {
            put(&writer, i == 0 ? "fcb " : ",");
            put_hex(&writer, instruction->bytes[i], 2);
        }
        put(&writer, " ; ");
    }
    if (instruction->is_os9_call) {
        put_os9_call(&writer);
    } else if (instruction->opcode) {
        put(&writer, instruction->opcode->mnemonic);
        put_operand(&writer);
    } else {
        put(&writer, instruction->model == CPU_6309 ? "illegal" : "prefix");
    }
    *writer.end = '\0';
    return (size_t)(writer.end - text);
}
