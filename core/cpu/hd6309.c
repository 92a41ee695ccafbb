/* The instructions that the HD6309 adds. Flags and cycles follow measurements of real chips. */
#include "core/cpu/interpreter.h"
#include "core/cpu/operations.h"

/* Q */

static uint32_t get_q(const struct run *run)
{
    return (uint32_t)get(run, REGISTER_D) << 16 | get(run, REGISTER_W);
}

static void set_q(struct run *run, uint32_t value)
{
    set(run, REGISTER_D, value >> 16);
    set(run, REGISTER_W, value);
}

/* The chip takes Z from the upper half alone, and leaves V as it was. */
static void test_q(struct run *run)
{
    alu_nz(run->cpu, 16, get(run, REGISTER_D));
}

OPERATION(ldq)
{
    bool immediate = form.mode == MODE_IMMEDIATE32;
    set(run, REGISTER_D, immediate ? take16(run) : read16(run, run->address));
    set(run, REGISTER_W, immediate ? take16(run) : read16(run, (uint16_t)(run->address + 2)));
    test_q(run);
}

OPERATION(stq)
{
    write16(run, run->address, (uint16_t)get(run, REGISTER_D), HIGH_FIRST);
    write16(run, (uint16_t)(run->address + 2), (uint16_t)get(run, REGISTER_W), HIGH_FIRST);
    test_q(run);
}

OPERATION(sexw)
{
    set_q(run, (uint32_t)(int16_t)alu_nz(run->cpu, 16, get(run, REGISTER_W)));
}

OPERATION(pshw)
{
    push(run, stack_pointer(run, form.target), REGISTER_W);
}

OPERATION(pulw)
{
    pull(run, stack_pointer(run, form.target), REGISTER_W);
}

/* Multiplication and division work on magnitudes. Each change of sign takes a cycle. */

static uint32_t magnitude(struct run *run, int32_t value)
{
    run->cycles += value < 0;
    return value < 0 ? -(uint32_t)value : (uint32_t)value;
}

static int16_t load_signed_word(struct run *run, struct form form)
{
    form.target = REGISTER_D;
    return (int16_t)load(run, form);
}

OPERATION(muld)
{
    int32_t left = (int16_t)get(run, REGISTER_D);
    int32_t right = load_signed_word(run, form);
    run->cycles += (left < 0) + (right < 0) + ((left < 0) != (right < 0));
    set_q(run, (uint32_t)(left * right));
    test_q(run);
}

static const struct division {
    unsigned bits; /* of the divisor and the quotient */
    enum register_code remainder, quotient;
    unsigned saved_by_zero, saved_by_zero_native, saved_by_range, saved_by_sign; /* cycles */
} divd = {8, REGISTER_A, REGISTER_B, 2, 0, 13, 1},
  divq = {16, REGISTER_D, REGISTER_W, 10, 8, 21, 0};

static void divide(struct run *run, const struct division *kind, int32_t dividend, int32_t divisor)
{
    struct cpu *cpu = run->cpu;
    if (divisor == 0) {
        run->cycles -= cpu->native ? kind->saved_by_zero_native : kind->saved_by_zero;
        alu_logic(cpu, 8, 0);
        cpu_trap(run, MD_DIVIDE_BY_ZERO);
        return;
    }
    uint32_t top = magnitude(run, dividend);
    uint32_t bottom = magnitude(run, divisor);
    uint32_t quotient = top / bottom;
    if (quotient >> kind->bits) {
        /* Far out of range: it gives up early, leaving the dividend's magnitude. */
        run->cycles -= kind->saved_by_range;
        set(run, kind->remainder, top >> kind->bits);
        set(run, kind->quotient, top);
        set_n_and_z(cpu, dividend < 0, false);
        set_v(cpu, true);
        cpu->flags.carry = 0;
        return;
    }
    /* A quotient that needs the sign bit is left as a magnitude. */
    bool overflows = quotient >= sign_bit(kind->bits);
    bool negates = !overflows && (dividend < 0) != (divisor < 0);
    run->cycles -= overflows ? kind->saved_by_sign : 0;
    set(run, kind->remainder, dividend < 0 ? -(top % bottom) : top % bottom);
    set(run, kind->quotient, alu_nz(cpu, kind->bits, negates ? -quotient : quotient));
    set_v(cpu, overflows);
    cpu->flags.carry = quotient & 1;
}

