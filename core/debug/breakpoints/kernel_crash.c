#include "core/debug/breakpoints/kernel_crash.h"

#include <stdlib.h>

#include "core/debug/names/names.h"
#include "core/debug/os9/events.h"
#include "core/debug/probe.h"
#include "core/os9/process.h"
#include "core/os9/stacks.h"
#include "core/os9/tables.h"

enum {
    RESET_VECTOR = 0xFFFE,
    BRANCH_TO_ITSELF = 0x20FE,
    LEVEL1_GUARD_SIZE = 64,
    LONGEST_PUSH = 16,
    PLACE_SIZE = 80,
};

enum trap { TRAP_GLOBALS, TRAP_STACK, TRAP_CRASH, TRAP_ENTRY, TRAP_COUNT };

static const unsigned trap_kinds[TRAP_COUNT] = {BUS_TRAP_WRITE, BUS_TRAP_WRITE, BUS_TRAP_EXECUTE,
                                                BUS_TRAP_EXECUTE};

struct kernel_crash_watch {
    struct session *session;
    const struct crash_listener *listener;
    struct probe probe;
    struct os9_events *events;

    /* The kernel as it was at its latest call or interrupt. It has no layout if there is none. */
    struct os9 os9;
    struct os9_range traps[TRAP_COUNT]; /* one that is not set has size 0 */
    uint8_t stack_pid;                  /* whose stack TRAP_STACK lies below */
    bool has_overrun;                   /* that has been reported */

    /* A write cannot be judged until its instruction has ended. */
    struct write {
        bool is_noted;
        uint16_t pc, address;
    } global_write, stack_write;

    struct os9_call failure; /* the latest call to fail */
    bool has_just_failed;    /* no call has returned since */
};

static void move_trap(struct kernel_crash_watch *watch, enum trap which, struct os9_range wanted)
{
    struct bus *bus = &watch->session->machine->bus;
    struct os9_range *trap = &watch->traps[which];
    wanted.size = wanted.physical == OS9_UNMAPPED ? 0 : wanted.size;
    if (trap->physical != wanted.physical || trap->size != wanted.size) {
        bus_untrap(bus, BUS_PHYSICAL, trap->physical, trap->size, trap_kinds[which]);
        bus_trap(bus, BUS_PHYSICAL, wanted.physical, wanted.size, trap_kinds[which]);
        *trap = wanted;
    }
}

static bool is_trapped(const struct kernel_crash_watch *watch, enum trap which, uint32_t physical)
{
    return physical - watch->traps[which].physical < watch->traps[which].size;
}

/* The next boot will clear memory and run the kernel's entry, and neither is a fault. */
static void forget_kernel(struct kernel_crash_watch *watch)
{
    for (enum trap which = 0; which < TRAP_COUNT; which++) {
        move_trap(watch, which, (struct os9_range){0});
    }
    watch->os9 = (struct os9){0};
    watch->global_write = watch->stack_write = (struct write){0};
    watch->has_just_failed = watch->failure.failed = watch->has_overrun = false;
}

/* Level 2's stack runs into its descriptor's fields, and Level 1's out of the caller's data. */
static void guard_stack(struct kernel_crash_watch *watch, const struct os9 *os9)
{
    const struct os9_layout *layout = os9->layout;
    uint16_t descriptor = os9_word(os9, layout->d->proc);
    uint16_t s = watch->session->machine->cpus[0].registers.s;
    uint8_t pid = descriptor ? os9_byte(os9, descriptor + P_ID) : OS9_SYSTEM;
    if (pid != watch->stack_pid) {
        pid = os9_served_pid(os9, pid, s);
        watch->has_overrun &= pid == watch->stack_pid;
    }
    descriptor = os9_descriptor_address(os9, pid);
    uint16_t start = descriptor + layout->p->dat_img;
    uint32_t size = layout->stack_limit - layout->p->dat_img;
    if (os9->level == 1) {
        start = os9_byte(os9, descriptor + layout->p->addr) * OS9_PAGE_SIZE - LEVEL1_GUARD_SIZE;
        size = LEVEL1_GUARD_SIZE;
    } else if (descriptor == os9_word(os9, layout->d->sys_prc)) {
        /* The system's own process needs no later field, and Boot's sector buffer covers some. */
        size = 2U * layout->mapping->slots;
    }
    watch->stack_pid = pid;
    move_trap(watch, TRAP_STACK,
              (struct os9_range){os9_translate(os9, OS9_SYSTEM, start), descriptor ? size : 0});
}

