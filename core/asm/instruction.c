/* Instructions, from the opcode table that the CPU and the disassembler use. */
#include <stdio.h>

#include "core/asm/assembler.h"

static const struct {
    const char *alias;
    const char *mnemonic;
} aliases[] = {
    {"lsl", "asl"}, {"lsla", "asla"}, {"lslb", "aslb"}, {"lsld", "asld"},
    {"bhs", "bcc"}, {"lbhs", "lbcc"}, {"blo", "bcs"},   {"lblo", "lbcs"},
};

void asm_register_mnemonics(struct assembler *as)
{
    size_t count;
    const struct opcode *rows = opcode_rows(&count);
    for (const struct opcode *row = rows; row < rows + count; row++) {
        if (row->set == SET_UNDOCUMENTED) {
            continue;
        }
        struct asm_name *name =
            asm_names_find(&as->names, row->mnemonic, ASM_SCOPE_MNEMONICS, true);
        if (!name) {
            name = asm_names_intern(&as->names, row->mnemonic, ASM_SCOPE_MNEMONICS, true);
            name->index = as->mnemonics.count;
            ARRAY_PUSH(&as->mnemonics, (struct asm_mnemonic){.first = row});
        }
        as->mnemonics.items[name->index].modes[row->mode] = row;
    }
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        size_t index =
            asm_names_intern(&as->names, aliases[i].mnemonic, ASM_SCOPE_MNEMONICS, true)->index;
        asm_names_intern(&as->names, aliases[i].alias, ASM_SCOPE_MNEMONICS, true)->index = index;
    }
}

static int code_size(const struct opcode *opcode)
{
    return opcode->code > 0xFF ? 2 : 1;
}

static void emit_code(struct assembler *as, const struct opcode *opcode)
{
    asm_emit(as, opcode->code, code_size(opcode));
}

static enum register_code expect_register(struct assembler *as)
{
    enum register_code code = asm_read_register(as);
    if (code == REGISTER_NONE) {
        asm_fail(as, "expected a register at '%.20s'", as->next);
        return REGISTER_X;
    }
    if (!register_name(CPU_6809, code)) {
        asm_require_6309(as, register_name(CPU_6309, code));
    }
    return code;
}

static void assemble_pair(struct assembler *as, const struct opcode *opcode)
{
    enum register_code source = expect_register(as);
    asm_expect(as, ',');
    enum register_code destination = expect_register(as);
    emit_code(as, opcode);
    asm_emit(as, (int32_t)(source << 4 | destination), 1);
}

static void assemble_list(struct assembler *as, const struct opcode *opcode)
{
    static const uint8_t bits[REGISTER_NONE] = {
        [REGISTER_CC] = LIST_CC,         [REGISTER_A] = LIST_A,
        [REGISTER_B] = LIST_B,           [REGISTER_D] = LIST_A | LIST_B,
        [REGISTER_DP] = LIST_DP,         [REGISTER_X] = LIST_X,
        [REGISTER_Y] = LIST_Y,           [REGISTER_U] = LIST_OTHER_STACK,
        [REGISTER_S] = LIST_OTHER_STACK, [REGISTER_PC] = LIST_PC,
    };
    emit_code(as, opcode);
    if (asm_accept(as, '#')) {
        asm_emit_checked(as, asm_expression(as), 1);
        return;
    }
    uint8_t list = 0;
    do {
        enum register_code code = expect_register(as);
        if (!bits[code] || code == opcode->target) {
            asm_fail(as, "%s cannot take %s", opcode->mnemonic, register_name(CPU_6309, code));
        }
        list |= bits[code];
    } while (asm_accept(as, ','));
    asm_emit(as, list, 1);
}

static int32_t read_bit_number(struct assembler *as)
{
    asm_expect(as, ',');
    int32_t bit = asm_expression(as).number;
    if (bit < 0 || bit > 7) {
        asm_fail(as, "a bit number goes from 0 to 7");
    }
    return bit & 7;
}

static void assemble_bit(struct assembler *as, const struct opcode *opcode)
{
    enum register_code code = expect_register(as);
    if (code != REGISTER_CC && code != REGISTER_A && code != REGISTER_B) {
        asm_fail(as, "%s works on cc, a or b", opcode->mnemonic);
    }
    int32_t postbyte = code == REGISTER_A ? 0x40 : code == REGISTER_B ? 0x80 : 0;
    postbyte |= read_bit_number(as) << 3;
    postbyte |= read_bit_number(as);
    asm_expect(as, ',');
    asm_accept(as, '<');
    emit_code(as, opcode);
    asm_emit(as, postbyte, 1);
    asm_emit(as, asm_expression(as).number, 1);
}

static enum register_code read_stepped_register(struct assembler *as, int *step)
{
    enum register_code code = expect_register(as);
    if (code > REGISTER_S) {
        asm_fail(as, "tfm works on d, x, y, u or s");
    }
    *step = asm_accept(as, '+') ? 1 : asm_accept(as, '-') ? -1 : 0;
    return code;
}

