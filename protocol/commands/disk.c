#include "protocol/command.h"

#include <stdlib.h>

#include "core/base/hex.h"

/* clang-format off */
#define DRIVE_ARGUMENT {"drive", ARGUMENT_NUMBER, .keyword = "drive"}
#define IMAGE_ARGUMENT {"image", ARGUMENT_PATH, .keyword = "image"}
#define FILESYSTEM_ARGUMENT \
    {"filesystem", ARGUMENT_WORD, .keyword = "as", .choices = "os9 decb dragondos"}
/* clang-format on */

#define WHERE_USAGE "[drive N | image FILE]"
#define INSERTED "Drive {drive}: {name}"

/* The command has two keywords for the method's one parameter. */
static bool prepare_put(struct command_call *call)
{
    if (field_is_true(call->params, "binary")) {
        cJSON_DeleteItemFromObject(call->params, "text");
        cJSON_AddFalseToObject(call->params, "text");
    }
    cJSON_DeleteItemFromObject(call->params, "binary");
    return true;
}

static void render_text(struct output *output, const cJSON *result, const cJSON *params)
{
    (void)params;
    char last = '\n';
    for (const char *hex = field_text(result, "data"); hex[0] && hex[1]; hex += 2) {
        last = (char)(hex_digit(hex[0]) * 16 + hex_digit(hex[1]));
        output_lines(output, (const char[]){last, '\0'});
    }
    output_lines(output, last == '\n' ? "" : "\n");
}

