/* The I/O manager's tables. */
#include "protocol/command.h"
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
    {0},
};

const struct command_group os9_io_commands = {"OS-9 input and output", commands};
