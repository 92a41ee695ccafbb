#include "core/debug/stack/prologue.h"

#include "core/base/alloc.h"
#include "core/debug/stack/code_path.h"

/* The prologue is run from these made-up values, to see what becomes of them. */
enum { ENTRY_S = 0x8000, CALLERS_U = 0xC0DE };
enum { MAX_PROLOGUE_SIZE = 64 };

bool prologue_read(const struct walk_target *target, uint16_t pc, struct prologue *prologue)
{
    uint16_t start;
    uint16_t body;
    if (!target->find_function || !target->find_function(target->context, pc, &start, &body)) {
        return false;
    }
    struct code_path path = code_path_begin(&(struct walk_state){
        start, {[REGISTER_U] = walk_known(CALLERS_U), [REGISTER_S] = walk_known(ENTRY_S)}});
    uint16_t size = MIN_OF((uint16_t)(MIN_OF(pc, body) - start), MAX_PROLOGUE_SIZE);
    while ((uint16_t)(path.state.pc - start) < size) {
        struct instruction instruction;
        if (!walk_decode(target, path.state.pc, &instruction)) {
            return false;
        }
        code_path_step(&path, target, &instruction);
        if (instruction.flow == FLOW_CALL) {
            path.state.pc = walk_after_call(target, path.state.pc);
        }
    }
    const struct walk_value *s = &path.state.registers[REGISTER_S];
    const struct walk_value *u = &path.state.registers[REGISTER_U];
    *prologue = (struct prologue){.start = start,
                                  .s_depth = ENTRY_S - s->number,
                                  .sets_u = u->is_known && u->number != CALLERS_U,
                                  .u_depth = ENTRY_S - u->number};
    for (unsigned i = 0; i < path.store_count; i++) {
        if (path.stores[i].value.is_known && path.stores[i].value.number == CALLERS_U) {
            prologue->saves_u = true;
            prologue->saved_u_depth = ENTRY_S - path.stores[i].address;
        }
    }
    return s->is_known;
}