/* Division may end early, and the clock must not run backwards after a device has seen it. */
static unsigned load_divisor(struct run *run, struct form form, enum register_code like)
{
    enum { MOST_CYCLES_SAVED = 21 };
    form.target = like;
    run->cycles -= MOST_CYCLES_SAVED;
    unsigned divisor = load(run, form);
    run->cycles += MOST_CYCLES_SAVED;
    return divisor;
}

OPERATION(divd)
{
    int8_t divisor = (int8_t)load_divisor(run, form, REGISTER_B);
    divide(run, &divd, (int16_t)get(run, REGISTER_D), divisor);
}

OPERATION(divq)
{
    int16_t divisor = (int16_t)load_divisor(run, form, REGISTER_W);
    divide(run, &divq, (int32_t)get_q(run), divisor);
}

/* Logic on memory */

static void apply_mask(struct run *run, struct form form, enum opcode_operation operation)
{
    uint8_t mask = run->cpu->mask;
    unsigned value = load(run, form);
    value = operation == OP_oim ? value | mask : operation == OP_eim ? value ^ mask : value & mask;
    alu_logic(run->cpu, 8, value);
    if (operation != OP_tim) {
        store(run, form, value);
    }
}

OPERATION(aim)
{
    apply_mask(run, form, OP_aim);
}

OPERATION(oim)
{
    apply_mask(run, form, OP_oim);
}

OPERATION(eim)
{
    apply_mask(run, form, OP_eim);
}

OPERATION(tim)
{
    apply_mask(run, form, OP_tim);
}

struct bit_operands {
    enum register_code which;
    unsigned source, destination; /* bit numbers */
    uint8_t memory;
};

static struct bit_operands take_bit_operands(struct run *run)
{
    static const enum register_code registers[] = {REGISTER_CC, REGISTER_A, REGISTER_B,
                                                   REGISTER_ZERO};
    uint8_t postbyte = take8(run);
    locate(run, (struct form){.mode = MODE_DIRECT});
    return (struct bit_operands){registers[postbyte >> 6], postbyte >> 3 & 7, postbyte & 7,
                                 read8(run, run->address)};
}

static unsigned with_bit(unsigned value, unsigned number, unsigned bit)
{
    return (value & ~(1U << number)) | (bit & 1) << number;
}

/* BAND, BOR, BEOR and LDBT. The odd opcode of each pair inverts the bit from memory. */
OPERATION(bitop)
{
    struct bit_operands operands = take_bit_operands(run);
    unsigned value = get(run, operands.which);
    unsigned left = value >> operands.destination;
    unsigned right = operands.memory >> operands.source ^ form.code;
    const unsigned results[] = {left & right, left | right, left ^ right, right};
    set(run, operands.which, with_bit(value, operands.destination, results[form.code >> 1 & 3]));
}

OPERATION(stbt)
{
    struct bit_operands operands = take_bit_operands(run);
    unsigned bit = get(run, operands.which) >> operands.source;
    unsigned value = with_bit(operands.memory, operands.destination, bit);
    write8(run, run->address, (uint8_t)alu_nz(run->cpu, 8, value));
}

/* Register with register */

/* PC has moved on by one more byte by the time that it is read. */
static unsigned pair_register(const struct run *run, unsigned which)
{
    return (get(run, which) + (which == REGISTER_PC)) & 0xFFFF;
}

/* A 16-bit destination takes a whole pair in place of half of one. */
static unsigned pair_source(const struct run *run, unsigned which, unsigned bits)
{
    if (bits == 8) {
        return pair_register(run, which) & 0xFF;
    }
    switch (which) {
    case REGISTER_A:
    case REGISTER_B:
        return get(run, REGISTER_D);
    case REGISTER_E:
    case REGISTER_F:
        return get(run, REGISTER_W);
    case REGISTER_DP:
        return get(run, REGISTER_DP) << 8;
    default:
        return pair_register(run, which);
    }
}

