/*
 * Reads the program and the variables of Microsoft BASIC on a Dragon or a CoCo, from a copy of the
 * CPU's 64 KB. Keywords come from the guest's own tables, so the commands of any DOS or extension
 * are listed correctly.
 */
#pragma once

#include "core/base/alloc.h"
#include "core/base/buffer.h"
#include "core/base/error.h"

enum { BASIC_MEMORY_SIZE = 0x10000, BASIC_TOKENS = 128, BASIC_VALUE_SIZE = 5 };

struct basic {
    const uint8_t *memory;
    uint16_t commands[BASIC_TOKENS];  /* where each token's keyword is, or 0 */
    uint16_t functions[BASIC_TOKENS]; /* the same for those that follow $FF */
};

/* `memory` must outlive `basic`. It is safe to pass memory that does not hold BASIC. */
void basic_open(struct basic *basic, const uint8_t memory[BASIC_MEMORY_SIZE]);

/* The number of the line that is running. False in a direct command, but stale at the prompt. */
bool basic_current_line(const struct basic *basic, uint16_t *number);

struct basic_line {
    uint16_t number;
    uint16_t address; /* of its link to the next */
    uint16_t end;
};

struct basic_program {
    ARRAY_OF(struct basic_line) lines;
};

/* Fails if the links are broken. The caller frees program->lines.items in either case. */
bool basic_read_program(const struct basic *basic, struct basic_program *program,
                        struct error *error);

/* Returns NULL if the program has no such line. */
const struct basic_line *basic_find_line(const struct basic_program *program, uint16_t number);

/* Appends a line as LIST shows it, without its number. Unprintable bytes appear as \x8F. */
void basic_format_line(const struct basic *basic, const struct basic_line *line,
                       struct buffer *text);

enum basic_type { BASIC_NUMBER, BASIC_STRING, BASIC_FUNCTION };

struct basic_variable {
    char name[6]; /* such as "A", "AB$" or "FNA" */
    enum basic_type type;
    uint16_t address;   /* of its first value; an array's first index varies fastest */
    uint16_t count;     /* of values */
    uint8_t dimensions; /* 0 unless it is an array */
};

struct basic_variables {
    ARRAY_OF(struct basic_variable) all;
};

/* Fails if the tables are damaged. The caller frees variables->all.items in either case. */
bool basic_read_variables(const struct basic *basic, struct basic_variables *variables,
                          struct error *error);

/* An array's highest index in one dimension, as DIM gave it. */
uint16_t basic_bound(const struct basic *basic, const struct basic_variable *array, int dimension);

/* The value at an address. A string is appended with the same escapes as a line. */
double basic_number(const struct basic *basic, uint16_t address);
void basic_format_string(const struct basic *basic, uint16_t address, struct buffer *text);
