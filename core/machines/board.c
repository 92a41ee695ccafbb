#include "core/machines/board.h"

#include "core/machines/basic_signs.h"

enum {
    PIA0_COMPARATOR = 0x80, /* port A */
    PIA0_RAM_SIZE = 0x40,   /* port B */

    PIA1_CASSETTE = 0x01, /* port A */
    PIA1_PRINTER = 0x02,
    PIA1_DAC = 0xFC,
    PIA1_PRINTER_BUSY = 0x01, /* port B */
    PIA1_SOUND_BIT = 0x02,
    PIA1_MEMORY = 0x04, /* senses the RAM's size, or selects the Dragon 64's ROM */

    SOUND_FROM_DAC = 0,
    SOUND_FROM_CASSETTE = 1,
    DAC_STEP = 320,
    CASSETTE_LEVEL = 4000,
    SOUND_BIT_LEVEL = 10000,
};

enum device { PIA0, PIA1, FLOPPIES, ACIA, HARD_DISKS, SAM, VECTORS, NOTHING };

static inline enum device decode(const struct board *board, uint16_t address)
{
    /* The SAM's chip selects, 32 bytes each. */
    static const uint8_t selects[] = {PIA0,    PIA1,    FLOPPIES, NOTHING,
                                      NOTHING, NOTHING, SAM,      VECTORS};
    enum device device = selects[address >> 5 & 7];
    if (device == PIA0 && (address & 4) && board->model->acia_address == BOARD_IO + 4) {
        return ACIA;
    }
    if (device != NOTHING) {
        return device;
    }
    if ((address & ~3) == board->model->acia_address) {
        return ACIA;
    }
    return address >= EMUDISK_FIRST && address <= EMUDISK_LAST ? HARD_DISKS : NOTHING;
}

static uint64_t now(const struct board *board)
{
    return scheduler_now(&board->machine.scheduler);
}

static void tell_model(struct board *board, void (*hook)(struct board *board))
{
    if (hook) {
        hook(board);
    }
}

/* Interrupts. */

void board_update_interrupts(struct board *board)
{
    struct cpu *cpu = &board->machine.cpus[0];
    bool from_acia = board->model->is_dragon && acia_irq(&board->acia);
    cpu_set_line(cpu, CPU_IRQ, pia_irq(&board->pias[0]) || from_acia || board->chip_irq);
    cpu_set_line(cpu, CPU_FIRQ, pia_irq(&board->pias[1]) || board->chip_firq);
}

static void on_pia_irq(void *context)
{
    board_update_interrupts(context);
}

bool board_cart_is_held(const struct board *board)
{
    return !board->model->is_dragon && acia_irq(&board->acia);
}

static void on_acia_irq(void *context)
{
    struct board *board = context;
    if (board->model->is_dragon) {
        board_update_interrupts(board);
    } else {
        pia_set_c1(&board->pias[1], PIA_B, !board_cart_is_held(board));
        tell_model(board, board->model->lines_changed);
    }
}

static void on_halt_sampled(void *context, uint64_t due)
{
    (void)due;
    struct board *board = context;
    cpu_set_line(&board->machine.cpus[0], CPU_HALT, true);
}

/*
 * The access that pulls HALT is the last cycle of its instruction, too late for the CPU to notice.
 * One more instruction runs, and drivers rely on it to store the last byte of a sector.
 */
static void set_halt(struct board *board, bool asserted)
{
    struct scheduler *scheduler = &board->machine.scheduler;
    if (asserted) {
        scheduler_at(scheduler, &board->halt_sampled, now(board) + 2 * scheduler->ticks_per_cycle);
    } else {
        scheduler_cancel(&board->halt_sampled);
        cpu_set_line(&board->machine.cpus[0], CPU_HALT, false);
    }
}

static void on_floppy_line(void *context, enum disk_cartridge_line line, bool asserted)
{
    struct board *board = context;
    if (line == DISK_CARTRIDGE_CART) {
        pia_set_c1(&board->pias[1], PIA_B, asserted);
    } else if (line == DISK_CARTRIDGE_HALT) {
        set_halt(board, asserted);
    } else {
        cpu_set_line(&board->machine.cpus[0], CPU_NMI, asserted);
    }
}

/* With CART tied to the clock, PIA1's flag is set again as soon as it is cleared. */
static void clock_cart(struct board *board)
{
    if (board->cartridge_interrupts) {
        pia_trigger_c1(&board->pias[1], PIA_B);
    }
}

/* Line sync reaches PIA0 only when the guest looks, or while an edge would interrupt. */

static void find_next_line_edge(struct board *board)
{
    bool rising = board->pias[0].ports[PIA_A].control & PIA_C1_RISING;
    board->next_line_edge = raster_next_in_line(now(board), rising ? RASTER_LINE_SYNC_TICKS : 0);
}

