#include "core/os9/memory.h"

#include <stdlib.h>
#include <string.h>

#include "core/os9/process.h"
#include "core/os9/tables.h"

enum { BLOCK_NOT_RAM = 0x80, LEVEL1_IO_PAGE = 0xFF };

bool os9_read_image(const struct os9 *os9, unsigned pid, struct os9_image *image,
                    struct error *error)
{
    if (os9->level == 1) {
        return error_set(error, "Level 1 has no DAT images: every process shares one map");
    }
    uint16_t address = pid < OS9_MAX_PROCESSES ? os9_image_address(os9, (uint8_t)pid) : 0;
    if (address == 0) {
        return error_set(error, "there is no process %u", pid);
    }
    *image = (struct os9_image){os9_block_size(os9), os9->layout->mapping->slots};
    for (unsigned slot = 0; slot < image->count; slot++) {
        uint16_t block = os9_word(os9, address + 2 * slot);
        image->slots[slot] = (struct os9_slot){block != os9->layout->mapping->unused_slot, block};
    }
    return true;
}

static bool level1_page_is_taken(const struct os9 *os9, unsigned page)
{
    return os9_byte(os9, os9_word(os9, os9->layout->d->fmbm) + page / 8) & (0x80 >> page % 8);
}

bool os9_is_allocated(const struct os9 *os9, uint8_t pid, uint16_t address)
{
    return os9_translate(os9, pid, address) != OS9_UNMAPPED &&
           (os9->level == 2 || level1_page_is_taken(os9, address / OS9_PAGE_SIZE));
}

bool os9_system_page_is_free(const struct os9 *os9, uint8_t page)
{
    return os9_byte(os9, os9_word(os9, os9->layout->d->sys_mem) + (unsigned)page) == 0;
}

static void read_page_bitmap(const struct os9 *os9, struct os9_block_map *map)
{
    map->block_size = OS9_PAGE_SIZE;
    map->count = OS9_MAX_BLOCKS;
    for (unsigned page = 0; page < map->count; page++) {
        map->blocks[page].use = level1_page_is_taken(os9, page) ? OS9_USE_SYSTEM : OS9_USE_FREE;
    }
    if (!level1_page_is_taken(os9, LEVEL1_IO_PAGE)) {
        os9_warn(os9, &map->warning, "the memory bitmap gives the I/O page as free");
    }
    map->blocks[LEVEL1_IO_PAGE].use = OS9_USE_ABSENT;
}

static void read_block_flags(const struct os9 *os9, struct os9_block_map *map)
{
    unsigned start = os9_word(os9, os9->layout->d->blk_map);
    unsigned end = os9_word(os9, os9->layout->d->blk_map + 2U);
    map->block_size = os9_block_size(os9);
    if (end <= start || end - start > OS9_MAX_BLOCKS) {
        os9_warn(os9, &map->warning, "the block map cannot run from $%04X to $%04X", start, end);
        return;
    }
    map->count = end - start;
    for (unsigned number = 0; number < map->count; number++) {
        struct os9_block *block = &map->blocks[number];
        block->flags = os9_byte(os9, start + number);
        if (block->flags & BLOCK_NOT_RAM) {
            block->use = OS9_USE_ABSENT;
        } else if (block->flags != 0) {
            block->use =
                number < os9->layout->mapping->graphics_blocks ? OS9_USE_GRAPHICS : OS9_USE_OTHER;
        }
    }
}

struct os9_block *os9_find_block(const struct os9 *os9, struct os9_block_map *map, unsigned number)
{
    if (number < map->count) {
        return &map->blocks[number];
    }
    uint32_t address = os9->level == 2 ? os9_block_address(os9, (uint16_t)number) : OS9_UNMAPPED;
    for (unsigned i = 0; i < map->count && address != OS9_UNMAPPED; i++) {
        if (os9_block_address(os9, (uint16_t)i) == address) {
            return &map->blocks[i];
        }
    }
    return NULL;
}

/* Gives a block its owner. The bitmap has the last word on what is free. */
static void claim(const struct os9 *os9, struct os9_block_map *map, unsigned number,
                  enum os9_use use, uint8_t pid, const char *name)
{
    struct os9_block *block = os9_find_block(os9, map, number);
    if (!block || block->use == OS9_USE_FREE) {
        os9_warn(os9, &map->warning, "block $%02X is marked as free, but %s has it", number,
                 name[0] ? name : "the system");
        return;
    }
    block->module_count += use == OS9_USE_MODULE;
    if (block->use == OS9_USE_DATA || (block->use == OS9_USE_MODULE && use == OS9_USE_DATA)) {
        os9_warn(os9, &map->warning, "block $%02X belongs to both %s and %s", number, block->name,
                 name);
    } else if (block->use != OS9_USE_MODULE) {
        block->use = use;
        block->pid = pid;
        memcpy(block->name, name, strlen(name) + 1);
    }
}

static void claim_for_modules(const struct os9 *os9, struct os9_block_map *map)
{
    struct os9_module module;
    for (unsigned position = 0; os9_next_module(os9, &position, &module, &map->warning);) {
        unsigned first = module.offset / map->block_size;
        unsigned last = (module.offset + module.header.size - 1U) / map->block_size;
        for (unsigned i = first; i <= last; i++) {
            claim(os9, map, os9->level == 1 ? i : module.block_numbers[i], OS9_USE_MODULE, 0,
                  module.header.name);
        }
    }
}

static void claim_for_system(const struct os9 *os9, struct os9_block_map *map)
{
    struct os9_image image;
    if (os9_read_image(os9, OS9_SYSTEM, &image, NULL)) {
        for (size_t slot = 0; slot < image.count; slot++) {
            if (image.slots[slot].is_used) {
                claim(os9, map, image.slots[slot].block, OS9_USE_SYSTEM, 0, "");
            }
        }
    }
}

static void claim_for_process(const struct os9 *os9, struct os9_block_map *map,
                              const struct os9_process *process)
{
    struct os9_image image = {0};
    os9_read_image(os9, process->pid, &image, NULL);
    for (unsigned i = 0; i * map->block_size < process->data_size; i++) {
        if (os9->level == 1) {
            claim(os9, map, process->data_address / OS9_PAGE_SIZE + i, OS9_USE_DATA, process->pid,
                  process->module);
        } else if (image.slots[i].is_used) {
            claim(os9, map, image.slots[i].block, OS9_USE_DATA, process->pid, process->module);
        }
    }
}

void os9_read_block_map(const struct os9 *os9, struct os9_block_map *map)
{
    struct os9_process_list list = os9_list_processes(os9);
    *map = (struct os9_block_map){.warning = list.warning};
    if (os9->level == 1) {
        read_page_bitmap(os9, map);
    } else {
        read_block_flags(os9, map);
    }
    claim_for_system(os9, map);
    claim_for_modules(os9, map);
    for (size_t i = 0; i < list.processes.count; i++) {
        const struct os9_process *process = &list.processes.items[i];
        if (process->module[0] != '\0') {
            claim_for_process(os9, map, process);
        }
    }
    free(list.processes.items);
}

const char *os9_use_name(enum os9_use use)
{
    static const char *const names[] = {
        [OS9_USE_FREE] = "free",   [OS9_USE_ABSENT] = "absent", [OS9_USE_SYSTEM] = "system",
        [OS9_USE_DATA] = "data",   [OS9_USE_MODULE] = "module", [OS9_USE_GRAPHICS] = "graphics",
        [OS9_USE_OTHER] = "other",
    };
    return names[use];
}
