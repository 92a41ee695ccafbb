#include "core/debug/stack/code_walk.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/debug/stack/code_path.h"

enum { MAX_INSTRUCTIONS = 4000, MAX_WAITING_PATHS = 128 };
enum { OPCODE_BRN = 0x21, OPCODE_LBRN = 0x1021 };
enum { CALL_EXIT = 0x06, CALL_NEXT_PROCESS = 0x2D }; /* F$Exit and F$NProc never return */

struct walk {
    const struct walk_target *target;
    const struct walk_visitor *visitor;
    uint8_t seen[0x10000 / 8];
    struct code_path queue[MAX_WAITING_PATHS];
    unsigned added, taken;
    bool is_whole;
};

bool walk_read_word(const struct walk_target *target, uint16_t address, uint16_t *word)
{
    uint8_t bytes[2] = {0};
    size_t count = target->read(target->context, address, bytes, sizeof bytes);
    *word = get_be16(bytes);
    return count == sizeof bytes;
}

bool walk_decode(const struct walk_target *target, uint16_t address,
                 struct instruction *instruction)
{
    uint8_t bytes[INSTRUCTION_MAX_SIZE] = {0};
    size_t count = target->read(target->context, address, bytes, sizeof bytes);
    *instruction = target->has_os9 ? instruction_decode_os9(target->model, address, bytes)
                                   : instruction_decode(target->model, address, bytes);
    return instruction->opcode && instruction->documented && instruction->length <= count;
}

size_t walk_find_all_before(const struct walk_target *target, uint16_t address,
                            enum opcode_flow flow, struct instruction found[WALK_MAX_READINGS])
{
    static const uint8_t lengths[WALK_MAX_READINGS] = {3, 2, 4, 1};
    size_t count = 0;
    for (size_t i = 0; i < WALK_MAX_READINGS; i++) {
        count += walk_decode(target, (uint16_t)(address - lengths[i]), &found[count]) &&
                 found[count].length == lengths[i] && found[count].flow == flow;
    }
    return count;
}

bool walk_find_before(const struct walk_target *target, uint16_t address, enum opcode_flow flow,
                      struct instruction *instruction)
{
    struct instruction found[WALK_MAX_READINGS];
    size_t count = walk_find_all_before(target, address, flow, found);
    *instruction = found[0];
    return count > 0;
}

static void follow(struct walk *walk, const struct code_path *path, uint16_t pc)
{
    uint8_t bit = (uint8_t)(1U << pc % 8);
    if (walk->seen[pc / 8] & bit) {
        return;
    }
    if (walk->added == MAX_INSTRUCTIONS || walk->added - walk->taken == MAX_WAITING_PATHS) {
        walk->is_whole = false;
        return;
    }
    walk->seen[pc / 8] |= bit;
    struct code_path *next = &walk->queue[walk->added++ % MAX_WAITING_PATHS];
    *next = *path;
    next->state.pc = pc;
}

static bool report(struct walk *walk, enum walk_exit kind, struct code_path *path, uint16_t pc)
{
    path->state.pc = pc;
    return !walk->visitor->exit || walk->visitor->exit(walk->visitor->context, kind, &path->state);
}

/* Code returns by jumping and jumps by returning, so the address decides, not the instruction. */
static bool leave(struct walk *walk, struct code_path *path, const struct instruction *instruction)
{
    struct walk_value to = path->destination;
    bool is_fixed = instruction->has_target && !instruction->index.indirect;
    struct instruction call;
    uint16_t stacked = 0;
    if (instruction->flow == FLOW_RTI && (to.is_stacked || to.is_known)) {
        return report(walk, WALK_RTI, path, to.number);
    }
    if (to.is_stacked && walk_read_word(walk->target, to.slot, &stacked)) {
        return report(walk, WALK_RETURN, path, stacked);
    }
    if (!to.is_known) {
        walk->is_whole &= instruction->flow != FLOW_JUMP;
        return instruction->flow != FLOW_JUMP || report(walk, WALK_LOST_JUMP, path, 0);
    }
    if (!is_fixed && walk_find_before(walk->target, to.number, FLOW_CALL, &call)) {
        return report(walk, WALK_RETURN, path, to.number);
    }
    follow(walk, path, to.number);
    return true;
}

static bool visit(struct walk *walk, struct code_path *path)
{
    const struct walk_visitor *visitor = walk->visitor;
    if (visitor->instruction && !visitor->instruction(visitor->context, &path->state)) {
        return false;
    }
    struct instruction instruction;
    if (!walk_decode(walk->target, path->state.pc, &instruction) ||
        (instruction.is_os9_call &&
         (instruction.operand == CALL_EXIT || instruction.operand == CALL_NEXT_PROCESS))) {
        return true;
    }
    code_path_step(path, walk->target, &instruction);
    if (instruction.flow == FLOW_JUMP || instruction.flow == FLOW_RETURN ||
        instruction.flow == FLOW_RTI) {
        return leave(walk, path, &instruction);
    }
    uint16_t next = path->state.pc;
    follow(walk, path, instruction.flow == FLOW_CALL ? walk_after_call(walk->target, next) : next);
    uint16_t code = instruction.opcode->code;
    if (instruction.flow == FLOW_BRANCH && code != OPCODE_BRN && code != OPCODE_LBRN) {
        follow(walk, path, instruction.target);
    }
    return true;
}

bool code_walk(const struct walk_target *target, const struct walk_state *start,
               const struct walk_visitor *visitor)
{
    struct walk *walk = alloc_zeroed(1, sizeof *walk);
    walk->target = target;
    walk->visitor = visitor;
    walk->is_whole = true;
    struct code_path path = code_path_begin(start);
    follow(walk, &path, start->pc);
    while (walk->taken < walk->added) {
        path = walk->queue[walk->taken++ % MAX_WAITING_PATHS];
        if (!visit(walk, &path)) {
            walk->is_whole = false;
            break;
        }
    }
    bool is_whole = walk->is_whole;
    free(walk);
    return is_whole;
}
