/*
 * What the files of the assembler share. The assembler makes passes over the whole source until one
 * pass changes no symbol. Only that last pass's output or error counts.
 */
#pragma once

#include "core/asm/asm.h"
#include "core/asm/names.h"
#include "core/cpu/opcodes.h"

enum {
    ASM_NAME_SIZE = 256,
    ASM_MAX_NESTING = 64,     /* of includes and macros, and of parentheses */
    ASM_MAX_OUTPUT = 4 << 20, /* bytes */
};

/*
 * The daemon serves nobody while it assembles, so the total work of all passes is limited. One unit
 * of work is the cost of reading one byte of source. These are the rough costs of other steps.
 */
enum {
    ASM_MAX_WORK = 64 << 20,
    ASM_LINE_COST = 40,
    ASM_TERM_COST = 24,    /* of an expression, a list of registers or a macro's arguments */
    ASM_SYMBOL_COST = 128, /* when it is first defined */
};

enum asm_pragma {
    ASM_PRAGMA_6809 = 1 << 0,
    ASM_PRAGMA_AUTO_BRANCH_LENGTH = 1 << 1,
    ASM_PRAGMA_C_ESCAPES = 1 << 2,
    ASM_PRAGMA_COND_UNDEF_ZERO = 1 << 3,
    ASM_PRAGMA_DOLLAR_LOCAL = 1 << 4,
    ASM_PRAGMA_FORWARD_REF_MAX = 1 << 5,
    ASM_PRAGMA_INDEX_0_TO_NONE = 1 << 6,
    ASM_PRAGMA_NEW_SOURCE = 1 << 7,
    ASM_PRAGMA_PC_AS_PCR = 1 << 8,
    ASM_PRAGMA_SHADOW = 1 << 9,
    ASM_PRAGMA_SYMBOL_CASE = 1 << 10,
    ASM_PRAGMA_EMUEXT = 1 << 11,
};

enum { ASM_PRAGMA_COUNT = 12 };

struct asm_condition {
    bool is_met;     /* the lines now being read are assembled */
    bool is_decided; /* an `else` must not start assembling */
};

struct asm_macro {
    struct asm_place place; /* of the line that names it */
    struct buffer lines;    /* each ends with a zero */
};

struct asm_field {
    char *name;
    int32_t offset;
    int32_t size;
};

struct asm_structure {
    const char *name;
    int32_t size;
    ARRAY_OF(struct asm_field) fields;
};

/* A segment while it grows. */
struct asm_chunk {
    uint16_t address;
    bool is_module;
    struct buffer bytes;
};

/* The state that is reset for each pass. */
struct asm_pass {
    const char *macro_name; /* of the macro being expanded, or NULL */
    uint32_t file;          /* in a macro, these are those of the outermost call */
    uint32_t line;
    struct asm_place place; /* of the line itself */
    unsigned depth;
    uint32_t pragmas;
    uint64_t pragma_stacks[ASM_PRAGMA_COUNT];

    int32_t address;      /* the counter `*` */
    int32_t data_address; /* the counter `.`, which differs from `*` only in a module */
    int32_t line_address; /* `*` and `.` as they were at the start of the line */
    int32_t line_data_address;
    int32_t address_before_org;
    int32_t drift; /* how far the latest label has moved since the pass before */
    int module;

    uint32_t scope; /* of local labels */
    uint32_t scope_count;
    uint32_t branch_points;

    ARRAY_OF(struct asm_condition) conditions;
    ARRAY_OF(struct asm_macro) macros;
    ARRAY_OF(struct asm_structure) structures;
    bool in_macro; /* the last macro is still being defined */
    bool in_structure;
    bool excuses_undefined; /* in the `equ` of a symbol that nothing needs */
    bool needs_another;     /* an excuse was withdrawn, so the next pass may report more */
    bool uses_emuext;
    bool has_ended;
    bool has_os9_directive;
    uint8_t direct_page;

    ARRAY_OF(struct asm_chunk) chunks;
    size_t output_size;
    ARRAY_OF(struct asm_symbol) symbols;
    ARRAY_OF(struct asm_line) lines;
    ARRAY_OF(struct asm_place) calls;
    size_t first_open_label; /* labels from this index on do not have their kind yet */
    size_t growing_table;    /* 1 + the symbol that unlabelled data would lengthen, or 0 */
    enum { ASM_ENTRY_NONE, ASM_ENTRY_CODE, ASM_ENTRY_MODULE, ASM_ENTRY_END } entry_rank;
    uint16_t entry;

    ARRAY_OF(struct error) errors; /* the first on each line */
    uint32_t error_file;           /* the place of the latest */
    uint32_t error_line;
};

/* The opcodes that share a name, by addressing mode. */
struct asm_mnemonic {
    const struct opcode *first;
    const struct opcode *modes[MODE_BLOCK + 1];
};

struct asm_source {
    char *path;
    char *text;
    struct buffer lines; /* the same, each line ending with a zero */
};

struct assembler {
    const struct asm_options *options;
    struct asm_names names;
    ARRAY_OF(struct asm_mnemonic) mnemonics;
    ARRAY_OF(struct asm_source) sources;
    bool is_os9;     /* the source uses `mod` or `os9` */
    bool is_patch;   /* it is a single instruction, so errors need no place */
    bool is_stopped; /* a limit was reached */
    unsigned pass_number;
    size_t work_done;
    struct asm_pass pass;

