/* OS-9 modules and system calls. */
#include <string.h>
#include <strings.h>

#include "core/asm/assembler.h"
#include "core/base/bytes.h"
#include "core/cpu/os9_calls.h"
#include "core/os9/module.h"
#include "core/os9/names.h"

enum { SWI2 = 0x103F };
enum header_field { SIZE, NAME, TYPE, ATTRIBUTES, ENTRY, DATA_SIZE, FIELD_COUNT };

/* What a short program needs from the system's definitions, so that it can do without them. */
static const struct {
    const char *name;
    int32_t value;
} constants[] = {
    {"Prgrm", 0x10},  {"Sbrtn", 0x20}, {"Systm", 0xC0},  {"FlMgr", 0xD0}, {"Drivr", 0xE0},
    {"Devic", 0xF0},  {"Objct", 0x01}, {"ReEnt", 0x80},  {"READ.", 0x01}, {"WRITE.", 0x02},
    {"UPDAT.", 0x03}, {"C$CR", 0x0D},  {"C$SPAC", 0x20}, {"C$LF", 0x0A},
};

static const struct {
    const char *prefix;
    const char *(*name_of)(uint8_t code);
} families[] = {{"E$", os9_error_name}, {"S$", os9_signal_name}, {"SS.", os9_status_name}};

static bool find_in_family(const char *name, const char *(*name_of)(uint8_t code), int32_t *value)
{
    for (int32_t code = 0; code <= UINT8_MAX; code++) {
        const char *known = name_of((uint8_t)code);
        if (known && strcasecmp(name, known) == 0) {
            *value = code;
            return true;
        }
    }
    return false;
}

bool asm_os9_constant(const char *name, int32_t *value)
{
    uint8_t code;
    if (name[0] && name[1] == '$' && os9_call_code(name, strlen(name), &code)) {
        *value = code;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(constants); i++) {
        if (strcasecmp(name, constants[i].name) == 0) {
            *value = constants[i].value;
            return true;
        }
    }
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        if (strncasecmp(name, families[i].prefix, strlen(families[i].prefix)) == 0) {
            return find_in_family(name, families[i].name_of, value);
        }
    }
    return false;
}

static void run_os9(struct assembler *as, int detail)
{
    (void)detail;
    as->pass.has_os9_directive = true;
    asm_emit(as, SWI2, 2);
    asm_emit_checked(as, asm_expression(as), 1);
    asm_note_code(as);
}

static void run_mod(struct assembler *as, int detail)
{
    (void)detail;
    struct asm_pass *pass = &as->pass;
    pass->has_os9_directive = true;
    if (pass->module != ASM_NO_MODULE) {
        asm_fail(as, "mod inside a module; is an emod missing?");
        return;
    }
    asm_close_labels(as);
    pass->module = (int)pass->chunks.count;
    ARRAY_PUSH(&pass->chunks, (struct asm_chunk){.is_module = true});
    pass->address = pass->line_address = 0;
    pass->data_address = pass->line_data_address = 0;
    asm_define_label(as, ASM_CODE, 0);

    /* Microware's assembler lets a data module stop after the attributes. */
    uint16_t fields[FIELD_COUNT] = {0};
    int count = 0;
    do {
        fields[count++] = (uint16_t)asm_expression(as).number;
    } while (count < FIELD_COUNT && asm_accept(as, ','));
    if (count != ENTRY && count != FIELD_COUNT) {
        asm_fail(as, "mod takes size,name,type,attributes,entry,data size");
    }
    uint8_t header[OS9_EXEC_HEADER_SIZE];
    put_be16(header, OS9_MODULE_SYNC);
    put_be16(header + 2, fields[SIZE]);
    put_be16(header + 4, fields[NAME]);
    header[6] = (uint8_t)fields[TYPE];
    header[7] = (uint8_t)fields[ATTRIBUTES];
    header[8] = os9_header_parity(header);
    put_be16(header + 9, fields[ENTRY]);
    put_be16(header + 11, fields[DATA_SIZE]);
    for (int i = 0; i < (count == ENTRY ? OS9_HEADER_SIZE : OS9_EXEC_HEADER_SIZE); i++) {
        asm_emit(as, header[i], 1);
    }
    asm_note_data(as, 1, false);
    asm_close_labels(as);
    if (pass->entry_rank < ASM_ENTRY_MODULE) {
        pass->entry_rank = ASM_ENTRY_MODULE;
        pass->entry = fields[ENTRY];
    }
}

static void run_emod(struct assembler *as, int detail)
{
    (void)detail;
    struct asm_pass *pass = &as->pass;
    asm_skip_operand(as);
    if (pass->module == ASM_NO_MODULE) {
        asm_fail(as, "emod without mod");
        return;
    }
    const struct buffer *bytes = &pass->chunks.items[pass->module].bytes;
    asm_close_labels(as);
    asm_emit(as, (int32_t)os9_module_crc(bytes->bytes, bytes->size), OS9_CRC_SIZE);
    asm_note_data(as, 1, false);
    pass->module = ASM_NO_MODULE;
}

const struct asm_directive asm_os9_directives[] = {
    {"os9", run_os9},
    {"mod", run_mod, 0, ASM_TAKES_LABEL},
    {"emod", run_emod},
    {NULL},
};
