/* Open paths, attached devices, the polling table and device descriptors. */
#include <stdlib.h>

#include "core/os9/io.h"
#include "core/os9/process.h"
#include "server/rpc/os9_json.h"

static void add_path(const struct os9_path *path, const struct os9_process_list *list, cJSON *row)
{
    json_add_integer(row, "number", path->number);
    json_add_text(row, "device", path->device);
    json_add_text(row, "manager", path->manager);
    os9_json_add_mode(row, path->mode);
    json_add_integer(row, "users", path->users);
    json_add_integer(row, "descriptor", path->descriptor);
    if (path->busy_pid != 0) {
        json_add_integer(row, "busy_pid", path->busy_pid);
    }
    if (path->device_class == OS9_CLASS_RBF) {
        json_add_integer(row, "position", path->position);
        json_add_integer(row, "size", path->size);
        json_add_integer(row, "file_sector", path->file_sector);
    }
    cJSON *holders = cJSON_AddArrayToObject(row, "holders");
    for (size_t i = 0; i < list->processes.count; i++) {
        const struct os9_process *process = &list->processes.items[i];
        bool holds = false;
        for (int local = 0; local < OS9_PATHS_PER_PROCESS; local++) {
            holds |= process->paths[local] == path->number;
        }
        /* Level 1 closes a dying process's paths, but leaves their numbers. */
        if (holds && process->state != OS9_STATE_DEAD) {
            cJSON_AddItemToArray(holders, cJSON_CreateNumber(process->pid));
        }
    }
}

static void add_process_paths(const struct os9_process *process, const struct os9_path_list *paths,
                              const struct os9_process_list *processes, cJSON *rows)
{
    for (int local = 0; local < OS9_PATHS_PER_PROCESS && process->state != OS9_STATE_DEAD;
         local++) {
        for (size_t i = 0; i < paths->paths.count; i++) {
            if (paths->paths.items[i].number == process->paths[local]) {
                cJSON *row = json_append_object(rows);
                json_add_integer(row, "path", local);
                add_path(&paths->paths.items[i], processes, row);
            }
        }
    }
}

static bool list_paths(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    struct os9_process process = {0};
    unsigned pid = (unsigned)call_integer(call, "pid", OS9_SYSTEM);
    if (!os9 || (pid != OS9_SYSTEM && !os9_get_process(os9, pid, &process, error))) {
        return false;
    }
    struct os9_path_list paths = os9_list_paths(os9);
    struct os9_process_list processes = os9_list_processes(os9);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "paths");
    if (pid != OS9_SYSTEM) {
        add_process_paths(&process, &paths, &processes, rows);
    }
    for (size_t i = 0; pid == OS9_SYSTEM && i < paths.paths.count; i++) {
        add_path(&paths.paths.items[i], &processes, json_append_object(rows));
    }
    os9_json_add_warning(call, paths.warning.text[0] ? &paths.warning : &processes.warning);
    free(paths.paths.items);
    free(processes.processes.items);
    return true;
}

static bool list_devices(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    struct os9_device_list list = os9_list_devices(os9);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "devices");
    for (size_t i = 0; i < list.devices.count; i++) {
        const struct os9_device *device = &list.devices.items[i];
        cJSON *row = json_append_object(rows);
        cJSON_AddStringToObject(row, "name", device->name);
        cJSON_AddStringToObject(row, "driver", device->driver);
        cJSON_AddStringToObject(row, "manager", device->manager);
        json_add_integer(row, "port", device->port);
        json_add_integer(row, "storage", device->storage);
        json_add_integer(row, "users", device->users);
        json_add_integer(row, "entry", device->entry);
    }
    os9_json_add_warning(call, &list.warning);
    free(list.devices.items);
    return true;
}

static bool list_polls(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    if (!os9) {
        return false;
    }
    struct os9_poll_list list = os9_list_polls(os9);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "polls");
    for (size_t i = 0; i < list.polls.count; i++) {
        const struct os9_poll *poll = &list.polls.items[i];
        cJSON *row = json_append_object(rows);
        json_add_integer(row, "address", poll->address);
        json_add_integer(row, "flip", poll->flip);
        json_add_integer(row, "mask", poll->mask);
        json_add_integer(row, "priority", poll->priority);
        json_add_integer(row, "routine", poll->routine);
        os9_json_add_symbol(call, row, OS9_SYSTEM, poll->routine);
        json_add_integer(row, "storage", poll->storage);
    }
    os9_json_add_warning(call, &list.warning);
    free(list.polls.items);
    return true;
}

static bool get_descriptor(struct call *call, struct error *error)
{
    const struct os9 *os9 = session_os9(call->session, error);
    const char *name = call_string(call, "name", "");
    struct os9_module module;
    struct os9_descriptor descriptor;
    if (!os9 || !os9_find_module(os9, name + (name[0] == '/'), &module, error) ||
        !os9_read_descriptor(os9, &module, &descriptor, error)) {
        return false;
    }
    cJSON_AddStringToObject(call->result, "name", module.header.name);
    cJSON_AddStringToObject(call->result, "class", os9_class_name(descriptor.device_class));
    cJSON_AddStringToObject(call->result, "driver", descriptor.driver);
    cJSON_AddStringToObject(call->result, "manager", descriptor.manager);
    json_add_integer(call->result, "port", descriptor.port);
    os9_json_add_mode(call->result, descriptor.mode);
    json_add_hex(call->result, "data", descriptor.bytes, descriptor.size);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "options");
    for (size_t i = 0; i < descriptor.option_count; i++) {
        cJSON *row = json_append_object(rows);
        cJSON_AddStringToObject(row, "name", descriptor.options[i].name);
        json_add_integer(row, "value", descriptor.options[i].value);
        cJSON_AddStringToObject(row, "meaning", descriptor.options[i].meaning);
    }
    return true;
}

