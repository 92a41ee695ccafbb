#include "core/debug/basic/view.h"

#include "core/machines/basic_detect.h"

struct basic_view *basic_view_take(const struct session *session, struct error *error)
{
    const struct cpu *cpu = &session->machine->cpus[0];
    if (!basic_is_resident(cpu)) {
        error_format(error, "BASIC is not running: its workspace is not in memory");
        return NULL;
    }
    struct basic_view *view = alloc_zeroed(1, sizeof *view);
    for (uint32_t address = 0; address < BASIC_MEMORY_SIZE; address++) {
        view->memory[address] = bus_peek(cpu->bus, cpu->map, address);
    }
    basic_open(&view->basic, view->memory);
    return view;
}

struct basic_view *basic_view_blank(void)
{
    struct basic_view *view = alloc_zeroed(1, sizeof *view);
    view->basic.memory = view->memory;
    return view;
}
