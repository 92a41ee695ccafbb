#include "core/chips/pia.h"

enum {
    FLAGS = PIA_C1_FLAG | PIA_C2_FLAG,
    C2_MODE = PIA_C2_OUTPUT | PIA_C2_RISING | PIA_C2_ENABLE,
    C2_HANDSHAKE = PIA_C2_OUTPUT,
    C2_PULSE = PIA_C2_OUTPUT | PIA_C2_ENABLE,
    C2_LOW = PIA_C2_OUTPUT | PIA_C2_RISING,
};

void pia_init(struct pia *pia, struct pia_wiring wiring)
{
    *pia = (struct pia){.wiring = wiring};
    pia_reset(pia);
}

void pia_reset(struct pia *pia)
{
    for (int side = PIA_A; side <= PIA_B; side++) {
        struct pia_port *port = &pia->ports[side];
        *port = (struct pia_port){.c1 = port->c1, .c2_in = port->c2_in, .c2 = true};
    }
}

static void update_irq(struct pia *pia, struct pia_port *port)
{
    uint8_t control = port->control;
    bool irq = ((control & PIA_C1_FLAG) && (control & PIA_C1_ENABLE)) ||
               ((control & PIA_C2_FLAG) && (control & PIA_C2_ENABLE));
    if (irq != port->irq) {
        port->irq = irq;
        if (pia->wiring.irq_changed) {
            pia->wiring.irq_changed(pia->wiring.context);
        }
    }
}

static void tell_port(const struct pia *pia, enum pia_side side)
{
    if (pia->wiring.port_changed) {
        pia->wiring.port_changed(pia->wiring.context, side);
    }
}

static void drive_c2(struct pia *pia, enum pia_side side, bool level)
{
    if (pia->ports[side].c2 != level) {
        pia->ports[side].c2 = level;
        tell_port(pia, side);
    }
}

/* Side A strobes C2 when its data is read, and side B when its data is written. */
static void strobe_c2(struct pia *pia, enum pia_side side)
{
    int mode = pia->ports[side].control & C2_MODE;
    if (mode == C2_HANDSHAKE || mode == C2_PULSE) {
        drive_c2(pia, side, false);
    }
    if (mode == C2_PULSE) {
        drive_c2(pia, side, true);
    }
}

uint8_t pia_peek(const struct pia *pia, unsigned address, uint8_t pins)
{
    enum pia_side side = pia_side_of(address);
    const struct pia_port *port = &pia->ports[side];
    if (address & 1) {
        return port->control;
    }
    if (!(port->control & PIA_DATA)) {
        return port->direction;
    }
    /* Side A reads its pins, which a load can pull low. Side B reads back its own outputs. */
    return pia_pins(pia, side) & (side == PIA_A ? pins : pins | port->direction);
}

uint8_t pia_read(struct pia *pia, unsigned address, uint8_t pins)
{
    uint8_t value = pia_peek(pia, address, pins);
    enum pia_side side = pia_side_of(address);
    struct pia_port *port = &pia->ports[side];
    if (!(address & 1) && (port->control & PIA_DATA)) {
        port->control &= ~FLAGS;
        if (port->irq) {
            update_irq(pia, port);
        }
        if (side == PIA_A) {
            strobe_c2(pia, side);
        }
    }
    return value;
}

static void write_control(struct pia *pia, enum pia_side side, uint8_t value)
{
    struct pia_port *port = &pia->ports[side];
    bool stays_in_handshake =
        (port->control & C2_MODE) == C2_HANDSHAKE && (value & C2_MODE) == C2_HANDSHAKE;
    uint8_t kept = value & PIA_C2_OUTPUT ? PIA_C1_FLAG : FLAGS;
    port->control = (port->control & kept) | (value & ~FLAGS);
    if (!stays_in_handshake) {
        drive_c2(pia, side, (value & C2_MODE) != C2_LOW);
    }
    update_irq(pia, port);
}

void pia_write(struct pia *pia, unsigned address, uint8_t value)
{
    enum pia_side side = pia_side_of(address);
    struct pia_port *port = &pia->ports[side];
    if (address & 1) {
        write_control(pia, side, value);
    } else if (port->control & PIA_DATA) {
        port->output = value;
        tell_port(pia, side);
        if (side == PIA_B) {
            strobe_c2(pia, side);
        }
    } else {
        port->direction = value;
        tell_port(pia, side);
    }
}

void pia_trigger_c1(struct pia *pia, enum pia_side side)
{
    struct pia_port *port = &pia->ports[side];
    port->control |= PIA_C1_FLAG;
    if ((port->control & C2_MODE) == C2_HANDSHAKE) {
        drive_c2(pia, side, true);
    }
    update_irq(pia, port);
}

void pia_set_c1(struct pia *pia, enum pia_side side, bool level)
{
    struct pia_port *port = &pia->ports[side];
    bool is_active_edge = level != port->c1 && level == ((port->control & PIA_C1_RISING) != 0);
    port->c1 = level;
    if (is_active_edge) {
        pia_trigger_c1(pia, side);
    }
}

void pia_set_c2(struct pia *pia, enum pia_side side, bool level)
{
    struct pia_port *port = &pia->ports[side];
    bool is_active_edge = level != port->c2_in && level == ((port->control & PIA_C2_RISING) != 0);
    port->c2_in = level;
    if (is_active_edge && !(port->control & PIA_C2_OUTPUT)) {
        port->control |= PIA_C2_FLAG;
        update_irq(pia, port);
    }
}

void pia_state(struct pia *pia, struct state *state)
{
    for (unsigned side = PIA_A; side <= PIA_B; side++) {
        struct pia_port *port = &pia->ports[side];
        state_enter(state, "port", side);
        STATE(state, "output", &port->output);
        STATE(state, "direction", &port->direction);
        STATE(state, "control", &port->control);
        STATE(state, "c1", &port->c1);
        STATE(state, "c2_in", &port->c2_in);
        STATE(state, "c2", &port->c2);
        STATE(state, "irq", &port->irq);
        state_leave(state);
    }
}
