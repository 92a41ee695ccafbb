#include "core/debug/breakpoints/traps.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/os9/boot_modules.h"
#include "core/debug/run/control.h"
#include "core/os9/layout.h"
#include "core/os9/process.h"

/* Every kernel sets up its globals and its module directory below here. */
enum { KERNEL_TABLES_END = 0x1000 };

enum { TIE_COST = 100 }; /* for run_charge */

static unsigned trap_kinds(const struct breakpoint *breakpoint)
{
    static const unsigned kinds[] = {[BREAK_EXEC] = BUS_TRAP_EXECUTE,
                                     [BREAK_READ] = BUS_TRAP_READ,
                                     [BREAK_WRITE] = BUS_TRAP_WRITE,
                                     [BREAK_ACCESS] = BUS_TRAP_READ | BUS_TRAP_WRITE,
                                     [BREAK_CATCH] = 0};
    return kinds[breakpoint->kind];
}

static bool is_in_a_map(const struct trap_group *group)
{
    return group->space.kind == SPACE_PROCESS || group->space.kind == SPACE_SYSTEM;
}

static bool is_armed(const struct breakpoint *breakpoint)
{
    return !breakpoint->disabled && !breakpoint->unresolved;
}

static bool must_follow(const struct trap_group *group)
{
    const struct breakpoint *breakpoint = group->breakpoint;
    return is_armed(breakpoint) && (group->space.kind == SPACE_MODULE ||
                                    (is_in_a_map(group) && breakpoint->kind != BREAK_EXEC));
}

/* Where one byte of a breakpoint is to be trapped; false if it is nowhere just now. */
static bool locate(struct session *session, const struct os9_module *module, struct span *span)
{
    const struct trap_group *group = span->group;
    const struct bus_map *map = session->machine->cpus[0].map;
    bool is_logical = group->space.kind == SPACE_CPU ||
                      (is_in_a_map(group) && (group->breakpoint->kind == BREAK_EXEC ||
                                              map->is_device[span->address / BUS_PAGE_SIZE]));
    span->is_physical = !is_logical;
    if (is_logical) {
        span->start = span->address;
    } else if (group->space.kind == SPACE_MODULE) {
        span->start = module ? os9_module_physical(module, span->address) : BUS_NOWHERE;
    } else {
        span->start = space_translate(session, &group->space, span->address);
    }
    return span->start != BUS_NOWHERE;
}

static struct spans plan(struct session *session, struct trap_group *group,
                         const struct os9_module *module)
{
    const struct breakpoint *breakpoint = group->breakpoint;
    struct spans spans = {0};
    uint32_t end = group->address + breakpoint->length;
    if (module) {
        end = MIN_OF(end, module->header.size);
    }
    for (uint32_t address = group->address; is_armed(breakpoint) && address < end;) {
        struct span span = {.address = address, .group = group};
        bool is_there = locate(session, module, &span);
        uint32_t in_page = (is_there ? span.start : address) % BUS_PAGE_SIZE;
        span.size = MIN_OF(end - address, BUS_PAGE_SIZE - in_page);
        if (is_there) {
            ARRAY_PUSH(&spans, span);
        }
        address += span.size;
    }
    return spans;
}

static struct spans *bucket_of(struct traps *traps, const struct span *span)
{
    return &traps->buckets[span->is_physical][span->start / BUS_PAGE_SIZE % BUS_PAGES];
}

static bool same_span(const struct span *first, const struct span *second)
{
    return first->group == second->group && first->is_physical == second->is_physical &&
           first->start == second->start && first->size == second->size &&
           first->address == second->address;
}

static bool same_spans(const struct spans *first, const struct spans *second)
{
    bool same = first->count == second->count;
    for (size_t i = 0; same && i < first->count; i++) {
        same = same_span(&first->items[i], &second->items[i]);
    }
    return same;
}

static void lift_span(struct traps *traps, const struct span *span)
{
    bus_untrap(&traps->session->machine->bus, span->is_physical ? BUS_PHYSICAL : BUS_LOGICAL,
               span->start, span->size, trap_kinds(span->group->breakpoint));
    struct spans *bucket = bucket_of(traps, span);
    const struct span *last = &bucket->items[--bucket->count];
    last->group->spans.items[last->twin].twin = span->twin;
    bucket->items[span->twin] = *last;
}

static void set_span(struct traps *traps, struct span *span, size_t index)
{
    bus_trap(&traps->session->machine->bus, span->is_physical ? BUS_PHYSICAL : BUS_LOGICAL,
             span->start, span->size, trap_kinds(span->group->breakpoint));
    struct spans *bucket = bucket_of(traps, span);
    span->twin = index;
    ARRAY_PUSH(bucket, *span);
    span->twin = bucket->count - 1;
}

