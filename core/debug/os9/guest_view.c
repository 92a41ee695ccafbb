#include "core/debug/os9/guest_view.h"

static uint8_t view_peek(const void *context, uint32_t physical)
{
    const struct machine *machine = context;
    return bus_peek_physical(&machine->bus, physical);
}

static uint8_t view_peek_mapped(const void *context, uint16_t address)
{
    const struct machine *machine = context;
    return bus_peek(&machine->bus, machine->cpus[0].map, address);
}

static uint32_t view_translate(const void *context, uint16_t address)
{
    const struct machine *machine = context;
    return bus_translate(machine->cpus[0].map, address);
}

static uint32_t view_canonical(const void *context, uint32_t physical)
{
    const struct machine *machine = context;
    return bus_canonical(&machine->bus, physical);
}

static struct os9_cpu view_cpu(const void *context)
{
    const struct machine *machine = context;
    const struct cpu_registers *registers = &machine->cpus[0].registers;
    return (struct os9_cpu){.pc = registers->pc,
                            .s = registers->s,
                            .cc = registers->cc,
                            .u = registers->u,
                            .y = registers->y,
                            .is_idle = cpu_is_idle(&machine->cpus[0])};
}

struct os9_view guest_view(const struct machine *machine)
{
    return (struct os9_view){.context = machine,
                             .peek = view_peek,
                             .peek_mapped = view_peek_mapped,
                             .translate = view_translate,
                             .canonical = view_canonical,
                             .cpu = view_cpu};
}
