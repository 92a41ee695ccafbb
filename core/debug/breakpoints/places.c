/* Works out where a breakpoint is, from the address or the expression that it was given. */
#include <stdlib.h>
#include <string.h>

#include "core/debug/breakpoints/breakpoints_private.h"
#include "core/debug/c/language.h"
#include "core/debug/names/names.h"
#include "core/os9/names.h"
#include "core/symbols/c/c_model.h"

enum { MODULE_MAX_SIZE = 0x10000, MAX_COPIES = 200000 };

static bool set_place(struct session *session, struct breakpoint *breakpoint,
                      const struct space *space, int64_t address, uint32_t length,
                      struct error *error)
{
    bool is_physical = space->kind == SPACE_PHYSICAL;
    int64_t size = is_physical ? space_size(session, space) : MODULE_MAX_SIZE;
    if (address < 0 || address >= size) {
        return error_set(error, "the address must be from $0 to $%X", (unsigned)size - 1);
    }
    if (length > size - address) {
        return error_set(error, "%u bytes at $%04X run past the end of memory", length,
                         (unsigned)address);
    }
    if (is_physical && space_translate(session, space, (uint32_t)address) == BUS_NOWHERE) {
        return error_set(error, "there is no memory at physical address $%X", (unsigned)address);
    }
    breakpoint->space = *space;
    breakpoint->address = (uint32_t)address;
    breakpoint->length = MAX_OF(length, 1);
    return true;
}

static struct space space_of_module(const char *name)
{
    struct space space = {.kind = SPACE_MODULE};
    memcpy(space.module, name, MIN_OF(strlen(name), sizeof space.module - 1));
    return space;
}

void breakpoints_drop_copies(struct breakpoints *breakpoints, struct breakpoint_entry *entry)
{
    for (size_t i = 0; i < entry->breakpoint.copy_count; i++) {
        traps_lift(&breakpoints->traps, &entry->copies[i]);
    }
    free(entry->copies);
    breakpoints->copy_count -= entry->breakpoint.copy_count;
    entry->copies = NULL;
    entry->breakpoint.copy_count = 0;
}

/* If the breakpoint was moved past its C function's prologue, so is each of its copies. */
static uint16_t address_of_copy(struct table_line copy, bool skips_prologue)
{
    uint16_t address = copy.line->address;
    const struct c_function *function = c_model_function_at(symbols_c_model(copy.table), address);
    return skips_prologue && function ? MAX_OF(address, function->prologue_end) : address;
}

static bool add_copies(struct session *session, struct breakpoint_entry *entry,
                       struct table_line original, struct error *error)
{
    struct breakpoint *breakpoint = &entry->breakpoint;
    struct table_lines lines = names_find_copies(session, original);
    bool has_room = lines.count <= MAX_COPIES - session->breakpoints->copy_count;
    if (has_room && lines.count > 0) {
        entry->copies = alloc_zeroed(lines.count, sizeof *entry->copies);
        breakpoint->copy_count = lines.count;
        session->breakpoints->copy_count += lines.count;
    }
    for (size_t i = 0; i < breakpoint->copy_count; i++) {
        const struct symbol_module *module = symbols_module(lines.items[i].table);
        entry->copies[i] = (struct trap_group){
            breakpoint, module ? space_of_module(module->name) : breakpoint->space,
            address_of_copy(lines.items[i], breakpoint->address != original.line->address),
            lines.items[i].line->macro_depth};
    }
    free(lines.items);
    return has_room ||
           error_set(error, "breakpoints may be in %d expansions of macros in all", MAX_COPIES);
}

static bool locate(const struct breakpoint *breakpoint, const struct expression_scope *scope,
                   struct value *value, struct error *error)
{
    return (breakpoint_is_watchpoint(breakpoint) ? language_locate_data : language_locate_code)(
        scope, breakpoint->expression, value, error);
}

static struct expression_scope scope_of(struct session *session,
                                        const struct breakpoint_entry *entry, struct space space)
{
    return (struct expression_scope){.session = session,
                                     .space = space,
                                     .allows_absent_modules = true,
                                     .language = entry->breakpoint.language};
}

