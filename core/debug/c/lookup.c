#include "core/debug/c/lookup.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/c/result.h"
#include "core/debug/names/operand.h"

/* A function that the assembler made, or that a compiler says nothing about. */
static const struct c_type unknown_function = {C_TYPE_FUNCTION, "", .target = &c_basic_void};

/* Names that are not locals belong to the frame's process, even while the frame is the kernel's. */
static struct expression_scope scope_of(struct c_context *context)
{
    struct expression_scope scope = context->scope;
    scope.frame = &context->frame;
    scope.space = context->site.function ? context->frame.space : scope.space;
    return scope;
}

static struct c_value in_memory(struct c_context *context, const struct c_type *type,
                                const struct value *place)
{
    context->uses_state |= place->uses_state;
    return (struct c_value){type, C_VALUE_IN_MEMORY,
                            place->owner.kind == SPACE_CPU ? place->space : place->owner,
                            (uint16_t)place->number};
}

static bool place_meaning(struct c_context *context, const struct c_type *type,
                          struct meaning meaning, struct c_value *value, struct error *error)
{
    const struct expression_scope scope = scope_of(context);
    struct value place;
    if (!operand_place(&scope, &meaning, !context->is_checking, &place, error)) {
        return false;
    }
    *value = in_memory(context, type, &place);
    return true;
}

static struct c_value in_frame(struct c_context *context, const struct c_frame *frame,
                               const struct c_variable *variable)
{
    struct c_value value = {variable->type, C_VALUE_ABSENT, frame->frame->space};
    struct c_location location = c_variable_location(variable, frame->site.address);
    const struct cpu_register *reg = frame_register_of(location.reg);
    uint32_t number;
    context->uses_state = true;
    if (c_frame_locate(frame, variable, &value.address) || context->is_checking) {
        value.storage = C_VALUE_IN_MEMORY;
    } else if (location.kind == C_IN_REGISTER && reg && value.type->size <= reg->bits / 8U &&
               frame->frame == &context->frame && frame_get_register(frame->frame, reg, &number)) {
        value.storage = C_VALUE_IN_REGISTER;
        value.reg = reg;
    }
    return value;
}

static bool locate(struct c_context *context, const struct c_frame *frame,
                   const struct c_variable *variable, struct c_value *value, struct error *error)
{
    struct c_location location = c_variable_location(variable, frame->site.address);
    context->has_found_name = true;
    if (c_location_is_static(location)) {
        return place_meaning(context, variable->type, c_site_meaning(frame->site.table, location),
                             value, error);
    }
    *value = location.kind == C_CONSTANT && c_type_is_scalar(variable->type)
                 ? c_value_of_number(context, variable->type,
                                     (struct c_number){.integer = location.offset})
                 : in_frame(context, frame, variable);
    return true;
}

bool c_lookup_variable(struct c_context *context, const struct symbol_table *table,
                       const struct c_variable *variable, struct c_value *value,
                       struct error *error)
{
    const struct c_frame frame = {
        &context->frame, table == context->site.table ? context->site : (struct c_site){table}};
    return locate(context, &frame, variable, value, error);
}

static const struct c_variable *find_local(const struct c_site *site, const char *name)
{
    return site->function
               ? c_scope_find_variable(c_function_scope_at(site->function, site->address), name)
               : NULL;
}

const struct c_variable *c_lookup_find(const struct c_context *context, const char *name)
{
    struct c_global global = {.variable = find_local(&context->site, name)};
    if (!global.variable) {
        c_site_find_global(context->scope.session, &context->site, NULL, name, &global);
    }
    return global.variable;
}

static bool place_global(struct c_context *context, const struct c_global *global,
                         struct c_value *value, struct error *error)
{
    if (!global->function) {
        return c_lookup_variable(context, global->table, global->variable, value, error);
    }
    const struct c_function *function = global->function;
    bool has_type = c_type_resolve(function->type)->kind == C_TYPE_FUNCTION;
    context->has_found_name = true;
    return place_meaning(context, has_type ? function->type : &unknown_function,
                         c_site_meaning_of_code(global->table, function->body.range.start), value,
                         error);
}

