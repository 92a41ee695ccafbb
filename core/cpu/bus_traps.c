/* Counts the debugger's traps, and turns them into the marks that the CPU tests. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/cpu/bus_cache.h"

enum { KIND_COUNT = 3 };

/* How many traps of each kind cover something. */
struct tally {
    uint32_t counts[KIND_COUNT];
    unsigned kinds; /* those with a count */
};

/* A page with at least one trap. */
struct trapped_page {
    struct tally whole;  /* traps that cover all of it */
    struct tally *bytes; /* the others, byte by byte; NULL until there is one */
    struct tally any;
    uint8_t marks[BUS_PAGE_SIZE + 1];
};

struct bus_traps {
    struct tally everywhere;
    struct tally devices;
    struct trapped_page *logical[BUS_PAGES];
    struct trapped_page **physical;
    size_t physical_pages;
    uint8_t uniform_marks[BUS_TRAP_ALL + 1][BUS_PAGE_SIZE + 1]; /* by the kinds on every byte */
};

static void tally_add(struct tally *tally, unsigned kinds, int change)
{
    tally->kinds = 0;
    for (unsigned kind = 0; kind < KIND_COUNT; kind++) {
        tally->counts[kind] += kinds >> kind & 1 ? (uint32_t)change : 0;
        tally->kinds |= (unsigned)(tally->counts[kind] != 0) << kind;
    }
}

static uint8_t mark_for(unsigned offset, unsigned kinds)
{
    if (offset == BUS_PAGE_SIZE) {
        return BUS_TRAP_ALL;
    }
    return (uint8_t)(offset >= BUS_PAGE_EDGE ? kinds | BUS_TRAP_EXECUTE : kinds);
}

static unsigned kinds_at(const struct trapped_page *page, unsigned offset)
{
    if (!page) {
        return 0;
    }
    return page->whole.kinds | (page->bytes ? page->bytes[offset].kinds : 0);
}

static void page_destroy(struct trapped_page *page)
{
    if (page) {
        free(page->bytes);
        free(page);
    }
}

struct bus_traps *bus_traps_create(size_t physical_pages)
{
    struct bus_traps *traps = alloc_zeroed(1, sizeof *traps);
    traps->physical = alloc_zeroed(physical_pages, sizeof *traps->physical);
    traps->physical_pages = physical_pages;
    for (unsigned kinds = 0; kinds <= BUS_TRAP_ALL; kinds++) {
        for (unsigned offset = 0; offset <= BUS_PAGE_SIZE; offset++) {
            traps->uniform_marks[kinds][offset] = mark_for(offset, kinds);
        }
    }
    return traps;
}

void bus_traps_destroy(struct bus_traps *traps)
{
    if (!traps) {
        return;
    }
    for (size_t page = 0; page < BUS_PAGES; page++) {
        page_destroy(traps->logical[page]);
    }
    for (size_t page = 0; page < traps->physical_pages; page++) {
        page_destroy(traps->physical[page]);
    }
    free(traps->physical);
    free(traps);
}

static void change_page(struct bus_traps *traps, struct trapped_page **slot, unsigned first,
                        unsigned count, unsigned kinds, int change)
{
    if (!*slot) {
        *slot = alloc_zeroed(1, sizeof **slot);
        memcpy((*slot)->marks, traps->uniform_marks[0], sizeof(*slot)->marks);
    }
    struct trapped_page *page = *slot;
    tally_add(&page->any, kinds, change);
    if (!page->any.kinds) {
        page_destroy(page);
        *slot = NULL;
        return;
    }
    if (count == BUS_PAGE_SIZE) {
        tally_add(&page->whole, kinds, change);
    } else if (!page->bytes) {
        page->bytes = alloc_zeroed(BUS_PAGE_SIZE, sizeof *page->bytes);
    }
    for (unsigned offset = first; offset < first + count; offset++) {
        if (count < BUS_PAGE_SIZE) {
            tally_add(&page->bytes[offset], kinds, change);
        }
        page->marks[offset] = mark_for(offset, kinds_at(page, offset));
    }
}

