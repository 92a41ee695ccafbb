#include "core/symbols/c/c_model.h"

#include <stdlib.h>
#include <string.h>

static void free_variables(struct c_variable *variables, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        free(variables[i].moves.items);
    }
    free(variables);
}

static void free_scope_contents(struct c_scope *scope)
{
    for (size_t i = 0; i < scope->children.count; i++) {
        free_scope_contents(scope->children.items[i]);
        free(scope->children.items[i]);
    }
    free(scope->children.items);
    free_variables(scope->variables.items, scope->variables.count);
}

static void free_unit(struct c_unit *unit)
{
    for (size_t i = 0; i < unit->functions.count; i++) {
        free_scope_contents(&unit->functions.items[i]->body);
        free(unit->functions.items[i]);
    }
    free(unit->functions.items);
    free_variables(unit->variables.items, unit->variables.count);
    free(unit->types.items);
    free(unit);
}

void c_model_free(struct c_model *model)
{
    for (size_t i = 0; i < model->units.count; i++) {
        free_unit(model->units.items[i]);
    }
    free(model->units.items);
    free(model->functions.items);
    sorted_index_clear(&model->functions_by_address);
    c_types_free(&model->types);
    *model = (struct c_model){0};
}

struct c_unit *c_model_add_unit(struct c_model *model, const char *name, enum c_compiler compiler)
{
    struct c_unit *unit = alloc_zeroed(1, sizeof *unit);
    unit->name = name;
    unit->compiler = compiler;
    ARRAY_PUSH(&model->units, unit);
    return unit;
}

struct c_function *c_unit_add_function(struct c_unit *unit, const char *name,
                                       const struct c_type *type)
{
    struct c_function *function = alloc_zeroed(1, sizeof *function);
    *function = (struct c_function){name, type, unit};
    ARRAY_PUSH(&unit->functions, function);
    return function;
}

struct c_scope *c_scope_add_child(struct c_scope *parent, struct symbol_range range)
{
    unsigned depth = 1;
    for (const struct c_scope *scope = parent->parent; scope; scope = scope->parent) {
        depth++;
    }
    if (depth >= C_SCOPE_MAX_DEPTH) {
        return parent;
    }
    struct c_scope *child = alloc_zeroed(1, sizeof *child);
    *child = (struct c_scope){range, parent};
    ARRAY_PUSH(&parent->children, child);
    return child;
}

static bool covers(struct symbol_range range, uint32_t address)
{
    return address >= range.start && address < range.end;
}

static void clip_scope(struct c_scope *scope, struct symbol_range outer)
{
    scope->range.start = MIN_OF(MAX_OF(scope->range.start, outer.start), outer.end);
    scope->range.end = MAX_OF(MIN_OF(scope->range.end, outer.end), scope->range.start);
    for (size_t i = 0; i < scope->children.count; i++) {
        clip_scope(scope->children.items[i], scope->range);
    }
}

static void index_function(struct c_model *model, struct c_function *function)
{
    clip_scope(&function->body, (struct symbol_range){0, UINT16_MAX + 1});
    struct symbol_range range = function->body.range;
    if (!covers(range, function->prologue_end)) {
        function->prologue_end = (uint16_t)range.start;
    }
    if (range.end > range.start) {
        sorted_index_add(&model->functions_by_address, range.start, model->functions.count);
    }
    ARRAY_PUSH(&model->functions, function);
}

void c_model_finish(struct c_model *model)
{
    c_types_finish(&model->types, 0);
    sorted_index_clear(&model->functions_by_address);
    model->functions.count = 0;
    for (size_t i = 0; i < model->units.count; i++) {
        const struct c_unit *unit = model->units.items[i];
        for (size_t j = 0; j < unit->functions.count; j++) {
            index_function(model, unit->functions.items[j]);
        }
    }
    sorted_index_sort(&model->functions_by_address);
}

const struct c_function *c_model_function_at(const struct c_model *model, uint16_t address)
{
    const struct index_entry *entry = sorted_index_floor(&model->functions_by_address, address);
    const struct c_function *function = entry ? model->functions.items[entry->item] : NULL;
    return function && covers(function->body.range, address) ? function : NULL;
}

static const struct c_scope *innermost_scope(const struct c_scope *scope, uint16_t address)
{
    for (size_t i = 0; i < scope->children.count; i++) {
        if (covers(scope->children.items[i]->range, address)) {
            return innermost_scope(scope->children.items[i], address);
        }
    }
    return scope;
}

