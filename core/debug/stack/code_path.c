#include "core/debug/stack/code_path.h"

#include <string.h>

#include "core/cpu/registers.h"

/* How far from where S began an address still counts as being on the stack. */
enum { STACK_REACH = 1024 };

enum { KERNEL_VECTORS_END = 0x100 };

static const struct walk_value unknown = {0};

struct step {
    struct code_path *path;
    const struct walk_target *target;
    const struct instruction *instruction;
};

static struct walk_value add(struct walk_value value, int offset)
{
    value.number = (uint16_t)(value.number + offset);
    return value;
}

/* How far `address` is above where S began. */
static int height(const struct code_path *path, uint16_t address)
{
    return (int16_t)(address - path->first_s);
}

static bool is_on_stack(const struct code_path *path, uint16_t address)
{
    return height(path, address) > -STACK_REACH && height(path, address) < STACK_REACH;
}

static struct walk_value get(const struct code_path *path, unsigned code)
{
    if (code == REGISTER_PC) {
        return walk_known(path->state.pc);
    }
    return code <= REGISTER_S ? path->state.registers[code] : unknown;
}

static void set(struct code_path *path, unsigned code, struct walk_value value)
{
    if (code <= REGISTER_S) {
        path->state.registers[code] = value;
    } else if (code == REGISTER_PC) {
        path->destination = value;
    } else if (code == REGISTER_A || code == REGISTER_B) {
        path->state.registers[REGISTER_D] = unknown;
    } else if (code == REGISTER_DP) {
        path->state.dp = unknown;
    }
    if (code == REGISTER_S && value.is_known && is_on_stack(path, value.number) &&
        height(path, value.number) > height(path, path->highest_s)) {
        path->highest_s = value.number;
    }
}

static struct walk_value load(const struct step *step, struct walk_value address)
{
    const struct code_path *path = step->path;
    if (!address.is_known) {
        return unknown;
    }
    for (unsigned i = path->store_count; i-- > 0;) {
        if (path->stores[i].address == address.number) {
            return path->stores[i].value;
        }
    }
    bool is_stacked = is_on_stack(path, address.number);
    if (is_stacked ? height(path, address.number) < height(path, path->highest_s)
                   : step->target->is_kernel) {
        return unknown;
    }
    struct walk_value value = {.is_stacked = is_stacked, .slot = address.number};
    value.is_known = walk_read_word(step->target, address.number, &value.number);
    return value.is_known ? value : unknown;
}

static void forget_stores(struct code_path *path, uint16_t address, unsigned size)
{
    unsigned kept = 0;
    for (unsigned i = 0; i < path->store_count; i++) {
        if ((uint16_t)(path->stores[i].address + 1 - address) > size) {
            path->stores[kept++] = path->stores[i];
        }
    }
    path->store_count = kept;
}

static void store(struct code_path *path, struct walk_value address, struct walk_value value)
{
    if (!address.is_known) {
        return;
    }
    forget_stores(path, address.number, 2);
    if (path->store_count == PATH_MAX_STORES) {
        memmove(path->stores, path->stores + 1, --path->store_count * sizeof *path->stores);
    }
    path->stores[path->store_count++] = (struct path_store){address.number, value};
}

static struct walk_value indexed_address(const struct step *step)
{
    const struct instruction *instruction = step->instruction;
    unsigned code = instruction->index.base;
    struct walk_value base = get(step->path, code);
    switch (instruction->index.kind) {
    case INDEX_INCREMENT1:
    case INDEX_INCREMENT2:
        set(step->path, code, add(base, instruction->index.kind == INDEX_INCREMENT1 ? 1 : 2));
        return base;
    case INDEX_DECREMENT1:
    case INDEX_DECREMENT2:
        base = add(base, instruction->index.kind == INDEX_DECREMENT1 ? -1 : -2);
        set(step->path, code, base);
        return base;
    case INDEX_NO_OFFSET:
        return base;
    case INDEX_OFFSET5:
    case INDEX_OFFSET8:
    case INDEX_OFFSET16:
        return add(base, instruction->operand);
    default:
        /* A return address moved past inline data is still that return address. */
        base.is_known = false;
        return base;
    }
}

