#include "server/rpc/symbols_json.h"

#include "server/load/module_builds.h"

void symbols_json_add_tables(struct call *call, const struct symbol_tables *tables)
{
    cJSON *rows = cJSON_AddArrayToObject(call->result, "tables");
    for (size_t i = 0; i < tables->count; i++) {
        const struct symbol_table *table = tables->items[i];
        const struct symbol_module *module = symbols_module(table);
        cJSON *row = json_append_object(rows);
        cJSON_AddStringToObject(row, "name", symbols_name(table));
        if (module) {
            cJSON_AddStringToObject(row, "module", module->name);
        }
        uint32_t crc = 0;
        if (module && module->has_crc) {
            json_add_integer(row, "crc", module->crc);
            if (module_builds_loaded_crc(call->session, table, &crc)) {
                cJSON_AddBoolToObject(row, "matches", crc == module->crc);
            }
        }
        json_add_integer(row, "symbols", (int64_t)symbols_count(table));
        json_add_integer(row, "lines", (int64_t)symbols_line_count(table));
    }
}

void symbols_json_add_place(cJSON *object, const struct description *description, uint32_t address)
{
    const struct symbol_table *table = description->table;
    uint16_t position =
        table && symbols_module(table) ? description->module_offset : (uint16_t)address;
    const struct symbol *function = table ? symbols_at(table, position) : NULL;
    struct description place = *description;
    if (function) {
        cJSON_AddStringToObject(object, "function", function->name);
        /* A local label such as loop@ would not say which routine this is. */
        place.label = function->name;
        place.label_offset = (uint16_t)(position - function->value);
    }
    place_to_json(&place, object);
}

bool symbols_json_address(const struct call *call, struct space *space, uint32_t *address,
                          struct error *error)
{
    if (!call_place(call, "address", space, address, error)) {
        return false;
    }
    if (call_has(call, "address")) {
        return true;
    }
    struct cpu_registers registers = {0};
    bool ok = space_get_registers(call->session, space, &registers, error);
    *address = registers.pc;
    return ok;
}
