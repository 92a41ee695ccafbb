#include "server/rpc/program_json.h"

#include <stdlib.h>

#include "core/debug/run/control.h"
#include "server/load/launcher.h"
#include "server/rpc/stop_json.h"

/* The strings of an array parameter, ended by NULL; or NULL if it is absent. Free only the list. */
static const char **list_strings(const struct call *call, const char *name)
{
    const cJSON *array = call_param(call, name);
    if (!call_has(call, name)) {
        return NULL;
    }
    const char **list = alloc_zeroed((size_t)cJSON_GetArraySize(array) + 1, sizeof *list);
    const char **next = list;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, array) {
        *next++ = item->valuestring;
    }
    return list;
}

bool call_read_program(const struct call *call, struct program_request request,
                       struct program_file *file, struct error *error)
{
    const struct options *options = daemon_options(call->daemon);
    const char **include_dirs = list_strings(call, "include_dirs");
    const char **defines = list_strings(call, "defines");
    request.files = daemon_files(call->daemon);
    request.path = call_string(call, "path", "");
    request.cpu = call->session->machine->cpus[0].model;
    request.include_dirs = include_dirs ? include_dirs : options->include_dirs.items;
    request.defines = defines ? defines : options->defines.items;
    bool ok = programs_read(call->daemon, &request, file, error);
    free(include_dirs);
    free(defines);
    return ok;
}

static bool report_launch(struct call *call, const struct stop *stop, struct error *error)
{
    stop_to_json(call->session, stop, cJSON_AddObjectToObject(call->result, "stop"));
    return launcher_check(call->daemon, stop, error);
}

bool call_run_to_entry(struct call *call, struct error *error)
{
    if (!run_start(call->session, &(struct run_goal){.flat_out = true, .seconds = LAUNCH_SECONDS},
                   error)) {
        return false;
    }
    call_wait_then(call, report_launch);
    return true;
}
