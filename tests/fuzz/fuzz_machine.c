/*
 * A guest that does anything at all to its hardware. Whatever state that leaves must make a
 * snapshot that loads, and a second machine must then go on exactly as the first.
 */
#include "core/debug/history/snapshot_fields.h"
#include "tests/fuzz/fuzz.h"

enum { MAX_CYCLES = 2000000, IMAGE_SIZE = 35 * 18 * DISK_SECTOR_SIZE };

static void give_input(struct machine *machine, struct fuzz_input *input)
{
    enum { KINDS = INPUT_BECKER - INPUT_RESET + 1 };
    struct machine_input given = {.kind = INPUT_RESET + fuzz_take(input, 1) % KINDS, .name = "A"};
    given.unit = fuzz_take(input, 1) % 6;
    for (size_t i = 0; i < COUNT_OF(given.values); i++) {
        given.values[i] = (int32_t)fuzz_take(input, 1) - 64;
    }
    size_t size = fuzz_take(input, 1);
    given.size = MIN_OF(size, input->size);
    given.bytes = input->data;
    machine_apply(machine, &given, NULL);
}

static void act(struct machine *machine, struct fuzz_input *input)
{
    uint32_t action = fuzz_take(input, 1);
    uint16_t address = (uint16_t)(0xFC00 | (action & 3) << 8 | fuzz_take(input, 1));
    uint8_t value = (uint8_t)fuzz_take(input, 1);
    if (action >> 2 < 32 && machine->cpus[0].map->is_device[address / BUS_PAGE_SIZE]) {
        const struct machine_input write = {INPUT_DEVICE_WRITE, .values = {address},
                                            .bytes = &value, .size = 1};
        machine_apply(machine, &write, NULL);
    } else if (action >> 2 < 48) {
        fuzz_read_device(machine, address);
    } else if (action >> 2 < 60) {
        machine_run(machine, machine->scheduler.cycles + (1U << value % 18));
    } else if (action >> 2 < 63) {
        give_input(machine, input);
    } else {
        struct cpu_registers registers = {.pc = 0x100, .s = 0x7000, .cc = value};
        bus_store(&machine->bus, bus_translate(machine->cpus[0].map, 0x100) & 0xFFFFFF, input->data,
                  MIN_OF(input->size, 64));
        cpu_set_registers(&machine->cpus[0], &registers);
    }
}

static void run_and_save(struct machine *machine, struct snapshot_body *body)
{
    machine_run(machine, machine->scheduler.cycles + 20000);
    snapshot_body_free(body);
    snapshot_fields_write(machine, body);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint8_t image[IMAGE_SIZE];
    struct fuzz_input input = {data, size};
    uint32_t mode = fuzz_take(&input, 1);
    const struct machine_config config = {.type = fuzz_machine_type(mode & 0x3F), .cpu = mode >> 7};
    struct machine *machine = machine_create(&config, NULL);
    struct machine *twin = machine_create(&config, NULL);
    const struct machine_input disk = {INPUT_INSERT_DISK, .bytes = image, .size = sizeof image};
    if (mode & 0x40) {
        machine_apply(machine, &disk, NULL);
    }
    while (input.size > 0 && machine->scheduler.cycles < MAX_CYCLES) {
        act(machine, &input);
    }
    fuzz_exercise(machine, 1);

    struct snapshot_body first = {0};
    struct snapshot_body second = {0};
    snapshot_fields_write(machine, &first);
    FUZZ_REQUIRE(snapshot_fields_read(twin, &first, NULL));
    run_and_save(machine, &first);
    run_and_save(twin, &second);
    FUZZ_REQUIRE(snapshot_body_checksum(&first) == snapshot_body_checksum(&second));
    snapshot_body_free(&first);
    snapshot_body_free(&second);
    machine_destroy(machine);
    machine_destroy(twin);
    return 0;
}