/* When the symbols change, a name stays in its module, although others may have that name too. */
static bool locate_in_own_module(struct session *session, const struct breakpoint_entry *entry,
                                 struct value *value)
{
    const struct breakpoint *breakpoint = &entry->breakpoint;
    const struct expression_scope scope = scope_of(session, entry, breakpoint->space);
    return breakpoint->space.kind == SPACE_MODULE && locate(breakpoint, &scope, value, NULL) &&
           value->module[0];
}

bool breakpoints_look_up(struct session *session, struct breakpoint_entry *entry,
                         struct error *error)
{
    struct breakpoint *breakpoint = &entry->breakpoint;
    const struct expression_scope scope = scope_of(session, entry, entry->given_space);
    struct value value;
    breakpoints_drop_copies(session->breakpoints, entry);
    if (!locate_in_own_module(session, entry, &value) &&
        !locate(breakpoint, &scope, &value, error)) {
        return false;
    }
    if (value.module[0]) {
        value.space = space_of_module(value.module);
        value.number = value.offset;
    } else if (value.owner.kind != SPACE_CPU && value.space.kind == SPACE_CPU) {
        value.space = value.owner;
    }
    bool is_exec = breakpoint->kind == BREAK_EXEC;
    bool is_on_line = is_exec && value.source.line;
    entry->is_symbolic = value.uses_symbols && !value.uses_state;
    breakpoint->macro_depth = is_on_line ? value.source.line->macro_depth : 0;
    return set_place(session, breakpoint, &value.space, value.number,
                     entry->given_length == 0 && !is_exec ? value.size : entry->given_length,
                     error) &&
           (!is_on_line || add_copies(session, entry, value.source, error));
}

/* No symbols that load later can mend an expression with no name, or with an ambiguous one. */
static bool may_wait(struct session *session, const struct breakpoint_entry *entry)
{
    const struct breakpoint *breakpoint = &entry->breakpoint;
    const char *expression = breakpoint->expression;
    struct expression_scope scope = scope_of(session, entry, entry->given_space);
    struct value value;
    if (!breakpoint->may_be_pending || !expression[strspn(expression, "0123456789 +-*/()")]) {
        return false;
    }
    bool is_clear = locate(breakpoint, &scope, &value, NULL);
    scope.allows_ambiguity = true;
    return is_clear || !locate(breakpoint, &scope, &value, NULL);
}

/* A system call's name stands for its code, which is no place to stop at. */
static bool check_is_not_call(const struct breakpoint *breakpoint, struct error *error)
{
    const char *name = breakpoint->expression;
    uint8_t code = 0;
    if (breakpoint->kind == BREAK_EXEC && breakpoint->space.kind != SPACE_MODULE &&
        os9_call_code(name, strlen(name), &code) && breakpoint->address == code) {
        return error_set(error, "%s is a system call, not an address; use `catch syscall %s`", name,
                         name);
    }
    return true;
}

bool breakpoints_place(struct session *session, struct breakpoint_entry *entry, struct error *error)
{
    struct breakpoint *breakpoint = &entry->breakpoint;
    if (breakpoint->pid && breakpoint->space.kind == SPACE_CPU) {
        breakpoint->space = space_of_pid(breakpoint->pid);
    } else if (breakpoint->kind == BREAK_EXEC && breakpoint->space.kind == SPACE_PROCESS) {
        breakpoint->pid = breakpoint->space.pid;
    }
    entry->given_space = breakpoint->space;
    entry->given_length = breakpoint->length;
    if (!breakpoint->expression) {
        return set_place(session, breakpoint, &entry->given_space, breakpoint->address,
                         breakpoint->length, error);
    }
    if (!breakpoints_look_up(session, entry, error)) {
        entry->is_symbolic = breakpoint->unresolved = true;
        return may_wait(session, entry);
    }
    return check_is_not_call(breakpoint, error);
}
