/* The board as the debugger and snapshots see it. */
#include "core/machines/board.h"
#include "core/machines/report.h"

const struct board *board_of(const struct machine *machine)
{
    return machine->type->input == board_input ? (const struct board *)machine : NULL;
}

bool board_is_busy(const struct machine *machine)
{
    const struct board *board = board_of(machine);
    return typist_is_waiting(&board->keyboard.typist) ||
           disk_cartridge_is_active(&board->floppies) || cassette_is_active(&board->cassette);
}

static void visit_joystick(struct joystick *joystick, struct state *state)
{
    STATE(state, "x", &joystick->axes[0]);
    STATE(state, "y", &joystick->axes[1]);
    STATE_BELOW(state, "buttons", &joystick->buttons, 4);
}

void board_state(struct machine *machine, struct state *state)
{
    struct board *board = (struct board *)machine;
    STATE(state, "has_basic", &board->has_basic);
    STATE(state, "has_dos", &board->has_dos);
    STATE(state, "next_line_edge", &board->next_line_edge);
    scheduler_event_state(&machine->scheduler, &board->line_edge, "line_edge", state);
    scheduler_event_state(&machine->scheduler, &board->halt_sampled, "halt_sampled", state);
    STATE(state, "chip_irq", &board->chip_irq);
    STATE(state, "chip_firq", &board->chip_firq);
    STATE(state, "printer_strobe", &board->printer_strobe);
    STATE_BELOW(state, "port", &board->port, BOARD_PORT_KINDS);
    state_text(state, "cartridge_name", board->cartridge_name, sizeof board->cartridge_name);
    STATE(state, "cartridge_interrupts", &board->cartridge_interrupts);
    for (unsigned i = 0; i < 2; i++) {
        STATE_GROUP(state, "pia", i, pia_state, &board->pias[i]);
        STATE_GROUP(state, "joystick", i, visit_joystick, &board->joysticks[i]);
    }
    STATE_GROUP(state, "sam", 0, sam_state, &board->sam);
    STATE_GROUP(state, "raster", 0, raster_state, &board->raster);
    STATE_GROUP(state, "keyboard", 0, keyboard_state, &board->keyboard);
    STATE_GROUP(state, "cassette", 0, cassette_state, &board->cassette);
    STATE_GROUP(state, "serial_printer", 0, serial_printer_state, &board->serial_printer);
    STATE_GROUP(state, "acia", 0, acia_state, &board->acia);
    STATE_GROUP(state, "floppies", 0, disk_cartridge_state, &board->floppies);
    STATE_GROUP(state, "hard_disks", 0, emudisk_state, &board->hard_disks);
    if (state->loading) {
        speaker_stop(&board->speaker);
        board->model->map_memory(board);
    }
}

static void report_sam(const struct sam *sam, const struct device_report *report)
{
    report_value(report, "sam", "video_mode", sam_field(sam, SAM_V));
    report_value(report, "sam", "display_offset", sam_line_address(sam, 0));
    report_value(report, "sam", "page", sam_field(sam, SAM_P1));
    report_value(report, "sam", "rate", sam_field(sam, SAM_R0 | SAM_R1));
    report_value(report, "sam", "memory_size", sam_field(sam, SAM_M));
    report_value(report, "sam", "map_type", sam_field(sam, SAM_TY));
}

void board_report(const struct machine *machine, const struct device_report *report)
{
    const struct board *board = board_of(machine);
    struct pia pia0 = board->pias[0];
    pia0.ports[PIA_A].control = board_peek((struct board *)board, BOARD_IO + PIA_CONTROL_A);
    report_pia(report, "pia0", &pia0);
    report_pia(report, "pia1", &board->pias[1]);
    report_sam(&board->sam, report);
    report_value(report, "raster", "line", raster_line(&board->raster));
    report_value(report, "raster", "field_lines", board->raster.lines);
    report_fdc(report, &board->floppies.fdc);
    report_value(report, "fdc", "latch", board->floppies.latch);
    if (board->model->acia_address) {
        report_acia(report, &board->acia);
    }
    for (int i = 0; i < BOARD_JOYSTICKS; i++) {
        const char *device = i == 0 ? "right_joystick" : "left_joystick";
        report_value(report, device, "x", board->joysticks[i].axes[0]);
        report_value(report, device, "y", board->joysticks[i].axes[1]);
        report_value(report, device, "buttons", board->joysticks[i].buttons);
    }
}
