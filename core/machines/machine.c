#include "core/machines/machine.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/machines/video.h"

static bool check_ram(const struct machine_type *type, unsigned ram_kb, struct error *error)
{
    for (const unsigned *size = type->ram_sizes_kb; *size; size++) {
        if (*size == ram_kb) {
            return true;
        }
    }
    struct buffer sizes = {0};
    for (const unsigned *size = type->ram_sizes_kb; *size; size++) {
        buffer_printf(&sizes, "%s%u", sizes.size == 0 ? "" : size[1] ? ", " : " or ", *size);
    }
    error_format(error, "%s takes %s KB of RAM, not %u", type->name, buffer_text(&sizes), ram_kb);
    buffer_free(&sizes);
    return false;
}

struct machine *machine_create(const struct machine_config *config, struct error *error)
{
    const struct machine_type *type = config->type;
    struct machine_config complete = *config;
    complete.ram_kb = config->ram_kb ? config->ram_kb : type->usual_ram_kb;
    if (!check_ram(type, complete.ram_kb, error) || !video_check_config(config, error)) {
        return NULL;
    }
    struct machine *machine = alloc_zeroed(1, type->size);
    machine->type = type;
    machine->ram_kb = complete.ram_kb;
    type->build(machine, &complete);
    const struct machine_input power_on = {.kind = INPUT_RESET, .values = {1}};
    if (!machine_apply(machine, &power_on, error)) {
        machine_destroy(machine);
        return NULL;
    }
    return machine;
}

void machine_destroy(struct machine *machine)
{
    if (!machine) {
        return;
    }
    if (machine->type->release) {
        machine->type->release(machine);
    }
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        disk_free(machine->drives[drive]);
    }
    bus_free(&machine->bus);
    free(machine);
}

/* The number of the CPU that has the bus, or -1 if all are idle. */
static int bus_master(const struct machine *machine)
{
    int number = (int)machine->cpu_count - 1;
    while (number >= 0 && cpu_is_idle(&machine->cpus[number])) {
        number--;
    }
    return number;
}

bool machine_run(struct machine *machine, uint64_t until)
{
    struct scheduler *scheduler = &machine->scheduler;
    machine->interrupted = false;
    for (;;) {
        uint64_t next_event = scheduler_fire(scheduler);
        if (machine->interrupted || scheduler->cycles >= until) {
            return !machine->interrupted;
        }
        scheduler->deadline = MIN_OF(next_event, until);
        int master = bus_master(machine);
        if (master < 0) {
            scheduler->cycles = scheduler->deadline;
        } else if (!(machine->run_instead ? machine->run_instead(machine)
                                          : cpu_run(&machine->cpus[master]))) {
            return false;
        }
    }
}

void machine_interrupt(struct machine *machine)
{
    machine->interrupted = true;
    scheduler_yield(&machine->scheduler);
}

bool machine_is_idle(const struct machine *machine)
{
    return bus_master(machine) < 0;
}

bool machine_is_stalled(const struct machine *machine)
{
    for (size_t i = 0; i < machine->scheduler.event_count; i++) {
        if (scheduler_is_pending(machine->scheduler.events[i])) {
            return false;
        }
    }
    return machine_is_idle(machine);
}

static bool change_disk(struct machine *machine, const struct machine_input *input,
                        struct error *error)
{
    unsigned drive = input->unit;
    if (!machine->type->disk_changed) {
        return error_set(error, "%s has no disk drives", machine->type->name);
    }
    if (drive >= MACHINE_DRIVES) {
        return error_set(error, "there is no drive %u", drive);
    }
    struct disk *disk = NULL;
    if (input->kind == INPUT_INSERT_DISK) {
        disk = input->disk
                   ? disk_copy(input->disk)
                   : disk_parse(input->name ? input->name : "", input->bytes, input->size, error);
        if (!disk) {
            return false;
        }
        bool is_hard = disk_is_hard(disk);
        if (drive < MACHINE_FIRST_DRIVEWIRE && is_hard != (drive >= MACHINE_FLOPPY_DRIVES)) {
            disk_free(disk);
            return error_set(error, "a %s",
                             is_hard ? "hard disk goes in drive 4 or 5"
                                     : "floppy goes in one of drives 0 to 3");
        }
        disk->write_protected |= input->values[0] != 0;
    }
    disk_free(machine->drives[drive]);
    machine->drives[drive] = disk;
    machine->type->disk_changed(machine, drive);
    return true;
}

static bool patch_disk(struct machine *machine, const struct machine_input *input,
                       struct error *error)
{
    struct disk *disk = input->unit < MACHINE_DRIVES ? machine->drives[input->unit] : NULL;
    if (!disk || !input->disk) {
        return disk_apply_patch(disk, input->bytes, input->size, error);
    }
    machine->drives[input->unit] = disk_copy(input->disk);
    disk_free(disk);
    return true;
}