static void follow_kernel(struct kernel_crash_watch *watch)
{
    const struct os9 *os9 = session_os9(watch->session, NULL);
    if (!os9) {
        return;
    }
    watch->os9 = *os9;
    struct os9_module kernel;
    if (!watch->traps[TRAP_ENTRY].size &&
        os9_find_module(os9, os9->layout->kernel_module, &kernel, NULL)) {
        uint32_t entry = os9_module_physical(&kernel, kernel.header.entry);
        move_trap(watch, TRAP_ENTRY, (struct os9_range){entry, 1});
    }
    move_trap(watch, TRAP_GLOBALS, (struct os9_range){os9->globals, os9->init ? OS9_PAGE_SIZE : 0});
    move_trap(watch, TRAP_CRASH,
              (struct os9_range){os9->globals + os9->layout->crash, os9->layout->crash != 0});
    guard_stack(watch, os9);
}

static void report(struct kernel_crash_watch *watch, struct buffer *detail)
{
    watch->listener->crashed(watch->listener->context, buffer_text(detail));
    buffer_free(detail);
}

/* Panics and failed boots. */

static void append_error(struct buffer *detail, uint8_t code)
{
    buffer_printf(detail, "%u", code);
    if (os9_error_name(code)) {
        buffer_printf(detail, " (%s)", os9_error_name(code));
    }
}

static void report_failure(struct kernel_crash_watch *watch, const char *what, bool has_code)
{
    uint8_t code = watch->session->machine->cpus[0].registers.b;
    struct buffer detail = {0};
    buffer_printf(&detail, "%s", what);
    if (watch->has_just_failed ||
        (has_code && watch->failure.failed && watch->failure.error == code)) {
        buffer_append_text(&detail, " after ");
        os9_call_format(&watch->failure, &detail);
    } else if (has_code) {
        buffer_append_text(&detail, ", and B holds ");
        append_error(&detail, code);
    }
    report(watch, &detail);
}

/* The kernel forks the first process last of all, and that one starts the shell. */
static bool is_booting(const struct os9 *os9)
{
    for (unsigned pid = os9->level + 1U; pid < OS9_MAX_PROCESSES; pid++) {
        if (os9_descriptor_address(os9, pid)) {
            return false;
        }
    }
    return true;
}

static void give_up(struct kernel_crash_watch *watch, bool has_code)
{
    report_failure(watch,
                   is_booting(&watch->os9) ? "the boot has failed" : "the kernel has panicked",
                   has_code);
    forget_kernel(watch);
}

/* A kernel with no D.Crash starts again if it cannot go on. So does a reboot, but after no error.
 */
static void restart(struct kernel_crash_watch *watch)
{
    if (watch->has_just_failed) {
        give_up(watch, false);
    } else {
        forget_kernel(watch);
    }
}

static void before_instruction(void *context, struct cpu *cpu)
{
    struct kernel_crash_watch *watch = context;
    uint32_t physical = bus_translate(cpu->map, cpu->registers.pc);
    if (is_trapped(watch, TRAP_CRASH, physical)) {
        give_up(watch, true);
    } else if (is_trapped(watch, TRAP_ENTRY, physical)) {
        restart(watch);
    }
}

