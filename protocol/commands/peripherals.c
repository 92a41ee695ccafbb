#include "protocol/command.h"

/* clang-format off */
#define PATH_ARGUMENT {"path", ARGUMENT_PATH, .required = true}
/* clang-format on */

static void render_tape(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    output_template(output,
                    "[{name}|No file]: at byte {position} of {size}[, {motor?motor on}]"
                    "[, {unsaved?unsaved}]\n",
                    result);
    if (cJSON_GetArraySize(field_get(result, "files")) > 0) {
        table_print(output,
                    COLUMNS({"Name", "{name}", STYLE_NAME}, {"Type", "{type}[ {ascii?text}]"},
                            {"Size", "{size}"}, {"Load", "[{load:4}]", STYLE_ADDRESS},
                            {"Entry", "[{entry:4}]", STYLE_ADDRESS},
                            {"State", "[{damaged?damaged}]", STYLE_ERROR}),
                    field_get(result, "files"));
    }
}

static const struct command commands[] = {
    {.name = "key down",
     .usage = "KEY",
     .summary = "Hold a key down",
     .help = "Keys have the names that are on them: a, 7, @, enter, shift, up, break, f1.\n",
     .method = "input.key",
     .arguments = {{"key", ARGUMENT_WORD, .required = true}}},
    {.name = "key up",
     .usage = "KEY",
     .summary = "Let a key go",
     .method = "input.key",
     .defaults = "{\"down\": false}",
     .arguments = {{"key", ARGUMENT_WORD, .required = true}}},
    {.name = "joystick",
     .usage = "right|left [x N] [y N] [buttons N]",
     .summary = "Move a joystick, from 0 to 63, and press its buttons",
     .method = "input.joystick",
     .arguments = {{"joystick", ARGUMENT_WORD, .required = true, .choices = "right left"},
                   {"x", ARGUMENT_NUMBER, .keyword = "x"},
                   {"y", ARGUMENT_NUMBER, .keyword = "y"},
                   {"buttons", ARGUMENT_NUMBER, .keyword = "buttons"}},
     .message = "x {x}, y {y}, buttons {buttons}"},
    {.name = "tape",
     .summary = "Show the tape and its files",
     .method = "tape.status",
     .render = render_tape},
    {.name = "tape insert",
     .usage = "FILE",
     .summary = "Put a tape in the recorder",
     .method = "tape.insert",
     .arguments = {PATH_ARGUMENT},
     .render = render_tape},
    {.name = "tape eject", .summary = "Change the tape for a blank one", .method = "tape.eject"},
    {.name = "tape rewind", .summary = "Wind the tape to its start", .method = "tape.rewind"},
    {.name = "tape save",
     .usage = "[FILE]",
     .summary = "Write the tape, with its recordings, to a .cas file",
     .method = "tape.save",
     .arguments = {{"path", ARGUMENT_PATH}},
     .message = "Saved {size} bytes."},
    {.name = "cartridge insert",
     .usage = "FILE",
     .summary = "Plug a cartridge in, and start from cold",
     .method = "cartridge.insert",
     .arguments = {PATH_ARGUMENT}},
    {.name = "cartridge eject",
     .summary = "Pull the cartridge out, and start from cold",
     .method = "cartridge.eject"},
    {.name = "sound record",
     .usage = "FILE",
     .summary = "Record the sound to a WAV file",
     .method = "sound.record",
     .arguments = {PATH_ARGUMENT}},
    {.name = "sound stop",
     .summary = "Stop recording the sound",
     .method = "sound.stop",
     .message = "Recorded {seconds:.2} seconds."},
    {.name = "printer record",
     .usage = "FILE",
     .summary = "Send printing to a file",
     .method = "printer.record",
     .arguments = {PATH_ARGUMENT}},
    {.name = "printer stop",
     .summary = "Stop sending printing to a file",
     .method = "printer.stop",
     .message = "Printed {size} bytes."},
    {.name = "roms",
     .summary = "List the ROMs, and which of them are in the ROM folders",
     .method = "machine.roms",
     .rows = "roms",
     .columns = COLUMNS({"ROM", "{description}"}, {"Usual name", "{file}", STYLE_NAME},
                        {"Found", "[{version}|{found?unknown version}|no]"})},
    {0},
};

const struct command_group peripherals_commands = {"Peripherals", commands};
