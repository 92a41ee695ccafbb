#include "core/os9/stacks.h"

#include "core/os9/process.h"
#include "core/os9/tables.h"

enum { GRAPHICS_STACK_SIZE = 0x100, GRAPHICS_TASK = 1 };

/* An empty stack has S just above it. */
static bool is_stack_of(const struct os9 *os9, uint16_t descriptor, uint16_t s)
{
    const struct os9_process_offsets *p = os9->layout->p;
    if (os9->level == 2) {
        return s > descriptor && s - descriptor <= p->size;
    }
    unsigned start = os9_byte(os9, descriptor + p->addr) * OS9_PAGE_SIZE;
    return s > start && s - start <= os9_byte(os9, descriptor + p->pag_cnt) * OS9_PAGE_SIZE &&
           !(os9_byte(os9, descriptor + p->state) & OS9_DEAD);
}

uint8_t os9_stack_owner(const struct os9 *os9, uint16_t s)
{
    for (unsigned pid = 1; pid < OS9_MAX_PROCESSES; pid++) {
        uint16_t descriptor = os9_descriptor_address(os9, pid);
        if (descriptor && is_stack_of(os9, descriptor, s)) {
            return (uint8_t)pid;
        }
    }
    return OS9_SYSTEM;
}

/* The kernel stays on a process's stack for a while after it has put that process on a queue. */
uint8_t os9_served_pid(const struct os9 *os9, uint8_t named, uint16_t s)
{
    struct os9_graphics_call graphics;
    uint8_t owner =
        os9_stack_owner(os9, os9_find_graphics_call(os9, s, &graphics) ? graphics.caller_s : s);
    struct os9_process process;
    bool is_served = owner != named && os9_get_process(os9, owner, &process, NULL) &&
                     process.state == OS9_STATE_CHANGING && (process.flags & OS9_SYSTEM_STATE);
    return is_served ? owner : named;
}

uint8_t os9_caller_pid(const struct os9 *os9)
{
    uint8_t current = os9_current_pid(os9);
    return os9_in_user_code(os9) ? current
                                 : os9_served_pid(os9, current, os9->view.cpu(os9->view.context).s);
}

/* As a call or an interrupt begins and ends, S is still an address in the process's own map. */
static bool may_have_users_stack(const struct os9 *os9)
{
    uint16_t descriptor = os9_descriptor_address(os9, os9_current_pid(os9));
    return descriptor && !(os9_byte(os9, descriptor + os9->layout->p->state) & OS9_SYSTEM_STATE);
}

bool os9_find_graphics_call(const struct os9 *os9, uint16_t s, struct os9_graphics_call *call)
{
    const struct os9_graphics_globals *globals = os9->layout->graphics;
    if (!globals) {
        return false;
    }
    *call = (struct os9_graphics_call){
        .stack_top = os9_word(os9, globals->cc_stk),
        .caller_s = os9_word(os9, globals->grf_stk),
        .image = os9_word(os9, os9_word(os9, globals->tsk_ipt) + 2U * GRAPHICS_TASK),
    };
    return s <= call->stack_top && call->stack_top - s < GRAPHICS_STACK_SIZE &&
           call->caller_s != 0 && !may_have_users_stack(os9);
}