static void catch_up_line_sync(struct board *board)
{
    if (now(board) >= board->next_line_edge) {
        pia_trigger_c1(&board->pias[0], PIA_A);
        find_next_line_edge(board);
    }
}

static void arm_line_sync(struct board *board)
{
    if ((board->pias[0].ports[PIA_A].control & (PIA_C1_ENABLE | PIA_C1_FLAG)) == PIA_C1_ENABLE) {
        scheduler_at(&board->machine.scheduler, &board->line_edge, board->next_line_edge);
    } else {
        scheduler_cancel(&board->line_edge);
    }
}

static void on_line_edge(void *context, uint64_t due)
{
    (void)due;
    catch_up_line_sync(context);
}

/* Outputs. */

static void send_samples(void *context, const uint8_t *samples, size_t size)
{
    machine_send(context, CHANNEL_SOUND, samples, size);
}

static void send_to_printer(void *context, uint8_t byte)
{
    machine_send(context, CHANNEL_PRINTER, &byte, 1);
}

static void send_to_serial(void *context, uint8_t byte)
{
    machine_send(context, CHANNEL_SERIAL, &byte, 1);
}

/* One pair of lines picks both the joystick axis and the source of sound. */
static unsigned selector(const struct board *board)
{
    return pia_c2(&board->pias[0], PIA_B) << 1 | pia_c2(&board->pias[0], PIA_A);
}

static unsigned dac_value(const struct board *board)
{
    return (pia_pins(&board->pias[1], PIA_A) & PIA1_DAC) >> 2;
}

static void update_sound(struct board *board)
{
    if (!machine_is_heard(&board->machine, CHANNEL_SOUND)) {
        speaker_stop(&board->speaker);
        return;
    }
    /* While the switch is open, the capacitor after it holds the last level. */
    bool is_on = pia_c2(&board->pias[1], PIA_B);
    if (is_on && selector(board) == SOUND_FROM_DAC) {
        board->selected_sound = dac_value(board) * DAC_STEP;
    } else if (is_on && selector(board) == SOUND_FROM_CASSETTE) {
        board->selected_sound = cassette_peek(&board->cassette) ? CASSETTE_LEVEL : 0;
    }
    bool bit = pia_driven(&board->pias[1], PIA_B) & PIA1_SOUND_BIT;
    speaker_set_level(&board->speaker, board->selected_sound + (bit ? SOUND_BIT_LEVEL : 0));
}

static void update_printer(struct board *board)
{
    struct pia *pia = &board->pias[1];
    if (!board->model->is_dragon) {
        serial_printer_set_line(&board->serial_printer, pia_pins(pia, PIA_A) & PIA1_PRINTER);
        return;
    }
    bool was_strobed = board->printer_strobe;
    board->printer_strobe = pia_driven(pia, PIA_A) & PIA1_PRINTER;
    if (was_strobed && !board->printer_strobe) {
        send_to_printer(board, pia_pins(&board->pias[0], PIA_B));
        pia_trigger_c1(pia, PIA_A);
    }
}

static void on_pia0_port(void *context, enum pia_side side)
{
    (void)side;
    struct board *board = context;
    tell_model(board, board->model->lines_changed);
    if (board->speaker.running) {
        update_sound(board);
    }
}

static void on_pia1_port(void *context, enum pia_side side)
{
    struct board *board = context;
    const struct pia *pia = &board->pias[1];
    if (side == PIA_A) {
        bool is_driven = pia->ports[PIA_A].control & PIA_C2_OUTPUT;
        cassette_set_motor(&board->cassette, is_driven && pia_c2(pia, PIA_A));
        cassette_write(&board->cassette, dac_value(board) > BOARD_AXIS_MAX / 2);
        update_printer(board);
    }
    update_sound(board);
}

static void on_field_sync(void *context, bool level)
{
    struct board *board = context;
    pia_set_c1(&board->pias[0], PIA_B, level);
    if (!level) {
        tell_model(board, board->model->start_field);
        update_sound(board);
    }
}

/* Inputs. */

static uint8_t with_buttons(const struct board *board, uint8_t rows)
{
    unsigned right = board->joysticks[0].buttons;
    unsigned left = board->joysticks[1].buttons;
    return rows & ~((right & 1) | (left & 1) << 1 | (right & 2) << 1 | (left & 2) << 2);
}

uint8_t board_peek_rows(const struct board *board)
{
    return with_buttons(board, keyboard_rows(&board->keyboard, pia_pins(&board->pias[0], PIA_B)));
}