static const struct c_unit *unit_in(const struct c_site *site, const struct symbol_table *table)
{
    return site->function && table == site->table ? site->function->unit : NULL;
}

static bool find_enumerator(struct c_context *context, const char *name, struct c_value *value)
{
    const struct symbol_table *table;
    for (size_t i = 0; (table = c_site_table(context->scope.session, &context->site, i)); i++) {
        int32_t number;
        const struct c_type *type = c_model_find_enumerator(
            symbols_c_model(table), unit_in(&context->site, table), name, &number);
        if (type) {
            context->has_found_name = true;
            *value = c_value_of_number(context, type, (struct c_number){.integer = number});
            return true;
        }
    }
    return false;
}

static struct c_value make_number(struct c_context *context, int64_t number)
{
    unsigned size = number == (int32_t)number ? 4 : 8;
    const struct c_type *type = number >= INT16_MIN && number <= UINT16_MAX
                                    ? c_basic_integer(2, number <= INT16_MAX)
                                    : c_basic_integer(size, true);
    return c_value_of_number(context, type, (struct c_number){.integer = number});
}

/* Labelled data is a byte, a word or an array of bytes. Any other symbol is a number. */
static bool find_symbol(struct c_context *context, const char *name, struct c_value *value,
                        struct error *error)
{
    const struct expression_scope scope = scope_of(context);
    struct meaning meaning;
    struct value place;
    if (!names_find_near(scope.session, &scope.space, &context->frame.site, name, &meaning, NULL) ||
        meaning.differs_in_case) {
        return error_set(error, "no symbol '%.100s' is in scope here", name);
    }
    if (!operand_place(&scope, &meaning, !context->is_checking, &place, error)) {
        return false;
    }
    const struct c_type *type =
        place.size > 2 ? c_types_add_array(&context->types, c_basic_integer(1, false), place.size)
                       : c_basic_integer(place.size, false);
    *value = place.size > 0 ? in_memory(context, type, &place) : make_number(context, place.number);
    return true;
}

bool c_lookup_name(struct c_context *context, const char *name, struct c_value *value,
                   struct error *error)
{
    const struct c_variable *local = find_local(&context->site, name);
    struct c_global global;
    if (local) {
        return c_lookup_variable(context, context->site.table, local, value, error);
    }
    bool is_global =
        c_site_find_global(context->scope.session, &context->site, NULL, name, &global);
    bool is_librarys = is_global && global.function && global.function->unit->is_library;
    if ((!is_global || is_librarys) && find_enumerator(context, name, value)) {
        return true;
    }
    return is_global ? place_global(context, &global, value, error)
                     : find_symbol(context, name, value, error);
}

/* A function's static variables need no frame. */
static bool find_in_function(struct c_context *context, const struct c_global *owner,
                             const char *name, struct c_value *value, struct error *error)
{
    struct backtrace backtrace = {0};
    backtrace_take(context->scope.session, &context->scope.space, BACKTRACE_MAX_FRAMES, &backtrace,
                   NULL);
    const struct c_function *function = owner->function;
    struct c_frame frame = {&context->frame, context->site};
    for (size_t i = 0; frame.site.function != function && i < backtrace.frames.count; i++) {
        frame = c_frame_of(context->scope.session, &backtrace.frames.items[i]);
    }
    bool is_running = frame.site.function == function;
    if (!is_running) {
        frame = (struct c_frame){&context->frame, {owner->table, function, function->prologue_end}};
    }
    const struct c_variable *variable = find_local(&frame.site, name);
    bool ok = (variable ||
               error_set(error, "%s has no variable '%.100s' in scope", function->name, name)) &&
              (is_running || context->is_checking || c_location_is_static(variable->location) ||
               error_set(error, "no call of %s is on the stack", function->name)) &&
              locate(context, &frame, variable, value, error);
    free(backtrace.frames.items);
    return ok;
}