static void set_spans(struct traps *traps, struct trap_group *group, struct spans spans)
{
    struct breakpoint *breakpoint = group->breakpoint;
    breakpoint->bound_places += spans.count > 0;
    breakpoint->bound_places -= group->spans.count > 0;
    breakpoint->bound = breakpoint->bound_places > 0;
    if (same_spans(&spans, &group->spans)) {
        free(spans.items);
        return;
    }
    for (size_t i = 0; i < group->spans.count; i++) {
        lift_span(traps, &group->spans.items[i]);
    }
    free(group->spans.items);
    group->spans = spans;
    for (size_t i = 0; i < spans.count; i++) {
        set_span(traps, &spans.items[i], i);
    }
}

static void guard(struct traps *traps, struct os9_range range)
{
    for (size_t i = 0; i < traps->guards.count; i++) {
        if (traps->guards.items[i].physical == range.physical) {
            return;
        }
    }
    if (range.physical != OS9_UNMAPPED) {
        bus_trap(&traps->session->machine->bus, BUS_PHYSICAL, range.physical, range.size,
                 BUS_TRAP_WRITE);
        ARRAY_PUSH(&traps->guards, range);
    }
}

static void lift_guards(struct traps *traps)
{
    for (size_t i = 0; i < traps->guards.count; i++) {
        const struct os9_range *range = &traps->guards.items[i];
        bus_untrap(&traps->session->machine->bus, BUS_PHYSICAL, range->physical, range->size,
                   BUS_TRAP_WRITE);
    }
    traps->guards.count = 0;
}

static void guard_tables(struct traps *traps, const struct os9 *os9, const struct space *space)
{
    if (!os9 || !os9->init) {
        uint32_t start = bus_canonical(&traps->session->machine->bus, 0);
        guard(traps, (struct os9_range){start, KERNEL_TABLES_END});
    } else if (space->kind == SPACE_MODULE) {
        guard(traps, os9_directory_range(os9));
    } else {
        /* A new process is noticed at the task switch that first runs it. */
        guard(traps, os9_current_process_range(os9));
        uint16_t descriptor = os9_descriptor_address(os9, MAX_OF(space->pid, 1));
        if (os9->level == 2 && descriptor) {
            uint16_t image = descriptor + os9->layout->p->dat_img;
            guard(traps, (struct os9_range){os9_translate(os9, OS9_SYSTEM, image),
                                            os9->layout->mapping->slots * 2U});
        }
    }
}

static const struct os9_module *find_module(const struct os9_module_list *list, const char *name)
{
    for (size_t i = 0; i < list->modules.count; i++) {
        if (os9_names_match(list->modules.items[i].header.name, name)) {
            return &list->modules.items[i];
        }
    }
    return NULL;
}

static bool is_in_same_place(const struct os9_module *first, const struct os9_module *second)
{
    if (!first || !second) {
        return first == second;
    }
    return first->header.size == second->header.size && first->offset == second->offset &&
           first->block_count == second->block_count &&
           memcmp(first->blocks, second->blocks, first->block_count * sizeof *first->blocks) == 0;
}

static bool have_same_places(const struct os9_module_list *first,
                             const struct os9_module_list *second)
{
    bool same = first->modules.count == second->modules.count;
    for (size_t i = 0; same && i < first->modules.count; i++) {
        const struct os9_module *one = &first->modules.items[i];
        const struct os9_module *other = &second->modules.items[i];
        same = strcmp(one->header.name, other->header.name) == 0 && is_in_same_place(one, other);
    }
    return same;
}

/* Reads the directory again, and moves the breakpoints of each module that has moved. */
static void follow_modules(struct traps *traps, const struct os9 *os9)
{
    struct os9_module_list before = traps->modules;
    traps->modules = os9 ? os9_list_modules(os9) : (struct os9_module_list){0};
    size_t count = have_same_places(&before, &traps->modules) ? 0 : traps->of_modules.count;
    const char *name = "";
    const struct os9_module *module = NULL;
    bool has_moved = false;
    for (size_t i = 0; i < count; i++) {
        struct trap_group *group = traps->of_modules.items[i];
        if (strcmp(name, group->space.module) != 0) {
            name = group->space.module;
            module = find_module(&traps->modules, name);
            has_moved = !is_in_same_place(module, find_module(&before, name));
        }
        if (has_moved) {
            set_spans(traps, group, plan(traps->session, group, module));
        }
    }
    free(before.modules.items);
    guard_tables(traps, os9, &(struct space){.kind = SPACE_MODULE});
    run_charge(traps->session, (count + traps->modules.modules.count) * TIE_COST);
}

