#include "core/symbols/c/source/pp_macros.h"

#include <stdlib.h>

enum { MAX_WORK = 2 * C_SOURCE_MAX_TOKENS, MAX_NESTING = 100, MAX_PARAMETERS = 127 };

void pp_macros_free(struct pp_macros *macros)
{
    free(macros->all.items);
    hash_index_clear(&macros->names);
}

static struct pp_macro *find_macro(const struct pp_macros *macros, struct text_span name)
{
    for (uint32_t i = hash_index_first(&macros->names, hash_name(name)); i != HASH_INDEX_END;
         i = hash_index_next(&macros->names, i)) {
        if (text_equals(macros->all.items[i].name, name)) {
            return &macros->all.items[i];
        }
    }
    return NULL;
}

/* `macro->body` starts at the opening bracket, and is moved past the closing one. */
static bool read_parameters(struct pp_macro *macro)
{
    const struct pp_token *next = macro->body + 1;
    macro->has_parameters = true;
    macro->parameters = next;
    while (next < macro->body_end && !macro->is_variadic &&
           macro->parameter_count < MAX_PARAMETERS &&
           (next->kind == PP_NAME || pp_is(next, "..."))) {
        macro->parameter_count++;
        next += next->kind == PP_NAME;
        macro->is_variadic = pp_accept(&next, "...");
        if (!pp_accept(&next, ",")) {
            break;
        }
    }
    macro->body = next + 1;
    return next < macro->body_end && pp_is(next, ")");
}

void pp_macros_define(struct pp_macros *macros, const struct pp_token *name,
                      const struct pp_token *end)
{
    if (name == end || name->kind != PP_NAME) {
        c_source_files_warn(macros->files, name - 1, "#define needs a name");
        return;
    }
    struct pp_macro macro = {name->text, true, .body = name + 1, .body_end = end};
    if (macro.body < end && pp_is(macro.body, "(") && !macro.body->follows_space &&
        !read_parameters(&macro)) {
        c_source_files_warn(macros->files, name, "this macro's parameters are malformed");
        return;
    }
    struct pp_macro *known = find_macro(macros, name->text);
    if (known) {
        *known = macro;
    } else {
        hash_index_add(&macros->names, hash_name(name->text));
        ARRAY_PUSH(&macros->all, macro);
    }
}

void pp_macros_undefine(struct pp_macros *macros, struct text_span name)
{
    struct pp_macro *macro = find_macro(macros, name);
    if (macro) {
        macro->is_defined = false;
    }
}

bool pp_macros_is_defined(const struct pp_macros *macros, struct text_span name)
{
    const struct pp_macro *macro = find_macro(macros, name);
    return macro && macro->is_defined;
}

bool pp_macros_spend(struct pp_macros *macros, const struct pp_token *place, size_t tokens)
{
    if (macros->work <= MAX_WORK) {
        macros->work += tokens;
        if (macros->work > MAX_WORK) {
            c_source_files_warn(macros->files, place, "macros and headers expand to too much text");
        }
    }
    return macros->work <= MAX_WORK;
}

/* One use of a macro. */
struct call {
    struct pp_macros *macros;
    struct pp_macro *macro;
    struct pp_token name;
    ARRAY_OF(struct pp_tokens) arguments;
    struct pp_tokens result;
};

/*
 * What is still to be expanded is a stack, with the next token on top. A PP_END on it marks where a
 * macro's result ends, and has the macro's number for its line. This pops any such marks.
 */
static const struct pp_token *peek(struct pp_macros *macros, struct pp_tokens *stack)
{
    for (; stack->count > 0; stack->count--) {
        const struct pp_token *top = &stack->items[stack->count - 1];
        if (top->kind != PP_END) {
            return top;
        }
        macros->all.items[top->line].is_expanding = false;
    }
    return NULL;
}

static void push_all(struct pp_tokens *stack, const struct pp_tokens *tokens)
{
    for (size_t i = tokens->count; i-- > 0;) {
        ARRAY_PUSH(stack, tokens->items[i]);
    }
}

/* The opening bracket is on top of the stack. */
static void read_arguments(struct call *call, struct pp_tokens *stack)
{
    stack->count--;
    ARRAY_PUSH(&call->arguments, (struct pp_tokens){0});
    for (size_t depth = 0; peek(call->macros, stack);) {
        const struct pp_token *token = &stack->items[--stack->count];
        if (depth == 0 && pp_is(token, ")")) {
            return;
        }
        if (depth == 0 && pp_is(token, ",") &&
            call->arguments.count < call->macro->parameter_count) {
            ARRAY_PUSH(&call->arguments, (struct pp_tokens){0});
        } else {
            depth += pp_is(token, "(");
            depth -= pp_is(token, ")");
            ARRAY_PUSH(&call->arguments.items[call->arguments.count - 1], *token);
        }
    }
    c_source_files_warn(call->macros->files, &call->name, "this macro's arguments have no end");
}

/* The argument that `token` stands for, or NULL if it is not a parameter. */
static const struct pp_tokens *find_argument(const struct call *call, const struct pp_token *token)
{
    static const struct pp_tokens none;
    for (size_t i = 0; i < call->macro->parameter_count && token->kind == PP_NAME; i++) {
        const struct pp_token *parameter = &call->macro->parameters[2 * i];
        if (pp_is(parameter, "...") ? pp_is(token, "__VA_ARGS__")
                                    : text_equals(parameter->text, token->text)) {
            return i < call->arguments.count ? &call->arguments.items[i] : &none;
        }
    }
    return NULL;
}

