#include <stdlib.h>
#include <string.h>

#include "core/debug/names/expression.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/stop_json.h"

enum {
    MAX_LENGTH = 4 << 20,
    USUAL_MATCHES = 100,
    MAX_MATCHES = 100000,
    USUAL_INSTRUCTIONS = 10,
    MAX_INSTRUCTIONS = 4096,
    MAX_PATTERN = 256,
};

static bool check_length(struct call *call, const struct space *space, size_t length,
                         struct error *error)
{
    uint32_t size = space_size(call->session, space);
    return length <= size ||
           error_set(error, "%zu bytes is more than the %u of the whole space", length, size);
}

/* Memory is mapped in whole pages, so a hole ends at the start of one. */
static size_t measure_hole(struct session *session, const struct space *space, uint32_t address,
                           size_t limit)
{
    size_t size = 0;
    uint8_t byte;
    do {
        size += BUS_PAGE_SIZE - (address + size) % BUS_PAGE_SIZE;
    } while (size < limit && !space_read_some(session, space, address + (uint32_t)size, &byte, 1));
    return MIN_OF(size, limit);
}

/* Lists the holes and the readable stretches of a range. Returns whether any byte was readable. */
static bool add_stretches(struct session *session, const struct space *space, uint32_t address,
                          size_t length, uint8_t *bytes, cJSON *list)
{
    bool has_bytes = false;
    while (length > 0) {
        address = space_is_logical(space) ? (uint16_t)address : address;
        cJSON *stretch = json_append_object(list);
        size_t size = space_read_some(session, space, address, bytes, length);
        if (size > 0) {
            json_add_hex(stretch, "data", bytes, size);
            has_bytes = true;
        } else {
            size = measure_hole(session, space, address, length);
        }
        json_add_integer(stretch, "address", address);
        json_add_integer(stretch, "length", (int64_t)size);
        address += (uint32_t)size;
        length -= size;
    }
    return has_bytes;
}

static bool read_memory(struct call *call, struct error *error)
{
    struct space space;
    uint32_t address = 0;
    size_t length = (size_t)call_integer(call, "length", 1);
    bool allows_holes = call_boolean(call, "partial", false);
    if (!call_place(call, "address", &space, &address, error) ||
        !space_check(call->session, &space, error)) {
        return false;
    }
    uint32_t end = space_size(call->session, &space);
    if (allows_holes && !space_is_logical(&space) && address < end) {
        length = MIN_OF(length, end - address);
    }
    if (!check_length(call, &space, length, error)) {
        return false;
    }
    uint8_t *bytes = alloc_resize(NULL, length, 1);
    size_t size = space_read_some(call->session, &space, address, bytes, length);
    json_add_hex(call->result, "data", bytes, size);
    json_add_integer(call->result, "address", address);
    space_to_json(&space, call->result);
    bool ok = size == length;
    if (!ok && allows_holes) {
        ok = add_stretches(call->session, &space, address + (uint32_t)size, length - size, bytes,
                           cJSON_AddArrayToObject(call->result, "rest")) ||
             size > 0;
    }
    /* Reading the range as a whole fails with the address of the first hole. */
    ok = ok || space_read(call->session, &space, address, bytes, length, error);
    free(bytes);
    return ok;
}

static bool write_memory(struct call *call, struct error *error)
{
    struct space space;
    uint32_t address = 0;
    struct buffer data = {0};
    call_bytes(call, "data", &data);
    bool ok = call_place(call, "address", &space, &address, error) &&
              check_length(call, &space, data.size, error) &&
              space_write(call->session, &space, address, data.bytes, data.size, error);
    json_add_integer(call->result, "address", address);
    json_add_integer(call->result, "length", (int64_t)data.size);
    buffer_free(&data);
    return ok;
}

/* Searches each mapped stretch from `address` to `end`. Returns false if there are more. */
static bool find_matches(struct call *call, const struct space *space, uint32_t address,
                         uint32_t end, const struct buffer *pattern)
{
    cJSON *matches = cJSON_AddArrayToObject(call->result, "matches");
    int64_t room = call_integer(call, "limit", USUAL_MATCHES);
    uint8_t *bytes = alloc_resize(NULL, end - address, 1);
    while (address < end && room >= 0) {
        size_t size = space_read_some(call->session, space, address, bytes, end - address);
        for (size_t i = 0; i + pattern->size <= size && room >= 0; i++) {
            if (memcmp(bytes + i, pattern->bytes, pattern->size) == 0 && room-- > 0) {
                cJSON_AddItemToArray(matches, cJSON_CreateNumber((double)(address + i)));
            }
        }
        address = ((address + (uint32_t)size) / BUS_PAGE_SIZE + 1) * BUS_PAGE_SIZE;
    }
    free(bytes);
    return room >= 0;
}

