/* DAT images, the block map and free memory. */
#include <stdlib.h>
#include <string.h>

#include "core/os9/layout.h"
#include "core/os9/memory.h"
#include "core/os9/process.h"
#include "core/os9/tables.h"
#include "server/rpc/os9_json.h"

enum { PAGES = 256 };

static void add_block(const struct os9_block *block, cJSON *row)
{
    cJSON_AddStringToObject(row, "use", os9_use_name(block->use));
    if (block->use == OS9_USE_DATA) {
        json_add_integer(row, "pid", block->pid);
    }
    json_add_text(row, "name", block->name);
    if (block->module_count > 1) {
        json_add_integer(row, "others", block->module_count - 1);
    }
}

static cJSON *number_or_null(bool is_known, uint32_t number)
{
    return is_known ? cJSON_CreateNumber(number) : cJSON_CreateNull();
}

/* Where each process holds a task of the hardware's, what that task's registers say. */
static void add_hardware(const struct machine *machine, const struct os9 *os9, uint8_t task,
                         cJSON *row)
{
    const struct os9_mapping *mapping = os9->layout->mapping;
    unsigned index = (unsigned)task - mapping->first_task;
    if (mapping->first_task == 0 || index >= machine->bus.map_count) {
        return;
    }
    json_add_integer(row, "task", index);
    cJSON *blocks = cJSON_AddArrayToObject(row, "hardware");
    for (unsigned slot = 0; slot < mapping->slots; slot++) {
        uint32_t physical =
            bus_translate(&machine->bus.maps[index], (uint16_t)(slot << mapping->block_shift));
        cJSON_AddItemToArray(
            blocks, number_or_null(physical != BUS_NOWHERE, physical >> mapping->block_shift));
    }
}

static void add_image(const struct call *call, const struct os9 *os9, uint8_t pid,
                      const struct os9_image *image, cJSON *row)
{
    struct os9_process process = {.task = os9->layout->mapping->first_task};
    if (pid != OS9_SYSTEM) {
        os9_get_process(os9, pid, &process, NULL);
    }
    json_add_integer(row, "pid", pid);
    json_add_text(row, "module", process.module);
    cJSON *blocks = cJSON_AddArrayToObject(row, "blocks");
    for (size_t i = 0; i < image->count; i++) {
        cJSON_AddItemToArray(blocks,
                             number_or_null(image->slots[i].is_used, image->slots[i].block));
    }
    add_hardware(call->session->machine, os9, process.task, row);
}

static struct os9_block_map *read_map(const struct call *call, const struct os9 *os9)
{
    struct os9_block_map *map = alloc_zeroed(1, sizeof *map);
    os9_read_block_map(os9, map);
    json_add_integer(call->result, "block_size", map->block_size);
    os9_json_add_warning(call, &map->warning);
    return map;
}

/* Of the modules that share a block, the one to name in a process's map is its own. */
static void name_primary_module(const struct os9 *os9, uint8_t pid, struct os9_block_map *map)
{
    char name[OS9_NAME_SIZE];
    struct os9_module module;
    os9_primary_module(os9, pid, name);
    if (name[0] == '\0' || !os9_find_module(os9, name, &module, NULL)) {
        return;
    }
    for (size_t i = module.offset / module.block_size; i < module.block_count; i++) {
        memcpy(map->blocks[module.block_numbers[i]].name, name, sizeof name);
    }
}

static bool get_image(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    uint8_t pid;
    struct os9_image image;
    if (!os9 || !os9_json_pid(call, os9, os9_current_pid(os9), &pid, error) ||
        !os9_read_image(os9, pid, &image, error)) {
        return false;
    }
    struct os9_block_map *map = read_map(call, os9);
    name_primary_module(os9, pid, map);
    add_image(call, os9, pid, &image, call->result);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "slots");
    for (size_t i = 0; i < image.count; i++) {
        const struct os9_slot *slot = &image.slots[i];
        cJSON *row = json_append_object(rows);
        json_add_integer(row, "address", (int64_t)(i * image.block_size));
        if (slot->is_used) {
            json_add_integer(row, "block", slot->block);
        }
        const struct os9_block *block =
            slot->is_used ? os9_find_block(os9, map, slot->block) : NULL;
        if (block) {
            add_block(block, row);
        }
    }
    free(map);
    return true;
}

static bool list_images(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    struct os9_image image;
    if (!os9 || !os9_read_image(os9, OS9_SYSTEM, &image, error)) {
        return false;
    }
    json_add_integer(call->result, "block_size", image.block_size);
    struct os9_process_list list = os9_list_processes(os9);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "maps");
    for (size_t i = 0; i < list.processes.count; i++) {
        const struct os9_process *process = &list.processes.items[i];
        if (process->state != OS9_STATE_DEAD && os9_read_image(os9, process->pid, &image, NULL)) {
            add_image(call, os9, process->pid, &image, json_append_object(rows));
        }
    }
    os9_json_add_warning(call, &list.warning);
    free(list.processes.items);
    return true;
}

static bool list_blocks(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    struct os9_block_map *map = read_map(call, os9);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "blocks");
    for (size_t i = 0; i < map->count; i++) {
        cJSON *row = json_append_object(rows);
        json_add_integer(row, "block", (int64_t)i);
        add_block(&map->blocks[i], row);
    }
    free(map);
    return true;
}

