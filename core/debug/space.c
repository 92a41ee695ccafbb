#include "core/debug/space.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"
#include "core/cpu/emuext.h"
#include "core/debug/os9/saved_registers.h"
#include "core/os9/directory.h"
#include "core/os9/process.h"

enum { LOGICAL_SIZE = 0x10000 };

static const char *const plain_names[] = {
    [SPACE_CPU] = "cpu", [SPACE_PHYSICAL] = "physical", [SPACE_SYSTEM] = "system"};

bool space_parse(const char *text, struct space *space, struct error *error)
{
    for (size_t kind = 0; kind < COUNT_OF(plain_names); kind++) {
        if (strcmp(text, plain_names[kind]) == 0) {
            *space = (struct space){.kind = (enum space_kind)kind};
            return true;
        }
    }
    if (strncmp(text, "pid:", 4) == 0) {
        uint32_t pid;
        if (!number_parse(text_span_of(text + 4), &pid) || pid == 0 || pid > UINT8_MAX) {
            return error_set(error, "'%.40s' needs a process ID from 1 to 255", text);
        }
        *space = space_of_pid((uint8_t)pid);
        return true;
    }
    if (strncmp(text, "module:", 7) == 0 && text[7] && strlen(text + 7) < OS9_NAME_SIZE) {
        *space = (struct space){.kind = SPACE_MODULE};
        snprintf(space->module, sizeof space->module, "%s", text + 7);
        return true;
    }
    return error_set(error, "'%.40s' is no space: use cpu, physical, system, pid:N or module:NAME",
                     text);
}

void space_name(const struct space *space, char name[SPACE_NAME_SIZE])
{
    if (space->kind == SPACE_PROCESS) {
        snprintf(name, SPACE_NAME_SIZE, "pid:%u", space->pid);
    } else if (space->kind == SPACE_MODULE) {
        snprintf(name, SPACE_NAME_SIZE, "module:%s", space->module);
    } else {
        snprintf(name, SPACE_NAME_SIZE, "%s", plain_names[space->kind]);
    }
}

/* A space that has been found, ready for many look-ups. */
struct view {
    const struct space *space;
    const struct bus *bus;
    const struct bus_map *map;
    const struct os9 *os9;
    struct os9_module module;
    uint32_t size;
};

static bool open_view(struct session *session, const struct space *space, struct view *view,
                      struct error *error)
{
    const struct machine *machine = session->machine;
    if (space->cpu >= machine->cpu_count) {
        return error_set(error, "%s has no CPU %u", machine->type->name, space->cpu);
    }
    view->space = space;
    view->bus = &machine->bus;
    view->map = machine->cpus[space->cpu].map;
    view->size = space->kind == SPACE_PHYSICAL ? (uint32_t)machine->bus.memory.size : LOGICAL_SIZE;
    if (space->kind == SPACE_CPU || space->kind == SPACE_PHYSICAL) {
        return true;
    }
    view->os9 = session_os9(session, error);
    if (!view->os9) {
        return false;
    }
    if (space->kind == SPACE_MODULE) {
        if (!os9_find_module(view->os9, space->module, &view->module, error)) {
            return false;
        }
        view->size = view->module.header.size;
    } else if (space->kind == SPACE_PROCESS && !os9_descriptor_address(view->os9, space->pid)) {
        return error_set(error, "there is no process %u", space->pid);
    }
    return true;
}

static uint32_t wrap(const struct view *view, uint32_t address)
{
    return space_is_logical(view->space) ? (uint16_t)address : address;
}

/* Devices answer at the same addresses in every map. */
static bool is_device(const struct view *view, uint32_t address)
{
    return space_is_logical(view->space) && view->map->is_device[(uint16_t)address / BUS_PAGE_SIZE];
}