const struct c_scope *c_function_scope_at(const struct c_function *function, uint16_t address)
{
    return innermost_scope(&function->body, address);
}

static const struct c_variable *find_variable(const struct c_variable *variables, size_t count,
                                              const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(variables[i].name, name) == 0) {
            return &variables[i];
        }
    }
    return NULL;
}

const struct c_variable *c_scope_find_variable(const struct c_scope *scope, const char *name)
{
    const struct c_variable *found = NULL;
    for (; scope && !found; scope = scope->parent) {
        found = find_variable(scope->variables.items, scope->variables.count, name);
    }
    return found;
}

struct c_location c_variable_location(const struct c_variable *variable, uint16_t address)
{
    for (size_t i = 0; i < variable->moves.count; i++) {
        if (covers(variable->moves.items[i].range, address)) {
            return variable->moves.items[i].location;
        }
    }
    return variable->location;
}

const struct c_variable *c_unit_find_variable(const struct c_unit *unit, const char *name)
{
    return find_variable(unit->variables.items, unit->variables.count, name);
}

const struct c_function *c_unit_find_function(const struct c_unit *unit, const char *name)
{
    for (size_t i = 0; i < unit->functions.count; i++) {
        if (strcmp(unit->functions.items[i]->name, name) == 0) {
            return unit->functions.items[i];
        }
    }
    return NULL;
}

/* How well a name in `unit` answers a search from `from`. It is at least 1. */
static unsigned rank(const struct c_unit *unit, const struct c_unit *from, bool is_hidden)
{
    return unit == from ? 5 : 1 + 2 * !unit->is_library + !is_hidden;
}

const struct c_variable *c_model_find_variable(const struct c_model *model,
                                               const struct c_unit *from, const char *name)
{
    const struct c_variable *best = NULL;
    unsigned best_rank = 0;
    for (size_t i = 0; i < model->units.count; i++) {
        const struct c_unit *unit = model->units.items[i];
        const struct c_variable *found = c_unit_find_variable(unit, name);
        if (found && rank(unit, from, found->is_static) > best_rank) {
            best = found;
            best_rank = rank(unit, from, found->is_static);
        }
    }
    return best;
}

const struct c_function *c_model_find_function(const struct c_model *model,
                                               const struct c_unit *from, const char *name)
{
    const struct c_function *best = NULL;
    for (size_t i = 0; i < model->units.count; i++) {
        const struct c_function *found = c_unit_find_function(model->units.items[i], name);
        if (found && (!best || rank(found->unit, from, found->is_static) >
                                   rank(best->unit, from, best->is_static))) {
            best = found;
        }
    }
    return best;
}

const struct c_type *c_model_find_type(const struct c_model *model, const struct c_unit *from,
                                       enum c_type_kind kind, const char *name)
{
    const struct c_type *best = NULL;
    unsigned best_rank = 0;
    for (size_t i = 0; i < model->units.count; i++) {
        const struct c_unit *unit = model->units.items[i];
        for (size_t j = 0; j < unit->types.count; j++) {
            const struct c_type *type = unit->types.items[j];
            unsigned type_rank = type->is_incomplete ? 1 : rank(unit, from, false);
            if (type->kind == kind && type_rank > best_rank && strcmp(type->name, name) == 0) {
                best = type;
                best_rank = type_rank;
            }
        }
    }
    return best;
}

static const struct c_type *find_enumerator(const struct c_unit *unit, const char *name,
                                            int32_t *value)
{
    for (size_t i = 0; i < unit->types.count; i++) {
        const struct c_type *type = unit->types.items[i];
        for (size_t j = 0; j < type->enumerators.count; j++) {
            if (strcmp(type->enumerators.items[j].name, name) == 0) {
                *value = type->enumerators.items[j].value;
                return type;
            }
        }
    }
    return NULL;
}

const struct c_type *c_model_find_enumerator(const struct c_model *model, const struct c_unit *from,
                                             const char *name, int32_t *value)
{
    const struct c_type *found = from ? find_enumerator(from, name, value) : NULL;
    for (size_t i = 0; i < model->units.count && !found; i++) {
        found = find_enumerator(model->units.items[i], name, value);
    }
    return found;
}
