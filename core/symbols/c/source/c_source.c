#include "core/symbols/c/source/c_source.h"

#include <stdlib.h>

#include "core/symbols/c/source/c_declarators.h"

/* After this many errors the file is hardly C, and the rest of it is left unread. */
enum { MAX_ERRORS = 20 };

/* Where declarations go. `function` is NULL outside any function. */
struct position {
    struct c_source_function *function;
    uint32_t block;
};

void c_source_init(struct c_source *source, const struct symbol_host *host, struct c_types *types,
                   struct c_source_floats floats)
{
    const struct c_type basic[C_BASIC_COUNT] = {
        {C_TYPE_VOID, "void"},
        {C_TYPE_INTEGER, "char", 1, .is_signed = true, .is_character = true},
        {C_TYPE_INTEGER, "signed char", 1, .is_signed = true, .is_character = true},
        {C_TYPE_INTEGER, "unsigned char", 1, .is_character = true},
        {C_TYPE_INTEGER, "short", 2, .is_signed = true},
        {C_TYPE_INTEGER, "unsigned short", 2},
        {C_TYPE_INTEGER, "int", 2, .is_signed = true},
        {C_TYPE_INTEGER, "unsigned int", 2},
        {C_TYPE_INTEGER, "long", 4, .is_signed = true},
        {C_TYPE_INTEGER, "unsigned long", 4},
        {C_TYPE_FLOAT, "float", floats.float_size, .float_format = floats.format},
        {C_TYPE_FLOAT, "double", floats.double_size, .float_format = floats.format},
    };
    *source = (struct c_source){types, .files = {host}};
    for (size_t i = 0; i < C_BASIC_COUNT; i++) {
        source->basic[i] = c_types_add(types, basic[i]);
    }
}

static void free_function(struct c_source_function *function)
{
    free(function->variables.items);
    free(function->blocks.items);
    free(function->jumps.items);
}

void c_source_free(struct c_source *source)
{
    for (size_t i = 0; i < source->functions.count; i++) {
        free_function(&source->functions.items[i]);
    }
    free(source->functions.items);
    free(source->variables.items);
    free(source->declared_types.items);
    free(source->tokens.items);
    c_source_files_free(&source->files);
}

/* Takes an initializer, and returns how many elements it would give an array. */
static uint32_t read_initializer(struct c_parser *parser)
{
    uint32_t count = parser->next->kind == PP_STRING;
    while (parser->next->kind == PP_STRING) {
        count += pp_string_length(pp_take(&parser->next));
    }
    if (pp_accept(&parser->next, "{")) {
        for (; !parser->has_failed && !pp_accept(&parser->next, "}"); count++) {
            c_parser_skip_until(parser, "},");
            pp_accept(&parser->next, ",");
        }
    }
    c_parser_skip_until(parser, ";,");
    return count;
}

static void add_variable(struct c_parser *parser, struct position at,
                         struct c_source_variable variable)
{
    if (!at.function) {
        ARRAY_PUSH(&parser->source->variables, variable);
        return;
    }
    struct c_source_block *block = &at.function->blocks.items[at.block];
    block->first_line = block->first_line ? block->first_line : variable.name->line;
    variable.block = at.block;
    ARRAY_PUSH(&at.function->variables, variable);
}

static void declare(struct c_parser *parser, struct position at,
                    const struct c_specifiers *specifiers, struct c_declarator declarator)
{
    struct c_types *types = parser->source->types;
    struct c_binding binding = {C_MEANS_OBJECT, declarator.type};
    const struct c_type *resolved = c_type_resolve(declarator.type);
    bool is_defined = !specifiers->is_extern;
    if (pp_accept(&parser->next, "=")) {
        uint32_t count = read_initializer(parser);
        if (resolved->kind == C_TYPE_ARRAY && resolved->count == 0 && !resolved->is_incomplete) {
            binding.type = c_types_add_array(types, resolved->target, count);
        }
        is_defined = true;
    }
    if (specifiers->is_typedef) {
        const char *name = c_types_keep_name(types, declarator.name->text);
        binding.meaning = C_MEANS_TYPE;
        binding.type =
            c_types_add(types, (struct c_type){C_TYPE_TYPEDEF, name, .target = declarator.type});
        ARRAY_PUSH(&parser->source->declared_types, binding.type);
    } else if (is_defined && resolved->kind != C_TYPE_FUNCTION) {
        add_variable(parser, at,
                     (struct c_source_variable){declarator.name, binding.type, parser->next->line,
                                                .is_static = specifiers->is_static,
                                                .is_register = specifiers->is_register});
    }
    c_parser_bind(parser, declarator.name, false, binding);
}

/* Reads the rest of a declaration, whose first declarator has been read. */
static void declare_all(struct c_parser *parser, struct position at,
                        const struct c_specifiers *specifiers, struct c_declarator declarator)
{
    while (declarator.name) {
        declare(parser, at, specifiers, declarator);
        if (!pp_accept(&parser->next, ",")) {
            break;
        }
        declarator = c_parser_read_declarator(parser, specifiers->type, NULL);
    }
    c_parser_expect(parser, ";");
}

