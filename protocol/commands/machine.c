/* The machine as a whole, its keyboard and its screen. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "protocol/command.h"

static void render_devices(struct output *output, const cJSON *result, const cJSON *params)
{
    enum { INDENT = 15 };
    (void)params;
    const cJSON *device;
    cJSON_ArrayForEach (device, field_get(result, "devices")) {
        output_style(output, STYLE_NAME);
        output_template(output, "{name}", device);
        output_style(output, STYLE_PLAIN);
        int column = (int)strlen(field_text(device, "name"));
        const cJSON *value;
        cJSON_ArrayForEach (value, field_get(device, "registers")) {
            char *cell = alloc_format(" %s=$%02llX", value->string, field_integer(value, "."));
            if (column + (int)strlen(cell) >= output->width) {
                output_printf(output, "\n");
                column = 0;
            }
            int gap = column < INDENT ? INDENT - column : 0;
            output_printf(output, "%*s", gap, "");
            output_text(output, cell);
            column += gap + (int)strlen(cell);
            free(cell);
        }
        output_printf(output, "\n");
    }
}

static bool add_enter(struct command_call *call)
{
    char *line = alloc_format("%s\n", field_text(call->params, "text"));
    command_set(call->params, "text", cJSON_CreateString(line));
    free(line);
    return true;
}

/* Leaves out the empty rows at the bottom. */
static void render_screen(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    int blanks = 0;
    const cJSON *line;
    cJSON_ArrayForEach (line, field_get(result, "lines")) {
        if (!*field_text(line, ".")) {
            blanks++;
            continue;
        }
        for (; blanks; blanks--) {
            output_printf(output, "\n");
        }
        output_template(output, "{.}\n", line);
    }
}

static void render_output(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    const char *text = field_text(result, "text");
    output_lines(output, text);
    if (*text && text[strlen(text) - 1] != '\n') {
        output_printf(output, "\n");
    }
}

static void advance_output(cJSON *params, const cJSON *result)
{
    command_set(params, "since", cJSON_Duplicate(field_get(result, "next"), false));
}

static const struct completion complete_devices = {"machine.devices", "devices", "{name}"};

static const struct command commands[] = {
    {.name = "status",
     .summary = "Show what the machine is and whether it runs",
     .method = "machine.status",
     .columns = COLUMNS(
         {"Machine", "{machine}, {ram_kb} KB"},
         {"CPU", "{cpu}[, halted by {halted_by}][, waiting ({activity}) for {waiting_for}]"},
         {"Kernel", "{kernel}"},
         {"State", "[{running?running}|stopped][ at {stop.pc:4}][ ({stop.reason})]"},
         {"Time", "{seconds:.6} s, cycle {cycles}"}, {"Speed", "{speed}"},
         {"Ports", "JSON {port}[, gdb {gdb_port}][, native gdb {gdb_native_port}]"
                   "[, serial {serial_port}]"})},
    {.name = "cycles",
     .summary = "Print the cycles since power-on",
     .method = "machine.status",
     .message = "{cycles}"},
    {.name = "reset",
     .usage = "[cold]",
     .summary = "Press the reset button, or switch off and on",
     .method = "machine.reset",
     .arguments = {{"cold", ARGUMENT_FLAG, .keyword = "cold"}}},
    {.name = "speed",
     .usage = "[auto|real|max]",
     .summary = "Show or set the pace of `continue`",
     .help = "auto is real time, but flat out while a disk or tape is busy or keys are waiting.\n",
     .method = "machine.speed",
     .arguments = {{"speed", ARGUMENT_WORD, .choices = "auto real max"}},
     .message = "Speed: {speed}"},
    {.name = "devices",
     .usage = "[NAME]",
     .summary = "Show the registers of the chips, changing nothing",
     .method = "machine.devices",
     .arguments = {{"name", ARGUMENT_WORD, .complete = &complete_devices}},
     .rows = "devices",
     .empty = "This machine has no devices.",
     .render = render_devices},
    {.name = "type",
     .usage = "TEXT",
     .summary = "Type on the guest's keyboard",
     .help = "\\n is Enter, \\e is Escape and \\x03 is Ctrl-C. Quotes keep spaces at the ends.\n"
             "The keys wait until the machine runs. Example: type dir\\n\n",
     .method = "input.type",
     .arguments = {{"text", ARGUMENT_TEXT, true}}},
    {.name = "enter",
     .usage = "[TEXT]",
     .summary = "Type a line on the guest's keyboard, and press Enter",
     .method = "input.type",
     .arguments = {{"text", ARGUMENT_REST}},
     .prepare = add_enter},
    {.name = "screen",
     .summary = "Print the text on the guest's screen",
     .help = "In a graphics mode, it draws the picture if the output is a colour terminal.\n",
     .method = "screen.text",
     .message = "[{graphics?The screen is in a graphics mode: try screenshot or output.}]",
     .render = render_screen},
    {.name = "output",
     .usage = "[SINCE]",
     .summary = "Print what OS-9 programs have written to paths 1 and 2",
     .help = "SINCE is a count of bytes to skip. An empty line then prints only what is new.\n",
     .method = "console.read",
     .arguments = {{"since", ARGUMENT_NUMBER}},
     .repeats = true,
     .advance = advance_output,
     .render = render_output},
    {0},
};

const struct command_group machine_commands = {"Machine", commands, .rank = 4};