/* A logical range wraps at 64K, as the CPU's addresses do. A physical one ends with the memory. */
static void change_range(struct bus *bus, enum bus_trap_space space, uint32_t address,
                         uint32_t size, unsigned kinds, int change)
{
    struct bus_traps *traps = bus->traps;
    uint64_t end = space == BUS_LOGICAL
                       ? (uint64_t)address + MIN_OF(size, BUS_PAGES * BUS_PAGE_SIZE)
                       : MIN_OF((uint64_t)address + size, bus->memory.size);
    for (uint64_t at = address; at < end;) {
        unsigned first = at % BUS_PAGE_SIZE;
        unsigned count = (unsigned)MIN_OF(end - at, BUS_PAGE_SIZE - first);
        if (space == BUS_LOGICAL) {
            change_page(traps, &traps->logical[at / BUS_PAGE_SIZE % BUS_PAGES], first, count, kinds,
                        change);
        } else if (bus_canonical(bus, (uint32_t)at) != BUS_NOWHERE) {
            change_page(traps, &traps->physical[bus_canonical(bus, (uint32_t)at) / BUS_PAGE_SIZE],
                        first, count, kinds, change);
        }
        at += count;
    }
}

static void change_traps(struct bus *bus, enum bus_trap_space space, uint32_t address,
                         uint32_t size, unsigned kinds, int change)
{
    if (space == BUS_EVERYWHERE) {
        tally_add(&bus->traps->everywhere, kinds, change);
    } else if (space == BUS_DEVICES) {
        tally_add(&bus->traps->devices, kinds, change);
    } else {
        change_range(bus, space, address, size, kinds, change);
    }
    bus_flush(bus);
}

void bus_trap(struct bus *bus, enum bus_trap_space space, uint32_t address, uint32_t size,
              unsigned kinds)
{
    change_traps(bus, space, address, size, kinds, +1);
}

void bus_untrap(struct bus *bus, enum bus_trap_space space, uint32_t address, uint32_t size,
                unsigned kinds)
{
    change_traps(bus, space, address, size, kinds, -1);
}

static const struct trapped_page *physical_page(const struct bus_traps *traps, uint32_t physical)
{
    return physical == BUS_NOWHERE ? NULL : traps->physical[physical / BUS_PAGE_SIZE];
}

const uint8_t *bus_marks(const struct bus *bus, unsigned page, uint32_t physical, unsigned kinds)
{
    const struct bus_traps *traps = bus->traps;
    const struct trapped_page *by_logical = traps->logical[page];
    const struct trapped_page *by_physical = physical_page(traps, physical);
    unsigned logical_kinds = by_logical ? by_logical->any.kinds & kinds : 0;
    unsigned physical_kinds = by_physical ? by_physical->any.kinds & kinds : 0;
    unsigned everywhere = traps->everywhere.kinds & kinds;
    if (!everywhere && logical_kinds && !physical_kinds) {
        return by_logical->marks;
    }
    if (!everywhere && physical_kinds && !logical_kinds) {
        return by_physical->marks;
    }
    return traps->uniform_marks[everywhere | logical_kinds | physical_kinds];
}

bool bus_is_trapped(const struct bus *bus, const struct bus_map *map, uint16_t address,
                    enum bus_trap_kind kind)
{
    const struct bus_traps *traps = bus->traps;
    unsigned page = address / BUS_PAGE_SIZE;
    unsigned offset = address % BUS_PAGE_SIZE;
    if (traps->everywhere.kinds & kind) {
        return true;
    }
    if (map->is_device[page]) {
        return (traps->devices.kinds | kinds_at(traps->logical[page], offset)) & kind;
    }
    const uint32_t *pages = kind == BUS_TRAP_WRITE ? map->write_physical : map->read_physical;
    return (kinds_at(traps->logical[page], offset) |
            kinds_at(physical_page(traps, pages[page]), offset)) &
           kind;
}
