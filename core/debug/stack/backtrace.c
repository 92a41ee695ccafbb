#include "core/debug/stack/backtrace.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/debug/os9/saved_registers.h"
#include "core/debug/stack/tracer.h"
#include "core/os9/frame.h"
#include "core/os9/process.h"
#include "core/os9/stacks.h"
#include "core/os9/tables.h"

enum {
    ADDRESS_LIMIT = 0x10000,
    ENTIRE_STATE_SIZE = 12,
    KERNEL_STACK_REACH = 0x400, /* no kernel stack is deeper */
};

static struct unwind_frame current_frame(const struct cpu_registers *registers)
{
    struct walk_state state = {
        .pc = registers->pc,
        .registers = {[REGISTER_D] = walk_known((uint16_t)(registers->a << 8 | registers->b)),
                      [REGISTER_X] = walk_known(registers->x),
                      [REGISTER_Y] = walk_known(registers->y),
                      [REGISTER_U] = walk_known(registers->u),
                      [REGISTER_S] = walk_known(registers->s)},
        .dp = walk_known(registers->dp),
    };
    return (struct unwind_frame){state, FRAME_CURRENT, registers->pc};
}

static struct unwind_frame saved_frame(const struct os9_registers *saved)
{
    const struct cpu_registers registers = space_saved_registers(saved);
    return current_frame(&registers);
}

/* CWAI stacks everything before it waits, and the code after it runs with that pulled again. */
static struct unwind_frame cpu_frame(const struct tracer *tracer)
{
    const struct cpu *cpu = &tracer->session->machine->cpus[tracer->space.cpu];
    struct cpu_registers registers = cpu->registers;
    if (cpu->activity == CPU_IN_CWAI) {
        registers.s += ENTIRE_STATE_SIZE + (tracer->target.is_native ? 2 : 0);
    }
    return current_frame(&registers);
}

/* Gives all its registers to the frame at `level`, if the limit has left room for that frame. */
static void set_registers(struct tracer *tracer, size_t level, struct cpu_registers registers)
{
    if (level < tracer->result.frames.count) {
        tracer->result.frames.items[level].knows_all = true;
        tracer->result.frames.items[level].all = registers;
    }
}

static bool lies_below(uint16_t s, uint32_t top, uint32_t reach)
{
    return s <= top && top - s <= reach;
}

/* A process's stack starts at the top of its data area, unless it has moved it. */
static void add_user_frames(struct tracer *tracer, uint8_t pid, struct unwind_frame first)
{
    uint32_t end = ADDRESS_LIMIT;
    struct os9_process process;
    if (os9_get_process(tracer->os9, pid, &process, NULL)) {
        uint32_t top = process.data_address + process.data_size;
        end = lies_below(first.state.registers[REGISTER_S].number, top, process.data_size) ? top
                                                                                           : end;
    }
    tracer_add_frames(tracer, first, end);
}

/*
 * Level 2 serves a call on a stack in the process's descriptor, under a copy of its registers, and
 * an interrupt on a stack of its own. Level 1 does both on the process's stack, as Level 2 does for
 * its first and last few instructions.
 */
static uint32_t kernel_stack_end(const struct os9 *os9, uint8_t pid, uint16_t s)
{
    if (os9->level == 2) {
        uint16_t descriptor = os9_descriptor_address(os9, pid);
        uint32_t top = (uint32_t)descriptor + os9->layout->p->size;
        if (descriptor && lies_below(s, top, os9->layout->p->size)) {
            return top - os9->frame_size;
        }
        uint8_t bytes[2];
        if (os9_read(os9, OS9_SYSTEM, os9->layout->d->sys_stk, bytes, 2, NULL) &&
            lies_below(s, get_be16(bytes), KERNEL_STACK_REACH)) {
            return get_be16(bytes);
        }
    }
    struct os9_frame user;
    if (os9_user_frame(os9, pid, &user, NULL) &&
        lies_below(s, user.registers.s, KERNEL_STACK_REACH)) {
        return MAX_OF(user.registers.s, user.size) - user.size;
    }
    return pid == OS9_SYSTEM ? ADDRESS_LIMIT : s;
}

/* Adds the frames of one of the kernel's stacks, and notes if it holds a call that they lack. */
static void add_kernel_stack(struct tracer *tracer, struct unwind_frame first, uint32_t end)
{
    tracer_add_frames(tracer, first, end);
    const struct frame *last = &tracer->result.frames.items[tracer->result.frames.count - 1];
    tracer->is_at_gap = !tracer->has_stale_stack && !tracer->result.is_cut_short &&
                        unwind_has_caller_between(&tracer->target, last->sp, end);
}