static void assemble_block(struct assembler *as, const struct opcode *opcode)
{
    static const int steps[][2] = {{1, 1}, {-1, -1}, {1, 0}, {0, 1}}; /* in order of opcode */
    int source_step;
    int destination_step;
    enum register_code source = read_stepped_register(as, &source_step);
    asm_expect(as, ',');
    enum register_code destination = read_stepped_register(as, &destination_step);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        if (steps[i][0] == source_step && steps[i][1] == destination_step) {
            asm_emit(as, opcode->code + (int32_t)i, code_size(opcode));
            asm_emit(as, (int32_t)(source << 4 | destination), 1);
            return;
        }
    }
    asm_fail(as, "tfm takes r+,r+ or r-,r- or r+,r or r,r+");
}

/* The same branch in the other length: bne for lbne, and lbne for bne. */
static const struct opcode *other_length(const struct assembler *as, const struct opcode *opcode)
{
    char name[8];
    bool is_long = opcode->mode == MODE_RELATIVE16;
    snprintf(name, sizeof name, "%s%s", is_long ? "" : "l", opcode->mnemonic + is_long);
    const struct asm_name *found = asm_names_find(&as->names, name, ASM_SCOPE_MNEMONICS, false);
    return found ? as->mnemonics.items[found->index].first : opcode;
}

static void assemble_branch(struct assembler *as, const struct opcode *opcode)
{
    asm_accept(as, '#');
    /* Old sources mark a branch's size on its operand, as in `bra <loop`. */
    if ((as->next[0] == '<' || as->next[0] == '>') && asm_is_name_character(as->next[1])) {
        as->next++;
    }
    struct asm_value target = asm_expression(as);
    if (asm_has_pragma(as, ASM_PRAGMA_AUTO_BRANCH_LENGTH) &&
        asm_is_near(as, target, as->pass.address + 2) != (opcode->mode == MODE_RELATIVE8)) {
        opcode = other_length(as, opcode);
    }
    emit_code(as, opcode);
    asm_emit_relative(as, target, opcode->mode == MODE_RELATIVE8 ? 1 : 2);
}

static void assemble_immediate(struct assembler *as, const struct asm_mnemonic *mnemonic)
{
    static const struct {
        enum opcode_mode mode;
        int size;
    } sizes[] = {{MODE_IMMEDIATE8, 1}, {MODE_IMMEDIATE16, 2}, {MODE_IMMEDIATE32, 4}};
    struct asm_value value = asm_expression(as);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        if (mnemonic->modes[sizes[i].mode]) {
            emit_code(as, mnemonic->modes[sizes[i].mode]);
            asm_emit_checked(as, value, sizes[i].size);
            return;
        }
    }
    asm_fail(as, "%s has no immediate mode", mnemonic->first->mnemonic);
}

static void assemble_memory(struct assembler *as, const struct asm_mnemonic *mnemonic)
{
    bool has_mask = mnemonic->modes[MODE_MASK_DIRECT] != NULL;
    /* Each family has direct, indexed and extended modes in that order. */
    int family = has_mask ? MODE_MASK_DIRECT - MODE_DIRECT : 0;
    const struct opcode *indexed = mnemonic->modes[family + MODE_INDEXED];
    if (!indexed) {
        asm_fail(as, "%s takes only an immediate value, such as #1", mnemonic->first->mnemonic);
        return;
    }
    struct asm_value mask = {0};
    if (has_mask) {
        asm_accept(as, '#');
        mask = asm_expression(as);
        if (!asm_accept(as, ';')) {
            asm_expect(as, ',');
        }
    }
    struct asm_address address = asm_read_address(as, code_size(indexed) + has_mask);
    const struct opcode *opcode = mnemonic->modes[family + (int)address.mode];
    if (!opcode) {
        asm_fail(as, "%s takes only an indexed operand, such as 1,x", indexed->mnemonic);
        return;
    }
    emit_code(as, opcode);
    if (has_mask) {
        asm_emit_checked(as, mask, 1);
    }
    asm_emit_address(as, &address);
}

void asm_run_instruction(struct assembler *as, const struct asm_mnemonic *mnemonic)
{
    const struct opcode *opcode = mnemonic->first;
    if (opcode->set == SET_6309) {
        asm_require_6309(as, opcode->mnemonic);
    }
    switch (opcode->mode) {
    case MODE_INHERENT:
        emit_code(as, opcode);
        if (!as->is_patch) {
            asm_skip_operand(as); /* it is a comment */
        }
        break;
    case MODE_RELATIVE8:
    case MODE_RELATIVE16:
        assemble_branch(as, opcode);
        break;
    case MODE_PAIR:
        assemble_pair(as, opcode);
        break;
    case MODE_LIST:
        assemble_list(as, opcode);
        break;
    case MODE_BIT:
        assemble_bit(as, opcode);
        break;
    case MODE_BLOCK:
        assemble_block(as, opcode);
        break;
    default:
        if (!mnemonic->modes[MODE_MASK_DIRECT] && asm_accept(as, '#')) {
            assemble_immediate(as, mnemonic);
        } else {
            assemble_memory(as, mnemonic);
        }
    }
}
