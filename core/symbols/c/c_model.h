/*
 * What is known of a C program: its source files ("units"), functions, scopes and variables.
 *
 * A symbol table owns its model; see symbols_c_model(). Readers fill it, symbols_finish() finishes
 * it, and after that it is only read. Code addresses mean the same as in the table: in a module's
 * table they are offsets from the module's first byte. Names are spelt as in C, without the
 * assembler's underscore, and case matters. No name or type is ever NULL.
 */
#pragma once

#include "core/cpu/opcodes.h"
#include "core/symbols/c/c_types.h"
#include "core/symbols/index.h"
#include "core/symbols/symbols.h"

enum { C_SCOPE_MAX_DEPTH = 64 };

enum c_location_kind {
    C_NOWHERE,        /* it was optimised out, or the compiler does not say where it is */
    C_AT_ADDRESS,     /* at the address `offset` */
    C_IN_MODULE,      /* `offset` bytes from the module's first byte */
    C_IN_DATA_AREA,   /* `offset` bytes into the data area of a process that runs the module */
    C_IN_FRAME,       /* `offset` bytes from the function's frame base */
    C_IN_REGISTER,    /* in `reg`, or in its low byte if the variable has only one */
    C_AFTER_REGISTER, /* `offset` bytes from where `reg` points */
    C_CONSTANT,       /* not stored: its value is `offset` */
};

struct c_location {
    enum c_location_kind kind;
    int32_t offset;
    enum register_code reg;
};

/* Where a variable is while the program counter is in `range`. */
struct c_ranged_location {
    struct symbol_range range;
    struct c_location location;
};

/* A file's number in the symbol table, and a line. The line is 0 when the place is unknown. */
struct c_source_place {
    uint32_t file;
    uint32_t line;
};

struct c_variable {
    const char *name;
    const struct c_type *type;
    struct c_location location; /* outside the ranges of `moves` */
    ARRAY_OF(struct c_ranged_location) moves;
    bool is_parameter;
    bool is_static; /* declared `static`, in a file or in a function */
    struct c_source_place place;
};

/* A function's body, or a block in it. Its range lies inside its parent's. */
struct c_scope {
    struct symbol_range range;
    struct c_scope *parent; /* NULL for a function's body */
    ARRAY_OF(struct c_scope *) children;
    ARRAY_OF(struct c_variable) variables; /* in the order declared, with parameters first */
};

/*
 * Two ways to find a function's frame base. At least one is given if any variable is C_IN_FRAME.
 *
 * The first holds at every instruction, but needs the place of the return address from a backtrace.
 * The second holds only from the end of the prologue until the epilogue restores the register.
 */
struct c_frame_base {
    bool is_from_entry;
    int32_t entry_offset; /* from S at the first instruction, which points to the return address */
    bool is_from_register;
    enum register_code reg;
    int32_t register_offset;
};

enum c_result_kind {
    C_RESULT_UNKNOWN,
    C_RESULT_NONE,
    C_RESULT_IN_REGISTER, /* in `reg` after the return */
    /* The caller passes the address at which the result is to be stored. */
    C_RESULT_ADDRESS_ON_STACK,    /* it is the word above the return address */
    C_RESULT_ADDRESS_IN_REGISTER, /* it is in `reg` at the first instruction */
};

struct c_result {
    enum c_result_kind kind;
    enum register_code reg;
};

struct c_function {
    const char *name;
    const struct c_type *type; /* a C_TYPE_FUNCTION, or raw bytes of size 0 if it is unknown */
    const struct c_unit *unit;
    struct c_scope body;   /* its range is that of the whole function */
    uint16_t prologue_end; /* where a breakpoint goes: the parameters can be read from here on */
    struct c_frame_base frame_base;
    struct c_result result;
    bool is_static;
    struct c_source_place place;
    uint32_t last_line; /* of its closing brace; 0 if that is unknown */
};

enum c_compiler { C_COMPILER_OTHER, C_COMPILER_CMOC, C_COMPILER_GCC, C_COMPILER_MICROWARE };

/* One compiled source file, or one object of the run-time library. */
struct c_unit {
    const char *name; /* as the compiler or the linker gave it */
    bool has_file;
    uint32_t file; /* its source's number in the symbol table */
    enum c_compiler compiler;
    bool is_library; /* it is part of the run-time library, which stepping passes over */
    ARRAY_OF(struct c_function *) functions;
    ARRAY_OF(struct c_variable) variables; /* those that it defines outside any function */
    /* Its typedefs, structs, unions and enums, in the order declared. An enum may have no name. */
    ARRAY_OF(const struct c_type *) types;
};

/* It starts as {0}. */
struct c_model {
    struct c_types types; /* also keeps the names of units, functions and variables */
    ARRAY_OF(struct c_unit *) units;
    struct sorted_index functions_by_address;
    ARRAY_OF(const struct c_function *) functions; /* those of all units, once it is finished */
};

void c_model_free(struct c_model *model);

/* Filling. Names must be literals, or come from c_types_keep_name(). */

struct c_unit *c_model_add_unit(struct c_model *model, const char *name, enum c_compiler compiler);
struct c_function *c_unit_add_function(struct c_unit *unit, const char *name,
                                       const struct c_type *type);

/* Returns `parent` itself if that is already C_SCOPE_MAX_DEPTH deep. */
struct c_scope *c_scope_add_child(struct c_scope *parent, struct symbol_range range);

/* Finishes the types, keeps each scope inside its parent, and builds the indexes. */
void c_model_finish(struct c_model *model);

/* Reading. Each search returns NULL if it finds nothing. */

const struct c_function *c_model_function_at(const struct c_model *model, uint16_t address);

/* The innermost scope that covers `address`, or else the function's body. */
const struct c_scope *c_function_scope_at(const struct c_function *function, uint16_t address);

/* Looks in `scope` and then in those around it. */
const struct c_variable *c_scope_find_variable(const struct c_scope *scope, const char *name);

/* Whether its result can be found once it has returned. Only GCC hands back a result's address. */
static inline bool c_function_shows_result(const struct c_function *function)
{
    return function->result.kind == C_RESULT_ADDRESS_IN_REGISTER
               ? function->unit->compiler == C_COMPILER_GCC
               : function->result.kind != C_RESULT_UNKNOWN;
}

struct c_location c_variable_location(const struct c_variable *variable, uint16_t address);

/* These look only in one unit. */
const struct c_variable *c_unit_find_variable(const struct c_unit *unit, const char *name);
const struct c_function *c_unit_find_function(const struct c_unit *unit, const char *name);

/*
 * These look first in the unit `from`, which may be NULL. Then they prefer what other units export
 * to what those keep static, and the program's own names to the library's.
 */
const struct c_variable *c_model_find_variable(const struct c_model *model,
                                               const struct c_unit *from, const char *name);
const struct c_function *c_model_find_function(const struct c_model *model,
                                               const struct c_unit *from, const char *name);

/* `kind` is that of a typedef, struct, union or enum. A complete type is preferred. */
const struct c_type *c_model_find_type(const struct c_model *model, const struct c_unit *from,
                                       enum c_type_kind kind, const char *name);

/* Returns the enum that has this constant, and gives the constant's value. */
const struct c_type *c_model_find_enumerator(const struct c_model *model, const struct c_unit *from,
                                             const char *name, int32_t *value);
