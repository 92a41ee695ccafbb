#define INLINE_EVERYTHING
#include "core/cpu/addressing.h"

#include "core/cpu/interrupts.h"

static uint16_t move_w(struct run *run, int step)
{
    set(run, REGISTER_W, get(run, REGISTER_W) + (unsigned)step);
    return (uint16_t)get(run, REGISTER_W);
}

static unsigned offset_from(struct run *run, const uint16_t *base, bool is_long)
{
    unsigned offset = is_long ? take16(run) : (unsigned)(int8_t)take8(run);
    return *base + offset;
}

INLINE unsigned effective_address(struct run *run, enum index_kind kind, uint16_t *base)
{
    const struct cpu_registers *registers = &run->cpu->registers;
    switch (kind) {
    case INDEX_INCREMENT1:
        return (*base)++;
    case INDEX_INCREMENT2:
        return (*base += 2) - 2U;
    case INDEX_DECREMENT1:
        return --*base;
    case INDEX_DECREMENT2:
        return *base -= 2;
    case INDEX_A:
        return *base + (int8_t)registers->a;
    case INDEX_B:
        return *base + (int8_t)registers->b;
    case INDEX_E:
        return *base + (int8_t)registers->e;
    case INDEX_F:
        return *base + (int8_t)registers->f;
    case INDEX_D:
        return *base + get(run, REGISTER_D);
    case INDEX_W:
        return *base + get(run, REGISTER_W);
    case INDEX_OFFSET8:
    case INDEX_OFFSET16:
        return offset_from(run, base, kind == INDEX_OFFSET16);
    case INDEX_PC8:
    case INDEX_PC16:
        return offset_from(run, &run->pc, kind == INDEX_PC16);
    case INDEX_EXTENDED:
        return take16(run);
    case INDEX_W_NO_OFFSET:
        return get(run, REGISTER_W);
    case INDEX_W_OFFSET16:
        return get(run, REGISTER_W) + take16(run);
    case INDEX_W_INCREMENT:
        return move_w(run, 2) - 2U;
    case INDEX_W_DECREMENT:
        return move_w(run, -2);
    default:
        return *base;
    }
}

/* What a 6809 makes of the post-bytes that a 6309 uses for E, F and W. */
static void locate_undocumented(struct run *run, enum index_kind kind, uint16_t *base)
{
    if (kind == INDEX_F) {
        run->cpu->registers.a &= *run->code;
        run->address = (uint16_t)((run->pc + 1) | 0xFF);
        run->cycles += 4;
    } else if (kind == INDEX_W) {
        run->address = 0xFFFF;
        run->cycles += 5;
    } else {
        kind = kind == INDEX_E ? INDEX_A : kind;
        index_found(run, kind, effective_address(run, kind, base));
    }
}

/* The forms that are not the same on both CPUs. */
static bool locate_unusual(struct run *run, uint8_t postbyte, uint16_t *base)
{
    struct cpu *cpu = run->cpu;
    struct index_form index = index_decode(cpu->model, postbyte);
    if (index.documented) {
        return index_found(run, index.kind, effective_address(run, index.kind, base));
    }
    if (cpu->model == CPU_6309) {
        cpu_trap_illegal(run);
        return false;
    }
    announce(cpu, CPU_EVENT_ILLEGAL);
    locate_undocumented(run, index.kind, base);
    return true;
}

bool cpu_locate_indexed(struct run *run)
{
    enum {
        UNUSUAL = 1 << INDEX_E | 1 << INDEX_F | 1 << INDEX_W | 1 << INDEX_EXTENDED,
        UNUSUAL_INDIRECT = UNUSUAL | 1 << INDEX_INCREMENT1 | 1 << INDEX_DECREMENT1,
    };
    uint8_t postbyte = run->code[-1];
    uint16_t *base = index_register(run->cpu, postbyte);
    enum index_kind kind = postbyte & 0x0F;
    bool indirect = postbyte & INDEX_INDIRECT;
    if (!((indirect ? UNUSUAL_INDIRECT : UNUSUAL) >> kind & 1)) {
        index_found(run, kind, effective_address(run, kind, base));
    } else if (!locate_unusual(run, postbyte, base)) {
        return false;
    }
    if (indirect) {
        run->cycles += INDEX_INDIRECT_CYCLES;
        run->address = read16(run, run->address);
    }
    return true;
}
