/* From an address to its name: the second half of names.h. */
#include <stdio.h>
#include <string.h>

#include "core/debug/names/names.h"
#include "core/debug/os9/boot_modules.h"
#include "core/os9/directory.h"
#include "core/os9/layout.h"
#include "core/os9/names.h"
#include "core/os9/process.h"

static bool label_with(struct description *description, const char *name, uint32_t offset)
{
    description->label = name;
    description->label_offset = (uint16_t)offset;
    return true;
}

static bool describe_from(const struct symbol_table *table, uint16_t address,
                          struct description *description)
{
    const struct symbol *symbol = symbols_label_at(table, address);
    symbol = symbol ? symbol : symbols_at(table, address);
    const struct source_line *line = symbols_line_at(table, address);
    if (!symbol && !line) {
        return false;
    }
    description->table = table;
    description->line = line;
    description->starts_line = line && line->address == address && !line->is_data;
    return !symbol || label_with(description, symbol->name, address - (uint32_t)symbol->value);
}

/* Fills in the rest, once the module and the offset are known. */
static bool describe_in_module(const struct session *session, struct description *description)
{
    description->table = names_table_of_module(session, description->module);
    if (description->table) {
        describe_from(description->table, description->module_offset, description);
    }
    return description->table;
}

static bool describe_module(struct session *session, const struct os9 *os9, uint32_t physical,
                            struct description *description)
{
    struct os9_module module;
    if (!os9_module_at(os9, physical, &module, &description->module_offset)) {
        return false;
    }
    memcpy(description->module, module.header.name, sizeof description->module);
    return describe_in_module(session, description);
}

static bool has_module_tables(const struct session *session)
{
    for (size_t i = 0; i < names_table_count(session); i++) {
        if (symbols_module(names_table(session, i))) {
            return true;
        }
    }
    return false;
}

static bool describe_boot_module(struct session *session, const struct space *space,
                                 uint16_t address, struct description *description)
{
    struct description found = {0};
    if (space->kind != SPACE_CPU || space->cpu != 0 || !has_module_tables(session) ||
        !boot_module_find(session, address, found.module, &found.module_offset) ||
        !describe_in_module(session, &found)) {
        return false;
    }
    *description = found;
    return true;
}

static bool describe_global(const struct session *session, const struct os9 *os9, uint32_t physical,
                            struct description *description)
{
    uint32_t address = physical - bus_canonical(&session->machine->bus, os9->globals);
    size_t count;
    const struct os9_global *globals = os9_globals(os9, &count);
    for (size_t i = 0; i < count; i++) {
        if (address - globals[i].address < globals[i].size) {
            return label_with(description, globals[i].name, address - globals[i].address);
        }
    }
    return false;
}

static bool describe_variable(struct session *session, const struct os9 *os9,
                              const struct space *space, uint32_t address,
                              struct description *description)
{
    uint8_t pid = space->kind == SPACE_CPU ? os9_current_pid(os9) : space->pid;
    struct os9_process process;
    if (names_table_count(session) == 0 || pid == OS9_SYSTEM ||
        (space->kind == SPACE_CPU && !os9_map_is_active(os9, pid)) ||
        !os9_get_process(os9, pid, &process, NULL)) {
        return false;
    }
    const struct symbol_table *table = names_table_of_module(session, process.module);
    uint32_t offset = address - process.data_address;
    const struct symbol *symbol =
        table && offset < process.data_size ? symbols_variable_at(table, (uint16_t)offset) : NULL;
    return symbol && label_with(description, symbol->name, offset - (uint32_t)symbol->value);
}

static bool describe_fixed(const struct session *session, uint16_t address,
                           struct description *description)
{
    for (size_t i = names_table_count(session); i-- > 0;) {
        const struct symbol_table *table = names_table(session, i);
        if (!symbols_module(table) && describe_from(table, address, description)) {
            return true;
        }
    }
    const struct machine_label *label = session->machine->type->labels;
    for (; label && label->name; label++) {
        if (label->address == address) {
            return label_with(description, label->name, 0);
        }
    }
    return false;
}

static struct description describe(struct session *session, const struct space *space,
                                   uint32_t address)
{
    struct description description = {0};
    bool is_logical = space_is_logical(space);
    const struct os9 *os9 = session_os9(session, NULL);
    uint32_t physical = os9 ? space_translate(session, space, address) : BUS_NOWHERE;
    if (physical != BUS_NOWHERE &&
        (describe_module(session, os9, physical, &description) ||
         describe_global(session, os9, physical, &description) ||
         (is_logical && describe_variable(session, os9, space, address, &description)))) {
        return description;
    }
    if (is_logical && !describe_boot_module(session, space, (uint16_t)address, &description)) {
        describe_fixed(session, (uint16_t)address, &description);
    }
    return description;
}

struct description names_describe_in_macro(struct session *session, const struct space *space,
                                           uint32_t address, unsigned depth)
{
    struct description description = describe(session, space, address);
    while (description.starts_line && description.line->macro_depth > depth &&
           symbols_line_opener(description.table, description.line)) {
        description.line = symbols_line_opener(description.table, description.line);
    }
    return description;
}

struct description names_describe(struct session *session, const struct space *space,
                                  uint32_t address)
{
    const struct stop *stop = &session->stop;
    bool is_here = stop->pc == address && stop->cycles == session_cycles(session);
    return names_describe_in_macro(session, space, address, is_here ? stop->macro_depth : 0);
}

bool names_format(const struct description *description, char *text, size_t size)
{
    if (description->label && description->label_offset > 0) {
        snprintf(text, size, "%s+%u", description->label, description->label_offset);
    } else if (description->label) {
        snprintf(text, size, "%s", description->label);
    } else if (description->module[0]) {
        snprintf(text, size, "%s+$%X", description->module, description->module_offset);
    } else {
        text[0] = '\0';
    }
    return text[0] != '\0';
}

struct operand_scope {
    struct session *session;
    const struct space *space;
};

/* Only labels: beside a bare module offset, the address itself is of more use. */
static bool name_operand(void *context, uint16_t address, char *name, size_t size)
{
    const struct operand_scope *scope = context;
    struct description description = names_describe(scope->session, scope->space, address);
    return description.label && names_format(&description, name, size);
}

void names_disassemble(struct session *session, const struct space *space,
                       const struct instruction *instruction, char text[INSTRUCTION_TEXT_SIZE])
{
    struct operand_scope scope = {session, space};
    struct instruction_names names = {.context = &scope};
    const struct os9 *os9 = session_os9(session, NULL);
    names.dialect = os9 ? os9->layout->dialect : OS9_DIALECT_STANDARD;
    if (space->kind != SPACE_PHYSICAL) {
        struct cpu_registers registers = {0};
        names.name_address = name_operand;
        names.knows_dp =
            space->kind != SPACE_MODULE && space_get_registers(session, space, &registers, NULL);
        names.dp = space->kind == SPACE_SYSTEM ? 0 : registers.dp;
    }
    instruction_format(instruction, &names, text);
}