static void tie_follower(struct traps *traps, const struct os9 *os9, struct trap_group *group)
{
    const struct space *space = &group->space;
    const struct os9_module *module =
        space->kind == SPACE_MODULE ? find_module(&traps->modules, space->module) : NULL;
    set_spans(traps, group, plan(traps->session, group, module));
    guard_tables(traps, os9, space);
}

static bool has_followers(const struct traps *traps)
{
    return traps->of_modules.count + traps->of_maps.count > 0;
}

static bool may_be_in_boot_track(const struct trap_group *group)
{
    return group->space.kind == SPACE_MODULE && group->breakpoint->kind == BREAK_EXEC &&
           group->spans.count == 0 && group->address < BOOT_TRACK_SIZE;
}

static void watch_boot(struct traps *traps, bool watches)
{
    if (watches != traps->watches_boot) {
        (watches ? bus_trap : bus_untrap)(&traps->session->machine->bus, BUS_EVERYWHERE, 0, 0,
                                          BUS_TRAP_EXECUTE);
        traps->watches_boot = watches;
    }
}

static bool must_watch_boot(const struct traps *traps)
{
    for (size_t i = 0; i < traps->of_modules.count; i++) {
        if (may_be_in_boot_track(traps->of_modules.items[i])) {
            return boot_modules_are_unlisted(traps->session);
        }
    }
    return false;
}

bool traps_is_at_boot_module(const struct traps *traps, const struct trap_group *group, uint16_t pc)
{
    char name[OS9_NAME_SIZE];
    return may_be_in_boot_track(group) &&
           boot_module_starts_at(traps->session, pc - group->address, group->address, name) &&
           os9_names_match(name, group->space.module);
}

void traps_lift(struct traps *traps, struct trap_group *group)
{
    set_spans(traps, group, (struct spans){0});
    struct followers *followers = group->followers;
    if (followers) {
        struct trap_group *last = followers->items[--followers->count];
        followers->items[group->index] = last;
        last->index = group->index;
        group->followers = NULL;
    }
    if (traps->of_modules.count == 0) {
        watch_boot(traps, false);
    }
    if (!has_followers(traps)) {
        lift_guards(traps);
    }
}

void traps_place(struct traps *traps, struct trap_group *group)
{
    traps_lift(traps, group);
    if (!must_follow(group)) {
        set_spans(traps, group, plan(traps->session, group, NULL));
        return;
    }
    const struct os9 *os9 = session_os9(traps->session, NULL);
    bool is_in_module = group->space.kind == SPACE_MODULE;
    if (!has_followers(traps)) {
        traps->had_kernel = os9;
    }
    if (is_in_module && traps->of_modules.count == 0) {
        follow_modules(traps, os9);
    }
    group->followers = is_in_module ? &traps->of_modules : &traps->of_maps;
    group->index = group->followers->count;
    ARRAY_PUSH(group->followers, group);
    tie_follower(traps, os9, group);
    if (may_be_in_boot_track(group)) {
        watch_boot(traps, boot_modules_are_unlisted(traps->session));
    }
}

void traps_notice_write(struct traps *traps, uint32_t physical)
{
    for (size_t i = 0; i < traps->guards.count; i++) {
        if (physical - traps->guards.items[i].physical < traps->guards.items[i].size) {
            traps->stale = true;
            machine_interrupt(traps->session->machine);
        }
    }
}

void traps_refresh(struct traps *traps, bool always)
{
    if (!has_followers(traps)) {
        return;
    }
    const struct os9 *os9 = session_os9(traps->session, NULL);
    bool has_kernel = os9;
    bool is_stale = traps->stale && has_kernel;
    if (always || is_stale || has_kernel != traps->had_kernel) {
        lift_guards(traps);
        if (traps->of_modules.count > 0) {
            follow_modules(traps, os9);
        }
        for (size_t i = 0; i < traps->of_maps.count; i++) {
            tie_follower(traps, os9, traps->of_maps.items[i]);
        }
        run_charge(traps->session, traps->of_maps.count * TIE_COST);
        watch_boot(traps, must_watch_boot(traps));
    }
    traps->had_kernel = has_kernel;
    traps->stale = false;
}

void traps_free(struct traps *traps)
{
    for (size_t page = 0; page < BUS_PAGES; page++) {
        free(traps->buckets[false][page].items);
        free(traps->buckets[true][page].items);
    }
    free(traps->of_modules.items);
    free(traps->of_maps.items);
    free(traps->modules.modules.items);
    free(traps->guards.items);
}
