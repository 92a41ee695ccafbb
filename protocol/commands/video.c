/* Pictures of the screen, and the beam that draws them. */
#include "protocol/command.h"

/* clang-format off */
#define AT_ARGUMENT {"cycles", ARGUMENT_NUMBER, .keyword = "at"}
#define VIEW_ARGUMENT {"view", ARGUMENT_WORD, .keyword = "view", .choices = "auto beam state"}
/* clang-format on */

static void render_screenshot(struct output *output, const cJSON *result, const cJSON *params)
{
    output_template(output, "[It is drawn from the machine's state, because {reason}.\n]", result);
    if (field_is_true(result, "state_differs") && !field_get(params, "view")) {
        output_template(output,
                        "It shows what the beam has drawn, as far as line {line}. "
                        "Add `view state` to see memory as it is.\n",
                        result);
    }
}

static void render_picture(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)result, (void)params;
    if (!output->has_pictures) {
        output_printf(output, "The picture cannot be drawn here: try screenshot.\n");
    }
}

static void render_graphics(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    if (!output->has_pictures && field_get(result, "picture")) {
        output_printf(output, "The picture cannot be drawn here: add `save FILE`.\n");
    }
}

static void render_palette(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    const cJSON *entry;
    cJSON_ArrayForEach (entry, field_get(result, "entries")) {
        output_printf(output, "%c %2lld  ", field_is_true(entry, "in_use") ? '*' : ' ',
                      field_integer(entry, "index"));
        if (output->colour) {
            output_colours(output, 0, field_integer(entry, "colour"));
            output_printf(output, "      ");
            output_style(output, STYLE_PLAIN);
            output_printf(output, "  ");
        }
        output_template(output, "[{address:4} = {value:2}  ]#{colour:x6}[  {name}]\n", entry);
    }
}

static const struct completion complete_modes = {"screen.modes", "modes", "{name}"};

