/* The main loop: the documented 6809, with everything that it commonly does in line. */
#define INLINE_EVERYTHING
#include "core/cpu/interpreter.h"

#include "core/cpu/emuext.h"
#include "core/cpu/operations.h"

INLINE bool fetch(struct run *run)
{
    struct cpu *cpu = run->cpu;
    const struct bus_map *map = cpu->map;
    size_t page = run->pc / BUS_PAGE_SIZE;
    size_t offset = run->pc % BUS_PAGE_SIZE;
    cpu->instruction_pc = run->pc;
    if (UNLIKELY(map->read_marks[page][offset] & BUS_TRAP_EXECUTE)) {
        run->code = cpu_fetch_marked(cpu, run->pc, run->cycles);
        return run->code != NULL;
    }
    run->code = map->read[page] + offset;
    return true;
}

static void run_emuext(struct run *run, bool is_log)
{
    struct cpu *cpu = run->cpu;
    if (is_log) {
        run->pc = (uint16_t)(cpu->instruction_pc + emuext_log_length(cpu, cpu->instruction_pc));
    }
    spend(run, 2, 2);
    announce(cpu, is_log ? CPU_EVENT_LOG : CPU_EVENT_BREAK);
}

INLINE unsigned run_other(struct run *run, unsigned slot)
{
    struct run copy = *run;
    bool is_log = slot == OPCODE_SLOT(EMUEXT_LOG);
    if (UNLIKELY(is_log || slot == OPCODE_SLOT(EMUEXT_BREAK)) && run->cpu->has_emuext) {
        run_emuext(&copy, is_log);
        slot = SLOT_NONE;
    } else if (run->cpu->model == CPU_6309) {
        cpu_run_6309(&copy, slot);
        slot = SLOT_NONE;
    } else {
        slot = cpu_run_undocumented(&copy, slot);
    }
    *run = copy;
    return slot;
}

/* Runs an opcode and returns SLOT_NONE, or else returns the slot that it leads to. */
/* NOLINTNEXTLINE(readability-function-size): a case for each row */
INLINE unsigned dispatch(struct run *run, unsigned slot)
{
    switch (slot) {
#define BOTH OPCODE_CASE
#define UNDOC(...)
#define HD6309(...)
#include "core/cpu/opcodes.def"
    case OPCODE_PREFIX_2:
        return OPCODE_SLOT(OPCODE_PREFIX_2 << 8) + take8(run);
    case OPCODE_PREFIX_3:
        return OPCODE_SLOT(OPCODE_PREFIX_3 << 8) + take8(run);
    default:
        return run_other(run, slot);
    }
    return SLOT_NONE;
}

bool cpu_interpret(struct run *run)
{
    struct run local = *run;
    bool allowed = true;
    while (local.cycles < local.cpu->burst_end && (allowed = fetch(&local))) {
        unsigned slot = take8(&local);
        do {
            slot = dispatch(&local, slot);
        } while (slot != SLOT_NONE);
    }
    run->pc = local.pc;
    run->cycles = local.cycles;
    return allowed;
}
