/* The I/O manager's tables. */
#include <stdlib.h>

#include "protocol/command.h"
#include "protocol/data_text.h"
#include "protocol/os9_text.h"

static void render_descriptor(struct output *output, const cJSON *result, const cJSON *params)
{
    static const struct column columns[] = {{"Option", "{name}", STYLE_NAME},
                                            {"Hex", "{value:2}"},
                                            {"Value", "{value}"},
                                            {"Meaning", "{meaning}"},
                                            {0}};
    (void)params;
    if (cJSON_GetArraySize(field_get(result, "options")) > 0) {
        table_print(output, columns, field_get(result, "options"));
    }
}

static void render_fields(struct output *output, const cJSON *result, const cJSON *params)
{
    enum { BYTES_SHOWN = 16 };
    (void)params;
    cJSON *rows = cJSON_Duplicate(field_get(result, "fields"), true);
    cJSON *row = NULL;
    cJSON_ArrayForEach (row, rows) {
        json_add_integer(row, "width", field_integer(row, "size") == 2 ? 2 : 1);
        char *text = data_text(row, BYTES_SHOWN);
        cJSON_AddStringToObject(row, "value", text);
        free(text);
    }
    table_print(output,
                COLUMNS({"Offset", "{offset:2}", STYLE_ADDRESS}, {"Name", "[{name}]", STYLE_NAME},
                        {"Size", "{size}"}, {"Value", "{value}"}),
                rows);
    cJSON_Delete(rows);
}

static const struct command commands[] = {
    {.name = "paths",
     .usage = "[PID]",
     .summary = "List the open paths, of the system or of one process",
     .method = "os9.paths",
     .arguments = {{"pid", ARGUMENT_NUMBER, .complete = &complete_pids}},
     .rows = "paths",
     .empty = "No path is open.",
     .columns =
         COLUMNS({"Path", "[{path}]"}, {"System", "{number}"},
                 {"Device", "[/{device}]", STYLE_NAME}, {"Manager", "{manager}"},
                 {"Mode", "{mode}"}, {"Position", "[{position}]"}, {"Size", "[{size}]"},
                 {"Sector", "[{file_sector:2}]"}, {"Users", "{users}"}, {"Processes", "{holders}"}),
     .render = os9_render_warning},
    {.name = "devs",
     .summary = "List the attached devices",
     .method = "os9.devices",
     .rows = "devices",
     .empty = "No device is attached.",
     .columns = COLUMNS({"Device", "/{name}", STYLE_NAME}, {"Driver", "{driver}"},
                        {"Manager", "{manager}"}, {"Port", "{port:4}", STYLE_ADDRESS},
                        {"Storage", "{storage:4}", STYLE_ADDRESS}, {"Users", "{users}"}),
     .render = os9_render_warning},
    {.name = "polls",
     .aliases = "irqs",
     .summary = "List the interrupt polling table",
     .method = "os9.polls",
     .rows = "polls",
     .empty = "The polling table is empty.",
     .columns = COLUMNS({"Status", "{address:4}", STYLE_ADDRESS}, {"Flip", "{flip:2}"},
                        {"Mask", "{mask:2}"}, {"Priority", "{priority}"},
                        {"Storage", "{storage:4}", STYLE_ADDRESS},
                        {"Routine", "{routine:4}[ <{symbol}>]", STYLE_NAME}),
     .render = os9_render_warning},
    {.name = "descriptor",
     .usage = "DEVICE",
     .summary = "Decode a device descriptor",
     .method = "os9.descriptor",
     .arguments = {{"name", ARGUMENT_WORD, .required = true, .complete = &complete_modules}},
     .message = "/{name}: {class}, driver {driver}, manager {manager}, port {port:6}, mode {mode}",
     .render = render_descriptor},
    {.name = "fields",
     .usage = "[DEVICE|DRIVER] [path N] [pid N]",
     .summary = "Show static storage, or a path or process descriptor, field by field",
     .help = "With no arguments, it shows the storage of the driver at PC, or else the current "
             "process.\n",
     .method = "os9.fields",
     .arguments = {{"device", ARGUMENT_WORD, .complete = &complete_modules},
                   {"path", ARGUMENT_NUMBER, .keyword = "path"},
                   PID_ARGUMENT},
     .message = "At {address:4} is {record}.",
     .render = render_fields},
    {0},
};

const struct command_group os9_io_commands = {"OS-9 input and output", commands};
