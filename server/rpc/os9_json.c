#include "server/rpc/os9_json.h"

#include "core/debug/names/names.h"
#include "core/debug/os9/damage_writer.h"
#include "core/os9/calls.h"
#include "core/os9/owner.h"
#include "core/os9/process.h"

static void add_writer(const struct call *call, struct os9_range bytes)
{
    struct buffer text = {0};
    if (damage_writer_describe(call->session, bytes, &text)) {
        cJSON_AddStringToObject(call->result, "writer", buffer_text(&text));
    }
    buffer_free(&text);
}

void os9_json_add_warning(const struct call *call, const struct os9_warning *found)
{
    struct os9_warning warning = {0};
    os9_check_globals(session_os9(call->session, NULL), &warning);
    if (warning.text[0] == '\0' && found) {
        warning = *found;
    }
    if (warning.text[0] == '\0') {
        return;
    }
    struct buffer text = {0};
    buffer_printf(&text, "the tables are %s: %s", warning.mid_change ? "mid-change" : "damaged",
                  warning.text);
    if (!warning.mid_change && warning.bytes.size > 0) {
        add_writer(call, warning.bytes);
    }
    cJSON_AddStringToObject(call->result, "warning", buffer_text(&text));
    cJSON_AddBoolToObject(call->result, "mid_change", warning.mid_change);
    buffer_free(&text);
}

void os9_json_add_mode(cJSON *object, uint8_t mode)
{
    char text[OS9_VALUE_SIZE];
    os9_format_mode(mode, text);
    cJSON_AddStringToObject(object, "mode", text);
}

void os9_json_add_symbol(struct call *call, cJSON *object, uint8_t pid, uint16_t address)
{
    struct space space = space_of_pid(pid);
    struct description description = names_describe(call->session, &space, address);
    char text[200];
    if (names_format(&description, text, sizeof text)) {
        cJSON_AddStringToObject(object, "symbol", text);
    }
}

bool os9_json_pid(const struct call *call, const struct os9 *os9, uint8_t fallback, uint8_t *pid,
                  struct error *error)
{
    *pid = (uint8_t)call_integer(call, "pid", fallback);
    if (*pid != OS9_SYSTEM && !os9_descriptor_address(os9, *pid)) {
        return error_set(error, "there is no process %u", *pid);
    }
    return true;
}

void os9_json_add_mappings(cJSON *result, const struct os9 *os9, uint32_t physical)
{
    cJSON *rows = cJSON_AddArrayToObject(result, "mapped");
    for (unsigned pid = OS9_SYSTEM; os9->level == 2 && pid < OS9_MAX_PROCESSES; pid++) {
        struct os9_process process = {0};
        bool has_map = pid == OS9_SYSTEM ||
                       (os9_get_process(os9, pid, &process, NULL) && process.module[0] != '\0');
        uint16_t address;
        if (has_map && os9_find_address(os9, (uint8_t)pid, physical, &address)) {
            struct space space = space_of_pid((uint8_t)pid);
            char name[SPACE_NAME_SIZE];
            space_name(&space, name);
            cJSON *row = json_append_object(rows);
            cJSON_AddStringToObject(row, "space", name);
            json_add_integer(row, "address", address);
            json_add_text(row, "module", process.module);
        }
    }
}
