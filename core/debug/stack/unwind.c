#include "core/debug/stack/unwind.h"

#include "core/base/alloc.h"
#include "core/cpu/registers.h"
#include "core/debug/stack/call_site.h"
#include "core/debug/stack/prologue.h"

enum { ENTIRE_STATE_SIZE = 12 };
enum { RETURN_SIZE = 2, SCAN_REACH = 512, GUESS_REACH = 64, MAX_CALLS_TRIED = 24 };

struct search {
    const struct walk_target *target;
    const struct unwind_frame *inner;
    uint16_t s;
    uint32_t stack_end;
    bool found;
    struct unwind_frame best;
};

static uint16_t stack_pointer(const struct walk_state *state)
{
    return state->registers[REGISTER_S].number;
}

/* How much has come off the stack by the time that `frame` resumes. Another stack is far off. */
static uint16_t distance(const struct search *search, const struct unwind_frame *frame)
{
    return (uint16_t)(stack_pointer(&frame->state) - search->s);
}

struct unwind_frame unwind_resumed(const struct walk_target *target, const struct walk_state *state)
{
    struct unwind_frame frame = {*state, FRAME_INTERRUPT, state->pc};
    struct instruction call;
    /* Until the kernel has fetched the code byte, the stacked address points at it. */
    if (target->has_os9 && walk_decode(target, state->pc - 2, &call) && call.is_os9_call) {
        frame.state.pc++;
    }
    /* A byte that looks like SWI is too common to believe where it is not the way in. */
    if (walk_find_before(target, frame.state.pc, FLOW_SWI, &call) &&
        (call.length > 1 || !target->has_os9)) {
        frame.kind = FRAME_SYSTEM_CALL;
        frame.site = call.address;
    }
    return frame;
}

static struct callee callee_of(const struct search *search, uint16_t slot)
{
    return (struct callee){search->inner->site, search->s, slot};
}

/* Makes the frame that a return to `state->pc` resumes, if a call comes before that. */
static bool returned_frame(const struct search *search, const struct walk_state *state,
                           struct unwind_frame *frame, struct instruction *call)
{
    const struct callee callee = callee_of(search, stack_pointer(state) - RETURN_SIZE);
    if (!call_site_find(search->target, state->pc, &callee, call)) {
        return false;
    }
    *frame = (struct unwind_frame){*state, FRAME_CALL, call->address};
    frame->state.pc = walk_after_call(search->target, state->pc);
    return true;
}

/* The same for the word at `slot`, where the way back is unknown, and with it the registers. */
static bool stacked_frame(const struct search *search, uint16_t slot, struct unwind_frame *frame,
                          struct instruction *call)
{
    struct walk_state state = {.dp = search->inner->state.dp};
    state.registers[REGISTER_S] = walk_known(slot + RETURN_SIZE);
    return walk_read_word(search->target, slot, &state.pc) &&
           returned_frame(search, &state, frame, call);
}

bool unwind_return_at(const struct walk_target *target, uint16_t slot, struct unwind_frame *frame)
{
    const struct unwind_frame unknown = {.kind = FRAME_CALL};
    const struct search search = {.target = target, .inner = &unknown, .s = slot};
    struct instruction call;
    return stacked_frame(&search, slot, frame, &call);
}

bool unwind_has_caller_between(const struct walk_target *target, uint16_t s, uint32_t stack_end)
{
    uint32_t end = MIN_OF((uint32_t)s + SCAN_REACH, stack_end);
    for (uint32_t slot = s; slot + RETURN_SIZE <= end; slot++) {
        struct unwind_frame frame;
        if (unwind_return_at(target, (uint16_t)slot, &frame)) {
            return true;
        }
    }
    return false;
}

/* Whether the bytes at `s` are the registers that an `os9` instruction stacked. */
static bool is_system_call_frame(const struct walk_target *target, uint16_t s, unsigned size)
{
    uint8_t cc = 0;
    uint16_t pc;
    struct instruction call;
    return target->read(target->context, s, &cc, 1) == 1 && (cc & CC_E) &&
           walk_read_word(target, s + size - RETURN_SIZE, &pc) &&
           walk_find_before(target, pc, FLOW_SWI, &call) && call.is_os9_call;
}

/* A loop that pushes can mislead the walk into a return address that lies much further out. */
static bool passes_system_call(const struct search *search, const struct unwind_frame *frame)
{
    unsigned size = ENTIRE_STATE_SIZE + (search->target->is_native ? 2 : 0);
    unsigned reach = MIN_OF(distance(search, frame), SCAN_REACH);
    for (unsigned depth = RETURN_SIZE; depth + size < reach; depth++) {
        if (is_system_call_frame(search->target, search->s + depth, size)) {
            return true;
        }
    }
    return false;
}

static void consider(struct search *search, const struct unwind_frame *frame)
{
    uint32_t end = (uint32_t)search->s + distance(search, frame);
    bool is_other_stack = distance(search, frame) > INT16_MAX;
    /* A routine stopped part-way may have pulled its return address already. */
    bool may_stay = search->inner->kind != FRAME_CALL && !search->target->is_kernel;
    if ((is_other_stack ? search->target->is_kernel : end > search->stack_end) ||
        (distance(search, frame) == 0 && !may_stay)) {
        return;
    }
    if (!search->found || frame->is_guess < search->best.is_guess ||
        (frame->is_guess == search->best.is_guess &&
         distance(search, frame) < distance(search, &search->best))) {
        search->found = true;
        search->best = *frame;
    }
}

