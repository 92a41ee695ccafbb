/*
 * The 6809 and 6309 assembler. It reads Motorola syntax as lwasm does (docs/assembler.md), and
 * makes absolute code or OS-9 modules. An error reads "hello.asm:12: undefined symbol 'loop'".
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/base/alloc.h"
#include "core/base/buffer.h"
#include "core/base/error.h"

struct asm_options {
    /* Fetches a file for `use` or `include`. When NULL, those are errors. */
    bool (*read_file)(void *context, const char *path, struct buffer *contents,
                      struct error *error);
    /* Gives a value to a name that the source does not define. May be NULL. */
    bool (*find_symbol)(void *context, const char *name, int32_t *value);
    void *context;
    /* May be NULL. After a failure it has a line for each source line in error, up to a limit. */
    struct buffer *all_errors;

    const char *const *include_dirs; /* tried after the source's own folder; ends with NULL */
    const char *const *defines;      /* each "NAME" or "NAME=EXPRESSION"; ends with NULL */
    uint16_t origin;                 /* where code goes until an `org` */
    bool only_6809;                  /* refuse the 6309's instructions and registers */
};

/* Bytes that follow one another in memory, or one whole OS-9 module, whose address is 0. */
struct asm_segment {
    uint16_t address;
    bool is_module;
    const uint8_t *bytes;
    size_t size;
};

enum asm_symbol_kind {
    ASM_CONSTANT, /* from `equ`, `set` or a structure */
    ASM_CODE,
    ASM_DATA,     /* a label of `fcb`, `fdb`, `fcc`, `rmb` and the like */
    ASM_VARIABLE, /* a label of `rmb` in a module: an offset into the process's data area */
};

enum { ASM_NO_MODULE = -1 };

struct asm_symbol {
    const char *name;
    int32_t value;
    enum asm_symbol_kind kind;
    int module;           /* the segment of the module that it is in, or ASM_NO_MODULE */
    uint16_t size;        /* of the data or variable, in bytes */
    uint8_t element_size; /* 1, 2 or 4 */
    bool is_text;         /* it labels a string */
    bool is_local;        /* such as loop@, which may be defined many times */
    bool lacks_value;     /* its `equ` uses an undefined name, which is no error if it is unused */
};

/* Where a line was written. */
struct asm_place {
    uint32_t file;
    uint32_t line; /* from 1 */
    uint32_t call; /* in a macro's body, 1 + the index of the macro's call; otherwise 0 */
};

/* The bytes that one line made. A macro's data belongs to the outermost line that calls it. */
struct asm_line {
    uint16_t address;
    uint16_t size;
    int module; /* as in a symbol */
    struct asm_place place;
    bool is_code;
};

struct asm_file {
    const char *path;
    const char *text; /* UTF-8, with \n line ends */
};

struct asm_program {
    ARRAY_OF(struct asm_segment) segments;
    ARRAY_OF(struct asm_symbol) symbols; /* in order of definition */
    ARRAY_OF(struct asm_line) lines;
    ARRAY_OF(struct asm_place) calls; /* of macros */
    ARRAY_OF(struct asm_file) files;  /* the main source comes first */
    /* The operand of `end`, else the first module's entry offset, else the first instruction. */
    uint16_t entry;
    bool uses_emuext; /* it has a `break` or a `log` */
};

/*
 * Assembles the contents of a file, in any usual encoding. `path` names it in errors and lines,
 * and places its includes. `options` may be NULL. After a failure there is nothing to free.
 */
bool asm_assemble(const char *path, const uint8_t *source, size_t size,
                  const struct asm_options *options, struct asm_program *program,
                  struct error *error);

void asm_program_free(struct asm_program *program);

/* Returns the symbol with exactly this name, or NULL. */
const struct asm_symbol *asm_program_symbol(const struct asm_program *program, const char *name);

/*
 * Text in, bytes out: appends what `source` makes when placed at `origin`, with zeros in the gaps
 * that `rmb` and `org` leave. Lines without a label start with a space: " lda #1\nloop bra loop".
 */
bool asm_bytes(const char *source, uint16_t origin, struct buffer *bytes, struct error *error);

/*
 * Appends the bytes of one instruction or data directive, such as "bne loop", placed at
 * `options->origin`. It has no label, and its operand may hold spaces.
 */
bool asm_instruction(const char *text, const struct asm_options *options, struct buffer *bytes,
                     struct error *error);