uint8_t board_read_rows(struct board *board)
{
    if (!keyboard_is_typing(&board->keyboard)) {
        return board_peek_rows(board);
    }
    const struct cpu *cpu = &board->machine.cpus[0];
    enum keyboard_reader reader = KEYBOARD_FOR_OS9;
    if (basic_is_resident(cpu)) {
        reader = basic_is_checking_break(cpu) ? KEYBOARD_FOR_BREAK : KEYBOARD_FOR_BASIC;
    } else if (disk_cartridge_is_active(&board->floppies)) {
        reader = KEYBOARD_FOR_BUSY_OS9;
    }
    uint8_t rows = keyboard_read(&board->keyboard, pia_pins(&board->pias[0], PIA_B), reader,
                                 now(board), board->machine.scheduler.ticks_per_second);
    tell_model(board, board->model->lines_changed);
    return with_buttons(board, rows);
}

static uint8_t with_comparator(const struct board *board, uint8_t rows)
{
    unsigned axis = selector(board);
    bool is_above = board->joysticks[axis >> 1].axes[axis & 1] >= dac_value(board);
    return is_above ? rows : rows & ~PIA0_COMPARATOR;
}

static uint8_t peek_pia0(const struct board *board, uint16_t address)
{
    const struct pia *pia = &board->pias[0];
    if (pia_side_of(address) == PIA_B) {
        return pia_peek(pia, address, keyboard_columns(&board->keyboard, pia_pins(pia, PIA_A)));
    }
    bool has_new_edge = (address & 1) && now(board) >= board->next_line_edge;
    return pia_peek(pia, address, with_comparator(board, board_peek_rows(board))) |
           (has_new_edge ? PIA_C1_FLAG : 0);
}

static uint8_t read_pia0(struct board *board, uint16_t address)
{
    struct pia *pia = &board->pias[0];
    if (pia_side_of(address) == PIA_B) {
        return pia_read(pia, address, keyboard_columns(&board->keyboard, pia_pins(pia, PIA_A)));
    }
    catch_up_line_sync(board);
    uint8_t pins = address & 1 ? 0xFF : with_comparator(board, board_read_rows(board));
    uint8_t value = pia_read(pia, address, pins);
    arm_line_sync(board);
    return value;
}

static void write_pia0(struct board *board, uint16_t address, uint8_t value)
{
    if ((address & 3) != PIA_CONTROL_A) {
        pia_write(&board->pias[0], address, value);
        return;
    }
    catch_up_line_sync(board);
    pia_write(&board->pias[0], address, value);
    find_next_line_edge(board);
    arm_line_sync(board);
}

static uint8_t pia1_pins(const struct board *board, uint16_t address, bool cassette_level)
{
    if (pia_side_of(address) == PIA_A) {
        return cassette_level ? (uint8_t)~PIA1_CASSETTE : 0xFF;
    }
    /* A CoCo with 64 Kbit chips says so by joining this pin to a keyboard column. */
    bool is_low = !board->model->is_dragon && board->machine.ram_kb >= 32 &&
                  !(pia_pins(&board->pias[0], PIA_B) & PIA0_RAM_SIZE);
    return ~(PIA1_PRINTER_BUSY | (is_low ? PIA1_MEMORY : 0));
}

static uint8_t read_pia1(struct board *board, uint16_t address)
{
    bool cassette_level = false;
    if ((address & 3) == PIA_DATA_A) {
        cassette_level = cassette_read(&board->cassette);
        update_sound(board);
    }
    uint8_t value = pia_read(&board->pias[1], address, pia1_pins(board, address, cassette_level));
    clock_cart(board);
    return value;
}

static void write_pia1(struct board *board, uint16_t address, uint8_t value)
{
    struct pia *pia = &board->pias[1];
    uint8_t before = pia_pins(pia, PIA_B);
    pia_write(pia, address, value);
    clock_cart(board);
    if ((before ^ pia_pins(pia, PIA_B)) & PIA1_MEMORY) {
        board->model->map_memory(board);
    }
}

/* The I/O page. */

uint8_t board_peek(void *context, uint16_t address)
{
    const struct board *board = context;
    switch (decode(board, address)) {
    case PIA0:
        return peek_pia0(board, address);
    case PIA1:
        return pia_peek(&board->pias[1], address,
                        pia1_pins(board, address, cassette_peek(&board->cassette)));
    case FLOPPIES:
        return disk_cartridge_peek(&board->floppies, address);
    case ACIA:
        return acia_peek(&board->acia, address);
    case HARD_DISKS:
        return emudisk_read(&board->hard_disks, address);
    case VECTORS:
        return board->machine.bus.memory.bytes[board->vectors + address - BOARD_VECTORS];
    default:
        return 0xFF;
    }
}

uint8_t board_read(void *context, uint16_t address)
{
    struct board *board = context;
    switch (decode(board, address)) {
    case PIA0:
        return read_pia0(board, address);
    case PIA1:
        return read_pia1(board, address);
    case FLOPPIES:
        return disk_cartridge_read(&board->floppies, address);
    case ACIA:
        return acia_read(&board->acia, address);
    default:
        return board_peek(board, address);
    }
}

