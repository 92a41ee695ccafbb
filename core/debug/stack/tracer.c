#include "core/debug/stack/tracer.h"

#include <stdlib.h>

#include "core/debug/c/site.h"

enum { RETURN_ADDRESS_SIZE = 2, MAX_INLINE_LINES = 16 };

struct tracer tracer_begin(struct session *session, const struct space *space, size_t limit)
{
    struct tracer tracer = {session, space->cpu == 0 ? session_os9(session, NULL) : NULL,
                            MAX_OF(MIN_OF(limit, BACKTRACE_MAX_FRAMES), 1)};
    if (tracer.os9 && names_table_count(session) > 0) {
        tracer.modules = os9_list_modules(tracer.os9);
    }
    return tracer;
}

struct backtrace tracer_finish(struct tracer *tracer)
{
    free(tracer->modules.modules.items);
    return tracer->result;
}

/* The space that has the code at an address. For the hidden module, makes the address an offset. */
static const struct space *locate(const struct tracer *tracer, uint16_t *address)
{
    if ((uint16_t)(*address - tracer->hidden_start) >= tracer->hidden_size) {
        return &tracer->space;
    }
    *address -= tracer->hidden_start;
    return &tracer->hidden;
}

static size_t read_space(void *context, uint16_t address, uint8_t *bytes, size_t size)
{
    struct tracer *tracer = context;
    const struct space *space = locate(tracer, &address);
    return space_read_some(tracer->session, space, address, bytes, size);
}

static const struct symbol_table *find_module_table(struct tracer *tracer, uint32_t physical,
                                                    uint16_t *offset)
{
    for (size_t i = 0; i < tracer->modules.modules.count; i++) {
        const struct os9_module *module = &tracer->modules.modules.items[i];
        if (!os9_module_holds(module, physical, offset)) {
            continue;
        }
        if (module != tracer->latest_module) {
            tracer->latest_module = module;
            tracer->latest_table = names_table_of_module(tracer->session, module->header.name);
        }
        return tracer->latest_table;
    }
    return NULL;
}

/* The table that has lines for an address, or NULL. `offset` is the address as the table has it. */
static const struct symbol_table *find_table(struct tracer *tracer, uint16_t address,
                                             uint16_t *offset)
{
    uint16_t located = address;
    const struct space *space = locate(tracer, &located);
    const struct symbol_table *table =
        find_module_table(tracer, space_translate(tracer->session, space, located), offset);
    for (size_t i = names_table_count(tracer->session); !table && i-- > 0;) {
        const struct symbol_table *fixed = names_table(tracer->session, i);
        table = !symbols_module(fixed) && symbols_line_at(fixed, address) ? fixed : NULL;
        *offset = address;
    }
    return table;
}

/* Data that has a label is a table, after a call that never returns. */
static uint16_t skip_data(void *context, uint16_t address)
{
    for (int lines = 0; lines < MAX_INLINE_LINES; lines++) {
        uint16_t offset;
        const struct symbol_table *table = find_table(context, address, &offset);
        size_t size = table ? symbols_data_left(table, offset) : 0;
        if (size == 0 || symbols_label_at(table, offset)) {
            break;
        }
        address += size;
    }
    return address;
}

static bool find_line(void *context, uint16_t address, uint16_t *start)
{
    uint16_t offset;
    const struct symbol_table *table = find_table(context, address, &offset);
    const struct source_line *line = table ? symbols_line_at(table, offset) : NULL;
    *start = line ? (uint16_t)(address - offset + line->address) : address;
    return line && !line->is_data;
}

static bool find_function(void *context, uint16_t address, uint16_t *start, uint16_t *body)
{
    struct tracer *tracer = context;
    struct c_site site = c_site_at(tracer->session, &tracer->space, address);
    if (site.function) {
        *start = (uint16_t)(address - site.address + site.function->body.range.start);
        *body = (uint16_t)(address - site.address + site.function->prologue_end);
    }
    return site.function;
}

void tracer_enter(struct tracer *tracer, struct space space, bool is_kernel)
{
    const struct cpu *cpu = &tracer->session->machine->cpus[space.cpu];
    tracer->space = space;
    tracer->hidden_size = 0;
    tracer->target = (struct walk_target){
        .context = tracer,
        .read = read_space,
        .model = cpu->model,
        .is_native = cpu->model == CPU_6309 && (cpu->registers.md & MD_NATIVE),
        .has_os9 = tracer->os9 != NULL,
        .is_kernel = is_kernel,
        .skip_data = skip_data,
        .find_line = find_line,
        .find_function = find_function,
    };
}

static void add_frame(struct tracer *tracer, const struct unwind_frame *unwound, bool is_guess)
{
    const struct walk_value *registers = unwound->state.registers;
    struct frame frame = {.kind = unwound->kind,
                          .site = unwound->site,
                          .sp = registers[REGISTER_S].number,
                          .u = registers[REGISTER_U].number,
                          .knows_u = registers[REGISTER_U].is_known,
                          .is_kernel = tracer->target.is_kernel,
                          .is_guess = is_guess,
                          .follows_gap = tracer->is_at_gap || unwound->follows_gap,
                          .unwound = unwound->state};
    frame.space = *locate(tracer, &frame.site);
    frame.pc = (uint16_t)(unwound->state.pc - unwound->site + frame.site);
    ARRAY_PUSH(&tracer->result.frames, frame);
    tracer->is_at_gap = false;
}

void tracer_add_frames(struct tracer *tracer, struct unwind_frame inner, uint32_t stack_end)
{
    bool is_guess = false;
    for (struct unwind_frame outer;; inner = outer) {
        if (tracer->result.frames.count == tracer->limit) {
            tracer->result.is_cut_short = true;
            return;
        }
        is_guess |= inner.is_guess;
        add_frame(tracer, &inner, is_guess);
        if (!unwind_caller(&tracer->target, stack_end, &inner, &outer) ||
            (outer.is_guess && tracer->has_stale_stack)) {
            return;
        }
        struct frame *added = &tracer->result.frames.items[tracer->result.frames.count - 1];
        added->knows_entry_s = outer.kind == FRAME_CALL && !outer.is_guess;
        added->entry_s = outer.state.registers[REGISTER_S].number - RETURN_ADDRESS_SIZE;
    }
}
