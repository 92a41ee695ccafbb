#include "core/cpu/emuext.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/base/bytes.h"
#include "core/base/text.h"

static const struct opcode rows[] = {
    {"break", EMUEXT_BREAK, SET_6809, OP_nop, REGISTER_NONE, MODE_INHERENT, 2, 2},
    {"log", EMUEXT_LOG, SET_6809, OP_nop, REGISTER_NONE, MODE_INHERENT, 2, 2},
};

const struct opcode *emuext_find(const char *name, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (text_is((struct text_span){name, length}, rows[i].mnemonic)) {
            return &rows[i];
        }
    }
    return NULL;
}

void emuext_decode(struct instruction *instruction)
{
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (get_be16(instruction->bytes) == rows[i].code) {
            instruction->opcode = &rows[i];
            instruction->documented = true;
            instruction->flow = opcode_flow(&rows[i]);
        }
    }
}

void emuext_read_format(const struct cpu *cpu, uint16_t address, char format[EMUEXT_FORMAT_SIZE])
{
    uint16_t start = (uint16_t)(bus_peek(cpu->bus, cpu->map, address + 2) << 8 |
                                bus_peek(cpu->bus, cpu->map, address + 3));
    size_t length = 0;
    for (; length < EMUEXT_FORMAT_SIZE - 1; length++) {
        format[length] = (char)bus_peek(cpu->bus, cpu->map, (uint16_t)(start + length));
        if (format[length] == '\0') {
            break;
        }
    }
    format[length] = '\0';
}

const char *emuext_next_conversion(const char *format, size_t *length)
{
    const char *start = strchr(format, '%');
    while (start && start[1] == '%') {
        start = strchr(start + 2, '%');
    }
    *length = start ? 1 + strspn(start + 1, "-+ #.0123456789hl") : 0;
    return start && start[(*length)++] != '\0' ? start : NULL;
}

unsigned emuext_log_length(const struct cpu *cpu, uint16_t address)
{
    char format[EMUEXT_FORMAT_SIZE];
    emuext_read_format(cpu, address, format);
    unsigned words = 2; /* the code, and the address of the format */
    size_t length = 0;
    for (const char *at = format; (at = emuext_next_conversion(at, &length)); at += length) {
        words++;
    }
    return 2 * words;
}