static uint32_t translate(const struct view *view, uint32_t address)
{
    uint32_t physical = address;
    if (view->space->kind == SPACE_CPU || is_device(view, address)) {
        return bus_translate(view->map, (uint16_t)address);
    }
    if (view->space->kind == SPACE_MODULE) {
        physical = os9_module_physical(&view->module, address);
    } else if (view->space->kind != SPACE_PHYSICAL) {
        physical = os9_translate(view->os9, view->space->pid, (uint16_t)address);
    }
    return physical < view->bus->memory.size ? bus_canonical(view->bus, physical) : BUS_NOWHERE;
}

static size_t read_some(const struct view *view, uint32_t address, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++, address++) {
        if (view->space->kind == SPACE_CPU || is_device(view, address)) {
            bytes[i] = bus_peek(view->bus, view->map, (uint16_t)address);
            continue;
        }
        uint32_t physical = translate(view, address);
        if (physical == BUS_NOWHERE) {
            return i;
        }
        bytes[i] = bus_peek_physical(view->bus, physical);
    }
    return size;
}

static bool fail_unmapped(const struct view *view, uint32_t address, struct error *error)
{
    char name[SPACE_NAME_SIZE];
    space_name(view->space, name);
    return error_set(error, "no memory is mapped at $%04X in space %s", wrap(view, address), name);
}

bool space_check(struct session *session, const struct space *space, struct error *error)
{
    struct view view;
    return open_view(session, space, &view, error);
}

uint32_t space_size(struct session *session, const struct space *space)
{
    struct view view;
    return open_view(session, space, &view, NULL) ? view.size : LOGICAL_SIZE;
}

uint32_t space_translate(struct session *session, const struct space *space, uint32_t address)
{
    struct view view;
    return open_view(session, space, &view, NULL) ? translate(&view, address) : BUS_NOWHERE;
}

size_t space_read_some(struct session *session, const struct space *space, uint32_t address,
                       uint8_t *bytes, size_t size)
{
    struct view view;
    return open_view(session, space, &view, NULL) ? read_some(&view, address, bytes, size) : 0;
}

bool space_read(struct session *session, const struct space *space, uint32_t address,
                uint8_t *bytes, size_t size, struct error *error)
{
    struct view view;
    if (!open_view(session, space, &view, error)) {
        return false;
    }
    size_t count = read_some(&view, address, bytes, size);
    return count == size || fail_unmapped(&view, address + (uint32_t)count, error);
}

/* The input that writes the longest run of bytes that lie together. */
static struct machine_input first_write(const struct view *view, uint32_t address,
                                        const uint8_t *bytes, size_t size)
{
    if (is_device(view, address)) {
        return (struct machine_input){
            .kind = INPUT_DEVICE_WRITE, .values = {(uint16_t)address}, .bytes = bytes, .size = 1};
    }
    uint32_t physical = translate(view, address);
    uint32_t count = 1;
    while (count < size && translate(view, address + count) == physical + count) {
        count++;
    }
    return (struct machine_input){
        .kind = INPUT_STORE, .values = {(int32_t)physical}, .bytes = bytes, .size = count};
}

bool space_write(struct session *session, const struct space *space, uint32_t address,
                 const uint8_t *bytes, size_t size, struct error *error)
{
    struct view view;
    if (!open_view(session, space, &view, error)) {
        return false;
    }
    for (uint32_t i = 0; i < size; i++) {
        if (!is_device(&view, address + i) && translate(&view, address + i) == BUS_NOWHERE) {
            return fail_unmapped(&view, address + i, error);
        }
    }
    for (size_t done = 0; done < size;) {
        struct machine_input input =
            first_write(&view, address + (uint32_t)done, bytes + done, size - done);
        if (!session_apply(session, &input, error)) {
            return false;
        }
        done += input.size;
    }
    return true;
}

struct instruction space_decode(struct session *session, const struct space *space,
                                uint32_t address)
{
    uint8_t bytes[INSTRUCTION_MAX_SIZE] = {0};
    space_read_some(session, space, address, bytes, sizeof bytes);
    const struct cpu *cpu = &session->machine->cpus[0];
    struct instruction instruction = instruction_decode_os9(cpu->model, (uint16_t)address, bytes);
    if (cpu->has_emuext) {
        emuext_decode(&instruction);
    }
    return instruction;
}

