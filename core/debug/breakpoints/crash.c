#include "core/debug/breakpoints/crash.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/debug/breakpoints/kernel_crash.h"
#include "core/debug/os9/events.h"
#include "core/debug/probe.h"
#include "core/os9/memory.h"
#include "core/os9/process.h"

enum { PROCESS_KINDS = CRASH_UNMAPPED | CRASH_STACK, NO_PAGE = 0x100, SYNC_SIZE = 2 };

struct crash_watch {
    struct session *session;
    struct crash_listener listener;
    struct probe probe;
    struct kernel_crash_watch *kernel;

    /* Every instruction is checked, but only between an RTI to a process and its next exception. */
    bool is_checking;
    struct os9_process process;
    unsigned checked_page;
    uint8_t faults[OS9_MAX_PROCESSES]; /* kinds that have been told, and have not yet ended */

    struct os9_events *events;
    struct os9_module_list guarded;
    uint64_t last_write; /* its cycle: the bytes of one store or push are one event */
};

static bool watches(const struct crash_watch *watch, unsigned kinds)
{
    return (watch->listener.kinds & kinds) != 0;
}

PRINTF_LIKE(2, 3) static void report(const struct crash_watch *watch, const char *format, ...)
{
    char detail[STOP_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    watch->listener.crashed(watch->listener.context, detail);
}

/* A process's stack and program counter. */

/* `os9` is NULL to stop checking. */
static void check_current_process(struct crash_watch *watch, const struct os9 *os9)
{
    struct bus *bus = &watch->session->machine->bus;
    bool checks = os9 && watches(watch, PROCESS_KINDS) && os9_in_user_code(os9) &&
                  os9_get_process(os9, os9_current_pid(os9), &watch->process, NULL);
    if (checks && !watch->is_checking) {
        bus_trap(bus, BUS_EVERYWHERE, 0, 0, BUS_TRAP_EXECUTE);
    } else if (!checks && watch->is_checking) {
        bus_untrap(bus, BUS_EVERYWHERE, 0, 0, BUS_TRAP_EXECUTE);
    }
    watch->is_checking = checks;
    watch->checked_page = NO_PAGE;
}

/* A fault is told as it begins, so that a run can go on from it. */
static bool begins(struct crash_watch *watch, enum crash_kind kind, bool is_faulty)
{
    uint8_t *faults = &watch->faults[watch->process.pid];
    bool was_faulty = *faults & kind;
    *faults = is_faulty ? *faults | kind : *faults & ~kind;
    return is_faulty && !was_faulty && watches(watch, kind);
}

static void before_instruction(void *context, struct cpu *cpu)
{
    struct crash_watch *watch = context;
    const struct os9_process *process = &watch->process;
    if (!watch->is_checking || cpu != &watch->session->machine->cpus[0]) {
        return;
    }
    uint16_t s = cpu->registers.s;
    if (begins(watch, CRASH_STACK, (uint16_t)(s - process->data_address) > process->data_size)) {
        report(watch, "the stack of process %u (%s) is at $%04X, outside its data at $%04X-$%04X",
               process->pid, process->module, s, process->data_address,
               process->data_address + process->data_size - 1);
    }
    uint16_t pc = cpu->registers.pc;
    if (pc / BUS_PAGE_SIZE == watch->checked_page) {
        return;
    }
    watch->checked_page = pc / BUS_PAGE_SIZE;
    const struct os9 *os9 = session_os9(watch->session, NULL);
    if (os9 && begins(watch, CRASH_UNMAPPED, !os9_is_allocated(os9, process->pid, pc))) {
        report(watch, "process %u (%s) is running at $%04X, where it has no memory", process->pid,
               process->module, pc);
    }
}

/* Modules. */

static void trap_modules(struct crash_watch *watch,
                         void (*change)(struct bus *, enum bus_trap_space, uint32_t, uint32_t,
                                        unsigned))
{
    for (size_t i = 0; i < watch->guarded.modules.count; i++) {
        const struct os9_module *module = &watch->guarded.modules.items[i];
        for (uint32_t offset = 0; offset < module->header.size;) {
            uint32_t size =
                MIN_OF(module->header.size - offset,
                       module->block_size - (module->offset + offset) % module->block_size);
            change(&watch->session->machine->bus, BUS_PHYSICAL, os9_module_physical(module, offset),
                   size, BUS_TRAP_WRITE);
            offset += size;
        }
    }
}

/* `os9` is NULL to guard nothing. */
static void guard_modules(struct crash_watch *watch, const struct os9 *os9)
{
    trap_modules(watch, bus_untrap);
    watch->guarded.modules.count = 0;
    struct os9_module module;
    unsigned position = 0;
    while (os9 && watches(watch, CRASH_MODULE_WRITE) &&
           os9_next_module(os9, &position, &module, NULL)) {
        if (watch->listener.guards(watch->listener.context, &module)) {
            ARRAY_PUSH(&watch->guarded.modules, module);
        }
    }
    trap_modules(watch, bus_trap);
}

/* Level 1 frees a module by wiping out its sync bytes, just before it drops the directory entry. */
static bool is_unlinking(const struct crash_watch *watch, const struct cpu *cpu, uint16_t offset)
{
    const struct os9 *os9 = session_os9(watch->session, NULL);
    return os9 && os9->level == 1 && offset < SYNC_SIZE &&
           !os9_is_user_code(os9, cpu->instruction_pc);
}

static void on_access(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    struct crash_watch *watch = context;
    for (size_t i = 0; access->is_write && i < watch->guarded.modules.count; i++) {
        const struct os9_module *module = &watch->guarded.modules.items[i];
        uint16_t offset;
        if (os9_module_holds(module, access->physical, &offset) &&
            !is_unlinking(watch, cpu, offset)) {
            if (cpu->scheduler->cycles - watch->last_write > 1) {
                report(watch, "the instruction at $%04X wrote $%02X over $%02X at %s+$%X",
                       cpu->instruction_pc, access->value, access->previous, module->header.name,
                       offset);
            }
            watch->last_write = cpu->scheduler->cycles;
            return;
        }
    }
}

static void hear(void *context, const struct os9_event *event)
{
    struct crash_watch *watch = context;
    if (event->kind == OS9_EVENT_EXIT) {
        watch->faults[event->pid] = 0;
    } else {
        guard_modules(watch, session_os9(watch->session, NULL));
    }
}

/* The probe. */

static void on_event(void *context, struct cpu *cpu, enum cpu_event event)
{
    struct crash_watch *watch = context;
    uint16_t pc = cpu->instruction_pc;
    if (event == CPU_EVENT_ILLEGAL) {
        if (watches(watch, CRASH_ILLEGAL)) {
            report(watch, "illegal instruction at $%04X: $%02X $%02X", pc,
                   bus_peek(cpu->bus, cpu->map, pc), bus_peek(cpu->bus, cpu->map, pc + 1));
        }
    } else if (event == CPU_EVENT_DIVIDE_BY_ZERO && watches(watch, CRASH_ILLEGAL)) {
        report(watch, "division by zero at $%04X", pc);
    }
    if (watches(watch, PROCESS_KINDS) && cpu == &watch->session->machine->cpus[0]) {
        bool may_be_user = event == CPU_EVENT_RTI || event == CPU_EVENT_ILLEGAL;
        check_current_process(watch, may_be_user ? session_os9(watch->session, NULL) : NULL);
    }
}

static void start_afresh(void *context)
{
    struct crash_watch *watch = context;
    const struct os9 *os9 = session_os9(watch->session, NULL);
    for (size_t pid = 0; pid < OS9_MAX_PROCESSES; pid++) {
        watch->faults[pid] = 0;
    }
    watch->last_write = 0;
    check_current_process(watch, os9);
    guard_modules(watch, os9);
}

struct crash_watch *crash_watch_create(struct session *session,
                                       const struct crash_listener *listener)
{
    struct crash_watch *watch = alloc_zeroed(1, sizeof *watch);
    watch->session = session;
    watch->listener = *listener;
    unsigned faults = CPU_EVENT_BIT(CPU_EVENT_ILLEGAL) | CPU_EVENT_BIT(CPU_EVENT_DIVIDE_BY_ZERO);
    unsigned every_event = CPU_EVENT_BIT(CPU_EVENT_DIVIDE_BY_ZERO + 1) - 1;
    watch->probe = (struct probe){
        .context = watch,
        .before = before_instruction,
        .access = on_access,
        .event = on_event,
        .events = watches(watch, PROCESS_KINDS) ? every_event : faults,
        .jumped = start_afresh,
        .sees_replays = true,
    };
    if (listener->kinds != CRASH_ILLEGAL) {
        unsigned modules =
            watches(watch, CRASH_MODULE_WRITE) ? OS9_EVENT_LOAD | OS9_EVENT_UNLOAD : 0;
        watch->events = os9_events_create(
            session, &(struct os9_event_listener){watch, hear, OS9_EVENT_EXIT | modules,
                                                  .sees_replays = true});
    }
    if (watches(watch, CRASH_KERNEL)) {
        watch->kernel = kernel_crash_watch_create(session, &watch->listener);
    }
    start_afresh(watch);
    probe_add(session, &watch->probe);
    return watch;
}

void crash_watch_destroy(struct crash_watch *watch)
{
    if (!watch) {
        return;
    }
    probe_remove(watch->session, &watch->probe);
    kernel_crash_watch_destroy(watch->kernel);
    os9_events_destroy(watch->events);
    check_current_process(watch, NULL);
    guard_modules(watch, NULL);
    free(watch->guarded.modules.items);
    free(watch);
}
