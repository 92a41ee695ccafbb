/* Loading everything again after a rebuild. */
#include "server/load/reload.h"
#include "server/rpc/program_json.h"
#include "server/rpc/stop_json.h"

static void add_paths(cJSON *into, const char *name, struct string_list *paths)
{
    cJSON *array = cJSON_AddArrayToObject(into, name);
    for (size_t i = 0; i < paths->count; i++) {
        cJSON_AddItemToArray(array, cJSON_CreateString(paths->items[i]));
    }
    string_list_free(paths);
}

static bool reload_project(struct call *call, struct error *error)
{
    struct reload_report report;
    bool ok = reload_all(call->daemon, call_boolean(call, "reset", false), &report, error);
    add_paths(call->result, "media", &report.media);
    add_paths(call->result, "programs", &report.programs);
    json_add_integer(call->result, "table_count", (int64_t)report.table_count);
    return ok && (!report.is_launching || call_run_to_entry(call, error));
}

const struct method project_methods[] = {
    {.name = "project.reload",
     .summary =
         "After a rebuild: read all symbols again, and replace the disks, tape, cartridges and "
         "programs whose files have changed. Breakpoints follow their names and lines.",
     .params = FIELDS({"reset", FIELD_BOOLEAN, "also start the machine from cold (false)"}),
     .result =
         FIELDS({"media", FIELD_ARRAY, "the files that were inserted again", .item = FIELD_STRING},
                {"programs", FIELD_ARRAY, "those that were loaded again", .item = FIELD_STRING},
                {"table_count", FIELD_INTEGER, "how many symbol tables were read"},
                {"stop", FIELD_OBJECT, "if a module was started again", .fields = STOP_FIELDS}),
     .example = "{\"reset\": true}",
     .example_result = "{\"media\": [\"/src/boot.dsk\"], \"programs\": [], \"table_count\": 105}",
     .changes = true,
     .is_slow = true,
     .handler = reload_project},
    {0},
};
