/* The kernel as a whole: which it is, its globals, and what it makes of an address. */
#include <stdio.h>

#include "core/debug/names/expression.h"
#include "core/debug/names/names.h"
#include "core/os9/frame.h"
#include "core/os9/layout.h"
#include "core/os9/owner.h"
#include "core/os9/process.h"
#include "server/rpc/os9_json.h"

enum { TIME_SIZE = 6, MAX_GLOBAL_SIZE = 8 };

static void add_time(cJSON *result, const struct os9 *os9)
{
    uint8_t time[TIME_SIZE];
    char text[32];
    if (os9_read(os9, OS9_SYSTEM, os9->layout->d->time, time, sizeof time, NULL) && time[1] != 0) {
        (void)snprintf(text, sizeof text, "%u-%02u-%02u %02u:%02u:%02u", 1900U + time[0], time[1],
                       time[2], time[3], time[4], time[5]);
        cJSON_AddStringToObject(result, "time", text);
    }
}

static bool get_status(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    char version[OS9_VERSION_SIZE];
    os9_kernel_version(os9, version);
    cJSON_AddStringToObject(call->result, "kernel", os9_kernel_name(os9));
    json_add_text(call->result, "version", version);
    cJSON_AddStringToObject(call->result, "layout", os9->layout->key);
    json_add_integer(call->result, "level", os9->level);
    cJSON_AddStringToObject(call->result, "built_for",
                            os9->frame_size == OS9_MAX_FRAME_SIZE ? "6309" : "6809");
    if (os9_current_pid(os9) != OS9_SYSTEM) {
        json_add_integer(call->result, "pid", os9_current_pid(os9));
    }
    bool is_idle = os9_current_pid(os9) == OS9_SYSTEM && os9->view.cpu(os9->view.context).is_idle;
    const char *in_kernel = is_idle ? "idle" : "kernel";
    cJSON_AddStringToObject(call->result, "activity", os9_in_user_code(os9) ? "user" : in_kernel);
    add_time(call->result, os9);
    os9_json_add_warning(call, NULL);
    return true;
}

static bool list_globals(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    size_t count;
    const struct os9_global *globals = os9_globals(os9, &count);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "globals");
    for (size_t i = 0; i < count; i++) {
        uint8_t bytes[MAX_GLOBAL_SIZE];
        if (!os9_read(os9, OS9_SYSTEM, globals[i].address, bytes, globals[i].size, error)) {
            return false;
        }
        cJSON *row = json_append_object(rows);
        cJSON_AddStringToObject(row, "name", globals[i].name);
        json_add_integer(row, "address", globals[i].address);
        json_add_hex(row, "data", bytes, globals[i].size);
    }
    return true;
}

static bool find_owner(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    struct space space;
    uint32_t address = 0;
    if (!os9 || !call_space(call, &space, error) || !space_check(call->session, &space, error)) {
        return false;
    }
    const char *expression = call_string(call, "address", NULL);
    if (expression ? !expression_address(call->session, expression, &space, &address, error)
                   : !call_address(call, "address", &address, error)) {
        return false;
    }
    json_add_integer(call->result, "address", address);
    uint32_t physical = space_translate(call->session, &space, address);
    if (physical == BUS_NOWHERE) {
        uint8_t byte;
        bool is_device = space.kind != SPACE_PHYSICAL &&
                         address >= os9->layout->mapping->shared_from &&
                         space_read_some(call->session, &(struct space){0}, address, &byte, 1) == 1;
        cJSON_AddStringToObject(call->result, "use", is_device ? "device" : "absent");
        cJSON_AddStringToObject(call->result, "owner",
                                is_device ? "a hardware register" : "nothing: no memory is there");
        if (is_device) {
            os9_json_add_symbol(call, call->result, OS9_SYSTEM, (uint16_t)address);
        }
        return true;
    }
    struct os9_owner owner = os9_find_owner(os9, physical);
    json_add_integer(call->result, "physical", physical);
    cJSON_AddStringToObject(call->result, "use", os9_use_name(owner.use));
    cJSON_AddStringToObject(call->result, "owner", owner.text);
    json_add_integer(call->result, "offset", owner.offset);
    json_add_text(call->result, "module", owner.module);
    if (owner.pid != 0) {
        json_add_integer(call->result, "pid", owner.pid);
    }
    struct description description = names_describe(call->session, &space, address);
    char symbol[200];
    if (description.label && names_format(&description, symbol, sizeof symbol)) {
        cJSON_AddStringToObject(call->result, "symbol", symbol);
    }
    os9_json_add_mappings(call->result, os9, physical);
    os9_json_add_warning(call, &owner.warning);
    return true;
}

