#include "core/symbols/c/c_prologue.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/cpu/disassemble.h"

enum { LEAS = 0x32, LEAU = 0x33, PSHS = 0x34, TFR = 0x1F, MAX_INSTRUCTIONS = 8 };

static bool is_offset_from_s(const struct instruction *instruction)
{
    enum index_kind kind = instruction->index.kind;
    return instruction->index.base == REGISTER_S && !instruction->index.indirect &&
           (kind == INDEX_NO_OFFSET || kind == INDEX_OFFSET5 || kind == INDEX_OFFSET8 ||
            kind == INDEX_OFFSET16);
}

static bool follow(struct c_prologue *prologue, const struct instruction *instruction)
{
    uint8_t code = instruction->bytes[0];
    if (code == PSHS && !prologue->sets_u) {
        prologue->stack_depth += (int32_t)register_list_size(instruction->postbyte);
    } else if (code == LEAS && is_offset_from_s(instruction) && instruction->operand < 0) {
        prologue->stack_depth -= instruction->operand;
    } else if ((code == LEAU && is_offset_from_s(instruction)) ||
               (code == TFR && instruction->postbyte == (REGISTER_S << 4 | REGISTER_U))) {
        prologue->sets_u = true;
        prologue->u_depth = prologue->stack_depth - (code == LEAU ? instruction->operand : 0);
    } else {
        return false;
    }
    return true;
}

struct c_prologue c_prologue_measure(const uint8_t *code, size_t size)
{
    struct c_prologue prologue = {0};
    for (int i = 0; i < MAX_INSTRUCTIONS && prologue.length < size; i++) {
        uint8_t bytes[INSTRUCTION_MAX_SIZE] = {0};
        memcpy(bytes, code + prologue.length, MIN_OF(sizeof bytes, size - prologue.length));
        struct instruction instruction = instruction_decode(CPU_6809, 0, bytes);
        if (instruction.length > size - prologue.length || !follow(&prologue, &instruction)) {
            break;
        }
        prologue.length += instruction.length;
    }
    return prologue;
}