struct cpu_registers space_saved_registers(const struct os9_registers *saved)
{
    return (struct cpu_registers){.cc = saved->cc,
                                  .a = saved->a,
                                  .b = saved->b,
                                  .dp = saved->dp,
                                  .x = saved->x,
                                  .y = saved->y,
                                  .u = saved->u,
                                  .s = saved->s,
                                  .pc = saved->pc,
                                  .e = saved->e,
                                  .f = saved->f};
}

static bool is_saved(struct session *session, const struct space *space)
{
    return space->kind == SPACE_PROCESS && !session_runs_own_code(session, space->pid);
}

bool space_get_registers(struct session *session, const struct space *space,
                         struct cpu_registers *registers, struct error *error)
{
    const struct space cpu = {.cpu = space->cpu};
    if (!space_check(session, space->kind == SPACE_PROCESS ? space : &cpu, error)) {
        return false;
    }
    const struct cpu_registers *live = &session->machine->cpus[space->cpu].registers;
    *registers = *live;
    if (!is_saved(session, space)) {
        return true;
    }
    struct os9_frame frame;
    if (!saved_registers_find(session, space->pid, &frame, error)) {
        return false;
    }
    *registers = space_saved_registers(&frame.registers);
    registers->md = live->md; /* every process shares these */
    registers->v = live->v;
    if (frame.size < OS9_MAX_FRAME_SIZE) {
        registers->e = live->e; /* and W too, under a kernel built for the 6809 */
        registers->f = live->f;
    }
    return true;
}

static bool set_saved(struct session *session, uint8_t pid, const struct cpu_registers *given,
                      struct error *error)
{
    struct os9_frame frame;
    enum os9_frame_search search = os9_find_user_frame(&session->os9, pid, &frame, error);
    if (search == OS9_FRAME_MOVING) {
        return error_set(error,
                         "the registers of process %u are mid-change: they cannot be set until the "
                         "kernel has moved them; step a few instructions first",
                         pid);
    }
    if (search == OS9_FRAME_ABSENT) {
        return false;
    }
    if (given->s != frame.registers.s) {
        return error_set(error, "S can be changed only while process %u is running", pid);
    }
    const struct cpu_registers *live = &session->machine->cpus[0].registers;
    bool changes_w = given->e != live->e || given->f != live->f;
    if (given->md != live->md || given->v != live->v ||
        (changes_w && frame.size < OS9_MAX_FRAME_SIZE)) {
        return error_set(error, "this kernel does not save %s for each process; set the CPU's own",
                         frame.size < OS9_MAX_FRAME_SIZE ? "W, V or MD" : "V or MD");
    }
    frame.registers = (struct os9_registers){.cc = given->cc,
                                             .a = given->a,
                                             .b = given->b,
                                             .dp = given->dp,
                                             .x = given->x,
                                             .y = given->y,
                                             .u = given->u,
                                             .s = given->s,
                                             .pc = given->pc,
                                             .e = given->e,
                                             .f = given->f};
    uint8_t bytes[OS9_MAX_FRAME_SIZE];
    os9_encode_frame(&frame, bytes);
    const struct space physical = {.kind = SPACE_PHYSICAL};
    for (size_t i = 0; i < frame.size; i++) {
        if (!space_write(session, &physical, frame.physical[i], &bytes[i], 1, error)) {
            return false;
        }
    }
    return true;
}

bool space_set_registers(struct session *session, const struct space *space,
                         const struct cpu_registers *registers, struct error *error)
{
    if (is_saved(session, space)) {
        return space_check(session, space, error) &&
               set_saved(session, space->pid, registers, error);
    }
    const struct machine_input input = {.kind = INPUT_REGISTERS,
                                        .unit = space->cpu,
                                        .bytes = (const uint8_t *)registers,
                                        .size = sizeof *registers};
    return session_apply(session, &input, error);
}
