#include "core/symbols/c/cmoc/cmoc_function.h"

#include <stdlib.h>

#include "core/symbols/c/cmoc/cmoc_lines.h"

struct builder {
    struct c_function *function;
    const struct cmoc_function *listed;
    const struct c_source_function *declared; /* NULL unless its lines agree with the listing's */
    struct c_scope **scopes;                  /* of each of its blocks, once that is needed */
};

/* CMOC gives the line that its parser had reached, which may be that of the token after. */
static uint32_t distance(const struct c_source_variable *declared, uint32_t line)
{
    if (line == 0 || (line >= declared->name->line && line <= declared->last_line)) {
        return 0;
    }
    return line < declared->name->line ? declared->name->line - line : line - declared->last_line;
}

void cmoc_match_locals(const struct cmoc_function *listed, const struct c_source_function *declared,
                       struct cmoc_match *matches)
{
    bool *is_taken = alloc_zeroed(declared->variables.count + 1, sizeof *is_taken);
    /* Locals are listed from the lowest address, and those of outer blocks are above the others. */
    for (struct cmoc_match *match = matches + listed->variables.count; match-- > matches;) {
        uint32_t line = match->listed->place.line;
        for (size_t i = 0; i < declared->variables.count; i++) {
            const struct c_source_variable *candidate = &declared->variables.items[i];
            if (!is_taken[i] && text_equals(candidate->name->text, match->listed->name) &&
                candidate->is_static == match->listed->is_static &&
                (candidate->is_parameter || !match->listed->is_parameter) &&
                (!match->declared || distance(candidate, line) < distance(match->declared, line))) {
                match->declared = candidate;
            }
        }
        if (match->declared) {
            is_taken[match->declared - declared->variables.items] = true;
        }
    }
    free(is_taken);
}

static bool is_parameter(const struct cmoc_match *match)
{
    return match->listed->is_parameter || (match->declared && match->declared->is_parameter);
}

struct c_variable cmoc_make_variable(const struct cmoc_match *match, struct symbol_table *table)
{
    const struct cmoc_variable *listed = match->listed;
    const char *name = c_types_keep_name(&symbols_edit_c_model(table)->types, listed->name);
    return (struct c_variable){name,
                               match->type,
                               listed->location,
                               .is_parameter = is_parameter(match),
                               .is_static = listed->is_static,
                               .place = c_place_add(listed->place, table)};
}

/* Parameters come first. Within each group, those that the source declares are in its order. */
static int compare_matches(const void *left, const void *right)
{
    const struct cmoc_match *one = left;
    const struct cmoc_match *other = right;
    if (is_parameter(one) != is_parameter(other)) {
        return is_parameter(one) ? -1 : 1;
    }
    if (!one->declared != !other->declared) {
        return one->declared ? -1 : 1;
    }
    if (one->declared) {
        return (int)(one->declared - other->declared);
    }
    uint32_t line = one->listed->place.line;
    uint32_t other_line = other->listed->place.line;
    return line != other_line ? (line < other_line ? -1 : 1) : (int)(one->listed - other->listed);
}

static bool has_same_lines(const struct cmoc_function *listed,
                           const struct c_source_function *declared,
                           const struct cmoc_match *matches)
{
    if (!declared || declared->name->line != listed->place.line) {
        return false;
    }
    for (const struct c_row *row = listed->first; row < listed->end; row++) {
        if (text_equals(row->place.file, listed->place.file) &&
            row->place.line > declared->last_line) {
            return false;
        }
    }
    for (size_t i = 0; i < listed->variables.count; i++) {
        const struct cmoc_match *match = &matches[i];
        if (!is_parameter(match) &&
            (!match->declared || distance(match->declared, match->listed->place.line) > 0)) {
            return false;
        }
    }
    return true;
}

static struct symbol_range range_of_lines(const struct cmoc_function *listed, uint32_t first_line,
                                          uint32_t last_line)
{
    struct symbol_range range = {0};
    for (const struct c_row *row = listed->body; row < listed->end; row++) {
        if (row->listed->size > 0 && row->place.line >= first_line &&
            row->place.line <= last_line) {
            symbol_range_include(
                &range, (struct symbol_range){row->address, row->address + row->listed->size});
        }
    }
    return range;
}

/* Blocks that share a line cannot be told apart, and so share a scope. */
static struct c_scope *add_scope(struct c_scope *parent, struct symbol_range range)
{
    for (size_t i = 0; i < parent->children.count; i++) {
        struct c_scope *sibling = parent->children.items[i];
        if (range.start < sibling->range.end && sibling->range.start < range.end) {
            symbol_range_include(&sibling->range, range);
            return sibling;
        }
    }
    return c_scope_add_child(parent, range);
}

static struct c_scope *scope_of_block(struct builder *builder, uint32_t number)
{
    if (number == 0) {
        return &builder->function->body;
    }
    const struct c_source_block *block = &builder->declared->blocks.items[number];
    if (!builder->scopes[number]) {
        struct c_scope *parent = scope_of_block(builder, block->parent);
        builder->scopes[number] =
            block->first_line == 0
                ? parent
                : add_scope(parent,
                            range_of_lines(builder->listed, block->first_line, block->last_line));
    }
    return builder->scopes[number];
}

static bool share_bytes(const struct cmoc_variable *one, const struct cmoc_variable *other)
{
    return one->location.kind == C_IN_FRAME && other->location.kind == C_IN_FRAME &&
           one->location.offset < other->location.offset + (int32_t)other->size &&
           other->location.offset < one->location.offset + (int32_t)one->size;
}

