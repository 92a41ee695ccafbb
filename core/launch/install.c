#include "core/launch/install.h"

#include <string.h>

#include "core/debug/breakpoints/breakpoints.h"
#include "core/debug/run/control.h"
#include "core/firmware/firmware.h"

enum {
    HIGHEST_STACK = 0x8000, /* below the ROMs, on every machine */
    STACK_SIZE = 0x100,
    RESET_VECTOR = 0xFFFE,
    BASIC_START_SECONDS = 10,
    CARTRIDGE_START_SECONDS = 3,
    CARTRIDGE_START = 0xC000,
    CARTRIDGE_END = 0xFE00,
    SLICE_CYCLES = 1 << 20,
};

static bool replaces_rom(const struct program *program)
{
    return program_overlaps(program, RESET_VECTOR, RESET_VECTOR + 2);
}

/* A program may set hardware registers as it loads, such as the MMU's. A ROM image just spans them.
 */
static bool is_meant_for_devices(struct session *session, const struct program *program,
                                 const struct program_segment *segment)
{
    const struct bus_map *map = session->machine->cpus[0].map;
    return program->format == PROGRAM_DECB ||
           (map->is_device[segment->address / BUS_PAGE_SIZE] && !replaces_rom(program));
}

static bool store_segment(struct session *session, const struct program_segment *segment,
                          bool reaches_devices, struct error *error)
{
    const struct space space = {0};
    size_t start = 0;
    for (size_t i = 0; i <= segment->bytes.size; i++) {
        if (i < segment->bytes.size &&
            (reaches_devices ||
             space_translate(session, &space, segment->address + (uint32_t)i) != BUS_NOWHERE)) {
            continue;
        }
        if (!space_write(session, &space, segment->address + (uint32_t)start,
                         segment->bytes.bytes + start, i - start, error)) {
            return false;
        }
        start = i + 1;
    }
    return true;
}

/* Fresh from reset S is 0, and the first call would overwrite the vectors. */
static bool go_to_entry(struct session *session, const struct program *program, struct error *error)
{
    const struct space space = {0};
    struct cpu_registers registers = session->machine->cpus[0].registers;
    registers.pc = program_start(program);
    for (uint16_t top = HIGHEST_STACK; registers.s == 0 && top > 0; top -= STACK_SIZE) {
        registers.s = program_overlaps(program, top - STACK_SIZE, top) ? 0 : top;
    }
    return space_set_registers(session, &space, &registers, error);
}

static bool run_now(struct session *session, const struct run_goal *goal, struct error *error)
{
    if (!run_start(session, goal, error)) {
        return false;
    }
    while (run_is_active(session)) {
        run_advance(session, SLICE_CYCLES);
    }
    return true;
}

static bool needs_a_cartridge(struct session *session, const struct program *program)
{
    return program_overlaps(program, CARTRIDGE_START, CARTRIDGE_END) &&
           space_translate(session, &(struct space){0}, CARTRIDGE_START) == BUS_NOWHERE;
}

/*
 * A program for $C000 has nowhere to go while the slot is empty. So a cartridge that only waits is
 * plugged in and started, as BASIC would start the real one, and the program then overwrites it.
 */
static bool plug_in_blank_cartridge(struct session *session, struct error *error)
{
    struct buffer image = {0};
    uint8_t *bytes = buffer_extend(&image, CARTRIDGE_END - CARTRIDGE_START);
    memcpy(bytes, (const uint8_t[]){0x20, 0xFE}, 2); /* BRA to itself */
    const struct machine_input input = {.kind = INPUT_INSERT_CARTRIDGE,
                                        .name = "a loaded program",
                                        .bytes = bytes,
                                        .size = image.size};
    bool has_slot = session_apply(session, &input, NULL);
    buffer_free(&image);
    return !has_slot ||
           run_now(session, &(struct run_goal){.seconds = CARTRIDGE_START_SECONDS}, error);
}

static bool install_fixed(struct session *session, const struct program *program, bool start,
                          struct error *error)
{
    if (needs_a_cartridge(session, program) && !plug_in_blank_cartridge(session, error)) {
        return false;
    }
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct program_segment *segment = &program->segments.items[i];
        if (!store_segment(session, segment, is_meant_for_devices(session, program, segment),
                           error)) {
            return false;
        }
    }
    return !start || go_to_entry(session, program, error);
}

void install_add_module_file(struct module_files *files, const struct program *program)
{
    struct buffer modules = {0};
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct buffer *module = &program->segments.items[i].bytes;
        buffer_append(&modules, module->bytes, module->size);
    }
    ARRAY_PUSH(files, modules);
}

bool install_program(struct launch *launch, struct session *session, const struct program *program,
                     bool start, const char *arguments, struct error *error)
{
    if (program->format == PROGRAM_OS9) {
        struct module_files files = {0};
        install_add_module_file(&files, program);
        return launch_modules(launch, session, files, start, arguments, error);
    }
    if (arguments && *arguments) {
        return error_set(error, "only an OS-9 module takes arguments");
    }
    return install_fixed(session, program, start, error);
}

bool install_wait_for_text(struct session *session, const char *text, struct error *error)
{
    const struct run_goal goal = {.seconds = BASIC_START_SECONDS, .until_screen = text};
    return run_now(session, &goal, error);
}

bool install_wait_for_basic(struct session *session, struct error *error)
{
    return session_cycles(session) > 0 || !session->machine->type->read_screen ||
           install_wait_for_text(session, "OK", error);
}

/* BASIC clears memory and sets up the hardware, so a program has to come after that. */
static bool wait_for_basic(struct session *session, const struct program *program,
                           struct error *error)
{
    return replaces_rom(program) || install_wait_for_basic(session, error);
}

bool install_is_runnable(const struct program *program)
{
    if (program->format != PROGRAM_OS9) {
        return true;
    }
    const struct buffer *first = &program->segments.items[0].bytes;
    struct os9_header header;
    return os9_parse_header(first->bytes, first->size, &header, NULL) &&
           header.type == OS9_TYPE_PROGRAM;
}

bool install_at_start(struct launch *launch, struct session *session, const struct program *program,
                      bool stops, const char *arguments, enum install_outcome *outcome,
                      struct error *error)
{
    *outcome = INSTALL_RUNS_ON;
    if (program->format != PROGRAM_OS9) {
        *outcome = stops ? INSTALL_AT_ENTRY : INSTALL_RUNS_ON;
        return wait_for_basic(session, program, error) &&
               install_program(launch, session, program, true, arguments, error);
    }
    size_t count = breakpoints_count(session);
    if (!install_program(launch, session, program, install_is_runnable(program), arguments,
                         error)) {
        return false;
    }
    if (breakpoints_count(session) == count) {
        return true;
    }
    if (!stops) {
        return breakpoints_remove(session, breakpoints_get(session, count)->id, error);
    }
    /* A real system may ask the time before it prompts, so there the launch is left waiting. */
    if (firmware_is_installed(session)) {
        *outcome = INSTALL_BEFORE_ENTRY;
    }
    return true;
}

bool install_run_to_entry(struct launch *launch, struct session *session, struct error *error)
{
    return run_now(session, &(struct run_goal){.seconds = LAUNCH_SECONDS}, error) &&
           launch_check(launch, session, &session->stop, error);
}