/* The kernel may be serving a call or an interrupt that came from GrfDrv, in the system's map. */
static void hide_graphics_driver(struct tracer *tracer, const struct os9_graphics_call *call)
{
    const struct os9 *os9 = tracer->os9;
    struct os9_module module;
    if (!os9_find_module(os9, "GrfDrv", &module, NULL)) {
        return;
    }
    for (uint32_t address = module.offset % module.block_size; address < ADDRESS_LIMIT;
         address += module.block_size) {
        uint32_t physical = os9_module_physical(&module, 0);
        if (os9_translate_image(os9, call->image, (uint16_t)address) == physical &&
            space_translate(tracer->session, &tracer->space, address) != physical) {
            tracer->hidden = (struct space){.kind = SPACE_MODULE};
            memcpy(tracer->hidden.module, module.header.name, sizeof tracer->hidden.module);
            tracer->hidden_start = (uint16_t)address;
            tracer->hidden_size = module.header.size;
            return;
        }
    }
}

/* Adds the frames on GrfDrv's stack. Then `*first` is the frame that GrfDrv returns to, if any. */
static bool add_graphics_frames(struct tracer *tracer, const struct os9_graphics_call *call,
                                struct unwind_frame *first)
{
    hide_graphics_driver(tracer, call);
    add_kernel_stack(tracer, *first, call->stack_top);
    tracer_enter(tracer, space_of_pid(OS9_SYSTEM), true);
    bool has_caller = unwind_return_at(&tracer->target, call->caller_s, first);
    tracer->is_at_gap |= !has_caller;
    return has_caller;
}

static void add_kernel_frames(struct tracer *tracer, uint8_t pid, struct unwind_frame first)
{
    tracer->has_stale_stack = pid == OS9_SYSTEM;
    struct os9_graphics_call graphics;
    if (!os9_find_graphics_call(tracer->os9, first.state.registers[REGISTER_S].number, &graphics) ||
        add_graphics_frames(tracer, &graphics, &first)) {
        uint16_t s = first.state.registers[REGISTER_S].number;
        add_kernel_stack(tracer, first, kernel_stack_end(tracer->os9, pid, s));
    }
}

/* To copy between maps, Level 2 borrows slots of its own, which may hold its callers' code. */
static bool has_borrowed_slots(const struct tracer *tracer)
{
    const struct os9 *os9 = tracer->os9;
    for (uint32_t at = 0; at < ADDRESS_LIMIT && os9_map_is_active(os9, OS9_SYSTEM);
         at += os9_block_size(os9)) {
        uint32_t physical = os9_translate(os9, OS9_SYSTEM, (uint16_t)at);
        if (physical != OS9_UNMAPPED &&
            physical != os9->view.translate(os9->view.context, (uint16_t)at)) {
            return true;
        }
    }
    return false;
}

/* Adds the frames that the CPU is in. Returns whether they are those of a process's own code. */
static bool add_live_frames(struct tracer *tracer, unsigned cpu,
                            const struct cpu_registers *registers)
{
    uint8_t pid = tracer->os9 ? os9_caller_pid(tracer->os9) : OS9_SYSTEM;
    bool is_user = tracer->os9 && os9_in_user_code(tracer->os9);
    struct space space = is_user ? space_of_pid(pid) : (struct space){.cpu = cpu};
    if (tracer->os9 && !is_user && has_borrowed_slots(tracer)) {
        space = space_of_pid(OS9_SYSTEM);
    }
    tracer_enter(tracer, space, tracer->os9 && !is_user);
    struct unwind_frame first = registers ? current_frame(registers) : cpu_frame(tracer);
    if (is_user) {
        add_user_frames(tracer, pid, first);
    } else if (tracer->os9) {
        add_kernel_frames(tracer, pid, first);
    } else {
        tracer_add_frames(tracer, first, ADDRESS_LIMIT);
    }
    set_registers(tracer, 0,
                  registers ? *registers : tracer->session->machine->cpus[cpu].registers);
    return is_user;
}

static bool add_saved_user_frames(struct tracer *tracer, uint8_t pid, struct error *error)
{
    struct os9_frame saved;
    if (!saved_registers_find(tracer->session, pid, &saved, error)) {
        return false;
    }
    tracer_enter(tracer, space_of_pid(saved.space), false);
    struct unwind_frame first = saved_frame(&saved.registers);
    size_t level = tracer->result.frames.count;
    add_user_frames(tracer, pid, unwind_resumed(&tracer->target, &first.state));
    struct space process = space_of_pid(pid);
    struct cpu_registers registers;
    if (space_get_registers(tracer->session, &process, &registers, NULL)) {
        set_registers(tracer, level, registers);
    }
    return true;
}

/*
 * Adds the kernel's frames for a process that does not have the CPU, and returns whose call they
 * serve. F$Load works under a process that it makes for the purpose, and it is that one that
 * sleeps.
 */
