/* Splits a line into label, operation and operand, and runs it. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "core/asm/assembler.h"
#include "core/cpu/emuext.h"

static const struct asm_directive *const directive_tables[] = {
    asm_condition_directives, asm_control_directives,   asm_data_directives,
    asm_macro_directives,     asm_os9_directives,       asm_pragma_directives,
    asm_source_directives,    asm_structure_directives,
};

struct statement {
    char label[ASM_NAME_SIZE];
    char operation[ASM_NAME_SIZE];
    const char *operand;
    bool is_too_long;
};

void asm_register_directives(struct assembler *as)
{
    for (size_t table = 0; table < COUNT_OF(directive_tables); table++) {
        for (size_t row = 0; directive_tables[table][row].name; row++) {
            const char *name = directive_tables[table][row].name;
            asm_names_intern(&as->names, name, ASM_SCOPE_DIRECTIVES, true)->index =
                row * COUNT_OF(directive_tables) + table;
        }
    }
}

static const struct asm_directive *find_directive(const struct assembler *as, const char *text)
{
    const struct asm_name *name = asm_names_find(&as->names, text, ASM_SCOPE_DIRECTIVES, true);
    size_t tables = COUNT_OF(directive_tables);
    return name ? &directive_tables[name->index % tables][name->index / tables] : NULL;
}

static const char *skip_blanks(const char *text)
{
    while (isspace((unsigned char)*text)) {
        text++;
    }
    return text;
}

static bool starts_comment(const char *text)
{
    return *text == '*' || *text == ';' || *text == '#';
}

static const char *copy_word(struct statement *statement, char word[ASM_NAME_SIZE],
                             const char *text, size_t length)
{
    statement->is_too_long |= length >= ASM_NAME_SIZE;
    size_t kept = MIN_OF(length, ASM_NAME_SIZE - 1);
    memcpy(word, text, kept);
    word[kept] = '\0';
    return text + length;
}

/* A label starts in the first column, or ends with a colon, or has an = after it. */
static void split(const char *line, struct statement *statement)
{
    const char *text = skip_blanks(line);
    size_t length = strcspn(text, " \t\f\v:=;");
    bool has_label = text == line || text[length] == ':' || text[length] == '=';
    text = copy_word(statement, statement->label, text,
                     has_label && !starts_comment(text) ? length : 0);
    text = skip_blanks(text + (*text == ':'));

    length = *text == '=' ? 1 : strcspn(text, " \t\f\v;");
    text = copy_word(statement, statement->operation, text, length);
    statement->operand = skip_blanks(text);
}

/* Old editors put a number and one blank before each line. */
static const char *skip_line_number(const char *line)
{
    size_t digits = strspn(line, "0123456789");
    if (digits > 0 && (line[digits] == '\0' || isspace((unsigned char)line[digits]))) {
        return line + digits + (line[digits] != '\0');
    }
    return line;
}

static void run_directive(struct assembler *as, const struct asm_directive *directive)
{
    if (directive->role != ASM_TAKES_LABEL) {
        asm_define_label(as, ASM_CODE, as->pass.address);
    }
    directive->run(as, directive->detail);
}

static void fail_unknown(struct assembler *as, const struct statement *statement)
{
    const char *label = statement->label;
    if (asm_names_find(&as->names, label, ASM_SCOPE_MNEMONICS, true) || find_directive(as, label)) {
        asm_fail(as, "unknown operation '%s' ('%s' is in the first column, so it is a label)",
                 statement->operation, label);
    } else {
        asm_fail(as, "unknown operation '%s'", statement->operation);
    }
}

static void run_operation(struct assembler *as, const struct statement *statement,
                          const struct asm_directive *directive)
{
    const char *name = statement->operation;
    bool allows_macro = strncmp(name, "??", 2) != 0;
    const struct asm_name *mnemonic =
        asm_names_find(&as->names, allows_macro ? name : name + 2, ASM_SCOPE_MNEMONICS, true);
    const struct opcode *extension =
        asm_has_pragma(as, ASM_PRAGMA_EMUEXT) ? emuext_find(name, strlen(name)) : NULL;
    /* A 6809 program may stand in for the 6309's instructions with macros of the same names. */
    bool prefers_macro = (!directive && !mnemonic && !extension) ||
                         asm_has_pragma(as, ASM_PRAGMA_SHADOW) ||
                         (mnemonic && asm_has_pragma(as, ASM_PRAGMA_6809));
    if (allows_macro && prefers_macro && asm_expand_macro(as, name)) {
        return;
    }
    if (directive) {
        run_directive(as, directive);
    } else if (mnemonic || extension) {
        as->pass.uses_emuext |= extension != NULL;
        asm_define_label(as, ASM_CODE, as->pass.address);
        asm_run_instruction(as, mnemonic ? &as->mnemonics.items[mnemonic->index]
                                         : &(struct asm_mnemonic){extension});
        asm_note_code(as);
    } else {
        if (!asm_place_structure(as, name)) {
            asm_define_label(as, ASM_CODE, as->pass.address);
            fail_unknown(as, statement);
        }
        return;
    }
    if (!asm_at_operand_end(as)) {
        asm_fail(as, "unexpected '%.20s'", as->next);
    }
}

static void add_to_macro(struct asm_pass *pass, const char *line)
{
    buffer_append(&pass->macros.items[pass->macros.count - 1].lines, line, strlen(line) + 1);
}

static void run_split(struct assembler *as, const char *line, const struct statement *statement)
{
    struct asm_pass *pass = &as->pass;
    const struct asm_directive *directive = find_directive(as, statement->operation);
    if (pass->in_macro && strcasecmp(statement->operation, "endm") != 0) {
        add_to_macro(pass, line);
    } else if (asm_is_skipping(as)) {
        if (directive && directive->role == ASM_CONDITIONAL) {
            directive->run(as, directive->detail);
        }
    } else if (!directive && (!statement->operation[0] || starts_comment(statement->operation))) {
        asm_define_label(as, ASM_CODE, pass->address);
    } else if (statement->is_too_long) {
        asm_fail(as, "a name is longer than %d characters", ASM_NAME_SIZE - 1);
    } else {
        run_operation(as, statement, directive);
    }
}

void asm_run_statement(struct assembler *as, const char *line)
{
    struct asm_pass *pass = &as->pass;
    line = skip_line_number(line);
    if (*skip_blanks(line) == '\0' && !pass->in_macro) {
        asm_new_scope(as);
        return;
    }
    if (starts_comment(line)) {
        if (pass->in_macro) {
            add_to_macro(pass, "*"); /* so that the body's lines keep their numbers */
        }
        return;
    }
    struct statement statement;
    statement.is_too_long = false;
    split(line, &statement);
    pass->line_address = pass->address;
    pass->line_data_address = pass->data_address;
    as->label = statement.label[0] ? statement.label : NULL;
    as->next = statement.operand;
    run_split(as, line, &statement);
    as->label = NULL;
}