static const struct command commands[] = {
    {.name = "screen picture",
     .usage = "[view beam|state] [at CYCLE]",
     .summary = "Draw the guest's screen in the terminal, even in a text mode",
     .method = "screen.picture",
     .defaults = "{\"border\": false}",
     .arguments = {VIEW_ARGUMENT, AT_ARGUMENT},
     .render = render_picture},
    {.name = "screenshot",
     .usage = "[FILE] [view beam|state] [at CYCLE] [force]",
     .summary = "Save the screen as a PNG file (screen.png)",
     .help = "  view beam    the field so far, over what is left of the last one\n"
             "  view state   a whole picture from the registers and memory as they are\n"
             "  at CYCLE     the picture at a cycle of history; the machine does not move\n"
             "The view is beam, unless that would hide a change that you have just made.\n",
     .method = "screen.png",
     .defaults = "{\"path\": \"screen.png\"}",
     .arguments = {{"path", ARGUMENT_PATH}, VIEW_ARGUMENT, AT_ARGUMENT, FORCE_ARGUMENT},
     .message = "Saved {params.path}, {width} by {height} pixels.",
     .render = render_screenshot},
    {.name = "pixel",
     .usage = "X Y [view beam|state] [at CYCLE]",
     .summary = "Say which bits of memory a pixel of a screenshot was drawn from",
     .method = "screen.pixel",
     .arguments =
         {{"x", ARGUMENT_NUMBER, true}, {"y", ARGUMENT_NUMBER, true}, VIEW_ARGUMENT, AT_ARGUMENT},
     .message = "#{colour:x6}: {kind}[ from bits {bits:2} at physical {address:5}]"
                "[, palette register {palette}], drawn at cycle {drawn_at}"},
    {.name = "beam",
     .usage = "[at CYCLE]",
     .summary = "Show where the beam is",
     .help = "Expressions have beam.field, beam.line, beam.column and beam.y.\n",
     .method = "screen.beam",
     .arguments = {AT_ARGUMENT},
     .message = "Field {field}, line {line}, column {column}"},
    {.name = "events",
     .usage = "[KIND...] [at CYCLE] [limit N]",
     .summary = "List a field's interrupts and register writes, with the beam's position",
     .help =
         "The kinds are irq, firq, nmi and rti, and writes to the registers for palette, video,\n"
         "memory, timer, sound, disk and other. `goto CYCLE` goes to an event's moment.\n",
     .method = "screen.events",
     .arguments = {{"kinds", ARGUMENT_WORDS},
                   AT_ARGUMENT,
                   {"limit", ARGUMENT_NUMBER, .keyword = "limit"}},
     .rows = "events",
     .empty = "The field has no such event.",
     .columns = COLUMNS({"Field", "{field}"}, {"Line", "{line}"}, {"Column", "{column}"},
                        {"Cycle", "{cycles}"}, {"Kind", "{kind}"},
                        {"Event", "[{register} = {value:2}|{address:4} = {value:2}|{sources}]"},
                        {"PC", "{pc:4}", STYLE_ADDRESS}, {"Place", "[{symbol}]", STYLE_NAME},
                        {"Instruction", "{instruction}"}),
     .message = "[{omitted!} more are left out: name some kinds, or raise the limit.]"},
    {.name = "graphics",
     .usage = "[ADDRESS] [space SPACE] [mode MODE] [width BYTES] [stride BYTES] [rows N] [css 0|1] "
              "[palette VALUE...] [at CYCLE] [save FILE] [force]",
     .summary = "Draw memory as graphics, in the terminal or in a PNG file",
     .help = "Whatever you leave out is as the screen has it. `graphics modes` lists the modes.\n"
             "  width BYTES        the bytes in a row\n"
             "  stride BYTES       the distance between rows, if it is not the width\n"
             "  css 0|1            the VDG's colour set\n"
             "  palette VALUE...   values to use in place of the palette registers'\n"
             "Example: graphics sprite mode hscreen2 width 8 rows 16\n",
     .method = "screen.memory",
     .arguments = {{"address", ARGUMENT_ADDRESS},
                   SPACE_ARGUMENT,
                   PID_ARGUMENT,
                   {"mode", ARGUMENT_WORD, .keyword = "mode", .complete = &complete_modes},
                   {"width", ARGUMENT_NUMBER, .keyword = "width"},
                   {"stride", ARGUMENT_NUMBER, .keyword = "stride"},
                   {"rows", ARGUMENT_NUMBER, .keyword = "rows"},
                   {"colour_set", ARGUMENT_NUMBER, .keyword = "css"},
                   {"palette", ARGUMENT_BYTES, .keyword = "palette"},
                   AT_ARGUMENT,
                   {"path", ARGUMENT_PATH, .keyword = "save"},
                   FORCE_ARGUMENT},
     .message = "[Saved {params.path}: ]{address:4}[ in {space}] as {mode}, {rows} rows of {width} "
                "bytes",
     .render = render_graphics},
    {.name = "graphics modes",
     .summary = "List the modes in which `graphics` draws",
     .method = "screen.modes",
     .rows = "modes",
     .columns = COLUMNS({"Mode", "{name}", STYLE_NAME}, {"Chip", "{chip}"}, {"Width", "{width}"},
                        {"Rows", "{rows}"}, {"Screen", "{summary}"})},
    {.name = "palette",
     .usage = "[at CYCLE]",
     .summary = "Show each palette register's value and colour",
     .method = "screen.palette",
     .arguments = {AT_ARGUMENT},
     .message = "The colours of the {chip}. A star marks those that the mode {mode} can show.",
     .render = render_palette},
    {.name = "monitor",
     .usage = "[rgb|composite]",
     .summary = "Show or set which of the CoCo 3's outputs pictures show",
     .method = "screen.monitor",
     .arguments = {{"monitor", ARGUMENT_WORD, .choices = "rgb composite"}},
     .message = "Monitor: {monitor}"},
    {.name = "artifact",
     .usage = "[auto|blue|red|off]",
     .summary = "Show or set the NTSC artifact colours",
     .help = "auto is blue where the real machine had them. red swaps blue and orange.\n",
     .method = "screen.monitor",
     .arguments = {{"artifact", ARGUMENT_WORD, .choices = "auto blue red off"}},
     .message = "Artifact colours: {artifact}"},
    {0},
};

const struct command_group video_commands = {"Pictures", commands};
