/* Macros. In the body \1 or {1} is an argument, \0 the name, \* all arguments, \# their count. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/asm/assembler.h"
#include "core/base/number.h"

struct call {
    ARRAY_OF(char *) words; /* the macro's name, then the arguments */
};

static void run_macro(struct assembler *as, int detail)
{
    (void)detail;
    struct asm_pass *pass = &as->pass;
    asm_skip_operand(as);
    if (as->label) {
        struct asm_name *name = asm_names_intern(&as->names, as->label, ASM_SCOPE_MACROS, true);
        if (name->pass == as->pass_number) {
            asm_fail(as, "the macro '%s' is already defined", as->label);
        }
        name->pass = as->pass_number;
        name->index = pass->macros.count;
    } else {
        asm_fail(as, "the macro has no name");
    }
    as->label = NULL;
    ARRAY_PUSH(&pass->macros, (struct asm_macro){pass->place});
    pass->in_macro = true;
}

static void run_endm(struct assembler *as, int detail)
{
    (void)detail;
    asm_skip_operand(as);
    if (!as->pass.in_macro) {
        asm_fail(as, "endm without macro");
    }
    as->pass.in_macro = false;
}

/* Commas part the arguments and a blank ends them, unless a backslash comes before. */
static void read_arguments(struct assembler *as, struct call *call)
{
    while (!asm_at_operand_end(as) && asm_charge(as, ASM_TERM_COST)) {
        struct buffer word = {0};
        while (*as->next && *as->next != ',' && !isspace((unsigned char)*as->next)) {
            as->next += as->next[0] == '\\' && as->next[1];
            buffer_append_byte(&word, (uint8_t)*as->next++);
        }
        ARRAY_PUSH(&call->words, alloc_string(buffer_text(&word)));
        buffer_free(&word);
        asm_accept(as, ',');
    }
}

static void append_word(struct buffer *lines, const struct call *call, size_t index)
{
    if (index < call->words.count) {
        buffer_append_text(lines, call->words.items[index]);
    }
}

/* Appends what the start of `text` stands for, and returns the rest. */
static const char *substitute(struct buffer *lines, const struct call *call, const char *text)
{
    if (text[0] == '{' && isdigit((unsigned char)text[1])) {
        struct text_span rest = {text + 1, strspn(text + 1, "0123456789")};
        append_word(lines, call, number_take_decimal(&rest, UINT32_MAX));
        return rest.start + (*rest.start == '}');
    }
    if (text[0] == '\\' && isdigit((unsigned char)text[1])) {
        append_word(lines, call, (size_t)(text[1] - '0'));
    } else if (text[0] == '\\' && text[1] == '#') {
        buffer_printf(lines, "%zu", call->words.count - 1);
    } else if (text[0] == '\\' && text[1] == '*') {
        for (size_t i = 1; i < call->words.count; i++) {
            buffer_append_text(lines, i > 1 ? "," : "");
            append_word(lines, call, i);
        }
    } else {
        buffer_append_byte(lines, (uint8_t)text[0]);
        return text + 1;
    }
    return text + 2;
}

static void expand(struct assembler *as, const struct buffer *body, const struct call *call,
                   struct buffer *lines)
{
    const char *start = buffer_text(body);
    for (const char *text = start; text < start + body->size;) {
        size_t before = lines->size;
        size_t cost = *text == '\\' || *text == '{' ? ASM_TERM_COST : 1;
        text = substitute(lines, call, text);
        if (!asm_charge(as, cost + 2 * (lines->size - before))) {
            return;
        }
    }
}

bool asm_expand_macro(struct assembler *as, const char *name)
{
    struct asm_pass *pass = &as->pass;
    const struct asm_name *macro = asm_names_find(&as->names, name, ASM_SCOPE_MACROS, true);
    if (!macro || macro->pass != as->pass_number) {
        return false;
    }
    asm_define_label(as, ASM_CODE, pass->address);

    struct call call = {0};
    struct buffer lines = {0};
    ARRAY_PUSH(&call.words, alloc_string(macro->text));
    read_arguments(as, &call);
    expand(as, &pass->macros.items[macro->index].lines, &call, &lines);
    for (size_t i = 0; i < call.words.count; i++) {
        free(call.words.items[i]);
    }
    free(call.words.items);

    uint32_t outer_scope = pass->scope;
    const char *outer_name = pass->macro_name;
    const struct asm_place outer_place = pass->place;
    ARRAY_PUSH(&pass->calls, outer_place);
    pass->place = pass->macros.items[macro->index].place;
    pass->place.call = (uint32_t)pass->calls.count;
    pass->macro_name = macro->text;
    asm_new_scope(as);
    asm_run_lines(as, &lines, false);
    pass->place = outer_place;
    pass->scope = outer_scope;
    pass->macro_name = outer_name;
    buffer_free(&lines);
    return true;
}

const struct asm_directive asm_macro_directives[] = {
    {"macro", run_macro, 0, ASM_TAKES_LABEL},
    {"macr", run_macro, 0, ASM_TAKES_LABEL},
    {"endm", run_endm},
    {NULL},
};