/*
 * Without the source, the ends of blocks are unknown. A variable must be in a block if it shares
 * its bytes with another, or hides one. That block is taken to last until its bytes are used again.
 */
static struct c_scope *guess_scope(struct builder *builder, const struct cmoc_variable *variable)
{
    const struct cmoc_function *listed = builder->listed;
    uint32_t line = variable->place.line;
    uint32_t last_line = UINT32_MAX;
    bool is_in_block = false;
    for (size_t i = 0; i < listed->variables.count && line > 0; i++) {
        const struct cmoc_variable *other = &listed->variables.items[i];
        if (other != variable && share_bytes(variable, other)) {
            is_in_block = true;
            last_line =
                other->place.line > line ? MIN_OF(last_line, other->place.line - 1) : last_line;
        }
        is_in_block |= other->place.line < line && text_equals(other->name, variable->name);
    }
    struct c_scope *scope = &builder->function->body;
    if (!is_in_block) {
        return scope;
    }
    struct symbol_range range = range_of_lines(listed, line, last_line);
    while (scope->children.count > 0 &&
           range.start < scope->children.items[scope->children.count - 1]->range.end) {
        scope = scope->children.items[scope->children.count - 1];
    }
    return c_scope_add_child(scope, range);
}

/* The listing measures from U even if the optimiser removed `PSHS U` and `LEAU ,S`. */
static void add_variable(struct builder *builder, const struct cmoc_match *match,
                         struct symbol_table *table)
{
    struct c_variable variable = cmoc_make_variable(match, table);
    if (builder->listed->frame_depth == 0 && variable.location.kind == C_IN_FRAME &&
        variable.location.offset > 0) {
        variable.location.offset -= C_POINTER_SIZE;
    }
    struct c_scope *scope = variable.is_parameter ? &builder->function->body
                            : builder->declared   ? scope_of_block(builder, match->declared->block)
                                                  : guess_scope(builder, match->listed);
    ARRAY_PUSH(&scope->variables, variable);
}

/* An `asm` function's parameters are not listed. They are pushed as usual, a char as a word. */
static void add_unlisted_parameters(struct builder *builder, struct c_types *types)
{
    struct c_function *function = builder->function;
    bool has_result_address = function->result.kind == C_RESULT_ADDRESS_ON_STACK;
    int32_t offset = C_POINTER_SIZE * (1 + has_result_address);
    size_t count = MIN_OF(builder->declared->variables.count, CMOC_MAX_FUNCTION_VARIABLES);
    for (size_t i = 0; i < count; i++) {
        const struct c_source_variable *declared = &builder->declared->variables.items[i];
        int32_t size = (int32_t)declared->type->size;
        if (!declared->is_parameter || size == 0) {
            return;
        }
        offset += size == 1;
        ARRAY_PUSH(&function->body.variables,
                   (struct c_variable){c_types_keep_name(types, declared->name->text),
                                       declared->type,
                                       {C_IN_FRAME, offset},
                                       .is_parameter = true,
                                       .place = function->place});
        offset += size;
    }
}

static struct c_result result_of(const struct c_type *type, const struct cmoc_function *listed)
{
    if (type->kind != C_TYPE_FUNCTION) {
        return (struct c_result){C_RESULT_UNKNOWN};
    }
    const struct c_type *result = c_type_resolve(type->target);
    if (result->kind == C_TYPE_VOID) {
        return (struct c_result){C_RESULT_NONE};
    }
    if (c_type_is_whole_number(result) && result->size <= 2) {
        enum register_code word = listed->returns_in_x ? REGISTER_X : REGISTER_D;
        return (struct c_result){C_RESULT_IN_REGISTER, result->size == 1 ? REGISTER_B : word};
    }
    return listed->result_address == REGISTER_NONE
               ? (struct c_result){C_RESULT_ADDRESS_ON_STACK}
               : (struct c_result){C_RESULT_ADDRESS_IN_REGISTER, listed->result_address};
}

void cmoc_fill_function(struct c_function *function, const struct cmoc_function *listed,
                        const struct c_source_function *declared, struct cmoc_match *matches,
                        struct symbol_table *table)
{
    struct builder builder = {function, listed,
                              has_same_lines(listed, declared, matches) ? declared : NULL};
    cmoc_correct_lines(listed, builder.declared, table);
    function->body.range = (struct symbol_range){listed->first->address, listed->end->address};
    function->prologue_end = listed->body->address;
    function->frame_base =
        (struct c_frame_base){true, -listed->frame_depth, listed->frame_depth > 0, REGISTER_U};
    function->result = result_of(function->type, listed);
    function->is_static = listed->is_static;
    function->place = c_place_add(listed->place, table);
    if (builder.declared) {
        function->last_line = declared->last_line;
        builder.scopes = alloc_zeroed(declared->blocks.count, sizeof *builder.scopes);
    }
    qsort(matches, listed->variables.count, sizeof *matches, compare_matches);
    for (size_t i = 0; i < listed->variables.count; i++) {
        add_variable(&builder, &matches[i], table);
    }
    if (listed->is_assembly && builder.declared && listed->variables.count == 0 &&
        !listed->takes_registers) {
        add_unlisted_parameters(&builder, &symbols_edit_c_model(table)->types);
    }
    free(builder.scopes);
}