const struct method os9_methods[] = {
    {.name = "os9.status",
     .summary = "Say which kernel runs, and what it is doing. Like every os9 method that reads the "
                "kernel's tables, it fails until a kernel has set them up.",
     .result =
         FIELDS({"kernel", FIELD_STRING, "its name"}, {"version", FIELD_STRING, "of NitrOS-9"},
                {"layout", FIELD_STRING, "whose tables it has",
                 .choices = CHOICES("microware-l1", "nitros9-l1", "tandy-l2", "nitros9-l2",
                                    "dragon128-l2")},
                {"level", FIELD_INTEGER, "1 or 2"},
                {"built_for", FIELD_STRING, "6309 if its register frames hold E and F, else 6809"},
                {"pid", FIELD_INTEGER, "the current process, if there is one"},
                {"activity", FIELD_STRING, "where the CPU is",
                 .choices = CHOICES("user", "kernel", "idle")},
                {"time", FIELD_STRING, "by the guest's clock, once that is set"}, WARNING_FIELDS),
     .example_result =
         "{\"kernel\": \"NitrOS-9 Level 2\", \"version\": \"3.3.0\", \"layout\": \"nitros9-l2\", "
         "\"level\": 2, \"built_for\": \"6809\", \"activity\": \"idle\"}",
     .handler = get_status},
    {.name = "os9.globals",
     .summary = "List the kernel's direct-page variables.",
     .result = FIELDS({"globals", FIELD_ARRAY, "in order of address", .item = FIELD_OBJECT,
                       .fields = FIELDS({"name", FIELD_STRING, "as in the kernel's definitions"},
                                        {"address", FIELD_INTEGER, "in the space `system`"},
                                        {"data", FIELD_HEX, "its bytes"})}),
     .example_result =
         "{\"globals\": [{\"name\": \"D.Tasks\", \"address\": 32, \"data\": \"0100\"}]}",
     .handler = list_globals},
    {.name = "os9.whois",
     .summary = "Say what owns a logical or physical address.",
     .params = FIELDS({"address", FIELD_ADDRESS, "the byte to ask about", .required = true},
                      SPACE_FIELD, PID_FIELD("short for the space pid:N")),
     .result = FIELDS({"address", FIELD_INTEGER, "as evaluated"},
                      {"physical", FIELD_INTEGER, "where it leads, if to memory"},
                      {"use", FIELD_STRING, "device, or a use as in os9.blocks"},
                      {"owner", FIELD_STRING, "what it lies in, in words"},
                      {"offset", FIELD_INTEGER, "from the start of that"},
                      {"module", FIELD_STRING, "the module that holds it"},
                      {"pid", FIELD_INTEGER, "the process whose data or descriptor it is"},
                      {"symbol", FIELD_STRING, "its label"}, MAPPED_FIELD, WARNING_FIELDS),
     .example = "{\"address\": \"$E01A\", \"pid\": 2}",
     .example_result =
         "{\"address\": 57370, \"physical\": 73754, \"use\": \"module\", \"owner\": \"the program "
         "module Shell\", \"offset\": 26, \"module\": \"Shell\", \"mapped\": [{\"space\": "
         "\"pid:2\", \"address\": 57370, \"module\": \"Shell\"}]}",
     .handler = find_owner},
    {0},
};
