#include "core/cpu/opcodes.h"

#include "core/base/alloc.h"

#define ROW(set, code, mnemonic, operation, target, mode, cycles, native)                          \
    {#mnemonic, code, set, OP_##operation, REGISTER_##target, MODE_##mode, cycles, native},

static const struct opcode rows[] = {
#define BOTH(...) ROW(SET_6809, __VA_ARGS__)
#define UNDOC(...) ROW(SET_UNDOCUMENTED, __VA_ARGS__)
#define HD6309(...) ROW(SET_6309, __VA_ARGS__)
#include "core/cpu/opcodes.def"
};

/* Row numbers, counted from 1 so that 0 can mean that there is none. */
enum {
    NO_ROW,
#define BOTH(code, ...) ROW_BOTH_##code,
#define UNDOC(code, ...) ROW_UNDOC_##code,
#define HD6309(code, ...) ROW_HD6309_##code,
#include "core/cpu/opcodes.def" /* NOLINT(readability-duplicate-include) */
};

static const uint16_t row_numbers[OPCODE_SLOTS][2] = {
#define BOTH(code, ...) [OPCODE_SLOT(code)] = {ROW_BOTH_##code, ROW_BOTH_##code},
#define UNDOC(code, ...) [OPCODE_SLOT(code)][CPU_6809] = ROW_UNDOC_##code,
#define HD6309(code, ...) [OPCODE_SLOT(code)][CPU_6309] = ROW_HD6309_##code,
#include "core/cpu/opcodes.def" /* NOLINT(readability-duplicate-include) */
};

const struct opcode *opcode_find(enum cpu_model model, uint16_t code)
{
    unsigned prefix = code >> 8;
    if (prefix != 0 && prefix != OPCODE_PREFIX_2 && prefix != OPCODE_PREFIX_3) {
        return NULL;
    }
    unsigned number = row_numbers[OPCODE_SLOT(code)][model];
    return number == NO_ROW ? NULL : &rows[number - 1];
}

const struct opcode *opcode_rows(size_t *count)
{
    *count = COUNT_OF(rows);
    return rows;
}

enum opcode_flow opcode_flow(const struct opcode *opcode)
{
    static const enum opcode_flow flows[OP_COUNT] = {
        [OP_branch] = FLOW_BRANCH, [OP_jmp] = FLOW_JUMP,  [OP_jsr] = FLOW_CALL,
        [OP_rts] = FLOW_RETURN,    [OP_rti] = FLOW_RTI,   [OP_swi] = FLOW_SWI,
        [OP_swi2] = FLOW_SWI,      [OP_swi3] = FLOW_SWI,  [OP_xres] = FLOW_SWI,
        [OP_xfirq] = FLOW_SWI,     [OP_sync] = FLOW_WAIT, [OP_cwai] = FLOW_WAIT,
        [OP_hcf] = FLOW_HALT,
    };
    bool never_taken = opcode->operation == OP_branch && (opcode->code & 0xFF) == 0x21; /* BRN */
    return never_taken ? FLOW_NEXT : flows[opcode->operation];
}

const char *register_name(enum cpu_model model, unsigned code)
{
    static const char *const names[][REGISTER_NONE] = {
        [CPU_6809] = {"d", "x", "y", "u", "s", "pc", NULL, NULL, "a", "b", "cc", "dp"},
        [CPU_6309] = {"d", "x", "y", "u", "s", "pc", "w", "v", "a", "b", "cc", "dp", "0", NULL, "e",
                      "f"},
    };
    return code < REGISTER_NONE ? names[model][code] : NULL;
}

static bool index_is_documented(enum cpu_model model, uint8_t postbyte, enum index_kind kind)
{
    switch (kind) {
    case INDEX_INCREMENT1:
    case INDEX_DECREMENT1:
        return !(postbyte & INDEX_INDIRECT);
    case INDEX_E:
    case INDEX_F:
    case INDEX_W:
        return model == CPU_6309;
    case INDEX_EXTENDED:
        return postbyte == (INDEX_LONG_FORM | INDEX_INDIRECT | INDEX_EXTENDED);
    default:
        return true;
    }
}

struct index_form index_decode(enum cpu_model model, uint8_t postbyte)
{
    static const uint8_t offset_sizes[INDEX_W_DECREMENT + 1] = {
        [INDEX_OFFSET8] = 1, [INDEX_OFFSET16] = 2, [INDEX_PC8] = 1,
        [INDEX_PC16] = 2,    [INDEX_EXTENDED] = 2, [INDEX_W_OFFSET16] = 2,
    };
    unsigned field = postbyte >> INDEX_REGISTER_SHIFT & 3;
    struct index_form form = {INDEX_OFFSET5, REGISTER_X + field, .documented = true};
    if (!(postbyte & INDEX_LONG_FORM)) {
        return form;
    }
    form.kind = postbyte & 0x0F;
    form.indirect = postbyte & INDEX_INDIRECT;

    /* The 6309 puts its W forms in two holes of the 6809's map. */
    if (model == CPU_6309 && form.kind == (form.indirect ? INDEX_INCREMENT1 : INDEX_EXTENDED)) {
        form.kind = INDEX_W_NO_OFFSET + field;
        form.base = REGISTER_W;
    } else if (form.kind == INDEX_PC8 || form.kind == INDEX_PC16) {
        form.base = REGISTER_PC;
    } else if (form.kind == INDEX_EXTENDED) {
        form.base = REGISTER_NONE;
    }
    form.documented = index_is_documented(model, postbyte, form.kind);
    form.offset_size = offset_sizes[form.kind];
    return form;
}
