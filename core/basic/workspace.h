/* The addresses of BASIC's own variables. They are the same on the Dragon and on every CoCo. */
#pragma once

#include "core/basic/basic.h"

enum {
    BASIC_TXTTAB = 0x19, /* start of the program */
    BASIC_VARTAB = 0x1B, /* start of the variables */
    BASIC_ARYTAB = 0x1D, /* start of the arrays */
    BASIC_ARYEND = 0x1F, /* start of free memory */
    BASIC_FRETOP = 0x21, /* top of the stack, and start of the space for strings */
    BASIC_OLDPTR = 0x2D, /* where CONT resumes, or 0 */
    BASIC_TINPTR = 0x2F, /* start of the running statement */
    BASIC_DATPTR = 0x33, /* where READ resumes */
    BASIC_CURLIN = 0x68,
    BASIC_CHARAD = 0xA6, /* the character that was fetched last */
    BASIC_STUBS = 0x120, /* one for each ROM's keywords */
    BASIC_HOOKS = 0x15E, /* jumps through which BASIC calls its extensions */
    BASIC_HOOKS_END = 0x1A9,
};

/* A line starts with a link and a number. A link of zero ends the program. */
enum { BASIC_LINE_HEADER_SIZE = 4, BASIC_END_SIZE = 2 };

/* A string's value has its length first, and the address of its characters here. */
enum { BASIC_STRING_POINTER = 2 };

/* In the ROM's tables, bit 7 marks the last letter of each keyword. */
enum { BASIC_LAST_LETTER = 0x80, BASIC_LONGEST_KEYWORD = 16 };

enum {
    BASIC_FIRST_TOKEN = 0x80,
    BASIC_TOKEN_REM = 0x82,
    BASIC_TOKEN_APOSTROPHE = 0x83,
    BASIC_TOKEN_ELSE = 0x84,
    BASIC_TOKEN_DATA = 0x86,
    BASIC_TOKEN_PRINT = 0x87,
    BASIC_TOKEN_FUNCTION = 0xFF, /* comes before a function's own token */
};

static inline uint16_t basic_word(const struct basic *basic, uint16_t address)
{
    return (uint16_t)(basic->memory[address] << 8 | basic->memory[(uint16_t)(address + 1)]);
}

static inline void basic_append_character(struct buffer *text, uint8_t byte)
{
    if (byte >= ' ' && byte <= '~') {
        buffer_append_byte(text, byte);
    } else {
        buffer_printf(text, "\\x%02X", byte);
    }
}
