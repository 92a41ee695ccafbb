#include "core/symbols/gdb/c_names.h"

#include <string.h>

#include "core/symbols/c/c_model.h"

static void add_unit(struct symbol_table *names, const struct c_unit *unit, bool is_module)
{
    for (size_t i = 0; i < unit->functions.count; i++) {
        const struct c_function *function = unit->functions.items[i];
        struct symbol_range range = function->body.range;
        symbols_add(names, &(struct symbol){function->name, SYMBOL_CODE, (int32_t)range.start,
                                            (uint16_t)(range.end - range.start)});
    }
    for (size_t i = 0; i < unit->variables.count; i++) {
        const struct c_variable *variable = &unit->variables.items[i];
        enum c_location_kind place = variable->location.kind;
        enum symbol_kind kind = place == C_IN_DATA_AREA ? SYMBOL_VARIABLE
                                : place == (is_module ? C_IN_MODULE : C_AT_ADDRESS)
                                    ? SYMBOL_DATA
                                    : SYMBOL_CONSTANT;
        symbols_add(names, &(struct symbol){variable->name, kind, variable->location.offset,
                                            (uint16_t)MAX_OF(variable->type->size, 1)});
    }
}

struct symbol_table *c_names_collect(const struct symbol_table *table)
{
    struct symbol_table *names = symbols_create("");
    const struct c_model *model = symbols_c_model(table);
    for (size_t i = 0; i < model->units.count; i++) {
        if (!model->units.items[i]->is_library) {
            add_unit(names, model->units.items[i], symbols_module(table) != NULL);
        }
    }
    symbols_finish(names);
    return names;
}

bool c_names_include(const struct symbol_table *c_names, const char *name)
{
    const struct symbol *found = symbols_find(c_names, name);
    return found && strcmp(found->name, name) == 0;
}

bool c_names_hide(const struct symbol_table *c_names, const struct symbol *symbol)
{
    if (symbols_count(c_names) == 0) {
        return false;
    }
    const struct symbol *holder = symbols_at(c_names, (uint16_t)symbol->value);
    return c_names_include(c_names, symbol->name) ||
           (symbol->kind == SYMBOL_DATA && (symbol->is_local || holder));
}

uint16_t c_names_label_size(const struct symbol_table *c_names, const struct symbol_table *table,
                            const struct symbol *label)
{
    if (symbols_count(c_names) == 0 || label->kind != SYMBOL_CODE || label->is_local) {
        return label->size;
    }
    uint16_t size = 1;
    while (size < label->size && symbols_data_left(table, (uint16_t)(label->value + size)) == 0) {
        size++;
    }
    return size;
}
