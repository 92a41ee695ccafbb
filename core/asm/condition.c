/* Conditional assembly. */
#include "core/asm/assembler.h"

/* A comparison with zero is the set of signs that pass it. */
enum { NEGATIVE = 1, ZERO = 2, POSITIVE = 4 };

bool asm_is_skipping(const struct assembler *as)
{
    size_t count = as->pass.conditions.count;
    return count > 0 && !as->pass.conditions.items[count - 1].is_met;
}

static void open_condition(struct assembler *as, bool is_true)
{
    bool is_skipping = asm_is_skipping(as);
    ARRAY_PUSH(&as->pass.conditions, (struct asm_condition){.is_met = is_true && !is_skipping,
                                                            .is_decided = is_true || is_skipping});
    asm_skip_operand(as);
}

static void run_if(struct assembler *as, int signs)
{
    int32_t number = asm_is_skipping(as) ? 0 : asm_condition_expression(as).number;
    open_condition(as, signs & (number < 0 ? NEGATIVE : number == 0 ? ZERO : POSITIVE));
}

/* `ifdef a|b` asks whether either is defined. */
static void run_ifdef(struct assembler *as, int wanted)
{
    bool is_defined = false;
    do {
        char name[ASM_NAME_SIZE];
        is_defined |= asm_read_name(as, name) && asm_is_defined(as, name);
    } while (asm_accept(as, '|'));
    open_condition(as, is_defined == wanted);
}

/* To the source there is only one pass, so `ifp1` and `ifp2` are both true, as in lwasm. */
static void run_if_pass(struct assembler *as, int detail)
{
    (void)detail;
    open_condition(as, true);
}

static void run_else(struct assembler *as, int detail)
{
    (void)detail;
    asm_skip_operand(as);
    if (as->pass.conditions.count == 0) {
        asm_fail(as, "else without if");
        return;
    }
    struct asm_condition *condition = &as->pass.conditions.items[as->pass.conditions.count - 1];
    condition->is_met = !condition->is_decided;
    condition->is_decided = true;
}

/* lwasm lets a spare `endc` pass, and sources have come to rely on it. */
static void run_endc(struct assembler *as, int detail)
{
    (void)detail;
    asm_skip_operand(as);
    if (as->pass.conditions.count > 0) {
        as->pass.conditions.count--;
    }
}

const struct asm_directive asm_condition_directives[] = {
    {"if", run_if, NEGATIVE | POSITIVE, ASM_CONDITIONAL},
    {"ifne", run_if, NEGATIVE | POSITIVE, ASM_CONDITIONAL},
    {"ifeq", run_if, ZERO, ASM_CONDITIONAL},
    {"ifgt", run_if, POSITIVE, ASM_CONDITIONAL},
    {"ifge", run_if, ZERO | POSITIVE, ASM_CONDITIONAL},
    {"iflt", run_if, NEGATIVE, ASM_CONDITIONAL},
    {"ifle", run_if, NEGATIVE | ZERO, ASM_CONDITIONAL},
    {"ifdef", run_ifdef, true, ASM_CONDITIONAL},
    {"ifndef", run_ifdef, false, ASM_CONDITIONAL},
    {"ifp1", run_if_pass, 0, ASM_CONDITIONAL},
    {"ifp2", run_if_pass, 0, ASM_CONDITIONAL},
    {"else", run_else, 0, ASM_CONDITIONAL},
    {"endc", run_endc, 0, ASM_CONDITIONAL},
    {"endif", run_endc, 0, ASM_CONDITIONAL},
    {NULL},
};