    const char *label; /* of this line, until something defines it */
    const char *next;  /* the next character of the operand */
};

/* A directive reads its operand at `next`. `detail` tells similar ones apart. */
struct asm_directive {
    const char *name;
    void (*run)(struct assembler *as, int detail);
    int detail;
    enum {
        ASM_PLAIN,       /* the label is the address of the line */
        ASM_TAKES_LABEL, /* the directive decides what the label is */
        ASM_CONDITIONAL, /* it runs even among lines that are being skipped */
    } role;
};

/* Each table ends with a NULL name. */
extern const struct asm_directive asm_condition_directives[];
extern const struct asm_directive asm_control_directives[];
extern const struct asm_directive asm_data_directives[];
extern const struct asm_directive asm_macro_directives[];
extern const struct asm_directive asm_os9_directives[];
extern const struct asm_directive asm_pragma_directives[];
extern const struct asm_directive asm_source_directives[];
extern const struct asm_directive asm_structure_directives[];

/* asm.c. An error on one line is recorded, and the pass continues unless asm_stop() ends it. */
void asm_fail(struct assembler *as, const char *format, ...) PRINTF_LIKE(2, 3);
void asm_stop(struct assembler *as, const char *reason);

static inline bool asm_has_pragma(const struct assembler *as, enum asm_pragma pragma)
{
    return (as->pass.pragmas & pragma) != 0;
}

/* source.c */
bool asm_add_source(struct assembler *as, const char *path, const uint8_t *bytes, size_t size,
                    struct error *error);
void asm_run_source(struct assembler *as, size_t index);
void asm_run_lines(struct assembler *as, const struct buffer *lines, bool count_lines);
bool asm_charge(struct assembler *as, size_t work); /* false once the assembly has stopped */

/* statement.c */
void asm_register_directives(struct assembler *as);
void asm_run_statement(struct assembler *as, const char *line);

/* scanner.c: the pieces of an operand. */
void asm_skip_blanks(struct assembler *as); /* only where the syntax allows them */
bool asm_accept(struct assembler *as, char wanted);
bool asm_expect(struct assembler *as, char wanted);
bool asm_at_operand_end(struct assembler *as);
void asm_skip_operand(struct assembler *as);
bool asm_is_name_character(char character);
bool asm_read_name(struct assembler *as, char name[ASM_NAME_SIZE]);

/* expression.c. After an error the value is not known, and its number is 0. */
struct asm_value asm_expression(struct assembler *as);
struct asm_value asm_condition_expression(struct assembler *as);

/* symbol.c */
struct asm_value asm_symbol_value(struct assembler *as, const char *name, bool in_condition);
struct asm_value asm_branch_point_value(struct assembler *as, bool is_next);
bool asm_is_needed(struct assembler *as, const char *name);
bool asm_is_defined(struct assembler *as, const char *name);
void asm_define_constant(struct assembler *as, const char *name, struct asm_value value,
                         bool is_variable);
void asm_define_label(struct assembler *as, enum asm_symbol_kind kind, int32_t address);
void asm_new_scope(struct assembler *as);
bool asm_settle_symbols(struct assembler *as); /* true if none changed in this pass */

/* output.c */
void asm_emit(struct assembler *as, int32_t value, int size);
void asm_emit_checked(struct assembler *as, struct asm_value value, int size);
void asm_note_code(struct assembler *as);
void asm_note_data(struct assembler *as, int element_size, bool is_text);
void asm_reserve(struct assembler *as, int32_t size, int element_size);
void asm_close_labels(struct assembler *as);

/* instruction.c */
void asm_register_mnemonics(struct assembler *as);
void asm_run_instruction(struct assembler *as, const struct asm_mnemonic *mnemonic);

/* operand.c */
enum register_code asm_read_register(struct assembler *as); /* REGISTER_NONE takes nothing */
bool asm_may_shorten(const struct assembler *as, struct asm_value value);
bool asm_is_near(const struct assembler *as, struct asm_value target, int32_t from);
void asm_require_6309(struct assembler *as, const char *what);

struct asm_address {
    enum opcode_mode mode; /* direct, indexed or extended */
    uint8_t postbyte;
    int size; /* of the value, in bytes */
    struct asm_value value;
    bool is_relative; /* the value is a target, to be given as an offset from PC */
};

/* `head_size` bytes of the instruction come before the address or its post-byte. */
struct asm_address asm_read_address(struct assembler *as, int head_size);
void asm_emit_address(struct assembler *as, const struct asm_address *address);
void asm_emit_relative(struct assembler *as, struct asm_value target, int size);

/* condition.c */
bool asm_is_skipping(const struct assembler *as);

/* macro.c. Returns false if there is no such macro. */
bool asm_expand_macro(struct assembler *as, const char *name);

/* structure.c. The first returns false if there is no such structure. */
bool asm_place_structure(struct assembler *as, const char *name);
void asm_add_field(struct assembler *as, int32_t size);

/* pragma.c */
uint32_t asm_default_pragmas(const struct assembler *as);

/* os9.c */
bool asm_os9_constant(const char *name, int32_t *value);