static bool list_free_memory(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    struct os9_block_map *map = read_map(call, os9);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "ranges");
    int64_t total = 0;
    for (int64_t first = 0, end; first < (int64_t)map->count; first = end + 1) {
        for (end = first; end < (int64_t)map->count && map->blocks[end].use == OS9_USE_FREE;) {
            end++;
        }
        if (end > first) {
            cJSON *row = json_append_object(rows);
            json_add_integer(row, "block", first);
            json_add_integer(row, "count", end - first);
            json_add_integer(row, "start", first * map->block_size);
            json_add_integer(row, "end", end * map->block_size - 1);
            json_add_integer(row, "bytes", (end - first) * map->block_size);
            total += end - first;
        }
    }
    json_add_integer(call->result, "count", total);
    json_add_integer(call->result, "bytes", total * map->block_size);
    free(map);
    if (os9->level == 2) {
        int64_t pages = 0;
        for (unsigned page = 0; page < PAGES; page++) {
            pages += os9_system_page_is_free(os9, (uint8_t)page);
        }
        json_add_integer(call->result, "system_bytes", pages * OS9_PAGE_SIZE);
    }
    return true;
}

/* clang-format off */
#define BLOCK_SIZE_FIELD {"block_size", FIELD_INTEGER, "in bytes; on Level 1 a block is a page, 256"}

#define USE_FIELDS \
    {"use", FIELD_STRING, "what the block is for", \
     .choices = CHOICES("free", "absent", "system", "data", "module", "graphics", "other")}, \
    {"pid", FIELD_INTEGER, "the process whose data it holds"}, \
    {"name", FIELD_STRING, "that process's primary module, or the first module in the block"}, \
    {"others", FIELD_INTEGER, "how many more modules lie in it"}

#define IMAGE_FIELDS \
    {"pid", FIELD_INTEGER, "whose image it is; 0 is the system's"}, \
    {"module", FIELD_STRING, "that process's primary module"}, \
    {"blocks", FIELD_ARRAY, "a block number or null for each slot"}, \
    {"task", FIELD_INTEGER, "on the Dragon 128, the hardware task that it holds, if any"}, \
    {"hardware", FIELD_ARRAY, "and the block that each of that task's registers maps"}

#define IMAGE_EXAMPLE \
    "\"pid\": 2, \"module\": \"Shell\", \"blocks\": [7, null, null, null, null, null, null, 9]"
/* clang-format on */

const struct method os9_memory_methods[] = {
    {.name = "os9.dat",
     .summary = "Read a process's DAT image. Level 2 only.",
     .params = FIELDS(MAP_FIELD("which process (the current one); 0 is the system")),
     .result = FIELDS(
         BLOCK_SIZE_FIELD, IMAGE_FIELDS,
         {"slots", FIELD_ARRAY, "what each slot holds", .item = FIELD_OBJECT,
          .fields = FIELDS({"address", FIELD_INTEGER, "where the slot starts"},
                           {"block", FIELD_INTEGER, "absent if the slot is unused"}, USE_FIELDS)},
         WARNING_FIELDS),
     .example = "{\"pid\": 2}",
     .example_result = "{\"block_size\": 8192, " IMAGE_EXAMPLE "}",
     .handler = get_image},
    {.name = "os9.maps",
     .summary = "List the DAT image of every living process. Level 2 only.",
     .result = FIELDS(BLOCK_SIZE_FIELD,
                      {"maps", FIELD_ARRAY, "in order of ID", .item = FIELD_OBJECT,
                       .fields = FIELDS(IMAGE_FIELDS)},
                      WARNING_FIELDS),
     .example_result = "{\"block_size\": 8192, \"maps\": [{" IMAGE_EXAMPLE "}]}",
     .handler = list_images},
    {.name = "os9.blocks",
     .summary = "Say who holds each block of physical memory.",
     .result =
         FIELDS(BLOCK_SIZE_FIELD,
                {"blocks", FIELD_ARRAY, "every block of the kernel's map", .item = FIELD_OBJECT,
                 .fields = FIELDS({"block", FIELD_INTEGER, "its number"}, USE_FIELDS)},
                WARNING_FIELDS),
     .example_result = "{\"block_size\": 8192, \"blocks\": [{\"block\": 0, \"use\": \"system\"}]}",
     .handler = list_blocks},
    {.name = "os9.free",
     .summary = "List the free memory.",
     .result = FIELDS(
         BLOCK_SIZE_FIELD,
         {"ranges", FIELD_ARRAY, "each run of free blocks", .item = FIELD_OBJECT,
          .fields = FIELDS(
              {"block", FIELD_INTEGER, "the first"}, {"count", FIELD_INTEGER, "how many"},
              {"start", FIELD_INTEGER, "the address of the first byte"},
              {"end", FIELD_INTEGER, "and of the last"}, {"bytes", FIELD_INTEGER, "its size"})},
         {"count", FIELD_INTEGER, "free blocks in all"}, {"bytes", FIELD_INTEGER, "their size"},
         {"system_bytes", FIELD_INTEGER, "on Level 2, how much of the system's own 64 KB is free"},
         WARNING_FIELDS),
     .example_result =
         "{\"block_size\": 8192, \"ranges\": [{\"block\": 14, \"count\": 48, \"start\": 114688, "
         "\"end\": 507903, \"bytes\": 393216}], \"count\": 48, \"bytes\": 393216}",
     .handler = list_free_memory},
    {0},
};
