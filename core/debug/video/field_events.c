#include "core/debug/video/field_events.h"

#include <stdio.h>

#include "core/chips/gime_video.h"
#include "core/debug/history/history.h"
#include "core/debug/run/step.h"
#include "core/debug/video/viewer.h"
#include "core/machines/dragon128/dragon128.h"
#include "core/machines/video.h"

enum {
    FASTEST_TICKS = 8,      /* in a cycle, on any machine */
    LONGEST_SPAN = 1 << 19, /* cycles; only a misprogrammed 6845 has longer fields */
    MARGIN_CYCLES = 64,     /* more than any instruction takes */
};

const char *const field_event_names[EVENT_KINDS + 1] = {
    "irq", "firq", "nmi", "rti", "palette", "video", "memory", "timer", "sound", "disk", "other"};

/* The registers. */

/* A list of these ends with {0}, and the first range that holds an address counts. */
struct register_range {
    uint16_t first, last;
    enum field_event_kind kind;
    bool is_array; /* only its first register has a name */
};

/* A CoCo 3 has all of these, and the earlier machines have those from the PIA on. */
enum { GIME_RANGES = 7 };
static const struct register_range board_ranges[] = {
    {GIME_FIRST + GIME_INIT0, GIME_FIRST + GIME_INIT1, EVENT_MEMORY},
    {GIME_FIRST + GIME_IRQENR, GIME_FIRST + GIME_TIMER_LOW, EVENT_TIMER},
    {GIME_FIRST + GIME_BORDER, GIME_FIRST + GIME_BORDER, EVENT_PALETTE},
    {GIME_FIRST + GIME_VMODE, GIME_FIRST + GIME_HOFFSET, EVENT_VIDEO},
    {GIME_MMU, GIME_MMU + GIME_SLOTS - 1, EVENT_MEMORY, true},
    {GIME_MMU + GIME_SLOTS, GIME_PALETTE - 1, EVENT_MEMORY, true},
    {GIME_PALETTE, GIME_LAST, EVENT_PALETTE, true},

    {0xFF20, 0xFF20, EVENT_SOUND}, /* the DAC */
    {0xFF22, 0xFF22, EVENT_VIDEO}, /* the VDG's mode, beside the one-bit sound */
    {0xFF40, 0xFF4F, EVENT_DISK},
    {0xFF80, 0xFF86, EVENT_DISK},
    {SAM_FIRST, 0xFFD3, EVENT_VIDEO}, /* its mode and display offset */
    {0xFFD4, SAM_LAST, EVENT_MEMORY}, /* its map and the CPU's rate */
    {0},
};

static const struct register_range dragon128_ranges[] = {
    {DRAGON128_CRTC, DRAGON128_PALETTE_ENTRIES - 1, EVENT_VIDEO},
    {DRAGON128_PALETTE_ENTRIES, DRAGON128_PIA2 - 1, EVENT_PALETTE, true},
    {DRAGON128_PIA2 + PIA_DATA_A, DRAGON128_PIA2 + PIA_DATA_A, EVENT_MEMORY},
    {DRAGON128_PIA2 + PIA_DATA_B, DRAGON128_PIA2 + PIA_DATA_B, EVENT_VIDEO},
    {DRAGON128_FDC, DRAGON128_IO + BUS_PAGE_SIZE - 1, EVENT_DISK},
    {DRAGON128_DAT, DRAGON128_IO_END - 1, EVENT_MEMORY, true},
    {0},
};

static struct register_range range_of(const struct machine *machine, uint16_t address)
{
    const struct scanner *scanner = machine->type->video->scanner;
    const struct register_range *range = scanner == &dragon128_video_scanner ? dragon128_ranges
                                         : scanner == &gime_video_scanner
                                             ? board_ranges
                                             : board_ranges + GIME_RANGES;
    for (; range->first; range++) {
        if (address >= range->first && address <= range->last) {
            return *range;
        }
    }
    return (struct register_range){address, address, EVENT_OTHER};
}

bool field_event_name_register(const struct machine *machine, uint16_t address, char *text,
                               size_t size)
{
    const struct register_range range = range_of(machine, address);
    unsigned index = range.is_array ? address - range.first : 0;
    for (const struct machine_label *label = machine->type->labels; label->name; label++) {
        if (label->address == address - index) {
            snprintf(text, size, index ? "%s+%u" : "%s", label->name, index);
            return true;
        }
    }
    return false;
}

/* The replay. */

struct recorder {
    const struct machine *machine;
    struct field_events *found;
    uint64_t start, end; /* in ticks */
    uint64_t instruction_cycles;
};

static void record(struct recorder *recorder, const struct cpu *cpu, struct field_event event)
{
    if (event.time >= recorder->start && event.time < recorder->end) {
        const struct beam_timing timing = recorder->machine->type->video->timing(recorder->machine);
        event.position = beam_position_at(&timing, event.time);
        event.cpu = (unsigned)(cpu - recorder->machine->cpus);
        ARRAY_PUSH(&recorder->found->events, event);
    }
}

static bool on_instruction(void *context, struct cpu *cpu)
{
    ((struct recorder *)context)->instruction_cycles = cpu->scheduler->cycles;
    return true;
}