static const struct command commands[] = {
    {.name = "disks",
     .aliases = "disk list",
     .summary = "List the disks in the drives",
     .method = "disk.list",
     .rows = "disks",
     .empty = "The drives are empty.",
     .columns = COLUMNS({"Drive", "{drive}"}, {"Format", "{format}"},
                        {"Size", "[{cylinders}x{sides}|{sectors} sectors]"},
                        {"State", "[{write_protected?protected}|{unsaved?unsaved}]"},
                        {"Name", "{name}", STYLE_NAME})},
    {.name = "disk insert",
     .usage = "FILE|FOLDER [DRIVE|drivewire] [protected] [as os9|decb|dragondos]",
     .summary = "Put an image, or a folder as a floppy, in a drive",
     .help =
         "Drives 0 to 3 take floppies, 4 and 5 hard disks, and 6 to 9 are DriveWire's. Without\n"
         "a drive the disk goes in the first empty one of its kind. A zip or gzip file gives\n"
         "the disks in it, and ARCHIVE/NAME gives one of them. A folder gets the guest's file\n"
         "system, unless you name another.\n",
     .method = "disk.insert",
     .arguments = {{"path", ARGUMENT_PATH, .required = true},
                   {"drive", ARGUMENT_NUMBER},
                   {"drivewire", ARGUMENT_FLAG, .keyword = "drivewire"},
                   {"write_protect", ARGUMENT_FLAG, .keyword = "protected"},
                   FILESYSTEM_ARGUMENT},
     .message = INSERTED},
    {.name = "disk eject",
     .usage = "DRIVE",
     .summary = "Empty a drive",
     .method = "disk.eject",
     .arguments = {{"drive", ARGUMENT_NUMBER, .required = true}}},
    {.name = "disk new",
     .usage = "[DRIVE] [label NAME] [as os9|decb|dragondos] [cylinders N] [sides N] [megabytes N]",
     .summary = "Put a new disk in a drive: unformatted, or formatted for OS-9 or a DOS",
     .help = "With `as` it is formatted for that file system, and with only a label for OS-9.\n"
             "An OS-9 floppy has the geometry of the one in drive 0 unless you say otherwise.\n"
             "With megabytes it is a hard disk.\n",
     .method = "disk.new",
     .arguments = {{"drive", ARGUMENT_NUMBER},
                   {"label", ARGUMENT_WORD, .keyword = "label"},
                   FILESYSTEM_ARGUMENT,
                   {"cylinders", ARGUMENT_NUMBER, .keyword = "cylinders"},
                   {"sides", ARGUMENT_NUMBER, .keyword = "sides"},
                   {"megabytes", ARGUMENT_NUMBER, .keyword = "megabytes"}},
     .message = INSERTED},
    {.name = "disk save",
     .usage = "DRIVE [FILE] [format FORMAT] [force]",
     .summary = "Write a disk to its own image file, or to another",
     .method = "disk.save",
     .arguments = {{"drive", ARGUMENT_NUMBER, .required = true},
                   {"path", ARGUMENT_PATH},
                   {"format", ARGUMENT_WORD, .keyword = "format",
                    .choices = "raw jvc vdk dmk sdf hfe dragon128-packed dragon128-spares "
                               "dragon128-padded vhd"},
                   FORCE_ARGUMENT},
     .message = "Saved {path} ({format})."},
    {.name = "disk refresh",
     .usage = "[DRIVE]",
     .summary = "Read the folders in the drives again",
     .method = "disk.refresh",
     .arguments = {{"drive", ARGUMENT_NUMBER}}},
    {.name = "disk dir",
     .usage = "[DIRECTORY] " WHERE_USAGE,
     .summary = "List a directory of a disk",
     .help = "Paths start at the root of drive 0, or at /d0 to /d3.\n",
     .method = "disk.dir",
     .arguments = {{"file", ARGUMENT_WORD}, DRIVE_ARGUMENT, IMAGE_ARGUMENT},
     .rows = "files",
     .empty = "The directory is empty.",
     .columns =
         COLUMNS({"Attributes", "[{attributes}|{type}[ {ascii?ascii}][ {protected?protected}]]"},
                 {"Size", "{size}"}, {"Modified", "[{modified}]"}, {"Name", "{name}", STYLE_NAME}),
     .message = "{free} bytes free."},
    {.name = "disk cat",
     .usage = "FILE " WHERE_USAGE,
     .summary = "Show a text file of a disk",
     .method = "disk.get",
     .defaults = "{\"text\": true}",
     .arguments = {{"file", ARGUMENT_WORD, .required = true}, DRIVE_ARGUMENT, IMAGE_ARGUMENT},
     .render = render_text},
    {.name = "disk get",
     .usage = "FILE HOSTFILE [text] [force] " WHERE_USAGE,
     .summary = "Copy a file from a disk to the host",
     .method = "disk.get",
     .arguments = {{"file", ARGUMENT_WORD, .required = true},
                   {"path", ARGUMENT_PATH, .required = true},
                   {"text", ARGUMENT_FLAG, .keyword = "text"},
                   DRIVE_ARGUMENT,
                   IMAGE_ARGUMENT,
                   FORCE_ARGUMENT},
     .message = "Saved {params.path} ({size} bytes)."},
    {.name = "disk put",
     .usage = "HOSTFILE [FILE|DIRECTORY] [text|binary] [type TYPE] [at ADDRESS] " WHERE_USAGE,
     .summary = "Copy a host file to a disk",
     .help = "A file that looks like text gets CR line ends, and a program for the other DOS is\n"
             "converted, unless you say binary. TYPE is basic, data, code or text. With `at`,\n"
             "bare machine code becomes a program that loads and starts there.\n",
     .method = "disk.put",
     .arguments = {{"path", ARGUMENT_PATH, .required = true},
                   {"file", ARGUMENT_WORD},
                   {"text", ARGUMENT_FLAG, .keyword = "text"},
                   {"binary", ARGUMENT_FLAG, .keyword = "binary"},
                   {"type", ARGUMENT_WORD, .keyword = "type", .choices = "basic data code text"},
                   {"address", ARGUMENT_NUMBER, .keyword = "at"},
                   DRIVE_ARGUMENT,
                   IMAGE_ARGUMENT},
     .prepare = prepare_put,
     .message = "Wrote {file} ({size} bytes)."},
    {.name = "disk delete",
     .usage = "FILE " WHERE_USAGE,
     .summary = "Delete a file or an empty directory from a disk",
     .method = "disk.delete",
     .arguments = {{"file", ARGUMENT_WORD, .required = true}, DRIVE_ARGUMENT, IMAGE_ARGUMENT}},
    {.name = "disk mkdir",
     .usage = "DIRECTORY " WHERE_USAGE,
     .summary = "Make a directory on an OS-9 disk",
     .method = "disk.mkdir",
     .arguments = {{"file", ARGUMENT_WORD, .required = true}, DRIVE_ARGUMENT, IMAGE_ARGUMENT}},
    {.name = "launch",
     .usage = "FILE [include DIR...] [define NAME=VALUE...] [[--] ARGUMENTS]",
     .summary = "Put an OS-9 module or its source on the running system, and stop at its entry",
     .help =
         "It replaces any older copy, ending the processes that run it. A real system loads it\n"
         "from a spare floppy drive, so its shell must be free to take commands.\n"
         "After `include` or `define`, put -- before the module's arguments.\n",
     .method = "os9.launch",
     .arguments = {{"path", ARGUMENT_PATH, .required = true},
                   {"arguments", ARGUMENT_REST},
                   {"include_dirs", ARGUMENT_WORDS, .keyword = "include"},
                   {"defines", ARGUMENT_WORDS, .keyword = "define"},
                   {"arguments", ARGUMENT_REST, .keyword = "--"}},
     .render = command_render_stop},
    {0},
};

const struct command_group disk_commands = {.title = "Disks", .commands = commands};
