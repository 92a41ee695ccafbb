#include "core/os9/owner.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/os9/io.h"
#include "core/os9/process.h"
#include "core/os9/tables.h"

enum { PATH_DESCRIPTOR_SIZE = 64, LEVEL1_PAGE_TABLE_SIZE = 64, ADDRESS_SPACE_SIZE = 0x10000 };

bool os9_find_address(const struct os9 *os9, uint8_t pid, uint32_t physical, uint16_t *address)
{
    uint32_t block_size = os9_block_size(os9);
    for (uint32_t candidate = (physical - os9->globals) % block_size;
         physical != OS9_UNMAPPED && candidate < ADDRESS_SPACE_SIZE; candidate += block_size) {
        if (os9_translate(os9, pid, (uint16_t)candidate) == physical) {
            *address = (uint16_t)candidate;
            return true;
        }
    }
    return false;
}

/* An address, and the first thing found that it lies in. */
struct search {
    uint32_t address;
    struct os9_owner *owner;
};

/* Returns whether this is what was sought. */
PRINTF_LIKE(4, 5)
static bool consider(const struct search *search, uint32_t start, uint32_t size, const char *format,
                     ...)
{
    struct os9_owner *owner = search->owner;
    if (owner->text[0] != '\0' || search->address - start >= size) {
        return false;
    }
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(owner->text, sizeof owner->text, format, arguments);
    va_end(arguments);
    owner->offset = search->address - start;
    return true;
}

/* A table that a global points to, if this kernel has it. */
static void consider_table(const struct os9 *os9, const struct search *search, uint8_t global,
                           uint32_t size, const char *name)
{
    uint16_t start = global ? os9_word(os9, global) : 0;
    consider(search, start, start ? size : 0, "%s", name);
}

static void search_globals(const struct os9 *os9, const struct search *search)
{
    const struct os9_global_offsets *d = os9->layout->d;
    for (size_t i = 0; i < os9->layout->global_count; i++) {
        const struct os9_global *global = &os9->layout->globals[i];
        consider(search, global->address, global->size, "the kernel's global %s", global->name);
    }
    consider(search, 0, OS9_PAGE_SIZE, "the kernel's direct page");
    consider_table(os9, search, d->mod_dir, os9_directory_range(os9).size, "the module directory");
    consider_table(os9, search, d->blk_map, OS9_MAX_BLOCKS, "the block map");
    consider_table(os9, search, d->fmbm, OS9_MAX_BLOCKS / 8, "the memory bitmap");
    consider_table(os9, search, d->sys_mem, OS9_PAGE_SIZE, "the system's page map");
    consider_table(os9, search, d->prc_dbt,
                   os9->level == 1 ? LEVEL1_PAGE_TABLE_SIZE : OS9_MAX_PROCESSES,
                   "the process table");
    consider_table(os9, search, d->pth_dbt, LEVEL1_PAGE_TABLE_SIZE, "the path table");
    if (d->sys_stk) {
        consider(search, os9_word(os9, d->sys_stk) - OS9_PAGE_SIZE, OS9_PAGE_SIZE,
                 "the interrupt stack");
    }
}

static void search_processes(const struct os9 *os9, const struct search *search)
{
    for (unsigned pid = 1; pid < OS9_MAX_PROCESSES; pid++) {
        uint16_t descriptor = os9_descriptor_address(os9, pid);
        if (descriptor && consider(search, descriptor, os9->layout->p->size,
                                   "the descriptor of process %u", pid)) {
            search->owner->pid = (uint8_t)pid;
        }
    }
}

static void search_io(const struct os9 *os9, const struct search *search)
{
    struct os9_path_list paths = os9_list_paths(os9);
    for (size_t i = 0; i < paths.paths.count; i++) {
        const struct os9_path *path = &paths.paths.items[i];
        consider(search, path->descriptor, PATH_DESCRIPTOR_SIZE,
                 "the descriptor of path %u, to /%s", path->number, path->device);
        consider(search, path->buffer, path->buffer ? OS9_PAGE_SIZE : 0,
                 "the buffer of path %u, to /%s", path->number, path->device);
    }
    free(paths.paths.items);

    struct os9_device_list devices = os9_list_devices(os9);
    for (size_t i = 0; i < devices.devices.count; i++) {
        const struct os9_device *device = &devices.devices.items[i];
        consider(search, device->entry, os9->layout->device_entry_size,
                 "the device table entry of /%s", device->name);
        consider(search, device->storage, device->storage ? device->storage_size : 0,
                 "the static storage of %s, for /%s", device->driver, device->name);
    }
    free(devices.devices.items);

    struct os9_poll_list polls = os9_list_polls(os9);
    for (size_t i = 0; i < polls.polls.count; i++) {
        consider(search, polls.polls.items[i].entry, os9->layout->polling_entry_size,
                 "the polling table entry for $%04X", polls.polls.items[i].address);
    }
    free(polls.polls.items);
}

