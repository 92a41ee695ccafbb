/*
 * Expressions, with C's operators and precedence, on 64-bit integers.
 *
 *   numbers    16384  $4000  0x4000  &H4000  &O17  %0101  'A'
 *   registers  a  x  pc  cc.z          and cycles, pid; in a watchpoint, value and previous
 *   the beam   beam.field  beam.line  beam.column  beam.y
 *   memory     *x or byte(x)           [x] or word(x)
 *   names      loop  shell:loop  hello.asm:12  shell+$1A  D.Proc
 */
#pragma once

#include "core/debug/names/names.h"

enum { EXPRESSION_MAX_SIZE = 4096 };

struct frame;

/* See core/debug/c/language.h, which is all that heeds this. */
enum language {
    LANGUAGE_USUAL, /* this one, unless only C makes sense of the text */
    LANGUAGE_ASM,   /* this one */
    LANGUAGE_C,
    LANGUAGE_AUTO, /* C in a C function, unless only this one makes sense of the text */
};

struct expression_scope {
    struct session *session;
    struct space space;               /* whose registers, memory and modules are meant */
    const struct stop_access *access; /* gives `value` and `previous`; may be NULL */
    bool allows_absent_modules;       /* takes NAME+OFFSET for a module that is yet to load */
    const struct frame *frame;        /* gives the registers and the nearest labels; may be NULL */
    enum language language;
    bool allows_ambiguity; /* takes the newest of several modules that have a name */
};

struct value {
    /*
     * An address is in `space`. That is the scope's space, unless a symbol resolved in another one:
     * a process that maps the symbol's module, the kernel, or the module itself if nothing maps it.
     */
    int64_t number;
    struct space space;
    uint16_t size; /* of the data that a bare label names, or 0 */

    struct space owner;         /* for a variable or a kernel global, its process or the system */
    char module[OS9_NAME_SIZE]; /* not empty for a place in a module, `offset` bytes in */
    int64_t offset;
    struct table_line source; /* for a bare FILE:LINE */

    struct value_storage {
        bool is_variable; /* of a driver, `offset` bytes into its static storage */
        uint16_t size;    /* of the storage; 0 if there is none */
        int64_t offset;
    } storage;

    bool uses_symbols; /* the value may change when other symbols load */
    bool uses_state;   /* registers or memory */
};

bool expression_evaluate(const struct expression_scope *scope, const char *text,
                         struct value *value, struct error *error);

/* Checks only the syntax and the names, for an expression that will be evaluated later. */
bool expression_check(const struct expression_scope *scope, const char *text, struct error *error);

/* Evaluates an address in `*space`, checks its range, and updates `*space` as above. */
bool expression_address(struct session *session, const char *text, struct space *space,
                        uint32_t *address, struct error *error);
