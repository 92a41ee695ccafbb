/* lwasm's pragmas. Those that change no byte, such as `nolist`, are accepted and ignored. */
#include <strings.h>

#include "core/asm/assembler.h"

/* Each may also be written with "no" in front, which turns it round. */
static const struct pragma_name {
    const char *name;
    uint32_t bit;
    bool turns_on;
} pragma_names[] = {
    {"6809", ASM_PRAGMA_6809, true},
    {"6309", ASM_PRAGMA_6809, false},
    {"autobranchlength", ASM_PRAGMA_AUTO_BRANCH_LENGTH, true},
    {"cescapes", ASM_PRAGMA_C_ESCAPES, true},
    {"condundefzero", ASM_PRAGMA_COND_UNDEF_ZERO, true},
    {"dollarlocal", ASM_PRAGMA_DOLLAR_LOCAL, true},
    {"dollarnotlocal", ASM_PRAGMA_DOLLAR_LOCAL, false},
    {"emuext", ASM_PRAGMA_EMUEXT, true},
    {"forwardrefmax", ASM_PRAGMA_FORWARD_REF_MAX, true},
    {"index0tonone", ASM_PRAGMA_INDEX_0_TO_NONE, true},
    {"newsource", ASM_PRAGMA_NEW_SOURCE, true},
    {"oldsource", ASM_PRAGMA_NEW_SOURCE, false},
    {"pcaspcr", ASM_PRAGMA_PC_AS_PCR, true},
    {"shadow", ASM_PRAGMA_SHADOW, true},
    {"symbolcase", ASM_PRAGMA_SYMBOL_CASE, true},
    {"symbolnocase", ASM_PRAGMA_SYMBOL_CASE, false},
};

/* A source for OS-9 starts with the pragmas that NitrOS-9's makefiles pass. */
uint32_t asm_default_pragmas(const struct assembler *as)
{
    uint32_t pragmas = ASM_PRAGMA_INDEX_0_TO_NONE;
    if (as->options->only_6809) {
        pragmas |= ASM_PRAGMA_6809;
    }
    if (as->is_patch) {
        return pragmas | ASM_PRAGMA_NEW_SOURCE;
    }
    if (as->is_os9) {
        return pragmas | ASM_PRAGMA_COND_UNDEF_ZERO | ASM_PRAGMA_PC_AS_PCR;
    }
    return pragmas | ASM_PRAGMA_DOLLAR_LOCAL | ASM_PRAGMA_FORWARD_REF_MAX | ASM_PRAGMA_SYMBOL_CASE;
}

static const struct pragma_name *find_pragma(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(pragma_names); i++) {
        if (strcasecmp(name, pragma_names[i].name) == 0) {
            return &pragma_names[i];
        }
    }
    return NULL;
}

enum action { SET, PUSH, POP };

/* Each pragma has a stack of its earlier states, one bit deep for each. */
static void apply(struct asm_pass *pass, enum action action, uint32_t bit, bool is_on)
{
    uint64_t *stack = &pass->pragma_stacks[ffs((int)bit) - 1];
    if (action == PUSH) {
        *stack = *stack << 1 | ((pass->pragmas & bit) != 0);
        return;
    }
    if (action == POP) {
        is_on = *stack & 1;
        *stack >>= 1;
    }
    pass->pragmas = is_on ? pass->pragmas | bit : pass->pragmas & ~bit;
}

static void run_pragma(struct assembler *as, int action)
{
    do {
        char name[ASM_NAME_SIZE];
        asm_read_name(as, name);
        bool is_negated = strncasecmp(name, "no", 2) == 0;
        const struct pragma_name *pragma = find_pragma(is_negated ? name + 2 : name);
        if (pragma) {
            apply(&as->pass, (enum action)action, pragma->bit, pragma->turns_on != is_negated);
        }
    } while (asm_accept(as, ','));
    asm_skip_operand(as);
}

const struct asm_directive asm_pragma_directives[] = {
    {"pragma", run_pragma, SET},
    {"opt", run_pragma, SET},
    {"*pragma", run_pragma, SET},
    {"**pragma", run_pragma, SET},
    {"*pragmapush", run_pragma, PUSH},
    {"*pragmapop", run_pragma, POP},
    {NULL},
};