static void read_local_declaration(struct c_parser *parser, struct position at)
{
    struct c_specifiers specifiers = c_parser_read_specifiers(parser);
    declare_all(parser, at, &specifiers, c_parser_read_declarator(parser, specifiers.type, NULL));
}

/* CMOC's `asm { ... }` holds any text with balanced braces. */
static bool skip_assembly(struct c_parser *parser)
{
    if (!pp_is(parser->next, "asm") || !pp_is_any(parser->next + 1, "({")) {
        return false;
    }
    if (pp_is(++parser->next, "(")) {
        c_parser_skip_brackets(parser);
        return true;
    }
    size_t depth = 0;
    do {
        depth += pp_is(parser->next, "{");
        depth -= pp_is(pp_take(&parser->next), "}");
    } while (depth > 0 && parser->next->kind != PP_END);
    if (depth > 0) {
        c_parser_fail(parser, "'}'");
    }
    return true;
}

static struct position enter_block(struct c_parser *parser, struct position at)
{
    parser->scope++;
    ARRAY_PUSH(&at.function->blocks, (struct c_source_block){at.block});
    return (struct position){at.function, (uint32_t)at.function->blocks.count - 1};
}

static void leave_block(struct c_parser *parser, struct position at)
{
    at.function->blocks.items[at.block].last_line = parser->next[-1].line;
    c_parser_leave_scope(parser);
}

static void read_statement(struct c_parser *parser, struct position at);

/* The opening brace has been taken, and `at` is the new block. */
static void read_block(struct c_parser *parser, struct position at)
{
    while (!pp_is(parser->next, "}") && parser->next->kind != PP_END) {
        read_statement(parser, at);
    }
    leave_block(parser, at);
    c_parser_expect(parser, "}");
}

static void read_for(struct c_parser *parser, struct position outer)
{
    struct position at = enter_block(parser, outer);
    c_parser_expect(parser, "(");
    if (c_parser_at_declaration(parser)) {
        read_local_declaration(parser, at);
    }
    c_parser_skip_until(parser, ")");
    c_parser_expect(parser, ")");
    read_statement(parser, at);
    leave_block(parser, at);
}

static void skip_condition(struct c_parser *parser)
{
    c_parser_expect(parser, "(");
    c_parser_skip_until(parser, ")");
    c_parser_expect(parser, ")");
}

/* A chain of `else if` may be longer than statements may be deep. */
static void read_if(struct c_parser *parser, struct position at)
{
    do {
        skip_condition(parser);
        read_statement(parser, at);
        if (!pp_accept(&parser->next, "else")) {
            return;
        }
    } while (pp_accept(&parser->next, "if"));
    read_statement(parser, at);
}

static bool skip_label(struct c_parser *parser)
{
    if (pp_is(parser->next, "case") ||
        (parser->next->kind == PP_NAME && pp_is(parser->next + 1, ":"))) {
        c_parser_skip_until(parser, ":");
        return pp_accept(&parser->next, ":");
    }
    return false;
}

static void read_simple_statement(struct c_parser *parser, struct position at)
{
    static const char *const jumps[] = {
        [C_JUMP_RETURN] = "return", [C_JUMP_BREAK] = "break", [C_JUMP_CONTINUE] = "continue"};
    const struct pp_token *first = parser->next;
    size_t kind = 0;
    while (kind < COUNT_OF(jumps) && !pp_is(first, jumps[kind])) {
        kind++;
    }
    if (kind == COUNT_OF(jumps) && !pp_is(first, "goto") && c_parser_at_declaration(parser)) {
        read_local_declaration(parser, at);
        return;
    }
    c_parser_skip_until(parser, ";{");
    if (kind < COUNT_OF(jumps)) {
        ARRAY_PUSH(&at.function->jumps,
                   (struct c_source_jump){(enum c_jump_kind)kind, first->line, parser->next->line});
    }
    /* A brace here follows a macro for a loop, from a header that was not found. */
    if (!pp_is(parser->next, "{")) {
        c_parser_expect(parser, ";");
    }
}

static void read_statement(struct c_parser *parser, struct position at)
{
    while (skip_label(parser)) {
    }
    if (pp_is(parser->next, "}") || skip_assembly(parser) || !c_parser_descend(parser)) {
        return;
    }
    if (pp_accept(&parser->next, "{")) {
        read_block(parser, enter_block(parser, at));
    } else if (pp_accept(&parser->next, "for")) {
        read_for(parser, at);
    } else if (pp_accept(&parser->next, "if")) {
        read_if(parser, at);
    } else if (pp_accept(&parser->next, "while") || pp_accept(&parser->next, "switch")) {
        skip_condition(parser);
        read_statement(parser, at);
    } else if (pp_accept(&parser->next, "do")) {
        read_statement(parser, at);
        read_simple_statement(parser, at);
    } else {
        read_simple_statement(parser, at);
    }
    parser->depth--;
}