bool c_lookup_scoped(struct c_context *context, const char *scope, const char *name,
                     struct c_value *value, struct error *error)
{
    struct session *session = context->scope.session;
    struct c_global global;
    if (c_site_find_global(session, &context->site, NULL, scope, &global) && global.function) {
        return find_in_function(context, &global, name, value, error);
    }
    if (c_site_find_global(session, &context->site, scope, name, &global)) {
        return place_global(context, &global, value, error);
    }
    return error_set(error, "no C file or function named '%.100s' has a symbol '%.100s'", scope,
                     name);
}

bool c_lookup_register(struct c_context *context, const char *name, struct c_value *value,
                       struct error *error)
{
    const struct expression_scope scope = scope_of(context);
    const struct cpu_register *reg = cpu_register_find(name);
    int64_t number;
    context->uses_state = true;
    if (reg && (!reg->is_6309 || scope.session->machine->cpus[0].model == CPU_6309)) {
        *value = (struct c_value){c_basic_integer(reg->bits / 8U, false), C_VALUE_IN_REGISTER,
                                  context->frame.space, .reg = reg};
        return true;
    }
    if (strcmp(name, "result") == 0) {
        return c_result_of_stop(context, &scope.session->stop, value) ||
               error_set(error, "no C function has just returned a value");
    }
    if (!operand_session_variable(&scope, name, &number)) {
        return error_set(error, "there is no register $%.100s", name);
    }
    *value = make_number(context, number);
    return true;
}

static bool label_in_unit(struct c_context *context, const struct symbol_table *table,
                          const struct c_unit *unit, uint16_t address, struct c_label *label)
{
    /* Placing one variable in each kind of storage is enough to place them all. */
    uint16_t origins[C_IN_DATA_AREA + 1] = {0};
    bool is_placed[C_IN_DATA_AREA + 1] = {false};
    for (size_t i = 0; i < unit->variables.count; i++) {
        const struct c_variable *variable = &unit->variables.items[i];
        struct c_location location = variable->location;
        struct c_value value;
        if (!c_location_is_static(location)) {
            continue;
        }
        if (!is_placed[location.kind]) {
            if (!c_lookup_variable(context, table, variable, &value, NULL) ||
                !space_is_logical(&value.space)) {
                continue;
            }
            origins[location.kind] = (uint16_t)(value.address - location.offset);
            is_placed[location.kind] = true;
        }
        *label = (struct c_label){variable->name,
                                  (uint16_t)(address - origins[location.kind] - location.offset)};
        if (label->offset < variable->type->size) {
            return true;
        }
    }
    return false;
}

bool c_lookup_address(struct c_context *context, const struct space *space, uint16_t address,
                      struct c_label *label)
{
    struct session *session = context->scope.session;
    const struct description place = names_describe(session, space, address);
    const struct c_site site = c_site_of(&place, address);
    const struct c_function *function =
        site.table ? c_model_function_at(symbols_c_model(site.table), site.address) : NULL;
    if (function) {
        *label = (struct c_label){function->name, site.address - function->body.range.start};
        return true;
    }
    const struct symbol_table *table = site.table ? site.table : context->site.table;
    const struct c_model *model = table ? symbols_c_model(table) : NULL;
    for (size_t i = 0; model && i < model->units.count; i++) {
        const struct c_unit *unit = model->units.items[i];
        if (!c_context_spend(context, 1 + unit->variables.count)) {
            break;
        }
        if (!unit->is_library && label_in_unit(context, table, unit, address, label)) {
            return true;
        }
    }
    return false;
}

const struct c_type *c_lookup_type(const struct c_context *context, enum c_type_kind kind,
                                   const char *name)
{
    const struct c_type *type = NULL;
    const struct symbol_table *table;
    for (size_t i = 0; !type && (table = c_site_table(context->scope.session, &context->site, i));
         i++) {
        type =
            c_model_find_type(symbols_c_model(table), unit_in(&context->site, table), kind, name);
    }
    return type;
}

bool c_lookup_is_type(const struct c_context *context, const char *name)
{
    const struct c_site *site = &context->site;
    return !find_local(site, name) &&
           !(site->function && c_unit_find_variable(site->function->unit, name)) &&
           c_lookup_type(context, C_TYPE_TYPEDEF, name);
}
