/* The directives that define symbols and steer the assembly. */
#include "core/asm/assembler.h"

static void run_equate(struct assembler *as, int is_variable)
{
    const char *start = as->next;
    as->pass.excuses_undefined = as->label && !asm_is_needed(as, as->label);
    struct asm_value value = asm_expression(as);
    as->pass.excuses_undefined = false;
    bool is_module_size = as->is_os9 && as->pass.module == ASM_NO_MODULE;
    if (!as->label) {
        asm_fail(as, "a label is missing");
    } else if (!is_variable && *start == '*' && as->next == start + 1 && !is_module_size) {
        asm_define_label(as, ASM_CODE, value.number); /* a label by another spelling */
    } else {
        asm_define_constant(as, as->label, value, is_variable);
        as->label = NULL;
    }
}

/* In a module, where code must follow on, only the data counter moves. */
static void move_to(struct assembler *as, int32_t address)
{
    struct asm_pass *pass = &as->pass;
    asm_close_labels(as);
    pass->address_before_org = pass->data_address;
    pass->data_address = address;
    if (pass->module == ASM_NO_MODULE) {
        pass->address = address;
    }
    asm_define_label(as, ASM_CODE, pass->address);
}

static void run_org(struct assembler *as, int detail)
{
    (void)detail;
    int32_t address = asm_expression(as).number;
    if (address < -0x10000 || address > 0xFFFF) {
        asm_fail(as, "the address %ld is outside $0000-$FFFF", (long)address);
    }
    move_to(as, address % 0x10000);
}

static void run_reorg(struct assembler *as, int detail)
{
    (void)detail;
    asm_skip_operand(as);
    move_to(as, as->pass.address_before_org);
}

static void run_setdp(struct assembler *as, int detail)
{
    (void)detail;
    as->pass.direct_page = (uint8_t)asm_expression(as).number;
}

static void run_end(struct assembler *as, int detail)
{
    (void)detail;
    as->pass.has_ended = true;
    /* A module's header holds its entry, so there the rest of the line is a comment. */
    if (as->pass.entry_rank != ASM_ENTRY_MODULE && !asm_at_operand_end(as)) {
        as->pass.entry = (uint16_t)asm_expression(as).number;
        as->pass.entry_rank = ASM_ENTRY_END;
    }
    asm_skip_operand(as);
}

static void run_error(struct assembler *as, int detail)
{
    (void)detail;
    asm_fail(as, "%s", *as->next ? as->next : "error");
    asm_skip_operand(as);
}

static void run_nothing(struct assembler *as, int detail)
{
    (void)detail;
    asm_skip_operand(as);
}

static void run_linker_directive(struct assembler *as, int detail)
{
    (void)detail;
    asm_fail(as, "sections and imports need a linker; build this with lwasm and lwlink, then "
                 "load the program and its map");
    asm_skip_operand(as);
}

const struct asm_directive asm_control_directives[] = {
    {"equ", run_equate, false, ASM_TAKES_LABEL},
    {"=", run_equate, false, ASM_TAKES_LABEL},
    {"set", run_equate, true, ASM_TAKES_LABEL},
    {"org", run_org, 0, ASM_TAKES_LABEL},
    {"reorg", run_reorg, 0, ASM_TAKES_LABEL},
    {"setdp", run_setdp},
    {"end", run_end},
    {".end", run_end},
    {"error", run_error},
    /* These shape a listing, which is not made. */
    {"nam", run_nothing},
    {"ttl", run_nothing},
    {"pag", run_nothing},
    {"page", run_nothing},
    {"spc", run_nothing},
    {"warning", run_nothing},
    {"msg", run_nothing},
    {"section", run_linker_directive},
    {"sect", run_linker_directive},
    {".area", run_linker_directive},
    {"psect", run_linker_directive},
    {"export", run_linker_directive},
    {"import", run_linker_directive},
    {"extern", run_linker_directive},
    {"external", run_linker_directive},
    {NULL},
};
