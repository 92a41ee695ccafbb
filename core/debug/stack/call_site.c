#include "core/debug/stack/call_site.h"

#include "core/base/alloc.h"

enum { MAX_LINE_SIZE = 1024, MAX_INLINE_SIZE = 256 };

struct arrival {
    const struct callee *callee;
    enum call_evidence evidence;
};

static bool note_arrival(void *context, const struct walk_state *state)
{
    struct arrival *arrival = context;
    if (state->pc != arrival->callee->pc) {
        return true;
    }
    const struct walk_value *s = &state->registers[REGISTER_S];
    bool is_exact = s->is_known && s->number == arrival->callee->s;
    arrival->evidence = is_exact ? CALL_LEADS_HERE : CALL_MAY_LEAD_HERE;
    return false;
}

/* Memory that was never written decodes as an endless run of NEG or STU. */
static bool is_blank(const struct walk_target *target, uint16_t address)
{
    uint16_t first;
    uint16_t second;
    return walk_read_word(target, address, &first) &&
           walk_read_word(target, address + 2, &second) && first == second &&
           (first == 0 || first == UINT16_MAX);
}

enum call_evidence call_site_weigh(const struct walk_target *target, const struct instruction *call,
                                   const struct callee *callee)
{
    if (!call->has_target || call->index.indirect) {
        return CALL_MAY_LEAD_HERE;
    }
    struct walk_state entry = {.pc = call->target};
    entry.registers[REGISTER_S] = walk_known(callee->slot);
    struct arrival arrival = {callee, CALL_LEADS_ELSEWHERE};
    bool is_whole = code_walk(target, &entry, &(struct walk_visitor){&arrival, note_arrival});
    return is_whole ? arrival.evidence : MAX_OF(arrival.evidence, CALL_MAY_LEAD_HERE);
}

/* Whether the instructions of a source line, decoded from its start, include this one. */
static bool is_in_its_line(const struct walk_target *target, const struct instruction *call)
{
    uint16_t at;
    if (!target->find_line || !target->find_line(target->context, call->address, &at)) {
        return false;
    }
    struct instruction instruction;
    while ((uint16_t)(call->address - at - 1) < MAX_LINE_SIZE &&
           walk_decode(target, at, &instruction)) {
        at += instruction.length;
    }
    return at == call->address;
}

static unsigned credibility(const struct walk_target *target, const struct instruction *call,
                            const struct callee *callee)
{
    if (is_in_its_line(target, call)) {
        return CALL_LEADS_HERE + 1;
    }
    return call->has_target && is_blank(target, call->target)
               ? CALL_LEADS_ELSEWHERE
               : call_site_weigh(target, call, callee);
}

static uint16_t start_of_data_before(const struct walk_target *target, uint16_t address)
{
    uint16_t start = address;
    while ((uint16_t)(address - start) < MAX_INLINE_SIZE &&
           walk_after_call(target, start - 1) != (uint16_t)(start - 1)) {
        start--;
    }
    return start;
}

bool call_site_find(const struct walk_target *target, uint16_t address, const struct callee *callee,
                    struct instruction *call)
{
    struct instruction calls[WALK_MAX_READINGS];
    uint16_t end = start_of_data_before(target, address);
    size_t count = walk_find_all_before(target, end, FLOW_CALL, calls);
    if (count == 0 && end != address) {
        count = walk_find_all_before(target, address, FLOW_CALL, calls);
    }
    unsigned best = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned score = count > 1 ? credibility(target, &calls[i], callee) : 0;
        if (i == 0 || score > best) {
            best = score;
            *call = calls[i];
        }
    }
    return count > 0;
}