static bool route_input(struct machine *machine, const struct machine_input *input,
                        struct error *error)
{
    const struct bus_devices *devices = &machine->bus.devices;
    switch (input->kind) {
    case INPUT_REGISTERS:
        if (input->unit >= machine->cpu_count || input->size != sizeof(struct cpu_registers)) {
            return error_set(error, "%s has no CPU %u", machine->type->name, input->unit);
        }
        struct cpu_registers registers;
        memcpy(&registers, input->bytes, sizeof registers);
        cpu_set_registers(&machine->cpus[input->unit], &registers);
        return true;
    case INPUT_STORE:
        bus_store(&machine->bus, (uint32_t)input->values[0], input->bytes, input->size);
        return true;
    case INPUT_DEVICE_WRITE:
        for (size_t i = 0; i < input->size && devices->write; i++) {
            devices->write(devices->context, (uint16_t)(input->values[0] + i), input->bytes[i]);
        }
        return true;
    case INPUT_INSERT_DISK:
    case INPUT_EJECT_DISK:
        return change_disk(machine, input, error);
    case INPUT_EMUEXT:
        for (size_t i = 0; i < machine->cpu_count; i++) {
            machine->cpus[i].has_emuext = true;
        }
        return true;
    case INPUT_PATCH_DISK:
        return patch_disk(machine, input, error);
    default:
        return machine->type->input(machine, input, error);
    }
}

bool machine_apply(struct machine *machine, const struct machine_input *input, struct error *error)
{
    if (!route_input(machine, input, error)) {
        return false;
    }
    machine->is_used |=
        input->kind <= INPUT_DEVICE_WRITE || input->kind == INPUT_TYPE || input->kind == INPUT_KEY;
    scheduler_fire(&machine->scheduler);
    return true;
}

void machine_state(struct machine *machine, struct state *state)
{
    STATE(state, "is_used", &machine->is_used);
    state_enter(state, "clock", 0);
    scheduler_state(&machine->scheduler, state);
    state_leave(state);

    state_enter(state, "bus", 0);
    bus_state(&machine->bus, state);
    state_leave(state);

    for (unsigned number = 0; number < machine->cpu_count; number++) {
        state_enter(state, "cpu", number);
        cpu_state(&machine->cpus[number], state);
        state_leave(state);
    }
    for (unsigned drive = 0; drive < MACHINE_DRIVES; drive++) {
        state_enter(state, "drive", drive);
        disk_state(&machine->drives[drive], state);
        state_leave(state);
    }
    state_enter(state, "chips", 0);
    machine->type->state(machine, state);
    state_leave(state);
}

bool machine_refuse(const struct machine *machine, const struct machine_input *input,
                    struct error *error)
{
    static const char *const hardware[] = {
        [INPUT_TYPE] = "keyboard",
        [INPUT_KEY] = "keyboard",
        [INPUT_JOYSTICK] = "joysticks",
        [INPUT_MOUSE] = "mouse",
        [INPUT_LIGHT_PEN] = "light pen",
        [INPUT_SERIAL] = "serial port",
        [INPUT_FIT_BECKER] = "Becker port for DriveWire",
        [INPUT_INSERT_TAPE] = "cassette port",
        [INPUT_EJECT_TAPE] = "cassette port",
        [INPUT_REWIND_TAPE] = "cassette port",
        [INPUT_INSERT_CARTRIDGE] = "cartridge port",
        [INPUT_EJECT_CARTRIDGE] = "cartridge port",
        [INPUT_MULTIPAK] = "cartridge port",
        [INPUT_FINE_JOYSTICK] = "joysticks",
        [INPUT_JOYSTICK_INTERFACE] = "joysticks",
    };
    const char *name = input->kind < COUNT_OF(hardware) ? hardware[input->kind] : NULL;
    return error_set(error, "the machine %s has no %s", machine->type->name,
                     name ? name : "such input");
}

void machine_clear_ram(struct machine *machine)
{
    static const uint8_t zeros[BUS_PAGE_SIZE] = {0};
    struct bus *bus = &machine->bus;
    for (uint32_t page = 0; page < bus->memory.size; page += BUS_PAGE_SIZE) {
        if (bus_memory_kind(bus, page) == BUS_RAM &&
            memcmp(bus->memory.bytes + page, zeros, sizeof zeros) != 0) {
            bus_store(bus, page, zeros, sizeof zeros);
        }
    }
}

void machine_send(struct machine *machine, enum machine_channel channel, const uint8_t *bytes,
                  size_t size)
{
    if (machine_is_heard(machine, channel)) {
        machine->output.write(machine->output.context, channel, bytes, size);
    }
}
