#include "core/debug/names/operand.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/bytes.h"
#include "core/debug/c/site.h"
#include "core/debug/os9/boot_modules.h"
#include "core/debug/stack/backtrace.h"
#include "core/machines/video.h"
#include "core/os9/directory.h"
#include "core/os9/process.h"
#include "core/os9/storage.h"

enum { SMALLEST_STORAGE = 0x100 }; /* IOMan allocates whole pages */

/* The process whose primary module this is: `preferred` if it will do, or else the first. */
static bool find_runner(const struct os9 *os9, const char *module, uint8_t preferred,
                        struct os9_process *process)
{
    for (unsigned turn = 0; turn < OS9_MAX_PROCESSES; turn++) {
        unsigned pid = turn == 0 ? preferred : turn;
        if (os9_descriptor_address(os9, pid) && os9_get_process(os9, pid, process, NULL) &&
            process->state != OS9_STATE_DEAD && os9_names_match(process->module, module)) {
            return true;
        }
    }
    return false;
}

static uint8_t own_pid(const struct expression_scope *scope)
{
    return scope->space.kind == SPACE_PROCESS ? scope->space.pid : session_pid(scope->session);
}

/* Makes `value` an address of `pid`, in the scope's own space if that shows the same memory. */
static void place_in_map(const struct expression_scope *scope, const struct os9 *os9, uint8_t pid,
                         int64_t address, struct value *value)
{
    value->number = address;
    value->space = scope->space;
    if (scope->space.kind == SPACE_PHYSICAL) {
        value->number = os9_translate(os9, pid, (uint16_t)address);
    } else if (scope->space.kind != SPACE_CPU || scope->space.cpu != 0 ||
               !os9_map_is_active(os9, pid)) {
        value->space = space_of_pid(pid);
    }
}

/* Who sees the module, and where. A scope that names a map accepts no other. */
static bool find_viewer(const struct expression_scope *scope, const struct os9 *os9,
                        const struct os9_module *module, uint8_t *pid, uint16_t *address)
{
    if (scope->space.kind != SPACE_CPU) {
        *pid = scope->space.pid;
        return scope->space.kind != SPACE_MODULE && os9_module_address(os9, module, *pid, address);
    }
    uint8_t current = os9_current_pid(os9);
    uint8_t candidates[] = {os9_map_is_active(os9, current) ? current : OS9_SYSTEM, current,
                            OS9_SYSTEM};
    for (unsigned turn = 0; turn < COUNT_OF(candidates) + OS9_MAX_PROCESSES; turn++) {
        *pid = turn < COUNT_OF(candidates) ? candidates[turn] : turn - COUNT_OF(candidates);
        if ((*pid == OS9_SYSTEM || os9_descriptor_address(os9, *pid)) &&
            os9_module_address(os9, module, *pid, address)) {
            return true;
        }
    }
    return false;
}

/* Before the kernel has listed it, a module has an address only while the CPU is in it. */
static void place_in_boot_module(const struct expression_scope *scope, struct value *value)
{
    uint16_t pc = scope->session->machine->cpus[0].registers.pc;
    char name[OS9_NAME_SIZE];
    uint16_t offset;
    if (scope->space.kind == SPACE_CPU && boot_module_find(scope->session, pc, name, &offset) &&
        os9_names_match(name, value->module)) {
        value->number = (int64_t)((uint64_t)(pc - offset) + (uint64_t)value->offset);
        value->space = scope->space;
    }
}

/* Works out the address of value->offset in value->module. */
static void place_in_module(const struct expression_scope *scope, struct value *value)
{
    value->number = value->offset;
    value->space = (struct space){.kind = SPACE_MODULE};
    memcpy(value->space.module, value->module, sizeof value->module);

    const struct os9 *os9 = session_os9(scope->session, NULL);
    struct os9_module module;
    if (!os9 || !os9_find_module(os9, value->module, &module, NULL)) {
        place_in_boot_module(scope, value);
        return;
    }
    uint8_t pid;
    uint16_t start;
    if (scope->space.kind == SPACE_PHYSICAL) {
        if (value->offset >= 0 && value->offset < module.header.size) {
            value->number = os9_module_physical(&module, (uint32_t)value->offset);
            value->space = scope->space;
        }
    } else if (find_viewer(scope, os9, &module, &pid, &start)) {
        place_in_map(scope, os9, pid, (int64_t)(start + (uint64_t)value->offset), value);
    }
}

/*
 * A driver's variables lie in its static storage. Those of the system's other modules describe
 * structures, so they stay offsets. Returns false if the module is not one of the system's.
 */
