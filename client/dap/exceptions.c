/* Catchpoints, which an editor knows as exceptions: the filters, and the reason for a stop. */
#include <stdlib.h>
#include <string.h>

#include "client/dap/requests.h"
#include "core/base/alloc.h"

static const struct filter {
    const char *event;
    const char *label;
    const char *example; /* of a condition */
    const char *description;
    bool is_default;
} filters[] = {
    {"illegal", "Illegal opcodes"},
    {"crash", "Crashes", .is_default = true,
     .description = "An illegal opcode, or an OS-9 process that leaves its memory, overruns its "
                    "stack or writes to a module; or a kernel that panics or is damaged"},
    {"error", "Failed system calls"},
    {"irq", "IRQ"},
    {"firq", "FIRQ"},
    {"nmi", "NMI"},
    {"swi", "SWI"},
    {"swi2", "SWI2"},
    {"swi3", "SWI3"},
    {"trap", "6309 traps"},
    {"reset", "Reset"},
    {"field", "Start of a field", "beam.field == 500"},
    {"scanline", "Start of a scan line", "beam.y == 100"},
};

void dap_add_exception_filters(cJSON *capabilities)
{
    cJSON *list = cJSON_AddArrayToObject(capabilities, "exceptionBreakpointFilters");
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        cJSON *filter = json_append_object(list);
        cJSON_AddStringToObject(filter, "filter", filters[i].event);
        cJSON_AddStringToObject(filter, "label", filters[i].label);
        cJSON_AddBoolToObject(filter, "default", filters[i].is_default);
        cJSON_AddTrueToObject(filter, "supportsCondition");
        json_add_text(filter, "description", filters[i].description);
        json_add_text(filter, "conditionDescription", filters[i].example);
    }
}

bool dap_exception_info(struct request *request)
{
    const cJSON *stop = request->adapter->last_stop;
    if (strcmp(field_text(stop, "reason"), "catchpoint") != 0) {
        return request_fail(request, "the machine has not stopped at an exception");
    }
    /* One that fires only once has gone by now. */
    cJSON *list = adapter_ask(request->adapter, "break.list",
                              json_with_integer("id", field_integer(stop, "breakpoint")));
    json_add_template(request->body, "exceptionId", "[{event}|catchpoint]",
                      json_item_at(field_get(list, "breakpoints"), 0, 0));
    json_add_copy(request->body, "description", stop, "detail");
    cJSON_AddStringToObject(request->body, "breakMode", "always");
    cJSON_Delete(list);
    return true;
}