const struct method os9_io_methods[] = {
    {.name = "os9.paths",
     .summary = "List the open paths.",
     .params = FIELDS(PID_FIELD("only this process's, by its own numbers")),
     .result = FIELDS(
         {"paths", FIELD_ARRAY, "in order of number", .item = FIELD_OBJECT,
          .fields = FIELDS(
              {"path", FIELD_INTEGER, "with pid: the process's number for it"},
              {"number", FIELD_INTEGER, "the system's number for it"},
              {"device", FIELD_STRING, "the name of its device descriptor"},
              {"manager", FIELD_STRING, "and of its file manager"},
              {"mode", FIELD_STRING, "such as read|write"},
              {"users", FIELD_INTEGER, "how many times it is open"},
              {"descriptor", FIELD_INTEGER, "its address in the space `system`"},
              {"busy_pid", FIELD_INTEGER, "the process that is in a call on it"},
              {"position", FIELD_INTEGER, "in a disk file"},
              {"size", FIELD_INTEGER, "of that file"},
              {"file_sector", FIELD_INTEGER, "where that file's descriptor is on the disk"},
              {"holders", FIELD_ARRAY, "the processes that have it open", .item = FIELD_INTEGER})},
         WARNING_FIELDS),
     .example_result = "{\"paths\": [{\"number\": 1, \"device\": \"Term\", \"manager\": \"SCF\", "
                       "\"mode\": \"read|write\", \"users\": 6, \"holders\": [1, 2]}]}",
     .handler = list_paths},
    {.name = "os9.devices",
     .summary = "List the device table.",
     .result = FIELDS({"devices", FIELD_ARRAY, "each attached device", .item = FIELD_OBJECT,
                       .fields = FIELDS({"name", FIELD_STRING, "of its descriptor"},
                                        {"driver", FIELD_STRING, "of its driver"},
                                        {"manager", FIELD_STRING, "of its file manager"},
                                        {"port", FIELD_INTEGER, "its hardware address"},
                                        {"storage", FIELD_INTEGER,
                                         "where the driver's variables are, in the space `system`"},
                                        {"users", FIELD_INTEGER, "how many times it is attached"},
                                        {"entry", FIELD_INTEGER, "the address of its entry"})},
                      WARNING_FIELDS),
     .example_result = "{\"devices\": [{\"name\": \"DD\", \"driver\": \"rb1773\", \"manager\": "
                       "\"RBF\", \"port\": 65344, \"users\": 13}]}",
     .handler = list_devices},
    {.name = "os9.polls",
     .summary = "List the interrupt polling table.",
     .result =
         FIELDS({"polls", FIELD_ARRAY, "in the order of polling", .item = FIELD_OBJECT,
                 .fields = FIELDS({"address", FIELD_INTEGER, "of the status byte"},
                                  {"flip", FIELD_INTEGER, "the bits that are inverted"},
                                  {"mask", FIELD_INTEGER, "the bits that then call the routine"},
                                  {"priority", FIELD_INTEGER, "its rank"},
                                  {"routine", FIELD_INTEGER, "in the space `system`"},
                                  {"symbol", FIELD_STRING, "a name for that"},
                                  {"storage", FIELD_INTEGER, "the U that the routine gets"})},
                WARNING_FIELDS),
     .example_result =
         "{\"polls\": [{\"address\": 65285, \"flip\": 0, \"mask\": 128, \"priority\": 10}]}",
     .handler = list_polls},
    {.name = "os9.descriptor",
     .summary = "Decode a device descriptor module.",
     .params = FIELDS({"name", FIELD_STRING, "such as d0 or /term", .required = true}),
     .result =
         FIELDS({"name", FIELD_STRING, "as in its header"},
                {"class", FIELD_STRING, "such as scf, rbf or pipe"},
                {"driver", FIELD_STRING, "the driver that it names"},
                {"manager", FIELD_STRING, "and the file manager"},
                {"port", FIELD_INTEGER, "its 24-bit hardware address"},
                {"mode", FIELD_STRING, "the access that it allows"},
                {"data", FIELD_HEX, "its option table"},
                {"options", FIELD_ARRAY, "the same decoded, for scf and rbf", .item = FIELD_OBJECT,
                 .fields = FIELDS({"name", FIELD_STRING, "as xmode and dmode have it"},
                                  {"value", FIELD_INTEGER, "its setting"},
                                  {"meaning", FIELD_STRING, "in words"})}),
     .example = "{\"name\": \"d0\"}",
     .example_result =
         "{\"name\": \"D0\", \"class\": \"rbf\", \"driver\": \"rb1773\", \"manager\": \"RBF\", "
         "\"options\": [{\"name\": \"drv\", \"value\": 0, \"meaning\": \"drive number\"}]}",
     .handler = get_descriptor},
    {0},
};
