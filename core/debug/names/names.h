/*
 * Translates between addresses and names. The names come from the loaded symbol tables, from OS-9
 * modules wherever they are mapped, and from the kernel's globals and the hardware registers.
 */
#pragma once

#include "core/debug/space.h"
#include "core/symbols/symbols.h"

/* Takes over a finished table. It replaces one with the same name, or for the same module. */
void names_add_table(struct session *session, struct symbol_table *table);
void names_add_tables(struct session *session, struct symbol_table *const *tables, size_t count);

/* The same where the session has a table for that module, which is returned instead of freed. */
struct symbol_table *names_exchange_table(struct session *session, struct symbol_table *table);

bool names_remove_table(struct session *session, const char *name, struct error *error);

/* Oldest first. Pointers into a table last until it is replaced or removed. */
size_t names_table_count(const struct session *session);
struct symbol_table *names_table(const struct session *session, size_t index);
struct symbol_table *names_table_of_module(const struct session *session, const char *module);

/* What is known of an address. Unknown fields are NULL or empty. */
struct description {
    char module[OS9_NAME_SIZE];
    uint16_t module_offset;
    const struct symbol_table *table;
    const char *label; /* a symbol, a kernel global or a hardware register */
    uint16_t label_offset;
    const struct source_line *line; /* in `table` */
    bool starts_line;
};

/*
 * The first instruction of a macro is on two lines, or more if macros nest. This gives the call's
 * line, unless the machine has stopped there for a step into the macro or a breakpoint in its body.
 */
struct description names_describe(struct session *session, const struct space *space,
                                  uint32_t address);

/* The same, going into at most `depth` of the macros that start at the address. */
struct description names_describe_in_macro(struct session *session, const struct space *space,
                                           uint32_t address, unsigned depth);

/* Writes "loop+3", or else "Shell+$1A", or else nothing. Returns whether there was a name. */
bool names_format(const struct description *description, char *text, size_t size);

/* Disassembles an instruction of `space`, with names for the addresses in it. */
void names_disassemble(struct session *session, const struct space *space,
                       const struct instruction *instruction, char text[INSTRUCTION_TEXT_SIZE]);

struct table_line {
    const struct symbol_table *table;
    const struct source_line *line;
};

struct table_lines {
    struct table_line *items;
    size_t count;
    size_t capacity;
};

enum { NAMES_CHOICES_SIZE = 200 };

/* What a name stands for. */
struct meaning {
    int64_t number; /* with `module`, an offset in it */
    char module[OS9_NAME_SIZE];
    bool is_variable; /* an offset in the data area of a process that runs `module` */
    bool is_system;   /* an address in the kernel's map */
    bool differs_in_case;
    uint16_t size;            /* of what it labels, if known */
    struct table_line source; /* if it was asked for by its line */

    /* If other modules fit just as well, this lists them all, as in "RBF:Read, SCF:Read". */
    char choices[NAMES_CHOICES_SIZE];
};

/*
 * Looks a name up. `scope` is NULL, or the name of a module or a table. The tables of code that is
 * running in `space` are searched first.
 */
bool names_find(struct session *session, const struct space *space, const char *scope,
                const char *name, struct meaning *meaning, struct error *error);

/* The same with no scope. It prefers the table of the code at `pc`, or for NULL at the real PC. */
bool names_find_near(struct session *session, const struct space *space, const uint16_t *pc,
                     const char *name, struct meaning *meaning, struct error *error);

/* The first instruction at or after a source line. */
bool names_find_line(struct session *session, const char *file, uint32_t line,
                     struct meaning *meaning, struct error *error);

/*
 * The other code that a line has made: in the other expansions of its macro, and in other modules
 * that were built from its file. Free the items.
 */
struct table_lines names_find_copies(const struct session *session, struct table_line original);

/* For the session. */
struct names *names_create(void);
void names_destroy(struct names *names);
