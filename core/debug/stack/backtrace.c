#include "core/debug/stack/backtrace.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/debug/c/site.h"
#include "core/debug/os9/saved_registers.h"
#include "core/os9/frame.h"
#include "core/os9/layout.h"
#include "core/os9/process.h"

enum {
    ADDRESS_LIMIT = 0x10000,
    ENTIRE_STATE_SIZE = 12,
    RETURN_ADDRESS_SIZE = 2,
    MAX_INLINE_LINES = 16,
    KERNEL_STACK_REACH = 0x400, /* no kernel stack is deeper */
};

struct tracer {
    struct session *session;
    const struct os9 *os9; /* or NULL */
    size_t limit;
    struct backtrace result;

    /* The stack being unwound. */
    struct space space;
    struct walk_target target;
    bool has_stale_stack; /* an idle kernel stays on the stack of whatever ran last */
};

static size_t read_space(void *context, uint16_t address, uint8_t *bytes, size_t size)
{
    struct tracer *tracer = context;
    return space_read_some(tracer->session, &tracer->space, address, bytes, size);
}

/* Data that has a label is a table, after a call that never returns. */
static uint16_t skip_data(void *context, uint16_t address)
{
    struct tracer *tracer = context;
    for (int lines = 0; lines < MAX_INLINE_LINES; lines++) {
        struct description place = names_describe(tracer->session, &tracer->space, address);
        uint16_t offset = place.module[0] ? place.module_offset : address;
        size_t size = place.line ? symbols_data_left(place.table, offset) : 0;
        if (size == 0 || (place.label && place.label_offset == 0)) {
            break;
        }
        address += size;
    }
    return address;
}

static bool find_line(void *context, uint16_t address, uint16_t *start)
{
    struct tracer *tracer = context;
    struct description place = names_describe(tracer->session, &tracer->space, address);
    uint16_t offset = place.module[0] ? place.module_offset : address;
    *start = place.line ? (uint16_t)(address - offset + place.line->address) : address;
    return place.line && !place.line->is_data;
}

static bool find_function(void *context, uint16_t address, uint16_t *start, uint16_t *body)
{
    struct tracer *tracer = context;
    struct c_site site = c_site_at(tracer->session, &tracer->space, address);
    if (site.function) {
        *start = (uint16_t)(address - site.address + site.function->body.range.start);
        *body = (uint16_t)(address - site.address + site.function->prologue_end);
    }
    return site.function;
}

static void enter(struct tracer *tracer, struct space space, bool is_kernel)
{
    const struct cpu *cpu = &tracer->session->machine->cpus[space.cpu];
    tracer->space = space;
    tracer->target = (struct walk_target){
        .context = tracer,
        .read = read_space,
        .model = cpu->model,
        .is_native = cpu->model == CPU_6309 && (cpu->registers.md & MD_NATIVE),
        .has_os9 = tracer->os9 != NULL,
        .is_kernel = is_kernel,
        .skip_data = skip_data,
        .find_line = find_line,
        .find_function = find_function,
    };
}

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

static void add_frames(struct tracer *tracer, struct unwind_frame inner, uint32_t stack_end)
{
    bool is_guess = false;
    for (struct unwind_frame outer;; inner = outer) {
        if (tracer->result.frames.count == tracer->limit) {
            tracer->result.is_cut_short = true;
            return;
        }
        is_guess |= inner.is_guess;
        ARRAY_PUSH(&tracer->result.frames,
                   (struct frame){.kind = inner.kind,
                                  .pc = inner.state.pc,
                                  .site = inner.site,
                                  .sp = inner.state.registers[REGISTER_S].number,
                                  .u = inner.state.registers[REGISTER_U].number,
                                  .knows_u = inner.state.registers[REGISTER_U].is_known,
                                  .space = tracer->space,
                                  .is_kernel = tracer->target.is_kernel,
                                  .is_guess = is_guess,
                                  .unwound = inner.state});
        if (!unwind_caller(&tracer->target, stack_end, &inner, &outer) ||
            (outer.is_guess && tracer->has_stale_stack)) {
            return;
        }
        struct frame *added = &tracer->result.frames.items[tracer->result.frames.count - 1];
        added->knows_entry_s = outer.kind == FRAME_CALL && !outer.is_guess;
        added->entry_s = outer.state.registers[REGISTER_S].number - RETURN_ADDRESS_SIZE;
    }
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
    add_frames(tracer, first, end);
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

static void add_kernel_frames(struct tracer *tracer, uint8_t pid, struct unwind_frame first)
{
    uint16_t s = first.state.registers[REGISTER_S].number;
    tracer->has_stale_stack = pid == OS9_SYSTEM;
    add_frames(tracer, first, kernel_stack_end(tracer->os9, pid, s));
}

/* Adds the frames that the CPU is in. Returns whether they are those of a process's own code. */
static bool add_live_frames(struct tracer *tracer, unsigned cpu,
                            const struct cpu_registers *registers)
{
    uint8_t pid = tracer->os9 ? os9_current_pid(tracer->os9) : OS9_SYSTEM;
    bool is_user = tracer->os9 && os9_in_user_code(tracer->os9);
    enter(tracer, is_user ? space_of_pid(pid) : (struct space){.cpu = cpu},
          tracer->os9 && !is_user);
    struct unwind_frame first = registers ? current_frame(registers) : cpu_frame(tracer);
    if (is_user) {
        add_user_frames(tracer, pid, first);
    } else if (tracer->os9) {
        add_kernel_frames(tracer, pid, first);
    } else {
        add_frames(tracer, first, ADDRESS_LIMIT);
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
    enter(tracer, space_of_pid(saved.space), false);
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

static struct tracer begin(struct session *session, const struct space *space, size_t limit)
{
    return (struct tracer){session, space->cpu == 0 ? session_os9(session, NULL) : NULL,
                           MAX_OF(MIN_OF(limit, BACKTRACE_MAX_FRAMES), 1)};
}

bool backtrace_take(struct session *session, const struct space *space, size_t limit,
                    struct backtrace *backtrace, struct error *error)
{
    *backtrace = (struct backtrace){0};
    if (!space_check(session, space, error)) {
        return false;
    }
    struct tracer tracer = begin(session, space, limit);
    uint8_t current = tracer.os9 ? os9_current_pid(tracer.os9) : OS9_SYSTEM;
    uint8_t pid = space->kind == SPACE_PROCESS ? space->pid : current;
    bool is_done = false;
    struct os9_frame kernel;
    if (pid == current) {
        is_done = add_live_frames(&tracer, space->cpu, NULL) || pid == OS9_SYSTEM;
    } else if (tracer.os9 && os9_kernel_frame(tracer.os9, pid, &kernel, NULL)) {
        enter(&tracer, space_of_pid(kernel.space), true);
        add_kernel_frames(&tracer, pid, saved_frame(&kernel.registers));
    }
    if (!is_done) {
        add_saved_user_frames(&tracer, pid, error);
    }
    *backtrace = tracer.result;
    return backtrace->frames.count > 0;
}

struct backtrace backtrace_from(struct session *session, const struct space *space,
                                const struct cpu_registers *registers, size_t limit)
{
    struct tracer tracer = begin(session, space, limit);
    if (space->kind == SPACE_PROCESS && tracer.os9) {
        enter(&tracer, *space, false);
        add_user_frames(&tracer, space->pid, current_frame(registers));
    } else {
        add_live_frames(&tracer, space->cpu, registers);
    }
    return tracer.result;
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
