/*
 * Reads the declarations in C source, for compilers whose output does not describe types: structs,
 * unions, enums, typedefs and the sizes of arrays, and each function's blocks and variables.
 * Expressions are passed over. The layout is the 6809's: an int has 2 bytes, and nothing is padded.
 *
 * No library is used, because none fits:
 *
 * - libclang brings in all of LLVM, which is about 150 MB. It has no target with this layout, and
 *   it reads files itself, which core may not do.
 * - tree-sitter gives a syntax tree, but has no preprocessor and no types, and those are the work.
 * - The small C compilers and preprocessors, such as libtcc and mcpp, keep global state and read
 *   files themselves, and do not give out the types that they find.
 *
 * After a syntax error there is a warning, and reading goes on at the next outermost declaration.
 */
#pragma once

#include "core/symbols/c/c_model.h"
#include "core/symbols/c/source/preprocessor.h"

enum c_basic_type {
    C_BASIC_VOID,
    C_BASIC_CHAR,
    C_BASIC_SIGNED_CHAR,
    C_BASIC_UNSIGNED_CHAR,
    C_BASIC_SHORT,
    C_BASIC_UNSIGNED_SHORT,
    C_BASIC_INT,
    C_BASIC_UNSIGNED_INT,
    C_BASIC_LONG,
    C_BASIC_UNSIGNED_LONG,
    C_BASIC_FLOAT,
    C_BASIC_DOUBLE,
    C_BASIC_COUNT,
};

/* A variable's type is raw bytes of size 0 if it names a typedef that was not found. */
struct c_source_variable {
    const struct pp_token *name;
    struct c_type *type;
    uint32_t last_line; /* of the comma or semicolon after it */
    uint32_t block;     /* its number in the function */
    bool is_parameter;
    bool is_static;
    bool is_register;
};

/* A block, or a `for` statement that declares variables. Block 0 is the function's body. */
struct c_source_block {
    uint32_t parent;
    uint32_t first_line; /* of its first variable; 0 if it has none */
    uint32_t last_line;  /* of its last statement */
};

enum c_jump_kind { C_JUMP_RETURN, C_JUMP_BREAK, C_JUMP_CONTINUE };

struct c_source_jump {
    enum c_jump_kind kind;
    uint32_t first_line;
    uint32_t last_line;
};

struct c_source_function {
    const struct pp_token *name;
    struct c_type *type;
    uint32_t last_line; /* of its closing brace */
    bool is_static;
    ARRAY_OF(struct c_source_variable) variables;
    ARRAY_OF(struct c_source_block) blocks;
    ARRAY_OF(struct c_source_jump) jumps;
};

struct c_source {
    struct c_types *types;
    struct c_type *basic[C_BASIC_COUNT];
    struct c_source_files files;
    struct pp_tokens tokens;

    /* Only definitions are listed, in the order of the source. */
    ARRAY_OF(struct c_source_variable) variables;
    ARRAY_OF(struct c_source_function) functions;
    /* Typedefs, structs, unions and enums. One whose layout is unknown is left incomplete. */
    ARRAY_OF(struct c_type *) declared_types;
};

struct c_source_floats {
    enum c_float_format format;
    uint8_t float_size;
    uint8_t double_size;
};

/* Adds the basic types to `types`. The source is then valid and empty. */
void c_source_init(struct c_source *source, const struct symbol_host *host, struct c_types *types,
                   struct c_source_floats floats);

/* Reads `file`, which is one of `source->files`, and finishes the types that it adds. */
void c_source_read(struct c_source *source, uint16_t file, const struct pp_options *options);

/* Adds the declared types to a unit of the model. */
void c_source_list_types(const struct c_source *source, struct c_unit *unit);

/* The types stay in their pool. */
void c_source_free(struct c_source *source);
