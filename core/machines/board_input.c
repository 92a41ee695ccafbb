/* What is plugged into the board, how it starts, and the inputs that it takes. */
#include <stdio.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/machines/board_pias.h"
#include "core/machines/board_sound.h"
#include "core/machines/boot_drive.h"
#include "core/media/cas.h"

enum { VECTORS_SIZE = 0x20, SWI3_VECTOR = 0xFFF2, CARTRIDGE_ENTRY = 0xC000 };

static bool fit_rom(struct board *board, const struct rom_set *roms, struct board_socket socket)
{
    const uint8_t *contents = socket.role < ROM_ROLES ? rom_set_get(roms, socket.role) : NULL;
    if (contents) {
        bus_store(&board->machine.bus, board->rom_base + socket.offset, contents,
                  rom_sockets[socket.role].size);
    }
    return contents != NULL;
}

/* The vectors that OS-9 relies on, and a reset into SYNC and BRA to wait for a program. */
static void fit_vectors(struct board *board)
{
    const struct board_model *model = board->model;
    uint8_t page[VECTORS_SIZE] = {0x13, 0x20, 0xFD};
    for (size_t i = 0; i < COUNT_OF(model->vectors); i++) {
        put_be16(page + (SWI3_VECTOR - BOARD_VECTORS) + 2 * i, model->vectors[i]);
    }
    put_be16(page + (BOARD_RESET_VECTOR - BOARD_VECTORS), BOARD_VECTORS);
    uint32_t end = board->rom_base + model->basic.offset + rom_sockets[model->basic.role].size;
    bus_store(&board->machine.bus, end - sizeof page, page, sizeof page);
}

void board_fit_roms(struct board *board, const struct rom_set *roms)
{
    uint8_t empty[ROM_MAX_SIZE];
    memset(empty, 0xFF, sizeof empty);
    bus_store(&board->machine.bus, board->rom_base + BOARD_SYSTEM_ROM, empty, sizeof empty);
    board->has_basic = fit_rom(board, roms, board->model->basic);
    if (!board->has_basic) {
        fit_vectors(board);
    }
    fit_rom(board, roms, board->model->other);

    enum rom_role dos = board->model->is_dragon ? ROM_DRAGONDOS : ROM_DISK_BASIC;
    const uint8_t *contents = rom_set_get(roms, dos);
    if (board->has_basic && contents) {
        slot_supply_dos(&board->slot, contents, rom_sockets[dos].size);
    }
}

bool board_boots(const struct board *board, const char *machine)
{
    const char *const *names = board->model->boots;
    return strcmp(machine, names[0]) == 0 || (names[1] && strcmp(machine, names[1]) == 0);
}

/* Returns the drive whose boot track this machine starts by itself, or -1. */
static int find_boot_track(const struct board *board, struct boot_track *boot)
{
    const struct slot *slot = &board->slot;
    bool may_boot = slot->controller_socket == slot->multipak.switch_slot &&
                    !program_pak_is_present(&slot->paks[slot->controller_socket]) &&
                    board->machine.ram_kb >= BOOT_TRACK_RAM_KB;
    int drive = may_boot ? machine_find_boot_drive(&board->machine, boot) : -1;
    return drive >= 0 && board_boots(board, boot->machine) ? drive : -1;
}

static void set_up_pias(struct board *board)
{
    enum { C2_LOW = PIA_C2_OUTPUT | PIA_C2_RISING };
    const struct {
        uint16_t address;
        uint8_t direction;
        uint8_t output;
    } ports[] = {{0xFF00, 0x00, 0x00},
                 {0xFF02, 0xFF, 0xFF},
                 {0xFF20, 0xFE, board->model->is_dragon ? 0x00 : 0x02},
                 {0xFF22, 0xF8, 0x00}};
    for (size_t i = 0; i < COUNT_OF(ports); i++) {
        board_write(board, ports[i].address, ports[i].direction);
        board_write(board, ports[i].address + 1, C2_LOW | PIA_DATA);
        board_write(board, ports[i].address, ports[i].output);
    }
}

/* Leaves the hardware as BASIC would, with a text screen at $0400, and goes to `entry`. */
static void stand_in_for_basic(struct board *board, uint16_t entry, bool all_ram)
{
    enum { SCREEN_AT_0400 = 2 << 3 };
    board->sam.bits = SCREEN_AT_0400 | SAM_M_64K | (all_ram ? SAM_TY : 0);
    set_up_pias(board);
    if (board->model->stand_in_for_basic) {
        board->model->stand_in_for_basic(board);
    }
    board->model->map_memory(board);

    /* The Dragon's OS-9 takes a zero in BASIC's warm start vector to mean that it runs from ROM. */
    enum { WARM_START_VECTOR = 0x72 };
    struct cpu *cpu = &board->machine.cpus[0];
    uint8_t vector[2];
    put_be16(vector, entry);
    bus_store(&board->machine.bus, bus_translate(cpu->map, WARM_START_VECTOR), vector,
              sizeof vector);

    struct cpu_registers registers = cpu->registers;
    registers.pc = entry;
    registers.s = MIN_OF(BOOT_TRACK_STACK, board->machine.ram_kb * 1024);
    cpu_set_registers(cpu, &registers);
}

