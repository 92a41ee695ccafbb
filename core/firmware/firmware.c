/* The boot loader. */
#include "core/firmware/firmware.h"

#include <string.h>

#include "core/asm/tables.h"
#include "core/base/bytes.h"
#include "core/debug/names/names.h"
#include "core/firmware/images.h"
#include "core/firmware/port.h"

enum { MOST_BLOCKS = 256, FEWEST_BLOCKS = 64 };

static bool is_program(const struct firmware_image *image)
{
    return strncmp(image->source, "programs/", strlen("programs/")) == 0;
}

static uint32_t block_address(const struct asm_program *port, const char *name)
{
    return (uint32_t)port_value(port, name) * port_value(port, "BlockSize");
}

/* Modules follow one another. Anything else is at its own address, counted from `base`. */
static void pack(const struct asm_program *program, uint16_t base, struct buffer *group)
{
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct asm_segment *segment = &program->segments.items[i];
        if (!segment->is_module) {
            buffer_extend(group, segment->address - base - group->size);
        }
        buffer_append(group, segment->bytes, segment->size);
    }
}

/* Stores and frees a group of modules, and marks its blocks in the block map unless they are ROM.
 */
static bool store_group(struct session *session, const struct asm_program *port, const char *name,
                        struct buffer *group, uint8_t *block_map, struct error *error)
{
    size_t size = port_value(port, "GroupSize");
    bool is_done = group->size <= size || error_set(error, "the built-in modules do not fit");
    if (is_done) {
        buffer_extend(group, size - group->size);
        is_done = port_store(session, block_address(port, name), group->bytes, size, error);
    }
    for (size_t i = 0; i < size / port_value(port, "BlockSize"); i++) {
        uint8_t *entry = &block_map[port_value(port, name) + i];
        *entry = *entry ? *entry : port_value(port, "RAMinUse") | port_value(port, "ModBlock");
    }
    buffer_free(group);
    return is_done;
}

static bool store_modules(struct session *session, const struct asm_program *port,
                          uint8_t *block_map, struct error *error)
{
    struct buffer group = {0};
    pack(port, port_value(port, "KernelBase"), &group);
    if (!store_group(session, port, "KernelBlock", &group, block_map, error)) {
        return false;
    }
    group = (struct buffer){0};
    for (const struct firmware_image *image = firmware_images; image->source; image++) {
        if (is_program(image)) {
            pack(image->program, 0, &group);
        }
    }
    return store_group(session, port, "ProgramBlock", &group, block_map, error);
}

/*
 * Fills in a block map, and returns its length. Where a small RAM repeats through the blocks, the
 * system needs both the first and the last, so half is counted at each end.
 */
static size_t find_ram(const struct machine *machine, const struct asm_program *port,
                       uint8_t *block_map)
{
    uint32_t block_size = port_value(port, "BlockSize");
    size_t ram_blocks = machine->ram_kb * 1024 / block_size;
    size_t count = MAX_OF(ram_blocks, FEWEST_BLOCKS);
    if (bus_memory_kind(&machine->bus, block_address(port, "KernelBlock")) == BUS_ROM) {
        count = MOST_BLOCKS;
    }
    bool repeats = bus_memory_kind(&machine->bus, (uint32_t)(count - 1) * block_size) == BUS_RAM;
    size_t low_blocks = repeats ? ram_blocks / 2 : ram_blocks;
    for (size_t block = 0; block < count; block++) {
        bool is_ram = block < low_blocks || block >= count - (ram_blocks - low_blocks);
        block_map[block] = is_ram ? 0 : port_value(port, "NotRAM");
    }
    memset(block_map, port_value(port, "RAMinUse"), port_value(port, "SystemRAMEnd") / block_size);
    block_map[port_value(port, "SpareBlock")] = port_value(port, "RAMinUse"); /* 0 if none */
    return count;
}

static bool store_memory(struct session *session, const struct asm_program *port,
                         struct error *error)
{
    struct buffer ram = {0};
    uint8_t *bytes = buffer_extend(&ram, port_value(port, "SystemRAMEnd"));
    uint16_t block_map = port_value(port, "BlockMap");
    size_t count = find_ram(session->machine, port, bytes + block_map);
    put_be16(bytes + port_value(port, "D.BlkMap"), block_map);
    put_be16(bytes + port_value(port, "D.BlkMap") + 2, (uint16_t)(block_map + count));
    bool is_done = store_modules(session, port, bytes + block_map, error) &&
                   port_store(session, 0, ram.bytes, ram.size, error);
    buffer_free(&ram);
    return is_done;
}

static bool start_cpu(struct session *session, const struct asm_program *port, struct error *error)
{
    /* A CoCo 3 that has its ROM resets with that in the kernel's place. */
    uint16_t all_ram = port_value(port, "AllRAM");
    const struct machine_input show_ram = {
        .kind = INPUT_DEVICE_WRITE, .values = {all_ram}, .bytes = (const uint8_t[]){0}, .size = 1};
    const struct cpu_registers registers = {.cc = CC_I | CC_F,
                                            .pc = port_value(port, "KernelBase") + port->entry};
    const struct machine_input jump = {
        .kind = INPUT_REGISTERS, .bytes = (const uint8_t *)&registers, .size = sizeof registers};
    return (!all_ram || session_apply(session, &show_ram, error)) &&
           session_apply(session, &jump, error);
}

bool firmware_supports(const struct machine_type *type)
{
    return port_find(type) != NULL;
}

bool firmware_install(struct session *session, struct error *error)
{
    const struct machine_type *type = session->machine->type;
    const struct asm_program *port = port_find(type);
    if (!port) {
        return error_set(error,
                         "the built-in system runs on the coco3 and the dragon128, not on %s",
                         type->name);
    }
    if (!store_memory(session, port, error) || !start_cpu(session, port, error)) {
        return false;
    }
    firmware_add_symbols(session);
    return true;
}

/*
 * The kernel's header and name will do. The user may have patched its code, and a snapshot may hold
 * another release's kernel. The header has the size, so such a kernel counts only if that is the
 * same.
 */
bool firmware_is_installed(struct session *session)
{
    const struct asm_program *port = port_find(session->machine->type);
    if (!port) {
        return false;
    }
    const struct asm_segment *kernel = &port->segments.items[0];
    uint32_t start = block_address(port, "KernelBlock");
    for (uint32_t i = 0; i < port->entry; i++) {
        if (bus_peek_physical(&session->machine->bus, start + i) != kernel->bytes[i]) {
            return false;
        }
    }
    return true;
}

static void add_table(struct session *session, const struct asm_program *program, int module)
{
    struct symbol_table *table = asm_symbol_table(program, module);
    symbols_set_built_in(table);
    names_add_table(session, table);
}

static void add_module_tables(struct session *session, const struct asm_program *program)
{
    for (size_t i = 0; i < program->segments.count; i++) {
        if (program->segments.items[i].is_module) {
            add_table(session, program, (int)i);
        }
    }
}

void firmware_add_symbols(struct session *session)
{
    const struct asm_program *port = port_find(session->machine->type);
    if (!port) {
        return;
    }
    add_table(session, port, ASM_NO_MODULE);
    add_module_tables(session, port);
    for (const struct firmware_image *image = firmware_images; image->source; image++) {
        if (is_program(image)) {
            add_module_tables(session, image->program);
        }
    }
}
