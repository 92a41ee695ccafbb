#include "tests/support/board_rig.h"

#include "core/asm/asm.h"
#include "core/machines/catalog.h"
#include "tests/support/test.h"

struct machine *board_rig_create(const char *name, unsigned ram_kb)
{
    struct machine_config config = {.type = catalog_find(name, NULL), .ram_kb = ram_kb};
    struct machine *machine = machine_create(&config, NULL);
    assert_non_null(machine);
    return machine;
}

void board_rig_apply(struct machine *machine, struct machine_input input)
{
    struct error error;
    if (!machine_apply(machine, &input, &error)) {
        fail_msg("%s", error.message);
    }
}

void board_rig_run(struct machine *machine, double seconds)
{
    const struct scheduler *scheduler = &machine->scheduler;
    uint64_t end = scheduler_now(scheduler) + (uint64_t)(seconds * scheduler->ticks_per_second);
    machine_run(machine, scheduler_cycle_at(scheduler, end));
}

uint8_t board_rig_read(struct machine *machine, uint16_t address)
{
    const struct bus_devices *devices = &machine->bus.devices;
    return address >= BOARD_IO ? devices->read(devices->context, address)
                               : bus_peek(&machine->bus, machine->cpus[0].map, address);
}

void board_rig_write(struct machine *machine, uint16_t address, uint8_t value)
{
    const struct bus_devices *devices = &machine->bus.devices;
    uint32_t page = machine->cpus[0].map->write_physical[address / BUS_PAGE_SIZE];
    if (address >= BOARD_IO) {
        devices->write(devices->context, address, value);
    } else if (page != BUS_NOWHERE) {
        bus_store(&machine->bus, page + address % BUS_PAGE_SIZE, &value, 1);
    }
}

void board_rig_start(struct machine *machine, const char *source)
{
    struct buffer code = {0};
    struct error error;
    if (!asm_bytes(source, BOARD_RIG_ORIGIN, &code, &error)) {
        fail_msg("%s", error.message);
    }
    for (size_t i = 0; i < code.size; i++) {
        board_rig_write(machine, BOARD_RIG_ORIGIN + i, code.bytes[i]);
    }
    buffer_free(&code);
    struct cpu_registers registers = machine->cpus[0].registers;
    registers.pc = BOARD_RIG_ORIGIN;
    cpu_set_registers(&machine->cpus[0], &registers);
}
