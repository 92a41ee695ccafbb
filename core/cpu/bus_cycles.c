#include "core/cpu/bus_cycles.h"

#include "core/cpu/disassemble.h"
#include "core/cpu/interrupts.h"

enum { IDLE = BUS_CYCLES_IDLE };

static void add_first(struct bus_cycles *cycles, unsigned address)
{
    cycles->first[cycles->first_count++] = (uint16_t)address;
}

static void add_last(struct bus_cycles *cycles, unsigned address)
{
    cycles->last[cycles->last_count++] = (uint16_t)address;
}

/* The registers go to the stack, and the vector is read between two idle cycles. */
static void add_entry(struct bus_cycles *cycles, const struct cpu *cpu, bool reads_vector)
{
    add_first(cycles, IDLE);
    cycles->between = cpu->registers.s - 1;
    add_last(cycles, IDLE);
    if (reads_vector) {
        add_last(cycles, VECTOR_IRQ);
        add_last(cycles, VECTOR_IRQ + 1);
        add_last(cycles, IDLE);
    }
}

static int offset_of(const struct cpu_registers *registers, const struct instruction *instruction)
{
    switch (instruction->index.kind) {
    case INDEX_DECREMENT1:
        return -1;
    case INDEX_DECREMENT2:
        return -2;
    case INDEX_A:
        return (int8_t)registers->a;
    case INDEX_B:
        return (int8_t)registers->b;
    case INDEX_D:
        return registers->a << 8 | registers->b;
    default:
        return instruction->operand;
    }
}

/* Adds the cycles that work out an indexed address, and returns it. */
static uint16_t add_indexing(struct bus_cycles *cycles, const struct cpu *cpu,
                             const struct instruction *instruction)
{
    struct index_form index = instruction->index;
    unsigned next = instruction->address + instruction->length;
    if (index.offset_size == 0 || index.kind == INDEX_PC16) {
        add_first(cycles, next);
    }
    if (index.kind == INDEX_D) {
        add_first(cycles, next + 1);
    }
    uint16_t address = instruction->has_target
                           ? instruction->target
                           : get_stored(cpu, index.base) + offset_of(&cpu->registers, instruction);
    if (!index.indirect) {
        return address;
    }
    add_last(cycles, address);
    add_last(cycles, address + 1U);
    add_last(cycles, IDLE);
    return (uint16_t)(bus_peek(cpu->bus, cpu->map, address) << 8 |
                      bus_peek(cpu->bus, cpu->map, address + 1));
}

static void add_return_address(struct bus_cycles *cycles, const struct cpu *cpu)
{
    add_last(cycles, cpu->registers.s - 1U);
    add_last(cycles, cpu->registers.s - 2U);
}

/* Adds what an instruction does with its effective address. */
static void add_access(struct bus_cycles *cycles, const struct cpu *cpu,
                       const struct opcode *opcode, uint16_t address)
{
    enum opcode_operation operation = opcode->operation;
    if (operation == OP_jmp || operation == OP_lea) {
        if (operation == OP_lea) {
            add_last(cycles, IDLE);
        }
        return;
    }
    add_last(cycles, address);
    if (operation == OP_jsr) {
        add_last(cycles, IDLE);
        add_return_address(cycles, cpu);
    } else if (opcode->target == REGISTER_NONE) { /* a byte of memory is changed in place */
        add_last(cycles, IDLE);
        add_last(cycles, operation == OP_tst ? IDLE : address);
    } else if (opcode->target < REGISTER_A) {
        add_last(cycles, address + 1U);
        if (operation != OP_ld && operation != OP_st) {
            add_last(cycles, IDLE);
        }
    }
}

static void add_inherent(struct bus_cycles *cycles, const struct cpu *cpu, enum opcode_flow flow)
{
    if (flow == FLOW_SWI) {
        add_entry(cycles, cpu, true);
    } else if (flow == FLOW_RETURN || flow == FLOW_RTI) {
        cycles->between = cpu->registers.s;
        add_last(cycles, flow == FLOW_RTI ? cpu->registers.s : IDLE);
    }
}

static void add_execution(struct bus_cycles *cycles, const struct cpu *cpu,
                          const struct instruction *instruction)
{
    const struct opcode *opcode = instruction->opcode;
    unsigned next = instruction->address + instruction->length;
    switch (opcode->mode) {
    case MODE_INHERENT:
        add_first(cycles, next);
        add_inherent(cycles, cpu, instruction->flow);
        break;
    case MODE_IMMEDIATE8:
        if (opcode->target == REGISTER_CC) {
            add_first(cycles, next);
        }
        if (opcode->operation == OP_cwai) {
            add_entry(cycles, cpu, false);
        }
        break;
    case MODE_LIST:
        add_first(cycles, IDLE);
        add_first(cycles, IDLE);
        cycles->between = get_stored(cpu, opcode->target) - (opcode->operation == OP_psh);
        break;
    case MODE_RELATIVE8:
    case MODE_RELATIVE16:
        if (opcode->operation == OP_jsr) {
            add_return_address(cycles, cpu);
        }
        break;
    case MODE_DIRECT:
    case MODE_MASK_DIRECT:
        add_access(cycles, cpu, opcode, (uint16_t)(cpu->registers.dp << 8 | instruction->operand));
        break;
    case MODE_EXTENDED:
    case MODE_MASK_EXTENDED:
        add_access(cycles, cpu, opcode, instruction->target);
        break;
    case MODE_INDEXED:
    case MODE_MASK_INDEXED:
        add_access(cycles, cpu, opcode, add_indexing(cycles, cpu, instruction));
        break;
    default:
        break;
    }
}

static struct instruction decode_next(const struct cpu *cpu)
{
    uint16_t pc = cpu->registers.pc;
    uint32_t physical = bus_translate(cpu->map, pc);
    if (physical != BUS_NOWHERE && pc % BUS_PAGE_SIZE <= BUS_PAGE_SIZE - INSTRUCTION_MAX_SIZE) {
        return instruction_decode(cpu->model, pc, cpu->bus->memory.bytes + physical);
    }
    uint8_t bytes[INSTRUCTION_MAX_SIZE];
    for (unsigned i = 0; i < sizeof bytes; i++) {
        bytes[i] = bus_peek(cpu->bus, cpu->map, (uint16_t)(pc + i));
    }
    return instruction_decode(cpu->model, pc, bytes);
}

struct bus_cycles bus_cycles_foresee(const struct cpu *cpu)
{
    struct bus_cycles cycles = {.between = IDLE};
    uint16_t pc = cpu->registers.pc;
    if (cpu->activity != CPU_RUNNING) {
        return cycles; /* SYNC ends with idle cycles, and CWAI with those and the vector */
    }
    if (cpu_is_interrupted(cpu)) {
        add_first(&cycles, pc);
        add_first(&cycles, pc);
        add_entry(&cycles, cpu, true);
        return cycles;
    }
    struct instruction instruction = decode_next(cpu);
    for (unsigned i = 0; i < instruction.length; i++) {
        add_first(&cycles, pc + i);
    }
    if (instruction.opcode) {
        add_execution(&cycles, cpu, &instruction);
    }
    return cycles;
}