static bool search_memory(struct call *call, struct error *error)
{
    struct space space;
    uint32_t address = 0;
    if (!call_place(call, "address", &space, &address, error) ||
        !space_check(call->session, &space, error)) {
        return false;
    }
    struct buffer pattern = {0};
    call_bytes(call, "data", &pattern);
    buffer_append_text(&pattern, call_string(call, "text", ""));
    bool ok =
        (call_has(call, "data") != call_has(call, "text") && pattern.size > 0 &&
         pattern.size <= MAX_PATTERN) ||
        error_set(error, "give either data or text to look for, of 1 to %d bytes", MAX_PATTERN);
    if (ok) {
        int64_t rest = space_size(call->session, &space) - address;
        uint32_t end = address + (uint32_t)MIN_OF(call_integer(call, "length", rest), rest);
        bool is_all = find_matches(call, &space, address, end, &pattern);
        cJSON_AddBoolToObject(call->result, "more", !is_all);
        space_to_json(&space, call->result);
    }
    buffer_free(&pattern);
    return ok;
}

/*
 * Code cannot be read backwards for sure. Take the furthest start from which decoding runs through
 * sound instructions into `address`; misreadings fall into step within a few of them.
 */
static uint32_t back_up(struct session *session, const struct space *space, uint32_t address,
                        uint32_t count)
{
    uint32_t reach = MIN_OF(address, (count + 2) * INSTRUCTION_MAX_SIZE);
    uint32_t *depth = alloc_zeroed(reach + 1, sizeof *depth); /* instructions to go; 0: no way */
    uint32_t *length = alloc_zeroed(reach + 1, sizeof *length);
    uint32_t best = 0;
    for (uint32_t back = 1; back <= reach; back++) {
        if (space_translate(session, space, address - back) == BUS_NOWHERE) {
            break;
        }
        struct instruction instruction = space_decode(session, space, address - back);
        length[back] = instruction.length;
        if (length[back] == back || (length[back] < back && depth[back - length[back]] > 0)) {
            depth[back] = depth[back - length[back]] + 1;
            best = instruction.documented ? back : best;
        }
    }
    while (depth[best] > count) {
        best -= length[best];
    }
    free(depth);
    free(length);
    return address - best;
}

/* Shows the first `left` bytes as data, if the instruction is longer. 0 means no limit. */
static void cut_instruction(struct instruction *instruction, size_t left,
                            char text[INSTRUCTION_TEXT_SIZE])
{
    if (left == 0 || left >= instruction->length) {
        return;
    }
    instruction->length = (uint8_t)left;
    instruction->has_target = false;
    for (size_t i = 0, used = 0; i < left; i++) {
        used += (size_t)snprintf(text + used, INSTRUCTION_TEXT_SIZE - used, "%s$%02X",
                                 i == 0 ? "fcb " : ",", instruction->bytes[i]);
    }
}

static uint8_t add_instruction(struct session *session, const struct space *space, uint32_t address,
                               cJSON *list)
{
    struct instruction instruction = space_decode(session, space, address);
    char text[INSTRUCTION_TEXT_SIZE];
    names_disassemble(session, space, &instruction, text);
    struct description place = names_describe(session, space, address);

    /* Neither the end of some data nor the end of mapped memory may take in the bytes beyond. */
    uint16_t offset = place.module[0] ? place.module_offset : instruction.address;
    uint8_t bytes[INSTRUCTION_MAX_SIZE];
    cut_instruction(&instruction, place.line ? symbols_data_left(place.table, offset) : 0, text);
    cut_instruction(&instruction, space_read_some(session, space, address, bytes, sizeof bytes),
                    text);

    cJSON *entry = json_append_object(list);
    json_add_integer(entry, "address", address);
    json_add_hex(entry, "bytes", instruction.bytes, instruction.length);
    cJSON_AddStringToObject(entry, "text", text);
    if (instruction.has_target && space->kind != SPACE_PHYSICAL) {
        json_add_integer(entry, "target", instruction.target);
    }
    if (place.label && place.label_offset == 0) {
        cJSON_AddStringToObject(entry, "label", place.label);
    }
    place_to_json(&place, entry);
    return instruction.length;
}

static bool disassemble(struct call *call, struct error *error)
{
    struct session *session = call->session;
    struct space space;
    uint32_t address = 0;
    if (!call_place(call, "address", &space, &address, error)) {
        return false;
    }
    if (!call_has(call, "address") && !expression_address(session, "pc", &space, &address, error)) {
        return false;
    }
    uint8_t byte;
    if (!space_read(session, &space, address, &byte, 1, error)) {
        return false;
    }
    if (call_has(call, "before")) {
        address = back_up(session, &space, address, (uint32_t)call_integer(call, "before", 0));
    }
    bool wraps = space_is_logical(&space);
    cJSON *list = cJSON_AddArrayToObject(call->result, "instructions");
    for (int64_t count = call_integer(call, "count", USUAL_INSTRUCTIONS);
         count > 0 && space_read_some(session, &space, address, &byte, 1) == 1; count--) {
        address += add_instruction(session, &space, address, list);
        address = wraps ? (uint16_t)address : address;
    }
    json_add_integer(call->result, "next", address);
    space_to_json(&space, call->result);
    return true;
}