static struct walk_value effective_address(const struct step *step)
{
    const struct instruction *instruction = step->instruction;
    struct walk_value address = unknown;
    struct walk_value dp = step->path->state.dp;
    enum opcode_mode mode = instruction->opcode->mode;
    bool is_indexed = mode == MODE_INDEXED || mode == MODE_MASK_INDEXED;
    if (instruction->has_target) {
        address = walk_known(instruction->target);
    } else if (is_indexed) {
        address = indexed_address(step);
    } else if (mode == MODE_DIRECT && dp.is_known) {
        address = walk_known((uint16_t)(dp.number << 8 | instruction->operand));
    }
    if (!is_indexed || !instruction->index.indirect) {
        return address;
    }
    /* The kernel's tables may change before they are read, but its vectors lead to its handlers. */
    uint16_t handler;
    if (step->target->is_kernel && instruction->flow == FLOW_JUMP && address.is_known &&
        address.number < KERNEL_VECTORS_END &&
        walk_read_word(step->target, address.number, &handler)) {
        return walk_known(handler);
    }
    return load(step, address);
}

/* What a register list holds, in the order that it is pulled. A and B together are D. */
static const struct list_item {
    uint8_t bits;
    uint8_t size;
    enum register_code code;
} list_items[] = {
    {LIST_CC, 1, REGISTER_CC}, {LIST_A | LIST_B, 2, REGISTER_D},  {LIST_A, 1, REGISTER_A},
    {LIST_B, 1, REGISTER_B},   {LIST_DP, 1, REGISTER_DP},         {LIST_X, 2, REGISTER_X},
    {LIST_Y, 2, REGISTER_Y},   {LIST_OTHER_STACK, 2, REGISTER_U}, {LIST_PC, 2, REGISTER_PC},
};

static void move_list(const struct step *step, unsigned stack, uint8_t list, bool is_push)
{
    struct code_path *path = step->path;
    int size = (int)register_list_size(list);
    struct walk_value bottom = add(get(path, stack), is_push ? -size : 0);
    if (is_push && bottom.is_known) {
        forget_stores(path, bottom.number, (unsigned)size);
    }
    struct walk_value address = bottom;
    for (size_t i = 0; i < sizeof list_items / sizeof *list_items; i++) {
        const struct list_item *item = &list_items[i];
        if ((list & item->bits) != item->bits) {
            continue;
        }
        list &= (uint8_t)~item->bits;
        unsigned code = item->code == stack ? REGISTER_S : item->code;
        if (!is_push) {
            set(path, code, load(step, address));
        } else if (item->size == 2) {
            store(path, address, get(path, code));
        }
        address = add(address, item->size);
    }
    set(path, stack, is_push ? bottom : address);
}

static void return_from_interrupt(const struct step *step)
{
    struct code_path *path = step->path;
    struct walk_value s = get(path, REGISTER_S);
    uint8_t cc = 0;
    if (!s.is_known || step->target->read(step->target->context, s.number, &cc, 1) != 1) {
        return;
    }
    if (cc & CC_E) {
        move_list(step, REGISTER_S, LIST_CC | LIST_A | LIST_B, false);
        set(path, REGISTER_S, add(get(path, REGISTER_S), step->target->is_native ? 2 : 0));
        struct walk_value dp = load(step, get(path, REGISTER_S));
        move_list(step, REGISTER_S, LIST_DP | LIST_X | LIST_Y | LIST_OTHER_STACK | LIST_PC, false);
        path->state.dp = dp.is_known ? walk_known(dp.number >> 8) : unknown;
    } else {
        move_list(step, REGISTER_S, LIST_CC | LIST_PC, false);
    }
}

