/* The module directory. */
#include <stdlib.h>

#include "core/os9/owner.h"
#include "core/os9/process.h"
#include "server/rpc/os9_json.h"

static void add_module(const struct os9 *os9, const struct os9_module *module, cJSON *row)
{
    const struct os9_header *header = &module->header;
    cJSON_AddStringToObject(row, "name", header->name);
    json_add_integer(row, "size", header->size);
    json_add_integer(row, "type", header->type << 4 | header->language);
    cJSON_AddStringToObject(row, "kind", os9_type_name(header->type));
    cJSON_AddStringToObject(row, "language", os9_language_name(header->language));
    json_add_integer(row, "attributes", header->attributes << 4);
    json_add_integer(row, "revision", header->revision);
    json_add_integer(row, "edition", header->edition);
    json_add_integer(row, "links", module->links);
    if (os9->level == 1) {
        json_add_integer(row, "address", module->address);
    } else {
        json_add_integer(row, "block", module->block_numbers[0]);
        json_add_integer(row, "offset", module->offset);
        cJSON *blocks = cJSON_AddArrayToObject(row, "blocks");
        for (size_t i = module->offset / module->block_size; i < module->block_count; i++) {
            cJSON_AddItemToArray(blocks, cJSON_CreateNumber(module->block_numbers[i]));
        }
    }
    json_add_integer(row, "physical", os9_module_physical(module, 0));
    json_add_integer(row, "crc", header->crc);
}

static bool list_modules(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    uint8_t pid;
    if (!os9 || !os9_json_pid(call, os9, OS9_SYSTEM, &pid, error)) {
        return false;
    }
    bool in_map = call_has(call, "pid") && os9->level == 2;
    struct os9_module_list list = in_map ? os9_mapped_modules(os9, pid) : os9_list_modules(os9);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "modules");
    for (size_t i = 0; i < list.modules.count; i++) {
        const struct os9_module *module = &list.modules.items[i];
        cJSON *row = json_append_object(rows);
        add_module(os9, module, row);
        if (in_map) {
            json_add_integer(row, "address", module->address);
        }
        if (call_boolean(call, "verify", false)) {
            cJSON_AddBoolToObject(row, "crc_ok", os9_module_is_intact(os9, module));
        }
    }
    os9_json_add_warning(call, &list.warning);
    free(list.modules.items);
    return true;
}

static bool get_module(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    struct os9_module module;
    if (!os9 || !os9_find_module(os9, call_string(call, "name", ""), &module, error)) {
        return false;
    }
    const struct os9_header *header = &module.header;
    add_module(os9, &module, call->result);
    cJSON_AddBoolToObject(call->result, "crc_ok", os9_module_is_intact(os9, &module));
    if (header->language != 0 && header->type != OS9_TYPE_DESCRIPTOR) {
        json_add_integer(call->result, "entry", header->entry);
        json_add_integer(call->result, "data_size", header->data_size);
    }
    os9_json_add_mappings(call->result, os9, os9_module_physical(&module, 0));
    return true;
}

/* clang-format off */
#define MODULE_FIELDS \
    {"name", FIELD_STRING, "as in its header"}, \
    {"size", FIELD_INTEGER, "in bytes"}, \
    {"type", FIELD_INTEGER, "the type and language byte"}, \
    {"kind", FIELD_STRING, "the type in a word, such as program or driver"}, \
    {"language", FIELD_STRING, "such as 6809 or basic09"}, \
    {"attributes", FIELD_INTEGER, "the high half of its byte; 128 is re-entrant"}, \
    {"revision", FIELD_INTEGER, "the low half"}, \
    {"edition", FIELD_INTEGER, "the byte after the name"}, \
    {"links", FIELD_INTEGER, "its link count"}, \
    {"address", FIELD_INTEGER, "where it starts, on Level 1 or in the map asked about"}, \
    {"block", FIELD_INTEGER, "on Level 2, the first block of its group"}, \
    {"offset", FIELD_INTEGER, "and how far into the group it starts"}, \
    {"blocks", FIELD_ARRAY, "on Level 2, the blocks that it lies in", .item = FIELD_INTEGER}, \
    {"physical", FIELD_INTEGER, "the address of its first byte"}, \
    {"crc", FIELD_INTEGER, "as stored"}, \
    {"crc_ok", FIELD_BOOLEAN, "whether the bytes in memory still give that CRC"}

#define SHELL_EXAMPLE \
    "\"name\": \"Shell\", \"size\": 6999, \"type\": 17, \"kind\": \"program\", \"links\": 2, " \
    "\"block\": 9, \"offset\": 0"
/* clang-format on */

const struct method os9_modules_methods[] = {
    {.name = "os9.modules",
     .summary = "List the module directory.",
     .params = FIELDS(MAP_FIELD("only those in this process's map; 0 is the system's"),
                      {"verify", FIELD_BOOLEAN, "check each CRC (false)"}),
     .result = FIELDS({"modules", FIELD_ARRAY, "in the directory's order", .item = FIELD_OBJECT,
                       .fields = FIELDS(MODULE_FIELDS)},
                      WARNING_FIELDS),
     .example_result = "{\"modules\": [{" SHELL_EXAMPLE "}]}",
     .handler = list_modules},
    {.name = "os9.module",
     .summary = "Read one module's header, check its CRC, and say who has it mapped.",
     .params = FIELDS({"name", FIELD_STRING, "in either case", .required = true}),
     .result =
         FIELDS(MODULE_FIELDS, {"entry", FIELD_INTEGER, "the offset at which its code starts"},
                {"data_size", FIELD_INTEGER, "the memory that it asks for"}, MAPPED_FIELD),
     .example = "{\"name\": \"shell\"}",
     .example_result = "{" SHELL_EXAMPLE ", \"crc_ok\": true, \"blocks\": [9]}",
     .handler = get_module},
    {0},
};