static bool place_in_storage(const struct expression_scope *scope, const struct os9 *os9,
                             const struct meaning *meaning, struct value *value)
{
    struct os9_module module;
    struct os9_device device;
    if (!os9_find_module(os9, meaning->module, &module, NULL) ||
        module.header.type < OS9_TYPE_SYSTEM) {
        return false;
    }
    if (module.header.type != OS9_TYPE_DRIVER) {
        value->size = 0;
        return true;
    }
    value->uses_state = true;
    value->storage = (struct value_storage){true, .offset = meaning->number};
    if (os9_find_storage(os9, meaning->module, &device)) {
        place_in_map(scope, os9, OS9_SYSTEM, device.storage + meaning->number, value);
        value->owner = space_of_pid(OS9_SYSTEM);
        value->storage.size = MAX_OF(device.storage_size, 1);
    }
    return true;
}

bool operand_check_storage(const struct value *value, struct error *error)
{
    return !value->storage.is_variable || value->storage.size > 0 ||
           error_set(error, "no device of that driver is attached, so it has no static storage");
}

void operand_prepare_sum(const struct expression_scope *scope, struct value *value, int64_t other)
{
    if (value->storage.is_variable && other >= MAX_OF(value->storage.size, SMALLEST_STORAGE)) {
        *value = (struct value){
            .number = value->storage.offset, .space = scope->space, .uses_symbols = true};
    }
}

bool operand_place(const struct expression_scope *scope, const struct meaning *meaning, bool live,
                   struct value *value, struct error *error)
{
    *value = (struct value){.number = meaning->number,
                            .space = scope->space,
                            .size = meaning->size,
                            .source = meaning->source,
                            .uses_symbols = true};
    if (*meaning->choices && live && !scope->allows_ambiguity) {
        return error_set(error, "that is in several modules; write one of %s", meaning->choices);
    }
    const struct os9 *os9 = session_os9(scope->session, NULL);
    if (meaning->is_variable) {
        struct os9_process process;
        if (!os9 || !find_runner(os9, meaning->module, own_pid(scope), &process)) {
            return (os9 && place_in_storage(scope, os9, meaning, value)) || !live ||
                   error_set(error, "no process is running %s, so it has no variables",
                             meaning->module);
        }
        place_in_map(scope, os9, process.pid, process.data_address + meaning->number, value);
        value->owner = space_of_pid(process.pid);
        value->uses_state = true;
    } else if (meaning->is_system && os9) {
        place_in_map(scope, os9, OS9_SYSTEM, meaning->number, value);
        value->owner = space_of_pid(OS9_SYSTEM);
    } else if (meaning->module[0]) {
        memcpy(value->module, meaning->module, sizeof value->module);
        value->offset = meaning->number;
        place_in_module(scope, value);
    }
    return true;
}

/* A register, or a flag such as cc.z. gdb users write $pc, which is no hex number. */
static const struct cpu_register *find_register(const struct expression_scope *scope,
                                                const char *name, uint8_t *flag)
{
    static const char flags[] = "cvznihfe";
    name += *name == '$';
    *flag = 0;
    if (strncasecmp(name, "cc.", 3) == 0 && name[3] && !name[4]) {
        const char *letter = strchr(flags, tolower((unsigned char)name[3]));
        *flag = letter ? (uint8_t)(1U << (letter - flags)) : 0;
        return letter ? cpu_register_find("cc") : NULL;
    }
    const struct cpu_register *found = cpu_register_find(name);
    bool has_6309 = scope->session->machine->cpus[0].model == CPU_6309;
    return found && (has_6309 || !found->is_6309) ? found : NULL;
}

static bool read_register(const struct expression_scope *scope, const struct cpu_register *which,
                          uint32_t *number, struct error *error)
{
    if (scope->frame) {
        return frame_get_register(scope->frame, which, number) ||
               error_set(error, "the register %s was not saved for this frame", which->name);
    }
    struct cpu_registers registers;
    if (!space_get_registers(scope->session, &scope->space, &registers, error)) {
        return false;
    }
    *number = cpu_register_get(&registers, which);
    return true;
}

static bool find_beam_variable(const struct machine *machine, const char *name, int64_t *number)
{
    static const char prefix[] = "beam.";
    if (!machine->type->video || strncmp(name, prefix, sizeof prefix - 1) != 0) {
        return false;
    }
    const struct beam_position position = video_position(machine);
    const struct {
        const char *name;
        int64_t number;
    } variables[] = {
        {"field", (int64_t)position.field},
        {"line", position.line},
        {"column", position.column},
        {"y", (int64_t)position.line - machine->type->video->timing(machine).top_line},
    };
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        if (strcmp(name + sizeof prefix - 1, variables[i].name) == 0) {
            *number = variables[i].number;
            return true;
        }
    }
    return false;
}

