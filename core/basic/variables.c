/*
 * BASIC's variables. Each is a name of two bytes and a value of five. An array is a name, its whole
 * size, a count of dimensions, their sizes from last to first, and then the values.
 */
#include <math.h>
#include <stdio.h>

#include "core/basic/workspace.h"

enum {
    NAME_SIZE = 2,
    NAME_MARK = 0x80, /* on the first byte for a function, and on the second for a string */
    VARIABLE_SIZE = NAME_SIZE + BASIC_VALUE_SIZE,
    ARRAY_DIMENSIONS = 4,
    ARRAY_HEADER_SIZE = 5,
};

static char letter_of(uint8_t byte)
{
    byte &= ~NAME_MARK;
    return (char)(byte == 0 || (byte >= '0' && byte <= 'Z') ? byte : '?');
}

static struct basic_variable variable_named(const uint8_t *name)
{
    static const char *const prefixes[] = {[BASIC_NUMBER] = "", "", "FN"};
    struct basic_variable variable = {.count = 1};
    if (name[0] & NAME_MARK) {
        variable.type = BASIC_FUNCTION;
    } else if (name[1] & NAME_MARK) {
        variable.type = BASIC_STRING;
    }
    const char letters[] = {letter_of(name[0]), letter_of(name[1]), 0};
    snprintf(variable.name, sizeof variable.name, "%.2s%s%s", prefixes[variable.type], letters,
             variable.type == BASIC_STRING ? "$" : "");
    return variable;
}

uint16_t basic_bound(const struct basic *basic, const struct basic_variable *array, int dimension)
{
    return basic_word(basic, array->address - 2 * (dimension + 1)) - 1;
}

/* Returns its whole size, or 0 if its header is impossible. */
static uint32_t read_array(const struct basic *basic, uint32_t address, uint32_t end,
                           struct basic_variable *array)
{
    if (address + ARRAY_HEADER_SIZE > end) {
        return 0;
    }
    *array = variable_named(basic->memory + address);
    array->dimensions = basic->memory[address + ARRAY_DIMENSIONS];
    uint32_t size = basic_word(basic, address + NAME_SIZE);
    uint32_t header_size = ARRAY_HEADER_SIZE + 2 * array->dimensions;
    if (array->dimensions == 0 || size < header_size || address + size > end) {
        return 0;
    }
    array->address = address + header_size;
    array->count = (size - header_size) / BASIC_VALUE_SIZE;
    return size;
}

bool basic_read_variables(const struct basic *basic, struct basic_variables *variables,
                          struct error *error)
{
    *variables = (struct basic_variables){0};
    uint32_t address = basic_word(basic, BASIC_VARTAB);
    uint32_t arrays = basic_word(basic, BASIC_ARYTAB);
    uint32_t end = basic_word(basic, BASIC_ARYEND);
    if (address > arrays || arrays > end || (arrays - address) % VARIABLE_SIZE != 0) {
        return error_set(error,
                         "the variables are damaged or being changed: their tables are at "
                         "$%04X, $%04X and $%04X",
                         address, arrays, end);
    }
    for (; address < arrays; address += VARIABLE_SIZE) {
        struct basic_variable variable = variable_named(basic->memory + address);
        variable.address = address + NAME_SIZE;
        ARRAY_PUSH(&variables->all, variable);
    }
    while (address < end) {
        struct basic_variable array;
        uint32_t size = read_array(basic, address, end, &array);
        if (size == 0) {
            return error_set(error, "the array at $%04X is damaged or being made", address);
        }
        ARRAY_PUSH(&variables->all, array);
        address += size;
    }
    return true;
}

/* An exponent with a bias of 128, then a fraction from 0.5 whose top bit holds the sign. */
double basic_number(const struct basic *basic, uint16_t address)
{
    const uint32_t sign = UINT32_C(1) << 31;
    int exponent = basic->memory[address];
    uint32_t fraction =
        (uint32_t)basic_word(basic, address + 1) << 16 | basic_word(basic, address + 3);
    if (exponent == 0) {
        return 0;
    }
    double magnitude = ldexp(fraction | sign, exponent - 128 - 32);
    return fraction & sign ? -magnitude : magnitude;
}

void basic_format_string(const struct basic *basic, uint16_t address, struct buffer *text)
{
    uint16_t start = basic_word(basic, address + BASIC_STRING_POINTER);
    for (int i = 0; i < basic->memory[address]; i++) {
        basic_append_character(text, basic->memory[(uint16_t)(start + i)]);
    }
}
