/* Process descriptors, path descriptors and drivers' static storage, field by field. */
#include <stdlib.h>

#include "core/debug/names/names.h"
#include "core/debug/os9/record_fields.h"
#include "core/os9/process.h"
#include "core/os9/stacks.h"
#include "core/os9/storage.h"
#include "server/rpc/os9_json.h"

enum { MAX_DATA_SHOWN = 256 };

/* Takes over `title` and `fields`. */
static void add_record(struct call *call, char *title, uint16_t address,
                       struct record_fields fields)
{
    const struct space system = space_of_pid(OS9_SYSTEM);
    cJSON_AddStringToObject(call->result, "record", title);
    json_add_integer(call->result, "address", address);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "fields");
    for (size_t i = 0; i < fields.count; i++) {
        const struct record_field *field = &fields.items[i];
        uint8_t bytes[MAX_DATA_SHOWN];
        size_t size = space_read_some(call->session, &system, address + field->offset, bytes,
                                      MIN_OF(field->size, sizeof bytes));
        cJSON *row = json_append_object(rows);
        if (field->name) {
            cJSON_AddStringToObject(row, "name", field->name);
        }
        json_add_integer(row, "offset", field->offset);
        json_add_integer(row, "size", field->size);
        json_add_hex(row, "data", bytes, size);
    }
    free(fields.items);
    free(title);
}

static bool show_process(struct call *call, const struct os9 *os9, unsigned pid,
                         struct error *error)
{
    struct os9_process process;
    if (!os9_get_process(os9, pid, &process, error)) {
        return false;
    }
    add_record(call, alloc_format("the descriptor of process %u", pid), process.descriptor,
               record_fields_of_process(call->session, os9));
    return true;
}

/* With a process, `number` is its own number for the path. */
static bool show_path(struct call *call, const struct os9 *os9, uint8_t pid, unsigned number,
                      struct error *error)
{
    struct os9_process process;
    if (pid != OS9_SYSTEM && os9_get_process(os9, pid, &process, NULL)) {
        if (number >= OS9_PATHS_PER_PROCESS || process.paths[number] == 0) {
            return error_set(error, "process %u has no path %u open", pid, number);
        }
        number = process.paths[number];
    }
    struct os9_path_list list = os9_list_paths(os9);
    bool is_found = false;
    for (size_t i = 0; i < list.paths.count && !is_found; i++) {
        const struct os9_path *path = &list.paths.items[i];
        is_found = path->number == number;
        if (is_found) {
            add_record(call,
                       alloc_format("the descriptor of path %u, to /%s", number, path->device),
                       path->descriptor, record_fields_of_path(call->session, os9, path));
        }
    }
    free(list.paths.items);
    return is_found || error_set(error, "the system has no path %u open", number);
}

static bool find_device(const struct os9 *os9, const char *name, struct os9_device *device)
{
    struct os9_device_list list = os9_list_devices(os9);
    bool is_found = false;
    for (size_t i = 0; i < list.devices.count && !is_found; i++) {
        *device = list.devices.items[i];
        is_found = os9_names_match(device->name, name + (name[0] == '/'));
    }
    free(list.devices.items);
    return is_found || os9_find_storage(os9, name, device);
}

static bool show_storage(struct call *call, const struct os9 *os9, const char *name,
                         struct error *error)
{
    struct os9_device device;
    if (!find_device(os9, name, &device)) {
        return error_set(error, "no device or driver named %.100s is attached", name);
    }
    add_record(call, alloc_format("the static storage of %s, for /%s", device.driver, device.name),
               device.storage, record_fields_of_storage(call->session, os9, &device));
    return true;
}

static bool list_fields(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    uint8_t pid;
    if (!os9 || !os9_json_pid(call, os9, OS9_SYSTEM, &pid, error)) {
        return false;
    }
    const char *device = call_string(call, "device", NULL);
    int64_t path = call_integer(call, "path", -1);
    if (device) {
        return path < 0 && pid == OS9_SYSTEM
                   ? show_storage(call, os9, device, error)
                   : error_set(error, "give a device, or else a path or a process, but not both");
    }
    if (path >= 0) {
        return show_path(call, os9, pid, (unsigned)path, error);
    }
    if (pid == OS9_SYSTEM) {
        uint16_t pc = call->session->machine->cpus[0].registers.pc;
        struct description place = names_describe(call->session, &(struct space){0}, pc);
        if (place.module[0] && show_storage(call, os9, place.module, NULL)) {
            return true;
        }
        pid = os9_caller_pid(os9);
    }
    return pid != OS9_SYSTEM
               ? show_process(call, os9, pid, error)
               : error_set(error,
                           "no driver or process is running; give a device, a path or a pid");
}

const struct method os9_fields_methods[] = {
    {.name = "os9.fields",
     .summary = "Read a driver's static storage, a path descriptor or a process descriptor, with "
                "the fields named from the loaded listings. With no parameters, it reads the "
                "storage of the driver at PC, or else the current process's descriptor.",
     .params = FIELDS({"device", FIELD_STRING, "an attached device such as /d0, or its driver"},
                      {"path", FIELD_INTEGER, "the system's number for it; with pid, the process's",
                       .minimum = 0, .maximum = 255},
                      PID_FIELD("the process")),
     .result = FIELDS({"record", FIELD_STRING, "what was read, in words"},
                      {"address", FIELD_INTEGER, "where it is in the space `system`"},
                      {"fields", FIELD_ARRAY, "in order, with no gaps", .item = FIELD_OBJECT,
                       .fields = FIELDS({"name", FIELD_STRING, "absent for bytes that have none"},
                                        {"offset", FIELD_INTEGER, "in the record"},
                                        {"size", FIELD_INTEGER, "in bytes"},
                                        {"data", FIELD_HEX, "its first 256 bytes"})}),
     .example = "{\"pid\": 2}",
     .example_result = "{\"record\": \"the descriptor of process 2\", \"address\": 28416, "
                       "\"fields\": [{\"name\": \"P$ID\", \"offset\": 0, \"size\": 1, \"data\": "
                       "\"02\"}]}",
     .handler = list_fields},
    {0},
};
