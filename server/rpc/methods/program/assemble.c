#include <string.h>

#include "core/debug/patch.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/stop_json.h"

enum { NOP = 0x12 };

static bool assemble(struct call *call, struct error *error)
{
    struct session *session = call->session;
    struct space space;
    uint32_t address = 0;
    struct buffer bytes = {0};
    bool ok = call_place(call, "address", &space, &address, error) &&
              patch_assemble(session, &space, address, call_string(call, "instruction", ""), &bytes,
                             error);
    if (ok) {
        size_t leftover = patch_leftover(session, &space, address, bytes.size);
        if (call_boolean(call, "pad", false)) {
            memset(buffer_extend(&bytes, leftover), NOP, leftover);
            leftover = 0;
        }
        json_add_integer(call->result, "address", address);
        json_add_hex(call->result, "bytes", bytes.bytes, bytes.size);
        json_add_integer(call->result, "next", (uint16_t)(address + bytes.size));
        json_add_integer(call->result, "leftover", (int64_t)leftover);
        space_to_json(&space, call->result);
        ok = !call_boolean(call, "write", true) ||
             space_write(session, &space, address, bytes.bytes, bytes.size, error);
    }
    buffer_free(&bytes);
    return ok;
}

const struct method assemble_methods[] = {
    {.name = "code.assemble",
     .summary = "Assemble one instruction or data directive into memory. It may use any symbol.",
     .params = FIELDS({"address", FIELD_ADDRESS, "where it goes", .required = true},
                      {"instruction", FIELD_STRING, "with no label", .required = true},
                      {"pad", FIELD_BOOLEAN, "fill what is left of the old code with nop (false)"},
                      {"write", FIELD_BOOLEAN, "false only gives the bytes (true)"}, SPACE_FIELD,
                      PID_FIELD("the same as space pid:N"), CPU_FIELD),
     .result = FIELDS({"address", FIELD_INTEGER, "of the first byte"},
                      {"bytes", FIELD_HEX, "what was made"},
                      {"next", FIELD_INTEGER, "the address after them"},
                      {"leftover", FIELD_INTEGER, "bytes of an old instruction that remain there"},
                      {"space", FIELD_STRING, "that the addresses are in, unless the CPU's"}),
     .example = "{\"address\": \"$4000\", \"instruction\": \"lda #1\"}",
     .example_result = "{\"address\": 16384, \"bytes\": \"8601\", \"next\": 16386, "
                       "\"leftover\": 0}",
     .changes = true,
     .handler = assemble},
    {0},
};
