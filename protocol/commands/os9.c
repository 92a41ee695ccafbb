/* The kernel, its processes and its modules. */
#include "protocol/command.h"
#include "protocol/os9_text.h"

static void render_tree(struct output *output, const cJSON *result, const cJSON *params)
{
    const cJSON *process;
    cJSON_ArrayForEach (process, field_get(result, "processes")) {
        output_printf(output, "%*s", 2 * (int)field_integer(process, "depth"), "");
        output_style(output, field_is_true(process, "current") ? STYLE_CURRENT : STYLE_NAME);
        output_template(output, "{pid}[ {module}]", process);
        output_style(output, STYLE_PLAIN);
        output_template(output, "  {state}[ in {call}]\n", process);
    }
    os9_render_warning(output, result, params);
}

static void render_module(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    os9_render_mappings(output, result);
}

static void render_globals(struct output *output, const cJSON *result, const cJSON *params)
{
    enum { CELL_WIDTH = 26 };
    int across = output->width / CELL_WIDTH;
    const cJSON *globals = field_get(result, "globals");
    int count = cJSON_GetArraySize(globals);
    int down = (count + across - 1) / across;
    (void)params;
    for (int line = 0; line < down; line++) {
        for (int i = line; i < count; i += down) {
            const cJSON *global = cJSON_GetArrayItem(globals, i);
            output_template(output, "{address:2} ", global);
            output_style(output, STYLE_NAME);
            output_printf(output, "%-9s", field_text(global, "name"));
            output_style(output, STYLE_PLAIN);
            output_printf(output, i + down < count ? "%-13s" : "%s\n", field_text(global, "data"));
        }
    }
}

static const struct command commands[] = {
    {.name = "os9",
     .aliases = "kernel",
     .summary = "Say which kernel runs, and what it is doing",
     .method = "os9.status",
     .columns = COLUMNS({"Kernel", "{kernel}[ {version}], built for the {built_for}", STYLE_NAME},
                        {"Tables", "{layout}"}, {"Activity", "{activity}[, in process {pid}]"},
                        {"Time", "[{time}]"}),
     .render = os9_render_warning},
    {.name = "procs",
     .aliases = "ps",
     .summary = "List the processes",
     .help = "A star marks the current process. \"At\" is where its own code is or will resume.\n",
     .method = "os9.processes",
     .rows = "processes",
     .empty = "There is no process yet.",
     .columns = COLUMNS({"", "{current?*}", STYLE_CURRENT}, {"ID", "{pid}"}, {"Parent", "{parent}"},
                        {"User", "{user}"}, {"Priority", "{priority}"}, {"Data", "{data_size}"},
                        {"State", "{state}"}, {"Module", "{module}", STYLE_NAME},
                        {"Call", "[{call}]"}, {"At", "[{symbol}|{pc:4}|]", STYLE_ADDRESS}),
     .render = os9_render_warning},
    {.name = "pstree",
     .summary = "Show which process started which",
     .method = "os9.tree",
     .render = render_tree},
    {.name = "proc",
     .usage = "[PID]",
     .summary = "Show a whole process descriptor",
     .method = "os9.process",
     .arguments = {{"pid", ARGUMENT_NUMBER, .complete = &complete_pids}},
     .columns = COLUMNS({"Process", "{pid}, of user {user}"},
                        {"Module", "[{module} at {module_address:4}]", STYLE_NAME},
                        {"State", "{state}[ in {call}]; P$State {flags:2} {flag_names}"},
                        {"At", "[{pc:4}][ <{symbol}>]", STYLE_ADDRESS},
                        {"Family", "parent {parent}, sibling {sibling}, child {child}"},
                        {"Priority", "{priority}, age {age}"},
                        {"Data", "{data_size} bytes at {data_address:4}"},
                        {"Descriptor", "{descriptor:4}; P$SP {sp:4}[, task {task:2}]"},
                        {"Signal", "{signal}; handler {signal_vector:4}, data {signal_data:4}"},
                        {"Vectors", "SWI {swi:4}, SWI2 {swi2:4}, SWI3 {swi3:4}"},
                        {"I/O queue", "previous {io_previous}, next {io_next}"},
                        {"Paths", "{paths}"}, {"Error messages", "[{error_path}]"}),
     .render = os9_render_warning},
    {.name = "queues",
     .summary = "Show the scheduler's queues",
     .method = "os9.queues",
     .message =
         "Running   {running}\nActive    {active}\nWaiting   {waiting}\nSleeping  {sleeping}",
     .render = os9_render_warning},
    {.name = "mdir",
     .aliases = "modules",
     .usage = "[PID]",
     .summary = "List the modules in memory, or in one process's map, and check their CRCs",
     .method = "os9.modules",
     .defaults = "{\"verify\": true}",
     .arguments = {{"pid", ARGUMENT_NUMBER, .complete = &complete_pids}},
     .rows = "modules",
     .empty = "There is no module.",
     .columns = COLUMNS({"Address", "[{address:4}]", STYLE_ADDRESS}, {"Block", "[{block:2}]"},
                        {"Offset", "[{offset:4}]"}, {"Size", "{size:4}"},
                        {"Type", "{type:2} {kind}"}, {"Rev", "{revision}"}, {"Links", "{links}"},
                        {"CRC ok", "{crc_ok}"}, {"Name", "{name}", STYLE_NAME}),
     .render = os9_render_warning},
    {.name = "module",
     .aliases = "ident",
     .usage = "NAME",
     .summary = "Show a module's header, and who has it mapped",
     .method = "os9.module",
     .arguments = {{"name", ARGUMENT_WORD, .required = true, .complete = &complete_modules}},
     .columns = COLUMNS({"Name", "{name}", STYLE_NAME}, {"Type", "{type:2}: {kind}, {language}"},
                        {"Attributes", "{attributes:2}, revision {revision}, edition {edition}"},
                        {"Size", "{size:4} ({size})"}, {"Entry", "[{entry:4}]"},
                        {"Data size", "[{data_size:4} ({data_size})]"}, {"CRC", "{crc:6}"},
                        {"CRC ok", "{crc_ok}"}, {"Links", "{links}"},
                        {"Address", "[{address:4}]", STYLE_ADDRESS},
                        {"Blocks", "[{blocks:2}, from physical {physical:5}]"}),
     .render = render_module},
    {.name = "globals",
     .summary = "Show the kernel's direct-page variables",
     .method = "os9.globals",
     .render = render_globals},
    {0},
};

const struct command_group os9_commands = {"OS-9 processes and modules", commands};