static void search_system(const struct os9 *os9, uint16_t address, struct os9_owner *owner)
{
    const struct search search = {address, owner};
    owner->use = OS9_USE_SYSTEM;
    search_globals(os9, &search);
    search_processes(os9, &search);
    search_io(os9, &search);
    unsigned page = address / OS9_PAGE_SIZE;
    bool is_free = os9->level == 2 && os9_system_page_is_free(os9, (uint8_t)page);
    consider(&search, page * OS9_PAGE_SIZE, OS9_PAGE_SIZE, "%s page $%02X of the system's memory",
             is_free ? "free" : "allocated", page);
}

/* Returns false if no block of the map holds the address. */
static bool find_block(const struct os9 *os9, const struct os9_block_map *map, uint32_t physical,
                       unsigned *number)
{
    bool found = false;
    for (unsigned i = 0; i < map->count; i++) {
        uint32_t start = os9->level == 1 ? os9->globals + i * OS9_PAGE_SIZE
                                         : os9_block_address(os9, (uint16_t)i);
        /* A small memory answers to several block numbers, of which the kernel uses one. */
        if (start != OS9_UNMAPPED && physical - start < map->block_size &&
            (!found || map->blocks[*number].use == OS9_USE_ABSENT)) {
            *number = i;
            found = true;
        }
    }
    return found;
}

static void search_block(const struct os9 *os9, const struct os9_block_map *map, uint32_t physical,
                         struct os9_owner *owner)
{
    static const char *const phrases[] = {
        [OS9_USE_FREE] = "is free",
        [OS9_USE_ABSENT] = "is not RAM",
        [OS9_USE_SYSTEM] = "is the system's",
        [OS9_USE_DATA] = "is a process's, beyond its data area",
        [OS9_USE_MODULE] = "holds modules, but none here",
        [OS9_USE_GRAPHICS] = "is graphics memory",
        [OS9_USE_OTHER] = "is taken, by a driver or by F$AllRAM",
    };
    unsigned number = 0;
    if (!find_block(os9, map, physical, &number)) {
        owner->use = OS9_USE_ABSENT;
        consider(&(struct search){0, owner}, 0, 1, "memory that OS-9 does not manage");
        return;
    }
    const struct os9_block *block = &map->blocks[number];
    struct os9_process process;
    uint16_t address;
    owner->use = block->use;
    owner->pid = block->pid;
    if (block->use == OS9_USE_DATA && os9_get_process(os9, block->pid, &process, NULL) &&
        os9_find_address(os9, block->pid, physical, &address)) {
        consider(&(struct search){address, owner}, process.data_address, process.data_size,
                 "the data area of process %u (%s)", process.pid, process.module);
    } else if ((block->use == OS9_USE_SYSTEM ||
                (block->use == OS9_USE_MODULE && os9->level == 2)) &&
               os9_find_address(os9, OS9_SYSTEM, physical, &address)) {
        search_system(os9, address, owner);
    }
    consider(&(struct search){physical % map->block_size, owner}, 0, map->block_size,
             "%s $%02X, which %s", os9->level == 1 ? "page" : "block", number, phrases[block->use]);
}

struct os9_owner os9_find_owner(const struct os9 *os9, uint32_t physical)
{
    struct os9_owner owner = {0};
    struct os9_module module;
    uint16_t offset;
    if (os9_module_at(os9, physical, &module, &offset)) {
        owner.use = OS9_USE_MODULE;
        memcpy(owner.module, module.header.name, sizeof owner.module);
        consider(&(struct search){offset, &owner}, 0, module.header.size, "the %s module %s",
                 os9_type_name(module.header.type), module.header.name);
        return owner;
    }
    struct os9_block_map *map = alloc_zeroed(1, sizeof *map);
    os9_read_block_map(os9, map);
    owner.warning = map->warning;
    search_block(os9, map, physical, &owner);
    free(map);
    return owner;
}