/* ADDR to CMPR, in the order of their opcodes. None changes H. */
OPERATION(pair)
{
    enum { ADD, ADC, SUB, SBC, AND, OR, EOR, CMP };
    struct cpu *cpu = run->cpu;
    unsigned kind = form.code & 7;
    uint8_t postbyte = take8(run);
    unsigned destination = postbyte & 15;
    unsigned bits = register_bits(destination);
    unsigned left = pair_register(run, destination);
    unsigned right = pair_source(run, postbyte >> 4, bits);
    unsigned carry = kind == ADC || kind == SBC ? cpu->flags.carry : 0;
    unsigned changed = CC_N | CC_Z | CC_V | CC_C;
    unsigned result;
    if (kind <= ADC) {
        result = alu_nzvc(cpu, bits, left, right, left + right + carry);
    } else if (kind <= SBC || kind == CMP) {
        result = alu_subtract(cpu, bits, left, right, carry);
    } else {
        result = kind == AND ? left & right : kind == OR ? left | right : left ^ right;
        alu_logic(cpu, bits, result);
        changed = CC_N | CC_Z | CC_V;
    }
    if (kind != CMP) {
        /* When CC is the destination, the flags of the result are ORed into it. */
        set(run, destination, result | (destination == REGISTER_CC ? get_cc(cpu) & changed : 0));
    }
}

/* Block moves */

void cpu_continue_transfer(struct run *run)
{
    enum { TFM_SIZE = 3, CYCLES_PER_BYTE = 3 };
    static const int steps[][2] = {{1, 1}, {-1, -1}, {1, 0}, {0, 1}};
    struct cpu *cpu = run->cpu;
    const int *step = steps[cpu->transfer.opcode & 3];
    unsigned source = cpu->transfer.postbyte >> 4;
    unsigned destination = cpu->transfer.postbyte & 15;
    do {
        run->cycles += CYCLES_PER_BYTE;
        uint8_t byte = read8(run, (uint16_t)get(run, source));
        set(run, source, get(run, source) + (unsigned)step[0]);
        write8(run, (uint16_t)get(run, destination), byte);
        set(run, destination, get(run, destination) + (unsigned)step[1]);
        set(run, REGISTER_W, get(run, REGISTER_W) - 1);
    } while (get(run, REGISTER_W) != 0 && run->cycles < cpu->burst_end);

    if (get(run, REGISTER_W) == 0) {
        set_z(cpu, true);
        cpu->transfer.under_way = false;
        run->pc += TFM_SIZE;
    }
}

OPERATION(tfm)
{
    struct cpu *cpu = run->cpu;
    uint8_t postbyte = take8(run);
    set_z(cpu, get(run, REGISTER_W) == 0);
    if (postbyte >> 4 > REGISTER_S || (postbyte & 15) > REGISTER_S) {
        spend(run, 17, 19);
        cpu_trap(run, MD_ILLEGAL);
    } else if (get(run, REGISTER_W) != 0) {
        cpu->transfer.under_way = true;
        cpu->transfer.opcode = (uint8_t)form.code;
        cpu->transfer.postbyte = postbyte;
        run->pc = cpu->instruction_pc;
        end_burst(cpu);
    }
}

/* The mode register. Its low bits can only be written, and its high bits only tested. */

OPERATION(ldmd)
{
    enum { WRITABLE = MD_NATIVE | MD_FIRQ_AS_IRQ };
    struct cpu *cpu = run->cpu;
    cpu->registers.md = (uint8_t)((cpu->registers.md & ~WRITABLE) | (take8(run) & WRITABLE));
    cpu->native = cpu->registers.md & MD_NATIVE;
}

OPERATION(bitmd)
{
    struct cpu *cpu = run->cpu;
    uint8_t found = cpu->registers.md & take8(run) & (MD_ILLEGAL | MD_DIVIDE_BY_ZERO);
    cpu->registers.md ^= found;
    set_z(cpu, !found);
}

/* NOLINTNEXTLINE(readability-function-size): a case for each row */
void cpu_run_6309(struct run *run, unsigned slot)
{
    switch (slot) {
#define BOTH(...)
#define UNDOC(...)
#define HD6309 OPCODE_CASE
#include "core/cpu/opcodes.def"
    default:
        cpu_trap_illegal(run);
    }
}