static uint8_t add_blocked_frames(struct tracer *tracer, uint8_t pid)
{
    const struct os9 *os9 = tracer->os9;
    struct os9_process process;
    if (!os9_get_process(os9, pid, &process, NULL) || !(process.flags & OS9_SYSTEM_STATE)) {
        return pid;
    }
    for (unsigned turn = 0; turn < OS9_MAX_PROCESSES; turn++) {
        uint8_t sleeper = turn == 0 ? pid : (uint8_t)turn;
        struct os9_frame kernel;
        if (!os9_kernel_frame(os9, sleeper, &kernel, NULL)) {
            continue;
        }
        uint8_t served = os9_served_pid(os9, sleeper, kernel.registers.s);
        if (sleeper == pid || served == pid) {
            tracer_enter(tracer, space_of_pid(kernel.space), true);
            add_kernel_frames(tracer, served, saved_frame(&kernel.registers));
            return served;
        }
    }
    tracer->is_at_gap = true;
    return pid;
}

bool backtrace_take(struct session *session, const struct space *space, size_t limit,
                    struct backtrace *backtrace, struct error *error)
{
    *backtrace = (struct backtrace){0};
    if (!space_check(session, space, error)) {
        return false;
    }
    struct tracer tracer = tracer_begin(session, space, limit);
    uint8_t caller = tracer.os9 ? os9_caller_pid(tracer.os9) : OS9_SYSTEM;
    uint8_t pid = space->kind == SPACE_PROCESS ? space->pid : caller;
    bool is_done = false;
    if (pid == caller || pid == session_pid(session)) {
        pid = caller;
        is_done = add_live_frames(&tracer, space->cpu, NULL) || pid == OS9_SYSTEM;
    } else if (tracer.os9) {
        pid = add_blocked_frames(&tracer, pid);
    }
    if (!is_done) {
        add_saved_user_frames(&tracer, pid, error);
    }
    *backtrace = tracer_finish(&tracer);
    return backtrace->frames.count > 0;
}

struct backtrace backtrace_from(struct session *session, const struct space *space,
                                const struct cpu_registers *registers, size_t limit)
{
    struct tracer tracer = tracer_begin(session, space, limit);
    if (space->kind == SPACE_PROCESS && tracer.os9) {
        tracer_enter(&tracer, *space, false);
        add_user_frames(&tracer, space->pid, current_frame(registers));
    } else {
        add_live_frames(&tracer, space->cpu, registers);
    }
    return tracer_finish(&tracer);
}

bool backtrace_find_frame(struct session *session, const struct space *space, size_t level,
                          struct frame *frame, struct error *error)
{
    struct backtrace backtrace;
    if (!backtrace_take(session, space, level + 1, &backtrace, error)) {
        return false;
    }
    bool exists = level < backtrace.frames.count;
    if (exists) {
        *frame = backtrace.frames.items[level];
    }
    free(backtrace.frames.items);
    return exists || error_set(error, "there is no frame %zu: the outermost is frame %zu", level,
                               backtrace.frames.count - 1);
}

bool frame_get_register(const struct frame *frame, const struct cpu_register *which,
                        uint32_t *value)
{
    if (frame->knows_all) {
        *value = cpu_register_get(&frame->all, which);
        return true;
    }
    /* The routine that a frame has called may yet change any register but these. */
    bool was_saved = frame->kind != FRAME_CALL;
    const struct walk_value *words = frame->unwound.registers;
    const struct walk_value *d = &words[REGISTER_D];
    const struct {
        const char *name;
        uint16_t number;
        bool is_known;
    } rows[] = {
        {"pc", frame->pc, true},
        {"s", frame->sp, true},
        {"u", frame->u, frame->knows_u},
        {"x", words[REGISTER_X].number, was_saved && words[REGISTER_X].is_known},
        {"y", words[REGISTER_Y].number, was_saved && words[REGISTER_Y].is_known},
        {"d", d->number, was_saved && d->is_known},
        {"a", d->number >> 8, was_saved && d->is_known},
        {"b", d->number & 0xFF, was_saved && d->is_known},
        {"dp", frame->unwound.dp.number, was_saved && frame->unwound.dp.is_known},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (rows[i].is_known && strcmp(rows[i].name, which->name) == 0) {
            *value = rows[i].number;
            return true;
        }
    }
    return false;
}

const struct cpu_register *frame_register_of(enum register_code code)
{
    const char *name = register_name(CPU_6309, code);
    return name ? cpu_register_find(name) : NULL;
}

const char *frame_kind_name(enum frame_kind kind)
{
    static const char *const names[] = {
        [FRAME_CURRENT] = "current",
        [FRAME_CALL] = "call",
        [FRAME_SYSTEM_CALL] = "system_call",
        [FRAME_INTERRUPT] = "interrupt",
    };
    return names[kind];
}
