#include "core/debug/basic/interpreter.h"

#include <stdlib.h>
#include <string.h>

#include "core/basic/workspace.h"
#include "core/machines/basic_detect.h"

enum { DEEPEST_PROMPT_RETURN = 64, ROM_START = 0x8000 };

uint16_t interpreter_word(const struct cpu *cpu, uint16_t address)
{
    return (uint16_t)(bus_peek(cpu->bus, cpu->map, address) << 8 |
                      bus_peek(cpu->bus, cpu->map, (uint16_t)(address + 1)));
}

/* The statement starts at the zero that ends the line before, and BASIC has read the header. */
bool interpreter_starts_line(const struct cpu *cpu)
{
    uint16_t statement = interpreter_word(cpu, BASIC_TINPTR);
    uint16_t pointer = interpreter_word(cpu, BASIC_CHARAD);
    return cpu->registers.pc == BASIC_FETCH_ROUTINE &&
           pointer == statement + BASIC_LINE_HEADER_SIZE &&
           bus_peek(cpu->bus, cpu->map, statement) == 0 &&
           interpreter_word(cpu, pointer - 1) == interpreter_word(cpu, BASIC_CURLIN) &&
           basic_is_resident(cpu);
}

/* The call that reads a command returns to LDU #$FFFF and STU CURLIN. */
bool interpreter_is_at_prompt(const struct cpu *cpu)
{
    for (int depth = 0; depth <= DEEPEST_PROMPT_RETURN; depth++) {
        uint16_t slot = cpu->registers.s + depth;
        uint16_t address = interpreter_word(cpu, slot);
        if (slot < interpreter_word(cpu, BASIC_FRETOP) &&
            interpreter_word(cpu, address) == 0xCEFF &&
            interpreter_word(cpu, address + 2) == 0xFFDF &&
            bus_peek(cpu->bus, cpu->map, (uint16_t)(address + 4)) == BASIC_CURLIN) {
            return true;
        }
    }
    return false;
}

bool interpreter_line(const struct cpu *cpu, const struct basic *basic, struct basic_line *line)
{
    uint16_t number;
    if (!basic_current_line(basic, &number) || interpreter_is_at_prompt(cpu)) {
        return false;
    }
    struct basic_program program;
    struct error ignored;
    basic_read_program(basic, &program, &ignored);
    const struct basic_line *found = basic_find_line(&program, number);
    bool is_found = found != NULL;
    if (is_found) {
        *line = *found;
    }
    free(program.lines.items);
    return is_found;
}

void interpreter_describe_line(const struct cpu *cpu, const struct basic *basic,
                               struct buffer *text)
{
    struct basic_line line;
    if (interpreter_line(cpu, basic, &line)) {
        buffer_printf(text, "line %u: ", line.number);
        basic_format_line(basic, &line, text);
    } else {
        buffer_append_text(text, "a direct command");
    }
}

/* The code is an offset into a table of two-letter names. A DOS keeps its own names elsewhere. */
void interpreter_describe_error(const struct basic *basic, uint8_t code, struct buffer *text)
{
    enum { SHARED_NAMES_SIZE = 50 };
    static const char first_names[] = "NFSNRGOD";
    for (int table = ROM_START;
         code < SHARED_NAMES_SIZE && table < BASIC_MEMORY_SIZE - SHARED_NAMES_SIZE; table++) {
        if (memcmp(basic->memory + table, first_names, strlen(first_names)) == 0) {
            buffer_append_byte(text, '?');
            basic_append_character(text, basic->memory[table + code]);
            basic_append_character(text, basic->memory[table + code + 1]);
            buffer_append_text(text, " ERROR");
            return;
        }
    }
    buffer_printf(text, "the error with code $%02X", code);
}