static void transfer(const struct step *step)
{
    unsigned from = step->instruction->postbyte >> 4;
    unsigned to = step->instruction->postbyte & 0x0F;
    struct walk_value value = get(step->path, from);
    switch (step->instruction->opcode->operation) {
    case OP_exg:
        set(step->path, from, get(step->path, to));
        set(step->path, to, value);
        break;
    case OP_tfr:
        set(step->path, to, value);
        break;
    case OP_tfm:
        set(step->path, from, unknown);
        set(step->path, to, unknown);
        break;
    case OP_cmp:
        break;
    default:
        set(step->path, to, unknown);
    }
}

/* A routine may change any register, but one that breaks S or a frame in U cannot be followed. */
static void pass_call(struct code_path *path)
{
    static const enum register_code scratch[] = {REGISTER_D, REGISTER_X, REGISTER_Y};
    for (size_t i = 0; i < sizeof scratch / sizeof *scratch; i++) {
        path->state.registers[scratch[i]].is_known = false;
    }
}

static void load_register(const struct step *step, struct walk_value address)
{
    const struct opcode *opcode = step->instruction->opcode;
    struct walk_value value = load(step, address);
    /* `lds #n` starts a new stack, which holds no caller. */
    if (opcode->mode == MODE_IMMEDIATE16 && opcode->target != REGISTER_S) {
        value = walk_known((uint16_t)step->instruction->operand);
    }
    set(step->path, opcode->target, value);
}

static void execute(const struct step *step, struct walk_value address)
{
    struct code_path *path = step->path;
    const struct opcode *opcode = step->instruction->opcode;
    switch (opcode->operation) {
    case OP_ld:
        load_register(step, address);
        break;
    case OP_st:
        if (opcode->target <= REGISTER_V) {
            store(path, address, get(path, opcode->target));
        }
        break;
    case OP_lea:
        set(path, opcode->target, address);
        break;
    case OP_psh:
    case OP_pul:
        move_list(step, opcode->target, step->instruction->postbyte, opcode->operation == OP_psh);
        break;
    case OP_pshw:
    case OP_pulw:
        set(path, opcode->target,
            add(get(path, opcode->target), opcode->operation == OP_pshw ? -2 : 2));
        break;
    case OP_rts:
        move_list(step, REGISTER_S, LIST_PC, false);
        break;
    case OP_rti:
        return_from_interrupt(step);
        break;
    case OP_jmp:
    case OP_branch:
        path->destination = address;
        break;
    case OP_jsr:
    case OP_swi:
    case OP_swi2:
    case OP_swi3:
        pass_call(path);
        break;
    case OP_abx:
        path->state.registers[REGISTER_X].is_known = false;
        break;
    case OP_cmp:
    case OP_bit:
    case OP_tst:
        break;
    case OP_daa:
    case OP_mul:
    case OP_sex:
    case OP_sexw:
    case OP_ldq:
    case OP_muld:
    case OP_divd:
    case OP_divq:
    case OP_bitop:
        set(path, REGISTER_D, unknown);
        break;
    default:
        set(path, opcode->target, unknown);
    }
}

struct code_path code_path_begin(const struct walk_state *start)
{
    uint16_t s = start->registers[REGISTER_S].number;
    return (struct code_path){.state = *start, .first_s = s, .highest_s = s};
}

void code_path_step(struct code_path *path, const struct walk_target *target,
                    const struct instruction *instruction)
{
    struct step step = {path, target, instruction};
    path->state.pc = (uint16_t)(instruction->address + instruction->length);
    path->destination = unknown;
    if (instruction->opcode->mode == MODE_PAIR || instruction->opcode->mode == MODE_BLOCK) {
        transfer(&step);
        return;
    }
    /* In `ldx ,s++` the word must be read before it counts as pulled. */
    uint16_t highest_s = path->highest_s;
    struct walk_value address = effective_address(&step);
    path->highest_s = highest_s;
    execute(&step, address);
    set(path, REGISTER_S, get(path, REGISTER_S));
}
