/*
 * The scopes that belong to the machine, and so are the same in every frame: its clock, and the
 * registers of its chips. A handle's member `machine` says which it is, and `device` names a chip.
 */
#include <stdlib.h>
#include <string.h>

#include "client/dap/variables.h"
#include "core/base/alloc.h"
#include "protocol/data_text.h"

static long add_handle(struct adapter *adapter, const char *kind, const char *device)
{
    cJSON *handle = json_with_text("machine", kind);
    json_add_integer(handle, "scope", SCOPE_MACHINE);
    json_add_text(handle, "device", device);
    return adapter_add_handle(adapter, handle);
}

static void add_scope(struct adapter *adapter, cJSON *scopes, const char *name)
{
    cJSON *scope = json_append_object(scopes);
    cJSON_AddStringToObject(scope, "name", name);
    json_add_integer(scope, "variablesReference", add_handle(adapter, name, NULL));
    cJSON_AddFalseToObject(scope, "expensive");
}

void machine_scopes_add(struct adapter *adapter, cJSON *scopes)
{
    add_scope(adapter, scopes, "Cycles");
    cJSON *result = adapter_ask(adapter, "machine.devices", NULL);
    if (cJSON_GetArraySize(field_get(result, "devices")) > 0) {
        add_scope(adapter, scopes, "Devices");
    }
    cJSON_Delete(result);
}

static void add_read_only(cJSON *list, const char *name, char *value)
{
    cJSON *hint = cJSON_AddObjectToObject(variables_add(list, name, value), "presentationHint");
    cJSON_AddItemToArray(cJSON_AddArrayToObject(hint, "attributes"),
                         cJSON_CreateString("readOnly"));
}

static bool list_cycles(struct request *request, cJSON *list)
{
    cJSON *status = request_call(request, "machine.status", NULL);
    if (!status) {
        return false;
    }
    long long cycles = field_integer(status, "cycles");
    add_read_only(list, "since last stop",
                  alloc_format("%lld", cycles - request->adapter->previous_stop_cycles));
    add_read_only(list, "since power-on", alloc_format("%lld", cycles));
    add_read_only(list, "time", template_expand("{seconds:.6} s", status));
    cJSON *beam = adapter_ask(request->adapter, "screen.beam", NULL);
    if (beam) {
        add_read_only(list, "beam",
                      template_expand("field {field}, line {line}, column {column}", beam));
    }
    cJSON_Delete(beam);
    cJSON_Delete(status);
    return true;
}

static void list_registers(const cJSON *device, cJSON *list)
{
    const cJSON *value = NULL;
    cJSON_ArrayForEach (value, field_get(device, "registers")) {
        long long number = field_integer(value, ".");
        add_read_only(list, value->string,
                      cJSON_IsNumber(value) && number >= 0
                          ? data_number_text((unsigned long)number, number > UINT8_MAX ? 2 : 1)
                          : template_expand("{.}", value));
    }
}

static bool list_devices(struct request *request, const char *wanted, cJSON *list)
{
    cJSON *result = request_call(request, "machine.devices", NULL);
    const cJSON *device = NULL;
    cJSON_ArrayForEach (device, field_get(result, "devices")) {
        const char *name = field_text(device, "name");
        if (!*wanted) {
            command_set(variables_add(list, name, alloc_string("")), "variablesReference",
                        json_integer(add_handle(request->adapter, "Devices", name)));
        } else if (strcmp(name, wanted) == 0) {
            list_registers(device, list);
        }
    }
    bool ok = result != NULL;
    cJSON_Delete(result);
    return ok;
}

bool machine_scopes_list(struct request *request, const cJSON *container, cJSON *list)
{
    return strcmp(field_text(container, "machine"), "Cycles") == 0
               ? list_cycles(request, list)
               : list_devices(request, field_text(container, "device"), list);
}

bool machine_scopes_set(struct request *request, const cJSON *container, const char *name)
{
    (void)container;
    return request_fail(request, "'%.100s' cannot be set; to write to a device, use poke", name);
}
