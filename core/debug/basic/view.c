#include "core/debug/basic/view.h"

#include <string.h>

#include "core/machines/basic_detect.h"

/* Every stop takes a view, so a page of plain memory is copied whole. */
static void copy_page(const struct cpu *cpu, uint16_t start, uint8_t *into)
{
    uint32_t physical = bus_translate(cpu->map, start);
    if (physical != BUS_NOWHERE) {
        memcpy(into, cpu->bus->memory.bytes + physical, BUS_PAGE_SIZE);
        return;
    }
    for (unsigned i = 0; i < BUS_PAGE_SIZE; i++) {
        into[i] = bus_peek(cpu->bus, cpu->map, (uint16_t)(start + i));
    }
}

struct basic_view *basic_view_take(const struct session *session, struct error *error)
{
    const struct cpu *cpu = &session->machine->cpus[0];
    if (!basic_is_resident(cpu)) {
        error_format(error, "BASIC is not running: its workspace is not in memory");
        return NULL;
    }
    struct basic_view *view = alloc_zeroed(1, sizeof *view);
    for (uint32_t address = 0; address < BASIC_MEMORY_SIZE; address += BUS_PAGE_SIZE) {
        copy_page(cpu, (uint16_t)address, view->memory + address);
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