/* Before the body of a function in the old style come the types of its parameters. */
static void read_parameter_declaration(struct c_parser *parser, struct c_source_function *function)
{
    struct c_specifiers specifiers = c_parser_read_specifiers(parser);
    do {
        struct c_declarator declarator = c_parser_read_declarator(parser, specifiers.type, NULL);
        size_t count = MIN_OF(function->variables.count, function->type->members.count);
        for (size_t i = 0; declarator.name && i < MIN_OF(count, UINT8_MAX); i++) {
            struct c_source_variable *parameter = &function->variables.items[i];
            if (text_equals(parameter->name->text, declarator.name->text)) {
                parameter->type = c_parser_parameter_type(parser, declarator.type);
                parameter->last_line = parser->next->line;
                parameter->is_register = specifiers.is_register;
                function->type->members.items[i].type = parameter->type;
            }
        }
    } while (pp_accept(&parser->next, ","));
    c_parser_expect(parser, ";");
}

static void read_function(struct c_parser *parser, struct c_source_function *function)
{
    while (function->variables.count > 0 && c_parser_at_declaration(parser)) {
        read_parameter_declaration(parser, function);
    }
    function->type->is_variadic &= function->type->members.count > 0;
    c_parser_bind(parser, function->name, false, (struct c_binding){C_MEANS_OBJECT});
    c_parser_expect(parser, "{");
    struct position body = enter_block(parser, (struct position){function});
    for (size_t i = 0; i < function->variables.count; i++) {
        const struct c_source_variable *parameter = &function->variables.items[i];
        c_parser_bind(parser, parameter->name, false,
                      (struct c_binding){C_MEANS_OBJECT, parameter->type});
    }
    read_block(parser, body);
    function->last_line = parser->next[-1].line;
}

/* At the outermost level, `NAME(...)` without a body calls a macro such as static_assert. */
static bool skip_unknown_call(struct c_parser *parser)
{
    const struct pp_token *start = parser->next;
    if (start->kind != PP_NAME || !pp_is(start + 1, "(") || c_parser_at_declaration(parser)) {
        return false;
    }
    parser->next++;
    c_parser_skip_brackets(parser);
    if (parser->has_failed || pp_accept(&parser->next, ";")) {
        return true;
    }
    parser->next = start;
    return false;
}

static void read_outermost(struct c_parser *parser)
{
    if (skip_assembly(parser) || skip_unknown_call(parser)) {
        return;
    }
    struct c_specifiers specifiers = c_parser_read_specifiers(parser);
    struct c_source_function function = {.is_static = specifiers.is_static};
    struct c_declarator declarator = c_parser_read_declarator(parser, specifiers.type, &function);
    if (declarator.name && declarator.type->kind == C_TYPE_FUNCTION &&
        !pp_is_any(parser->next, ";,")) {
        function.name = declarator.name;
        function.type = declarator.type;
        read_function(parser, &function);
    } else {
        declare_all(parser, (struct position){0}, &specifiers, declarator);
    }
    if (function.name && !parser->has_failed) {
        ARRAY_PUSH(&parser->source->functions, function);
    } else {
        free_function(&function);
    }
}

/* Finds where a damaged declaration or function seems to end. */
static const struct pp_token *find_declaration_end(const struct pp_token *token)
{
    for (size_t depth = 0; token->kind != PP_END; token++) {
        depth += pp_is(token, "{");
        depth -= depth > 0 && pp_is(token, "}");
        if (depth == 0 && (pp_is(token, ";") || (pp_is(token, "}") && token[1].starts_line))) {
            return token + 1;
        }
    }
    return token;
}

void c_source_read(struct c_source *source, uint16_t file, const struct pp_options *options)
{
    size_t first_type = source->basic[0]->number;
    pp_run(&source->files, file, options, &source->tokens);
    struct c_parser parser = {source, source->tokens.items};
    for (unsigned errors = 0; parser.next->kind != PP_END && errors < MAX_ERRORS;) {
        const struct pp_token *start = parser.next;
        read_outermost(&parser);
        if (parser.has_failed) {
            parser.has_failed = false;
            parser.next = find_declaration_end(start);
            errors++;
        }
    }
    free(parser.names.items);
    free(parser.hidden.items);
    hash_index_clear(&parser.name_index);
    c_types_finish(source->types, first_type);
}

void c_source_list_types(const struct c_source *source, struct c_unit *unit)
{
    for (size_t i = 0; i < source->declared_types.count; i++) {
        const struct c_type *type = source->declared_types.items[i];
        if (*type->name || type->kind == C_TYPE_ENUM) {
            ARRAY_PUSH(&unit->types, type);
        }
    }
}
