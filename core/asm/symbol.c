/* Defining symbols and finding their values. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "core/asm/assembler.h"

static bool is_local(const struct assembler *as, const char *name)
{
    return strpbrk(name, asm_has_pragma(as, ASM_PRAGMA_DOLLAR_LOCAL) ? "@?$" : "@?") != NULL;
}

static uint32_t scope_of(const struct assembler *as, const char *name)
{
    return is_local(as, name) ? as->pass.scope : ASM_SCOPE_GLOBAL;
}

void asm_new_scope(struct assembler *as)
{
    as->pass.scope = ASM_SCOPE_FIRST_LOCAL + as->pass.scope_count++;
}

static struct asm_name *find(const struct assembler *as, const char *name)
{
    return asm_names_find(&as->names, name, scope_of(as, name),
                          !asm_has_pragma(as, ASM_PRAGMA_SYMBOL_CASE));
}

/* A symbol further down the source has the value that the pass before gave it. */
static bool read_value(const struct assembler *as, const struct asm_name *symbol,
                       struct asm_value *value)
{
    if (!symbol || symbol->pass + 1 < as->pass_number) {
        return false;
    }
    *value = symbol->value;
    value->is_forward |= symbol->pass != as->pass_number;
    return true;
}

static bool find_outside(struct assembler *as, const char *name, int32_t *number)
{
    enum { SEARCH_COST = 512 }; /* through OS-9's names, which have a $ or a dot */
    const struct asm_options *options = as->options;
    if (!asm_charge(as, strpbrk(name, "$.") ? SEARCH_COST : ASM_TERM_COST)) {
        return false;
    }
    return (options->find_symbol && options->find_symbol(options->context, name, number)) ||
           asm_os9_constant(name, number);
}

bool asm_is_defined(struct assembler *as, const char *name)
{
    const struct asm_name *symbol = find(as, name);
    return symbol && symbol->pass == as->pass_number;
}

bool asm_is_needed(struct assembler *as, const char *name)
{
    const struct asm_name *symbol = find(as, name);
    return symbol && symbol->is_needed;
}

struct asm_value asm_symbol_value(struct assembler *as, const char *name, bool in_condition)
{
    struct asm_value value = {.is_known = true};
    /* A condition that looked ahead could remove the very line that it looked at. */
    if (in_condition && !asm_is_defined(as, name)) {
        if (!find_outside(as, name, &value.number) &&
            !asm_has_pragma(as, ASM_PRAGMA_COND_UNDEF_ZERO)) {
            asm_fail(as, "'%s' must be defined before the condition that tests it", name);
        }
        return value;
    }
    struct asm_name *symbol = find(as, name);
    if (read_value(as, symbol, &value)) {
        if (!value.is_known && !as->pass.excuses_undefined) {
            as->pass.needs_another |= !symbol->is_needed;
            symbol->is_needed = true;
            asm_fail(as, "'%s' has no value: it rests on itself or on an undefined symbol", name);
        }
        return value;
    }
    if (find_outside(as, name, &value.number)) {
        return value;
    }
    if (as->pass.excuses_undefined) {
        return (struct asm_value){.is_forward = true};
    }
    const struct asm_name *similar = asm_names_find(&as->names, name, scope_of(as, name), true);
    if (similar && strcmp(similar->text, name) != 0) {
        asm_fail(as, "undefined symbol '%s' (there is '%s')", name, similar->text);
    } else if (is_local(as, name)) {
        asm_fail(as, "undefined symbol '%s' (a blank line ends the scope of a local label)", name);
    } else {
        asm_fail(as, "undefined symbol '%s'", name);
    }
    return (struct asm_value){.is_forward = true};
}

/* The label ! has no name, so these are known by their number. */
static struct asm_name *branch_point(struct assembler *as, uint32_t number)
{
    char name[16];
    asm_charge(as, 2 * ASM_SYMBOL_COST);
    snprintf(name, sizeof name, "%lu", (unsigned long)number);
    return asm_names_intern(&as->names, name, ASM_SCOPE_BRANCH_POINTS, false);
}

struct asm_value asm_branch_point_value(struct assembler *as, bool is_next)
{
    struct asm_value value = {.is_forward = true};
    read_value(as, branch_point(as, as->pass.branch_points + is_next), &value);
    if (!value.is_known) {
        asm_fail(as, "there is no ! label %s this line", is_next ? "after" : "before");
    }
    return value;
}

static bool is_valid_name(const char *name)
{
    size_t length = 0;
    while (asm_is_name_character(name[length])) {
        length++;
    }
    bool looks_like_number = name[0] == '$' ||
                             (name[0] == '@' && isdigit((unsigned char)name[1])) ||
                             (isdigit((unsigned char)name[0]) && !strpbrk(name, "$@?"));
    return length > 0 && (name[length] == '\0' || name[length] == '{') && !looks_like_number;
}

static void define(struct assembler *as, const char *name, struct asm_value value,
                   enum asm_symbol_kind kind, bool is_variable)
{
    if (!is_valid_name(name)) {
        asm_fail(as, "'%s' cannot be the name of a symbol", name);
        return;
    }
    struct asm_pass *pass = &as->pass;
    struct asm_name *symbol = asm_names_intern(&as->names, name, scope_of(as, name),
                                               !asm_has_pragma(as, ASM_PRAGMA_SYMBOL_CASE));
    if (symbol->pass == 0) {
        asm_charge(as, ASM_SYMBOL_COST);
    }
    if (symbol->pass != as->pass_number) {
        symbol->index = pass->symbols.count;
        ARRAY_PUSH(&pass->symbols, (struct asm_symbol){.name = symbol->text,
                                                       .kind = kind,
                                                       .module = pass->module,
                                                       .is_local = is_local(as, name)});
    } else if (!is_variable || !symbol->is_variable) {
        asm_fail(as, "'%s' is already defined", name);
        return;
    }
    if (kind == ASM_CODE && symbol->settled.is_known) {
        pass->drift = (int16_t)((int64_t)value.number - symbol->settled.number);
    }
    symbol->pass = as->pass_number;
    symbol->value = value;
    symbol->is_variable = is_variable;
    pass->symbols.items[symbol->index].value = value.number;
    pass->symbols.items[symbol->index].lacks_value = !value.is_known;
}

void asm_define_constant(struct assembler *as, const char *name, struct asm_value value,
                         bool is_variable)
{
    define(as, name, value, ASM_CONSTANT, is_variable);
}

void asm_define_label(struct assembler *as, enum asm_symbol_kind kind, int32_t address)
{
    const char *name = as->label;
    struct asm_value value = {.number = address, .is_known = true};
    as->label = NULL;
    if (!name) {
        return;
    }
    if (strcmp(name, "!") == 0) {
        struct asm_name *point = branch_point(as, ++as->pass.branch_points);
        point->pass = as->pass_number;
        point->value = value;
    } else {
        as->pass.growing_table = 0;
        define(as, name, value, kind, false);
    }
}

bool asm_settle_symbols(struct assembler *as)
{
    bool is_stable = !as->pass.needs_another;
    for (size_t i = 0; i < as->names.all.count; i++) {
        struct asm_name *symbol = as->names.all.items[i];
        bool is_defined =
            symbol->scope >= ASM_SCOPE_BRANCH_POINTS && symbol->pass == as->pass_number;
        struct asm_value now = is_defined ? symbol->value : (struct asm_value){0};
        is_stable &= is_defined == symbol->was_defined &&
                     now.is_known == symbol->settled.is_known &&
                     now.number == symbol->settled.number;
        symbol->was_defined = is_defined;
        symbol->settled = now;
    }
    return is_stable;
}