/* Takes over `text`, and appends the tokens in it. */
static void add_made_text(struct call *call, char *text, size_t length)
{
    ARRAY_PUSH(&call->macros->files->made_text, text);
    if (pp_macros_spend(call->macros, &call->name, length)) {
        pp_lex(text, call->name.file, call->result.count + 2, &call->result);
        call->result.count--;
    }
}

static void stringify(struct call *call, const struct pp_tokens *argument)
{
    struct buffer text = {0};
    buffer_append_byte(&text, '"');
    for (size_t i = 0; i < argument->count && text.size < MAX_WORK; i++) {
        const struct pp_token *token = &argument->items[i];
        buffer_append_text(&text, i > 0 && token->follows_space ? " " : "");
        for (size_t j = 0; j < token->text.length; j++) {
            char character = token->text.start[j];
            buffer_append_text(&text, character == '"' || character == '\\' ? "\\" : "");
            buffer_append_byte(&text, (uint8_t)character);
        }
    }
    buffer_append_byte(&text, '"');
    add_made_text(call, (char *)text.bytes, text.size);
}

/* With `joins`, the first token is pasted to the last one of the result. */
static void add_unexpanded(struct call *call, const struct pp_token *tokens, size_t count,
                           bool joins)
{
    if (!tokens) {
        return; /* an empty argument */
    }
    size_t first = joins && call->result.count > 0;
    if (first > 0) {
        struct text_span left = call->result.items[--call->result.count].text;
        add_made_text(call,
                      alloc_format("%.*s%.*s", (int)left.length, left.start,
                                   (int)tokens->text.length, tokens->text.start),
                      left.length + tokens->text.length);
    }
    for (size_t i = first; i < count && pp_macros_spend(call->macros, &call->name, 1); i++) {
        ARRAY_PUSH(&call->result, tokens[i]);
    }
}

static void substitute(struct call *call)
{
    const struct pp_token *end = call->macro->body_end;
    size_t operand_start = 0; /* in the result, of what a `##` would paste to */
    for (const struct pp_token *token = call->macro->body;
         token < end && pp_macros_spend(call->macros, &call->name, 1); token++) {
        bool joins = pp_is(token, "##") && token + 1 < end;
        token += joins;
        operand_start = joins ? operand_start : call->result.count;
        const struct pp_token *next = token + 1 < end ? token + 1 : NULL;
        const struct pp_tokens *argument = find_argument(call, token);
        const struct pp_tokens *quoted =
            next && pp_is(token, "#") ? find_argument(call, next) : NULL;
        if (quoted) {
            stringify(call, quoted);
            token++;
        } else if (argument && !joins && !(next && pp_is(next, "##"))) {
            pp_macros_expand(call->macros, argument, &call->result);
        } else {
            add_unexpanded(call, argument ? argument->items : token, argument ? argument->count : 1,
                           joins && call->result.count > operand_start);
        }
    }
}

/* Replaces the call, whose name has been taken from the stack, by its result. */
static void expand_call(struct call *call, struct pp_tokens *stack)
{
    if (call->macro->has_parameters) {
        size_t before = stack->count;
        read_arguments(call, stack);
        pp_macros_spend(call->macros, &call->name, before - stack->count);
    }
    substitute(call);
    for (size_t i = 0; i < call->result.count; i++) {
        call->result.items[i].file = call->name.file;
        call->result.items[i].line = call->name.line;
    }
    call->macro->is_expanding = true;
    ARRAY_PUSH(stack, (struct pp_token){.line = (uint32_t)(call->macro - call->macros->all.items)});
    push_all(stack, &call->result);
    for (size_t i = 0; i < call->arguments.count; i++) {
        free(call->arguments.items[i].items);
    }
    free(call->arguments.items);
    free(call->result.items);
}

static bool is_called(struct pp_macros *macros, const struct pp_macro *macro,
                      struct pp_tokens *stack)
{
    const struct pp_token *next = macro->has_parameters ? peek(macros, stack) : NULL;
    return !macro->has_parameters || (next && pp_is(next, "("));
}

void pp_macros_expand(struct pp_macros *macros, const struct pp_tokens *input,
                      struct pp_tokens *output)
{
    struct pp_tokens stack = {0};
    push_all(&stack, input);
    macros->depth++;
    while (peek(macros, &stack)) {
        struct pp_token token = stack.items[--stack.count];
        if (!pp_macros_spend(macros, &token, macros->depth > MAX_NESTING ? MAX_WORK : 1)) {
            continue;
        }
        struct pp_macro *macro = token.kind == PP_NAME ? find_macro(macros, token.text) : NULL;
        token.is_final |= macro && macro->is_expanding;
        if (macro && macro->is_defined && !token.is_final && is_called(macros, macro, &stack)) {
            expand_call(&(struct call){macros, macro, token}, &stack);
        } else {
            ARRAY_PUSH(output, token);
        }
    }
    macros->depth--;
    free(stack.items);
}
