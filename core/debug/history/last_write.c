#include "core/debug/history/last_write.h"

#include <stdio.h>
#include <string.h>

#include "core/debug/names/names.h"
#include "core/debug/run/step.h"

static void on_access(void *context, struct cpu *cpu, const struct cpu_access *access)
{
    struct last_write_search *search = context;
    bool counts = search->bits == 0 || ((access->value ^ access->previous) & search->bits);
    if (access->is_write && access->physical == search->physical && counts) {
        search->latest = (struct last_write){.found = true,
                                             .by_hard_disk = access->is_dma,
                                             .cpu = session_cpu_number(search->session, cpu),
                                             .pc = cpu->instruction_pc,
                                             .value = access->value,
                                             .previous = access->previous};
        search->is_open = true;
        machine_interrupt(search->session->machine);
    }
}

static void on_interrupt(void *context, struct cpu *cpu, enum cpu_event event)
{
    (void)cpu, (void)event;
    struct last_write_search *search = context;
    search->latest.by_interrupt |= search->is_open;
}

static void on_settle(void *context)
{
    struct last_write_search *search = context;
    search->is_stored = false;
    if (search->is_open) {
        search->latest.cycles = session_cycles(search->session);
        search->is_open = false;
    }
}

static void on_jump(void *context)
{
    ((struct last_write_search *)context)->is_stored = false;
}

/* The inputs at the very start of history are told without being applied, so is_stored misses them.
 */
static void on_input(void *context, const struct machine_input *input)
{
    struct last_write_search *search = context;
    const struct bus *bus = &search->session->machine->bus;
    uint32_t offset = search->physical - (uint32_t)input->values[0];
    bool is_poked = input->kind == INPUT_STORE && offset < input->size;
    bool is_cleared = input->kind == INPUT_RESET && input->values[0] &&
                      bus_memory_kind(bus, search->physical) == BUS_RAM;
    if (is_poked || is_cleared || search->is_stored) {
        search->latest = (struct last_write){
            .found = true,
            .by_debugger = true,
            .by_reset = input->kind != INPUT_STORE && input->kind != INPUT_DEVICE_WRITE &&
                        bus_memory_kind(bus, search->physical) == BUS_RAM,
            .cycles = session_cycles(search->session),
            .value = is_poked ? input->bytes[offset] : bus_peek_physical(bus, search->physical)};
    }
    search->is_stored = false;
}

void last_write_search_start(struct last_write_search *search, struct session *session,
                             const struct run_goal *goal)
{
    uint32_t physical = goal->physical;
    *search = (struct last_write_search){.session = session,
                                         .physical = physical,
                                         .bits = goal->bits,
                                         .probe = {.context = search,
                                                   .access = on_access,
                                                   .event = on_interrupt,
                                                   .events = STEP_INTERRUPTS,
                                                   .settle = on_settle,
                                                   .input = on_input,
                                                   .jumped = on_jump,
                                                   .sees_replays = true}};
    bus_trap(&session->machine->bus, BUS_PHYSICAL, physical, 1, BUS_TRAP_WRITE);
    session->machine->bus.store_watch = (struct bus_store_watch){&search->is_stored, physical};
    probe_add(session, &search->probe);
}

void last_write_search_end(struct last_write_search *search)
{
    if (search->session) {
        bus_untrap(&search->session->machine->bus, BUS_PHYSICAL, search->physical, 1,
                   BUS_TRAP_WRITE);
        search->session->machine->bus.store_watch = (struct bus_store_watch){0};
        probe_remove(search->session, &search->probe);
        search->session = NULL;
    }
}

void last_write_search_describe(struct last_write_search *search, struct session *session)
{
    struct last_write *write = &search->latest;
    const struct space space = {.cpu = write->cpu};
    struct description place = names_describe(session, &space, write->pc);
    write->cycles = session_cycles(session);
    write->pid = session_pid(session);
    memcpy(write->module, place.module, sizeof write->module);
    write->offset = place.module_offset;
    names_format(&place, write->label, sizeof write->label);
    if (place.line) {
        snprintf(write->file, sizeof write->file, "%s",
                 symbols_file_path(place.table, place.line->file));
        write->line = place.line->line;
    }
    struct instruction instruction = space_decode(session, &space, write->pc);
    names_disassemble(session, &space, &instruction, write->instruction);
}
