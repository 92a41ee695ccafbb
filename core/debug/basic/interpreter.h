/*
 * What Microsoft BASIC is doing, judged from its workspace and from the calls that it makes into
 * RAM. Those are at the same addresses in every Dragon and CoCo ROM.
 */
#pragma once

#include "core/debug/basic/view.h"

/* BASIC calls these addresses. */
enum {
    BASIC_FETCH_ROUTINE = 0x9F, /* for each character of the program */
    BASIC_INPUT_HOOK = 0x182,   /* before it reads a line from the keyboard */
    BASIC_ERROR_HOOK = 0x191,   /* at an error, with its code in B */
};

uint16_t interpreter_word(const struct cpu *cpu, uint16_t address);

/* Whether the CPU is about to fetch the first character of a line of the program. */
bool interpreter_starts_line(const struct cpu *cpu);

/* Whether BASIC is waiting for a command. Its workspace still names the last line that ran. */
bool interpreter_is_at_prompt(const struct cpu *cpu);

/* Finds the line that is running. False at the prompt and in a direct command. */
bool interpreter_line(const struct cpu *cpu, const struct basic *basic, struct basic_line *line);

/* Appends "line 10: PRINT A", or else "a direct command". */
void interpreter_describe_line(const struct cpu *cpu, const struct basic *basic,
                               struct buffer *text);

/* Appends an error's name as the ROM spells it, such as "?SN ERROR". */
void interpreter_describe_error(const struct basic *basic, uint8_t code, struct buffer *text);