void board_write(void *context, uint16_t address, uint8_t value)
{
    struct board *board = context;
    switch (decode(board, address)) {
    case PIA0:
        write_pia0(board, address, value);
        break;
    case PIA1:
        write_pia1(board, address, value);
        break;
    case FLOPPIES:
        disk_cartridge_write(&board->floppies, address, value);
        break;
    case ACIA:
        acia_write(&board->acia, address, value);
        break;
    case HARD_DISKS:
        emudisk_write(&board->hard_disks, address, value);
        break;
    case SAM:
        if (sam_write(&board->sam, address) & (SAM_TY | SAM_P1 | SAM_R0 | SAM_R1)) {
            board->model->map_memory(board);
            scheduler_set_rate(&board->machine.scheduler, sam_ticks_per_cycle(&board->sam));
        }
        break;
    default:
        break;
    }
}

static uint8_t read_for_hard_disk(void *context, uint16_t address)
{
    const struct machine *machine = context;
    return bus_peek(&machine->bus, machine->cpus[0].map, address);
}

static void write_for_hard_disk(void *context, uint16_t address, uint8_t value)
{
    struct machine *machine = context;
    uint32_t page = machine->cpus[0].map->write_physical[address / BUS_PAGE_SIZE];
    if (bus_memory_kind(&machine->bus, page) == BUS_RAM) {
        bus_store(&machine->bus, page + address % BUS_PAGE_SIZE, &value, 1);
    }
}

void board_build(struct board *board, const struct board_model *model,
                 const struct machine_config *config, uint32_t rom_base)
{
    struct machine *machine = &board->machine;
    struct scheduler *scheduler = &machine->scheduler;
    board->model = model;
    board->rom_base = rom_base;
    scheduler_init(scheduler, model->is_dragon ? RASTER_PAL_HZ : RASTER_NTSC_HZ, SAM_SLOW_TICKS);

    struct bus_devices devices = model->devices;
    devices.context = board;
    bus_init(&machine->bus, rom_base + BOARD_ROM_SPACE, model->map_count, devices);
    bus_add_rom(&machine->bus, rom_base, BOARD_ROM_SPACE);
    board_fit_roms(board, config->roms);
    cpu_init(&machine->cpus[0], config->cpu, &machine->bus, scheduler);
    machine->cpu_count = 1;

    pia_init(&board->pias[0], (struct pia_wiring){board, on_pia0_port, on_pia_irq});
    pia_init(&board->pias[1], (struct pia_wiring){board, on_pia1_port, on_pia_irq});
    pia_set_c1(&board->pias[1], PIA_B, !model->is_dragon);
    raster_init(&board->raster, scheduler, model->field_lines, model->sync_lines, on_field_sync,
                board);
    scheduler_add(scheduler, &board->line_edge, on_line_edge, board);
    keyboard_init(&board->keyboard, model->keyboard);
    for (int i = 0; i < BOARD_JOYSTICKS; i++) {
        board->joysticks[i] = (struct joystick){{32, 32}, 0};
    }
    cassette_init(&board->cassette, scheduler);
    speaker_init(&board->speaker, scheduler, send_samples, board);
    serial_printer_init(&board->serial_printer, scheduler, send_to_printer, board);
    acia_init(&board->acia, scheduler, (struct acia_wiring){board, send_to_serial, on_acia_irq});
    scheduler_add(scheduler, &board->halt_sampled, on_halt_sampled, board);
    disk_cartridge_init(&board->floppies,
                        model->is_dragon ? DISK_CARTRIDGE_DRAGONDOS : DISK_CARTRIDGE_RSDOS,
                        scheduler, machine->drives, on_floppy_line, board);
    emudisk_init(&board->hard_disks, machine->drives + MACHINE_FLOPPY_DRIVES,
                 (struct emudisk_memory){read_for_hard_disk, write_for_hard_disk, board});
}

void board_release(struct machine *machine)
{
    struct board *board = (struct board *)machine;
    keyboard_free(&board->keyboard);
    cassette_free(&board->cassette);
    acia_free(&board->acia);
}

void board_reset_chips(struct board *board)
{
    acia_reset(&board->acia);
    on_acia_irq(board);
    disk_cartridge_reset(&board->floppies);
    emudisk_reset(&board->hard_disks);
    pia_reset(&board->pias[0]);
    pia_reset(&board->pias[1]);
    board->printer_strobe = false;
    on_pia1_port(board, PIA_A);
    find_next_line_edge(board);
    arm_line_sync(board);
    board->sam = (struct sam){0};
    scheduler_set_rate(&board->machine.scheduler, SAM_SLOW_TICKS);
    tell_model(board, board->model->reset);
    board->model->map_memory(board);
    board_update_interrupts(board);
}