static uint16_t peek_word(const struct cpu *cpu, uint16_t address)
{
    return (uint16_t)(bus_peek(cpu->bus, cpu->map, address) << 8 |
                      bus_peek(cpu->bus, cpu->map, address + 1));
}

static void on_reset_vector(struct kernel_crash_watch *watch, const struct cpu *cpu)
{
    enum { JUMP_INDIRECT = 0x6E9F };
    if (peek_word(cpu, cpu->instruction_pc) == JUMP_INDIRECT) {
        watch->has_just_failed &= !os9_is_user_code(&watch->os9, cpu->instruction_pc);
        restart(watch);
    }
}

/* SysGo branches to itself if it cannot start a shell. */
static void check_dead_end(struct kernel_crash_watch *watch, const struct cpu *cpu)
{
    struct os9_frame frame;
    uint8_t pid = os9_current_pid(&watch->os9);
    if (watch->has_just_failed && pid == watch->os9.level && watch->failure.pid == pid &&
        os9_read_frame(&watch->os9, pid, cpu->registers.s, &frame, NULL) &&
        peek_word(cpu, frame.registers.pc) == BRANCH_TO_ITSELF) {
        report_failure(watch, "the boot has failed", false);
        watch->has_just_failed = false;
    }
}

/* Or else SysGo dies in F$Chain, and leaves the kernel with nothing to run. */
static void check_exit(struct kernel_crash_watch *watch, const struct os9_event *event)
{
    if (watch->os9.layout && event->status != 0 && is_booting(&watch->os9)) {
        struct buffer detail = {0};
        buffer_append_text(&detail, "the boot has failed: the only process has exited with ");
        append_error(&detail, event->status);
        report(watch, &detail);
    }
}

static void hear(void *context, const struct os9_event *event)
{
    struct kernel_crash_watch *watch = context;
    if (event->kind == OS9_EVENT_EXIT) {
        check_exit(watch, event);
    } else if (event->call->call.has_returned) {
        watch->has_just_failed = event->call->call.failed;
        watch->failure = watch->has_just_failed ? event->call->call : watch->failure;
    }
}

/* Writes. */

static void name_code(const struct kernel_crash_watch *watch, uint16_t pc, struct buffer *detail)
{
    struct description place = names_describe(watch->session, &(struct space){0}, pc);
    char name[PLACE_SIZE];
    buffer_printf(detail, "$%04X", pc);
    if (names_format(&place, name, sizeof name)) {
        buffer_printf(detail, place.label && place.module[0] ? " <%s:%s>" : " <%.0s%s>",
                      place.module, name);
    }
}

static bool is_start_up_code(const struct kernel_crash_watch *watch, uint16_t pc)
{
    struct description place = names_describe(watch->session, &(struct space){0}, pc);
    return os9_names_match(place.module, watch->os9.layout->kernel_module) ||
           os9_names_match(place.module, "REL");
}

/* Start-up code clears the globals when the kernel starts again. */
static void check_globals(struct kernel_crash_watch *watch, const struct write *write)
{
    if (is_start_up_code(watch, write->pc)) {
        restart(watch);
        return;
    }
    struct os9_warning warning = {0};
    os9_check_global(&watch->os9, write->address, &warning);
    if (warning.text[0]) {
        struct buffer detail = {0};
        buffer_append_text(&detail, "the instruction at ");
        name_code(watch, write->pc, &detail);
        buffer_printf(&detail, " has damaged the kernel's tables: %s", warning.text);
        report(watch, &detail);
    }
}

static void check_stack(struct kernel_crash_watch *watch, const struct write *write)
{
    const struct os9 *os9 = &watch->os9;
    uint16_t s = watch->session->machine->cpus[0].registers.s;
    if (watch->has_overrun || (uint16_t)(write->address - s) >= LONGEST_PUSH ||
        (os9->level == 1 && (os9_in_user_code(os9) || os9_current_pid(os9) != watch->stack_pid))) {
        return;
    }
    struct buffer detail = {0};
    buffer_printf(&detail, "the system stack has overrun the %s of process %u: S is $%04X after ",
                  os9->level == 1 ? "data area" : "process descriptor", watch->stack_pid, s);
    name_code(watch, write->pc, &detail);
    watch->has_overrun = true;
    report(watch, &detail);
}