#define WHERE_FIELDS SPACE_FIELD, PID_FIELD("the same as space pid:N"), CPU_FIELD
#define FOUND_SPACE_FIELD                                                                          \
    {                                                                                              \
        "space", FIELD_STRING, "that the addresses are in, unless the CPU's"                       \
    }

const struct method memory_methods[] = {
    {.name = "memory.read",
     .summary = "Read bytes, changing nothing, not even in a device. 16-bit addresses wrap round.",
     .params = FIELDS({"address", FIELD_ADDRESS, "the first byte", .required = true},
                      {"length", FIELD_INTEGER, "how many (1)", .maximum = MAX_LENGTH},
                      {"partial", FIELD_BOOLEAN, "succeed if any of the bytes can be read (false)"},
                      WHERE_FIELDS),
     .result = FIELDS({"data", FIELD_HEX, "the bytes; with partial, those before the first hole"},
                      {"address", FIELD_INTEGER, "of the first"},
                      {"rest", FIELD_ARRAY, "with partial, the stretches from the first hole on",
                       .fields = FIELDS({"address", FIELD_INTEGER, "of its first byte"},
                                        {"length", FIELD_INTEGER, "in bytes"},
                                        {"data", FIELD_HEX, "its bytes, unless it is a hole"})},
                      FOUND_SPACE_FIELD),
     .example = "{\"address\": \"$4000\", \"length\": 2}",
     .example_result = "{\"data\": \"8601\", \"address\": 16384}",
     .handler = read_memory},
    {.name = "memory.write",
     .summary = "Write bytes, to ROM as well as RAM. A device takes them as it would from the CPU.",
     .params = FIELDS({"address", FIELD_ADDRESS, "the first byte", .required = true},
                      {"data", FIELD_HEX, "the bytes", .required = true}, WHERE_FIELDS),
     .result =
         FIELDS({"address", FIELD_INTEGER, "of the first"}, {"length", FIELD_INTEGER, "how many"}),
     .example = "{\"address\": \"$4000\", \"data\": \"8601\"}",
     .example_result = "{\"address\": 16384, \"length\": 2}",
     .changes = true,
     .handler = write_memory},
    {.name = "memory.search",
     .summary = "Find bytes or text, passing over what is not mapped.",
     .params = FIELDS(
         {"data", FIELD_HEX, "bytes to look for"}, {"text", FIELD_STRING, "or text to look for"},
         {"address", FIELD_ADDRESS, "where to start (0)"},
         {"length", FIELD_INTEGER, "how far to look (to the end)"},
         {"limit", FIELD_INTEGER, "the most matches to give (100)", .maximum = MAX_MATCHES},
         WHERE_FIELDS),
     .result = FIELDS({"matches", FIELD_ARRAY, "their addresses", .item = FIELD_INTEGER},
                      {"more", FIELD_BOOLEAN, "the limit left some out"}, FOUND_SPACE_FIELD),
     .example = "{\"data\": \"87cd\", \"space\": \"physical\", \"limit\": 2}",
     .example_result = "{\"matches\": [12800, 16193], \"more\": true, \"space\": \"physical\"}",
     .handler = search_memory},
    {.name = "code.disassemble",
     .summary = "Disassemble, with names where they are known. It ends early at unmapped memory.",
     .params = FIELDS({"address", FIELD_ADDRESS, "the first instruction (pc)"},
                      {"count", FIELD_INTEGER, "how many (10)", .maximum = MAX_INSTRUCTIONS},
                      {"before", FIELD_INTEGER, "start this many earlier, by a best guess (0)",
                       .maximum = MAX_INSTRUCTIONS},
                      WHERE_FIELDS),
     .result = FIELDS(
         {"instructions", FIELD_ARRAY, "in order",
          .fields = FIELDS({"address", FIELD_INTEGER, "of its first byte"},
                           {"bytes", FIELD_HEX, "all of it"},
                           {"text", FIELD_STRING, "in the assembler's syntax"},
                           {"target", FIELD_INTEGER, "the address that its operand names, if any"},
                           {"label", FIELD_STRING, "that stands on it, if any"}, PLACE_FIELD_ROWS)},
         {"next", FIELD_INTEGER, "the address after the last"}, FOUND_SPACE_FIELD),
     .example = "{\"address\": \"$4000\", \"count\": 1}",
     .example_result = "{\"instructions\": [{\"address\": 16384, \"bytes\": \"8601\", "
                       "\"text\": \"lda #$01\"}], \"next\": 16386}",
     .handler = disassemble},
    {0},
};