/* `boot` is the boot track to start, or NULL. */
static void start(struct board *board, bool is_cold, const struct boot_track *boot)
{
    struct machine *machine = &board->machine;
    if (is_cold) {
        machine_clear_ram(machine);
    }
    keyboard_stop_typing(&board->keyboard);
    board_reset_chips(board);
    cpu_reset(&machine->cpus[0]);

    if (boot) {
        stand_in_for_basic(board, BOOT_TRACK_ENTRY, true);
        bus_store(&machine->bus, bus_translate(machine->cpus[0].map, BOOT_TRACK_ADDRESS),
                  boot->code, boot->size);
    } else if (!board->has_basic && slot_selected_pak(&board->slot)) {
        stand_in_for_basic(board, CARTRIDGE_ENTRY + (slot_clocks_cart(&board->slot) ? 0 : 2),
                           false);
    } else if (!board->has_basic) {
        stand_in_for_basic(board, BOARD_VECTORS, machine->ram_kb >= 64);
    }
}

static void restart(struct board *board, bool is_cold)
{
    if (is_cold) {
        slot_power_on(&board->slot);
    }
    struct boot_track boot;
    start(board, is_cold, find_boot_track(board, &boot) >= 0 ? &boot : NULL);
}

/*
 * Until the first cycle has run, a disk counts as having been there at power-on. So does the first
 * floppy, for as long as BASIC has nothing to lose by starting again with its DOS.
 */
void board_disk_changed(struct machine *machine, unsigned drive)
{
    struct board *board = (struct board *)machine;
    if (machine->scheduler.cycles > 0) {
        slot_notice_disk(&board->slot);
        if (!machine->is_used && slot_dos_awaits_restart(&board->slot)) {
            restart(board, true);
        }
        return;
    }
    slot_power_on(&board->slot);
    struct boot_track boot;
    if (find_boot_track(board, &boot) == (int)drive) {
        start(board, true, &boot);
    } else {
        board->model->map_memory(board);
    }
}

static bool move_joystick(struct board *board, const struct machine_input *input,
                          struct error *error)
{
    const int32_t *values = input->values;
    bool is_fine = input->kind == INPUT_FINE_JOYSTICK;
    uint32_t limit = is_fine ? JOYSTICK_FINE_MAX : JOYSTICK_MAX;
    unsigned all_buttons = board->model->keyboard == KEYBOARD_COCO3 ? 3 : 1;
    if ((uint32_t)values[0] > limit || (uint32_t)values[1] > limit) {
        return error_set(error, "a joystick's position is from 0 to %u", limit);
    }
    if ((uint32_t)values[2] > all_buttons) {
        return error_set(error, "a joystick on %s has %s", board->machine.type->name,
                         all_buttons == 1 ? "one button" : "two buttons");
    }
    struct joystick *joystick = &board->joysticks[input->unit];
    for (int axis = 0; axis < 2; axis++) {
        joystick->axes[axis] = is_fine ? (uint16_t)values[axis] : joystick_to_fine(values[axis]);
    }
    joystick->buttons = (uint8_t)values[2];
    return true;
}

static bool fit_interface(struct board *board, const struct machine_input *input,
                          struct error *error)
{
    uint32_t interface = (uint32_t)input->values[0];
    if (interface >= JOYSTICK_INTERFACES) {
        return error_set(error, "there is no such joystick interface");
    }
    if (interface == JOYSTICK_COCOMAX3 && board->model->keyboard != KEYBOARD_COCO3) {
        return error_set(error, "the CoCo Max III interface needs a CoCo 3's second button line");
    }
    board->joysticks[input->unit].interface = interface;
    board_drive_joysticks(board);
    return true;
}

static bool take_input(struct board *board, const struct machine_input *input, struct error *error)
{
    const char *name = input->name ? input->name : "";
    switch (input->kind) {
    case INPUT_RESET:
        restart(board, input->values[0]);
        return true;
    case INPUT_TYPE:
        return keyboard_type(&board->keyboard, input->bytes, input->size, input->values[0], error);
    case INPUT_KEY:
        return keyboard_press(&board->keyboard, name, input->values[0], error);
    case INPUT_JOYSTICK:
    case INPUT_FINE_JOYSTICK:
    case INPUT_JOYSTICK_INTERFACE:
        if (input->unit >= BOARD_JOYSTICKS) {
            return error_set(error, "there is no joystick %u", input->unit);
        }
        return input->kind == INPUT_JOYSTICK_INTERFACE ? fit_interface(board, input, error)
                                                       : move_joystick(board, input, error);
    case INPUT_SERIAL:
        return board->model->acia_address
                   ? acia_receive(&board->acia, input->bytes, input->size, error)
                   : machine_refuse(&board->machine, input, error);
    case INPUT_FIT_BECKER:
    case INPUT_BECKER:
        return slot_give_to_becker(&board->slot, input, error);
    case INPUT_INSERT_TAPE:
        if (!cas_check(input->bytes, input->size, error)) {
            return false;
        }
        cassette_insert(&board->cassette, name, input->bytes, input->size);
        return true;
    case INPUT_EJECT_TAPE:
        cassette_insert(&board->cassette, "", NULL, 0);
        return true;
    case INPUT_REWIND_TAPE:
        cassette_rewind(&board->cassette);
        return true;
    case INPUT_INSERT_CARTRIDGE:
    case INPUT_EJECT_CARTRIDGE:
    case INPUT_MULTIPAK:
        if (!slot_change_cards(&board->slot, input, error)) {
            return false;
        }
        restart(board, true);
        return true;
    default:
        return machine_refuse(&board->machine, input, error);
    }
}

bool board_input(struct machine *machine, const struct machine_input *input, struct error *error)
{
    struct board *board = (struct board *)machine;
    board_sound_catch_up(board);
    if (!take_input(board, input, error)) {
        return false;
    }
    if (board->model->lines_changed) {
        board->model->lines_changed(board);
    }
    return true;
}