bool operand_session_variable(const struct expression_scope *scope, const char *name,
                              int64_t *number)
{
    if (strcmp(name, "cycles") == 0) {
        *number = (int64_t)session_cycles(scope->session);
    } else if (strcmp(name, "pid") == 0) {
        *number = own_pid(scope);
    } else if (scope->access && strcmp(name, "value") == 0) {
        *number = scope->access->value;
    } else if (scope->access && strcmp(name, "previous") == 0) {
        *number = scope->access->previous;
    } else {
        return false;
    }
    return true;
}

/* A C program's own names go before its library's labels, and a static goes by its file. */
static bool find_c_name(const struct expression_scope *scope, const char *file, const char *name,
                        struct meaning *meaning)
{
    struct cpu_registers registers = {0};
    if (!c_site_any_loaded(scope->session)) {
        return false;
    }
    space_get_registers(scope->session, &scope->space, &registers, NULL);
    struct c_site site = {0};
    if (scope->frame || space_is_logical(&scope->space)) {
        site = c_site_at(scope->session, &scope->space,
                         scope->frame ? scope->frame->site : registers.pc);
    }
    return c_site_find_meaning(scope->session, &site, file, name, meaning);
}

bool operand_name(const struct expression_scope *scope, const char *name, bool live,
                  struct value *value, struct error *error)
{
    *value = (struct value){.space = scope->space, .uses_state = true};
    uint8_t flag;
    const struct cpu_register *which = find_register(scope, name, &flag);
    if (which) {
        uint32_t number = 0;
        if (live && !read_register(scope, which, &number, error)) {
            return false;
        }
        value->number = flag ? (number & flag) != 0 : number;
        return true;
    }
    /* In a watchpoint `value` is always the access's; elsewhere a program's own labels go first. */
    if (scope->access && operand_session_variable(scope, name, &value->number)) {
        return true;
    }
    struct meaning meaning;
    const uint16_t *site = scope->frame ? &scope->frame->site : NULL;
    bool is_symbol = find_c_name(scope, NULL, name, &meaning) ||
                     names_find_near(scope->session, &scope->space, site, name, &meaning, error);
    if (is_symbol && !meaning.differs_in_case) {
        return operand_place(scope, &meaning, live, value, error);
    }
    if (!is_symbol && (operand_session_variable(scope, name, &value->number) ||
                       find_beam_variable(scope->session->machine, name, &value->number))) {
        return true;
    }
    const struct os9 *os9 = session_os9(scope->session, NULL);
    struct os9_module module;
    if (os9 && os9_find_module(os9, name, &module, NULL)) {
        return operand_module(scope, module.header.name, value);
    }
    if (is_symbol) {
        return operand_place(scope, &meaning, live, value, error);
    }
    return names_table_of_module(scope->session, name) && operand_module(scope, name, value);
}

bool operand_symbol(const struct expression_scope *scope, const char *table, const char *name,
                    bool live, struct value *value, struct error *error)
{
    struct meaning meaning;
    return (find_c_name(scope, table, name, &meaning) ||
            names_find(scope->session, &scope->space, table, name, &meaning, error)) &&
           operand_place(scope, &meaning, live, value, error);
}

bool operand_line(const struct expression_scope *scope, const char *file, int64_t line,
                  struct value *value, struct error *error)
{
    struct meaning meaning;
    return names_find_line(scope->session, file, (uint32_t)MIN_OF(line, UINT32_MAX), &meaning,
                           error) &&
           operand_place(scope, &meaning, true, value, error);
}

bool operand_module(const struct expression_scope *scope, const char *name, struct value *value)
{
    if (strlen(name) >= OS9_NAME_SIZE || *name == '$') {
        return false;
    }
    *value = (struct value){0};
    memcpy(value->module, name, strlen(name));
    place_in_module(scope, value);
    return true;
}

void operand_move(const struct expression_scope *scope, struct value *value, int64_t distance)
{
    value->size = 0;
    value->storage.offset = (int64_t)((uint64_t)value->storage.offset + (uint64_t)distance);
    value->source = (struct table_line){0};
    value->number = (int64_t)((uint64_t)value->number + (uint64_t)distance);
    if (value->module[0]) {
        value->offset = (int64_t)((uint64_t)value->offset + (uint64_t)distance);
        place_in_module(scope, value);
    }
}

bool operand_fetch(const struct expression_scope *scope, size_t size, struct value *value,
                   struct error *error)
{
    uint8_t bytes[2];
    if (!operand_check_storage(value, error) ||
        !space_read(scope->session, &value->space, (uint32_t)value->number, bytes, size, error)) {
        return false;
    }
    /* A pointer belongs to the map that it was read from. */
    bool is_map = value->space.kind == SPACE_SYSTEM || value->space.kind == SPACE_PROCESS;
    *value = (struct value){.number = size == 1 ? bytes[0] : get_be16(bytes),
                            .space = is_map && size == 2 ? value->space : scope->space,
                            .uses_symbols = value->uses_symbols,
                            .uses_state = true};
    return true;
}
