/*
 * The MC6809 and HD6309 processors.
 *
 * Inputs: NMI (edge), FIRQ, IRQ and HALT.
 *
 * Modelled: every instruction, undocumented ones included, with exact cycle counts. Interrupts,
 * HALT and scheduled events take effect between instructions. A run may be interrupted at any such
 * boundary without any effect on the guest or on a snapshot. The visible state changes only as
 * cycles pass, so a cycle count identifies one state.
 *
 * Not modelled: the order of bus cycles within an instruction, dummy cycles, and the delay of the
 * interrupt inputs. docs/cpu.md has the details.
 *
 * Data sheets: Motorola MC6809E and Hitachi HD63B09E. Undocumented behaviour follows the
 * measurements in hoglet67/6809Decoder.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/base/scheduler.h"
#include "core/base/state.h"
#include "core/cpu/bus.h"
#include "core/cpu/opcodes.h"
#include "core/cpu/registers.h"

enum cpu_line { CPU_NMI, CPU_FIRQ, CPU_IRQ, CPU_HALT };

enum cpu_activity {
    CPU_RUNNING,
    CPU_IN_SYNC,
    CPU_IN_CWAI,
    CPU_JAMMED, /* an undocumented opcode has locked it up until reset */
};

/* An event is reported once the instruction or the interrupt entry is complete. */
enum cpu_event {
    CPU_EVENT_NMI,
    CPU_EVENT_FIRQ,
    CPU_EVENT_IRQ,
    CPU_EVENT_SWI,
    CPU_EVENT_SWI2,
    CPU_EVENT_SWI3,
    CPU_EVENT_RTI,
    CPU_EVENT_ILLEGAL, /* an undocumented opcode or post-byte ran, or the 6309 trapped on one */
    CPU_EVENT_DIVIDE_BY_ZERO,
    CPU_EVENT_BREAK, /* these two are the instructions of emuext.h */
    CPU_EVENT_LOG,
};

#define CPU_EVENT_BIT(event) (1U << (event))

struct cpu_access {
    uint16_t address;
    uint32_t physical; /* canonical; BUS_NOWHERE for a device */
    uint8_t value;
    uint8_t previous; /* for a write, what a peek gave before it */
    bool is_write;
    bool is_dma; /* a device made it, while the instruction was giving it a command */
};

struct cpu;

/*
 * The debugger's callbacks. In each call scheduler.cycles and cpu->instruction_pc are current. The
 * other registers are current in `instruction` and `event`, but not in `access`. An observer may
 * set and lift traps and call scheduler_yield, but changes nothing in the guest.
 */
struct cpu_observer {
    void *context;

    /* Before an instruction with an execute trap. False makes cpu_run return without running it. */
    bool (*instruction)(void *context, struct cpu *cpu);

    /* After each byte of a trapped access. */
    void (*access)(void *context, struct cpu *cpu, const struct cpu_access *access);

    unsigned events; /* CPU_EVENT_BIT of each kind wanted */
    void (*event)(void *context, struct cpu *cpu, enum cpu_event event);
};

/* H, N, Z, V and C in the form that is cheapest to set. */
struct cpu_flags {
    int32_t nz;         /* N if negative; Z if the low 16 bits are clear */
    uint8_t overflow;   /* V is bit 7 */
    uint8_t carry;      /* 0 or 1 */
    uint8_t half_carry; /* H is bit 4 */
};

/* Which read of a device or of an unmapped address is under way. See undriven.h. */
enum cpu_reading { CPU_NOT_READING, CPU_READING, CPU_READING_LOW_BYTE };

struct cpu {
    enum cpu_model model;
    struct cpu_registers registers;
    enum cpu_activity activity;
    uint16_t instruction_pc;  /* the instruction under way, or the one an interrupt came before */
    uint64_t interrupt_cycle; /* in the event of an NMI, FIRQ or IRQ: when its entry began */
    unsigned resets;          /* counts them for the debugger, and is no part of the state */

    struct bus *bus;
    struct bus_map *map; /* the machine may change it in any device access or event */
    struct scheduler *scheduler;
    const struct cpu_observer *observer; /* may be NULL while there are no traps */

    uint8_t lines;   /* a bit for each enum cpu_line that is asserted */
    bool has_emuext; /* see emuext.h */
    bool nmi_pending;
    bool nmi_armed; /* after reset, NMI is ignored until S has been loaded */

    /* A TFM counts as an instruction for each byte that it moves. PC stays on it meanwhile. */
    struct {
        bool under_way;
        uint8_t opcode, postbyte;
    } transfer;

    /* Working state of the interpreter. It has no meaning between runs. */
    struct cpu_flags flags;
    uint64_t burst_end;  /* the cycle at which to check interrupts and events */
    uint64_t native;     /* 1 in native mode, otherwise 0 */
    unsigned events_due; /* to be reported once this instruction ends */
    uint8_t mask;        /* of AIM, OIM, EIM or TIM */
    uint8_t gathered[8]; /* an instruction that does not lie in one page of memory */
    enum cpu_reading reading;
    uint8_t high_byte; /* of the 16-bit read whose low byte is being read */
};

void cpu_init(struct cpu *cpu, enum cpu_model model, struct bus *bus, struct scheduler *scheduler);

/* Masks interrupts, clears DP and loads PC from the reset vector. Takes no cycles. */
void cpu_reset(struct cpu *cpu);

/* Changes registers for the debugger. A new PC also ends SYNC, CWAI or a jam. */
void cpu_set_registers(struct cpu *cpu, const struct cpu_registers *registers);

void cpu_set_line(struct cpu *cpu, enum cpu_line line, bool asserted);

/* Whether the CPU does nothing until a line changes: it is halted, jammed, or in SYNC or CWAI. */
bool cpu_is_idle(const struct cpu *cpu);

/*
 * Runs whole instructions until scheduler.cycles reaches scheduler.deadline or the CPU is idle.
 * It never skips time itself. Returns false if the observer refused an instruction.
 */
bool cpu_run(struct cpu *cpu);

void cpu_state(struct cpu *cpu, struct state *state);