static bool is_sure(const struct search *search)
{
    return search->found && !search->best.is_guess;
}

/* Of several ways out the nearest wins, since the others drop the caller's return address. */
static bool note_exit(void *context, enum walk_exit kind, const struct walk_state *after)
{
    struct search *search = context;
    struct unwind_frame frame;
    struct instruction instruction;
    if (!after->registers[REGISTER_S].is_known) {
        return true;
    }
    if (kind == WALK_RETURN && returned_frame(search, after, &frame, &instruction)) {
        consider(search, &frame);
    } else if (kind == WALK_RTI) {
        frame = unwind_resumed(search->target, after);
        if (walk_decode(search->target, frame.state.pc, &instruction)) {
            consider(search, &frame);
        }
    } else if (kind == WALK_LOST_JUMP &&
               stacked_frame(search, stack_pointer(after), &frame, &instruction)) {
        frame.is_guess = true;
        consider(search, &frame);
    }
    return !search->found || search->best.is_guess || distance(search, &search->best) > RETURN_SIZE;
}

/* Looks at the stack below the best frame so far, or at all of it if there is none. */
static void scan(struct search *search)
{
    uint32_t reach = SCAN_REACH;
    if (is_sure(search)) {
        reach = MIN_OF(reach, MAX_OF(distance(search, &search->best), 1U) - 1);
    }
    uint32_t end = MIN_OF(search->s + reach, search->stack_end);
    unsigned tried = 0;
    for (uint32_t slot = search->s; slot + RETURN_SIZE <= end && tried < MAX_CALLS_TRIED; slot++) {
        struct unwind_frame frame;
        struct instruction call;
        if (!stacked_frame(search, (uint16_t)slot, &frame, &call)) {
            continue;
        }
        tried++;
        const struct callee callee = callee_of(search, (uint16_t)slot);
        enum call_evidence evidence = call_site_weigh(search->target, &call, &callee);
        frame.is_guess = evidence != CALL_LEADS_HERE;
        if (evidence == CALL_LEADS_HERE) {
            consider(search, &frame);
            return;
        }
        if (evidence == CALL_MAY_LEAD_HERE && !search->found && slot - search->s < GUESS_REACH) {
            consider(search, &frame);
        }
    }
}

static bool is_direct(const struct instruction *call)
{
    return call->has_target && !call->index.indirect;
}

/* Takes the word at `slot` for the return address, if its call can have led to that function. */
static void try_slot(struct search *search, uint16_t slot, uint16_t function, bool may_be_indirect)
{
    struct unwind_frame frame;
    struct instruction call;
    if (slot >= search->s && stacked_frame(search, slot, &frame, &call) &&
        (is_direct(&call) ? call.target == function : may_be_indirect)) {
        consider(search, &frame);
    }
}

/* A library routine that pops its arguments misleads the walk, and locals may hold old returns. */
static bool calls_another(const struct search *search, uint16_t function)
{
    struct instruction call;
    return is_sure(search) && search->best.kind == FRAME_CALL &&
           walk_decode(search->target, search->best.site, &call) && is_direct(&call) &&
           call.target != function;
}

static void use_prologue(struct search *search, const struct prologue *prologue)
{
    const struct walk_value *u = &search->inner->state.registers[REGISTER_U];
    if (!is_sure(search) && prologue->sets_u && u->is_known) {
        try_slot(search, u->number + prologue->u_depth, prologue->start, true);
    }
    for (unsigned pushed = 0; !is_sure(search) && pushed < GUESS_REACH; pushed++) {
        try_slot(search, search->s + prologue->s_depth + pushed, prologue->start, false);
    }
    struct walk_value *callers_u = &search->best.state.registers[REGISTER_U];
    if (is_sure(search) && search->best.kind == FRAME_CALL && !callers_u->is_known &&
        prologue->saves_u) {
        uint16_t slot = stack_pointer(&search->best.state) - RETURN_SIZE - prologue->saved_u_depth;
        callers_u->is_known = walk_read_word(search->target, slot, &callers_u->number);
    }
}

bool unwind_caller(const struct walk_target *target, uint32_t stack_end,
                   const struct unwind_frame *inner, struct unwind_frame *outer)
{
    struct search search = {target, inner, stack_pointer(&inner->state), stack_end};
    struct walk_state start = inner->state;
    for (int code = REGISTER_D; code <= REGISTER_S; code++) {
        /* A routine that returns has set these to its results. */
        start.registers[code].is_known &=
            code >= REGISTER_U || inner->kind == FRAME_CURRENT || inner->kind == FRAME_INTERRUPT;
        start.registers[code].is_stacked = false;
    }
    code_walk(target, &start, &(struct walk_visitor){&search, .exit = note_exit});
    struct prologue prologue;
    bool is_compiled = prologue_read(target, inner->site, &prologue);
    const struct search walked = search;
    search.found &= !(is_compiled && calls_another(&search, prologue.start));
    scan(&search);
    if (is_compiled) {
        use_prologue(&search, &prologue);
    }
    if (!is_sure(&search) && is_sure(&walked)) {
        search = walked; /* the function was reached by a jump, in a tail call */
    }
    *outer = search.best;
    outer->follows_gap = search.found && target->is_kernel && passes_system_call(&search, outer);
    return search.found;
}