static void on_write(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    struct recorder *recorder = context;
    record(recorder, cpu,
           (struct field_event){range_of(recorder->machine, access->address).kind,
                                viewer_write_time(cpu->scheduler),
                                .cycles = recorder->instruction_cycles, .address = access->address,
                                .value = access->value});
}

/* No instruction of the handler has run yet, so the devices still hold the line. */
static void on_interrupt(struct recorder *recorder, const struct cpu *cpu, enum cpu_line line,
                         enum field_event_kind kind)
{
    const struct machine *machine = recorder->machine;
    const struct scheduler *scheduler = cpu->scheduler;
    struct interrupt_causes causes = {0};
    machine->type->find_causes(machine, (unsigned)(cpu - machine->cpus), line, &causes);
    buffer_free(&causes.text);
    uint64_t entry_ticks = (scheduler->cycles - cpu->interrupt_cycle) * scheduler->ticks_per_cycle;
    record(recorder, cpu,
           (struct field_event){kind, scheduler_now(scheduler) - entry_ticks,
                                .cycles = scheduler->cycles, .address = cpu->instruction_pc,
                                .sources = causes.sources});
}

static void on_event(void *context, struct cpu *cpu, enum cpu_event event)
{
    struct recorder *recorder = context;
    if (event == CPU_EVENT_RTI) {
        record(recorder, cpu,
               (struct field_event){EVENT_RTI, scheduler_now(cpu->scheduler),
                                    .cycles = recorder->instruction_cycles});
    } else if (event == CPU_EVENT_NMI) {
        on_interrupt(recorder, cpu, CPU_NMI, EVENT_NMI);
    } else if (event == CPU_EVENT_FIRQ) {
        on_interrupt(recorder, cpu, CPU_FIRQ, EVENT_FIRQ);
    } else {
        on_interrupt(recorder, cpu, CPU_IRQ, EVENT_IRQ);
    }
}

static void set_observer(struct machine *machine, const struct cpu_observer *observer)
{
    for (unsigned number = 0; number < machine->cpu_count; number++) {
        machine->cpus[number].observer = observer;
    }
}

/* Runs the replica to the first instruction boundary at or after a time, or to a cycle if sooner.
 */
static void run_to_time(struct replica *replica, uint64_t time, uint64_t last_cycle)
{
    const struct scheduler *scheduler = &replica->machine->scheduler;
    while (scheduler_now(scheduler) < time && scheduler->cycles < last_cycle) {
        /* The CPU may slow down on the way, so each stretch goes only part of the distance. */
        uint64_t stretch = (time - scheduler_now(scheduler)) / scheduler->ticks_per_cycle / 4 + 1;
        replica_apply_inputs(replica);
        replica_run(replica, MIN_OF(scheduler->cycles + stretch, last_cycle));
    }
}

static void record_span(struct replica *replica, struct recorder *recorder, uint64_t last_cycle)
{
    struct bus *bus = &replica->machine->bus;
    const struct cpu_observer observer = {recorder, on_instruction, on_write,
                                          STEP_INTERRUPTS | CPU_EVENT_BIT(CPU_EVENT_RTI), on_event};
    set_observer(replica->machine, &observer);
    bus_trap(bus, BUS_EVERYWHERE, 0, 0, BUS_TRAP_EXECUTE);
    bus_trap(bus, BUS_DEVICES, 0, 0, BUS_TRAP_WRITE);
    run_to_time(replica, UINT64_MAX, last_cycle);
    bus_untrap(bus, BUS_DEVICES, 0, 0, BUS_TRAP_WRITE);
    bus_untrap(bus, BUS_EVERYWHERE, 0, 0, BUS_TRAP_EXECUTE);
    set_observer(replica->machine, NULL);
}

bool field_events_find(struct replica *replica, uint64_t cycle, struct field_events *found,
                       struct error *error)
{
    const struct machine *machine = replica->machine;
    const struct history_status history = history_status(replica->session);
    if (!history.enabled) {
        return error_set(error, "history is off, so no field can be replayed");
    }
    if (!viewer_check_cycle(replica->session, cycle, error)) {
        return false;
    }
    replica_place(replica, cycle);
    const struct beam_timing timing = machine->type->video->timing(machine);
    found->beam_cycles = machine->scheduler.cycles;
    found->beam = video_position(machine);
    found->columns = timing.line_ticks;
    found->lines = (unsigned)((timing.field_ticks + timing.line_ticks - 1) / timing.line_ticks);
    uint64_t length = (uint64_t)found->lines * timing.line_ticks;
    uint64_t field_end = scheduler_now(&machine->scheduler) - found->beam.column + length -
                         (uint64_t)found->beam.line * timing.line_ticks;
    run_to_time(replica, field_end, MIN_OF(history.end, cycle + LONGEST_SPAN));

    uint64_t now = scheduler_now(&machine->scheduler);
    found->end_cycles = machine->scheduler.cycles;
    found->is_whole = now >= field_end;
    struct recorder recorder = {machine, found, .end = field_end};
    recorder.start = MAX_OF(MIN_OF(now, field_end), length) - length;
    uint64_t reach = MIN_OF(length / FASTEST_TICKS + MARGIN_CYCLES, LONGEST_SPAN);
    replica_place(replica, found->end_cycles - MIN_OF(reach, found->end_cycles - history.start));
    record_span(replica, &recorder, found->end_cycles);
    return true;
}