static void note_write(struct kernel_crash_watch *watch, struct write *write, const struct cpu *cpu,
                       uint16_t address)
{
    if (!write->is_noted) {
        *write = (struct write){true, cpu->instruction_pc, address};
        machine_interrupt(watch->session->machine);
    }
}

static void on_access(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    struct kernel_crash_watch *watch = context;
    if (!watch->os9.layout || cpu != &watch->session->machine->cpus[0]) {
        return;
    }
    uint16_t global = (uint16_t)(access->physical - watch->os9.globals);
    if (!access->is_write) {
        if (access->address == RESET_VECTOR) {
            on_reset_vector(watch, cpu);
        }
    } else if (is_trapped(watch, TRAP_STACK, access->physical)) {
        note_write(watch, &watch->stack_write, cpu, access->address);
    } else if (is_trapped(watch, TRAP_GLOBALS, access->physical) &&
               access->value != access->previous && os9_is_fixed_global(&watch->os9, global)) {
        note_write(watch, &watch->global_write, cpu, global);
    }
}

/* The probe. */

static void on_settle(void *context)
{
    struct kernel_crash_watch *watch = context;
    if (watch->stack_write.is_noted) {
        check_stack(watch, &watch->stack_write);
    }
    if (watch->global_write.is_noted) {
        check_globals(watch, &watch->global_write);
    }
    watch->stack_write.is_noted = watch->global_write.is_noted = false;
}

static void on_event(void *context, struct cpu *cpu, enum cpu_event event)
{
    struct kernel_crash_watch *watch = context;
    if (cpu != &watch->session->machine->cpus[0]) {
        return;
    }
    if (event != CPU_EVENT_IRQ) {
        follow_kernel(watch);
    } else if (watch->os9.layout) {
        check_dead_end(watch, cpu);
    }
}

static void on_input(void *context, const struct machine_input *input)
{
    if (input->kind == INPUT_RESET) {
        forget_kernel(context);
    }
}

static void start_afresh(void *context)
{
    forget_kernel(context);
    follow_kernel(context);
}

struct kernel_crash_watch *kernel_crash_watch_create(struct session *session,
                                                     const struct crash_listener *listener)
{
    struct kernel_crash_watch *watch = alloc_zeroed(1, sizeof *watch);
    watch->session = session;
    watch->listener = listener;
    watch->probe = (struct probe){
        .context = watch,
        .before = before_instruction,
        .access = on_access,
        .event = on_event,
        .events = CPU_EVENT_BIT(CPU_EVENT_SWI2) | CPU_EVENT_BIT(CPU_EVENT_RTI) |
                  CPU_EVENT_BIT(CPU_EVENT_IRQ),
        .settle = on_settle,
        .input = on_input,
        .jumped = start_afresh,
        .sees_replays = true,
    };
    watch->events = os9_events_create(
        session, &(struct os9_event_listener){watch, hear, OS9_EVENT_RETURN | OS9_EVENT_EXIT,
                                              .kernel_calls = true, .sees_replays = true});
    bus_trap(&session->machine->bus, BUS_LOGICAL, RESET_VECTOR, 1, BUS_TRAP_READ);
    start_afresh(watch);
    probe_add(session, &watch->probe);
    return watch;
}

void kernel_crash_watch_destroy(struct kernel_crash_watch *watch)
{
    if (!watch) {
        return;
    }
    probe_remove(watch->session, &watch->probe);
    os9_events_destroy(watch->events);
    bus_untrap(&watch->session->machine->bus, BUS_LOGICAL, RESET_VECTOR, 1, BUS_TRAP_READ);
    forget_kernel(watch);
    free(watch);
}
