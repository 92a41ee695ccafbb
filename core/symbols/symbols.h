/*
 * The names and source lines of one program or one OS-9 module.
 *
 * A table is filled in any order, indexed once by symbols_finish() in linear time, and then read.
 * Look-ups are hashed or binary searches, and find nothing before symbols_finish(). In a module's
 * table, addresses are offsets from the module's first byte.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/text.h"

struct c_model;
struct symbol_table;

enum symbol_kind {
    SYMBOL_CODE,     /* labels an instruction */
    SYMBOL_DATA,     /* labels bytes of the program or module itself */
    SYMBOL_CONSTANT, /* a plain number (equ, set): it never moves, and never names an address */
    SYMBOL_VARIABLE, /* an offset in the data area of a process that runs the module */
};

struct symbol {
    const char *name;
    enum symbol_kind kind;
    int32_t value;
    uint16_t size; /* in bytes. Left at 0, a label reaches to the next one */
    uint8_t width; /* of an element: 2 for fdb or rmd, 4 for fqb. Left at 0, it follows the size */
    bool is_text;  /* fcc, fcs, fcn */
    bool is_local; /* loop@, a compiler's L12: found by name, but never names a routine */
};

/*
 * The bytes that one source line made. An instruction of a macro belongs to its line in the macro's
 * body, once for each expansion. The line that calls the macro is then a secondary one, with the
 * address of the expansion's first instruction. A macro's data belongs to the outermost call.
 */
struct source_line {
    uint32_t file; /* from symbols_add_file() */
    uint32_t line; /* from 1 */
    uint16_t address;
    uint16_t size;
    bool is_data;        /* not an instruction, so no place for a breakpoint */
    bool is_secondary;   /* a macro's call, or assembly made from C: not found by its address */
    uint8_t macro_depth; /* how many calls it is inside; symbols_add_line() works this out */
    uint32_t caller;     /* in a macro's body: what symbols_add_line() returned for the call */
};

struct symbol_module {
    const char *name;
    uint16_t size; /* 0 when unknown */
    uint32_t crc;  /* the module's last three bytes */
    bool has_crc;
};

/* Addresses from `start` up to but not including `end`. {0} is empty. */
struct symbol_range {
    uint32_t start;
    uint32_t end;
};

/* Widens `range` to cover `other`. */
void symbol_range_include(struct symbol_range *range, struct symbol_range other);

/* `name` is what the user knows the table by, usually the path of the file that it came from. */
struct symbol_table *symbols_create(const char *name);
void symbols_free(struct symbol_table *table);

/* Filling. Strings are copied. */

void symbols_rename(struct symbol_table *table, const char *name);
void symbols_set_module(struct symbol_table *table, const struct symbol_module *module);

/* Marks a table of Draig's own system, whose names give way to those of the user's programs. */
void symbols_set_built_in(struct symbol_table *table);

/* Notes that the source has the instruction `break` or `log`. See core/cpu/emuext.h. */
void symbols_set_uses_emuext(struct symbol_table *table);

/* Names may repeat: look-ups prefer one that is not local, then the first. */
void symbols_add(struct symbol_table *table, const struct symbol *symbol);

/* The same for a linker's symbol: C's `_main` can then be found as `main` too. */
void symbols_add_linked(struct symbol_table *table, const struct symbol *symbol);

/* Returns the file's number. The same path gives the same number. */
uint32_t symbols_add_file(struct symbol_table *table, const char *path);

/* Gives a file its decoded text. This also works on a finished table. */
void symbols_set_text(struct symbol_table *table, uint32_t file, const char *text);

/*
 * If an earlier file has that path, as when two objects include one header, it takes over this
 * file's lines. Finish the table afterwards.
 */
void symbols_rename_file(struct symbol_table *table, uint32_t file, const char *path);

/* Returns a number for the line. One of size 0 is ignored, and gets 0. */
uint32_t symbols_add_line(struct symbol_table *table, const struct source_line *line);

/* The C types, functions and variables, for a reader to add to. See c/c_model.h. */
struct c_model *symbols_edit_c_model(struct symbol_table *table);

/* Builds the indexes. It may be called again after adding more. */
void symbols_finish(struct symbol_table *table);

/* Reading. */

const char *symbols_name(const struct symbol_table *table);

bool symbols_is_built_in(const struct symbol_table *table);
bool symbols_uses_emuext(const struct symbol_table *table);

/* NULL for a program at fixed addresses. */
const struct symbol_module *symbols_module(const struct symbol_table *table);

/* It has no units if none of the program is known to be C. */
const struct c_model *symbols_c_model(const struct symbol_table *table);

/* The range that covers the code labels and the lines of instructions. */
struct symbol_range symbols_code_range(const struct symbol_table *table);

/* Symbols, in the order added. */
size_t symbols_count(const struct symbol_table *table);
const struct symbol *symbols_get(const struct symbol_table *table, size_t index);

/* Finds this spelling, or else one that differs only in case, or else returns NULL. */
const struct symbol *symbols_find(const struct symbol_table *table, const char *name);

/* The code or data label that covers `address`, or NULL. Local labels are passed over. */
const struct symbol *symbols_at(const struct symbol_table *table, uint16_t address);

/* A label exactly at `address`, local or not, or NULL. */
const struct symbol *symbols_label_at(const struct symbol_table *table, uint16_t address);

/* The variable that covers `offset` in the data area, or NULL. */
const struct symbol *symbols_variable_at(const struct symbol_table *table, uint16_t offset);

/* Lines, in order of address. */
size_t symbols_line_count(const struct symbol_table *table);
const struct source_line *symbols_get_line(const struct symbol_table *table, size_t index);

/* The line that made the byte at `address`, or NULL. */
const struct source_line *symbols_line_at(const struct symbol_table *table, uint16_t address);

/* How many bytes of a line of data there are from `address` on; 0 if it is not in one. */
size_t symbols_data_left(const struct symbol_table *table, uint16_t address);

/* The first instruction on `line` or on the nearest later line that has one, or NULL. */
const struct source_line *symbols_find_line(const struct symbol_table *table, uint32_t file,
                                            uint32_t line);

/* For a line that symbols_find_line() gives: its `number`th occurrence, from 0; or NULL. */
const struct source_line *symbols_find_repeat(const struct symbol_table *table,
                                              const struct source_line *line, size_t number);

/* The line that called the macro which `line` is in, or NULL. */
const struct source_line *symbols_line_caller(const struct symbol_table *table,
                                              const struct source_line *line);

/* The same, but only if `line` is the first instruction that the call made. */
const struct source_line *symbols_line_opener(const struct symbol_table *table,
                                              const struct source_line *line);

uint32_t symbols_file_count(const struct symbol_table *table);
const char *symbols_file_path(const struct symbol_table *table, uint32_t file);

/*
 * Finds the file that a user or an editor means by `path`: the one with the same base name that
 * shares the most trailing folders with it.
 */
bool symbols_find_file(const struct symbol_table *table, const char *path, uint32_t *file);

/* A file's whole text, or NULL when it is unknown. */
const char *symbols_file_text(const struct symbol_table *table, uint32_t file);

/* How many lines of text are known, and one of them. */
uint32_t symbols_text_line_count(const struct symbol_table *table, uint32_t file);
bool symbols_text_line(const struct symbol_table *table, uint32_t file, uint32_t line,
                       struct text_span *text);
