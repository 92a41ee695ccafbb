/* Keys, joysticks, the tape, sound, the printer and the ROMs. */
#include <stdlib.h>

#include "core/debug/session.h"
#include "core/machines/board.h"
#include "core/media/cas.h"
#include "server/load/media_paths.h"
#include "server/load/roms.h"
#include "server/media_sync/media.h"
#include "server/peripherals/peripherals.h"
#include "server/rpc/method_saving.h"

static const char *const joystick_names[] = {"right", "left", NULL};

static bool apply(struct call *call, struct machine_input input, struct error *error)
{
    return session_apply(call->session, &input, error);
}

static bool press_key(struct call *call, struct error *error)
{
    return apply(call,
                 (struct machine_input){.kind = INPUT_KEY,
                                        .name = call_string(call, "key", ""),
                                        .values = {call_boolean(call, "down", true)}},
                 error);
}

/* The position on the fine scale that a request gives to one axis. */
static bool take_axis(const struct call *call, const char *name, const char *fine_name,
                      int32_t *position, struct error *error)
{
    if (call_has(call, name)) {
        *position = joystick_to_fine((unsigned)call_integer(call, name, 0));
    }
    *position = (int32_t)call_integer(call, fine_name, *position);
    return !call_has(call, name) || !call_has(call, fine_name) ||
           error_set(error, "give %s or %s, not both", name, fine_name);
}

static bool move_joystick(struct call *call, struct error *error)
{
    unsigned unit = (unsigned)call_choice(call, "joystick", joystick_names, 0);
    const struct board *board = board_of(call->session->machine);
    if (!board) {
        return apply(call, (struct machine_input){.kind = INPUT_JOYSTICK}, error);
    }
    const struct joystick *joystick = &board->joysticks[unit];
    struct machine_input move = {
        .kind = INPUT_FINE_JOYSTICK,
        .unit = unit,
        .values = {joystick->axes[0], joystick->axes[1],
                   (int32_t)call_integer(call, "buttons", joystick->buttons)}};
    struct machine_input plug = {
        .kind = INPUT_JOYSTICK_INTERFACE,
        .unit = unit,
        .values = {call_choice(call, "interface", joystick_interface_names, 0)}};
    bool is_query = cJSON_GetArraySize(call->params) == call_has(call, "joystick");
    if (!take_axis(call, "x", "fine_x", &move.values[0], error) ||
        !take_axis(call, "y", "fine_y", &move.values[1], error) ||
        (call_has(call, "interface") && !apply(call, plug, error)) ||
        (!is_query && !apply(call, move, error))) {
        return false;
    }
    json_add_integer(call->result, "x", joystick_from_fine(joystick->axes[0]));
    json_add_integer(call->result, "y", joystick_from_fine(joystick->axes[1]));
    json_add_integer(call->result, "buttons", joystick->buttons);
    json_add_integer(call->result, "fine_x", joystick->axes[0]);
    json_add_integer(call->result, "fine_y", joystick->axes[1]);
    cJSON_AddStringToObject(call->result, "interface",
                            joystick_interface_names[joystick->interface]);
    return true;
}

static void describe_file(const struct cas_file *file, cJSON *into)
{
    static const char *const types[] = {"basic", "data", "machine code"};
    cJSON_AddStringToObject(into, "name", file->name);
    cJSON_AddStringToObject(into, "type",
                            file->type < COUNT_OF(types) ? types[file->type] : "other");
    cJSON_AddBoolToObject(into, "ascii", file->is_ascii);
    json_add_integer(into, "size", (int64_t)file->size);
    if (file->type == CAS_MACHINE_CODE) {
        json_add_integer(into, "load", file->load);
        json_add_integer(into, "entry", file->entry);
    }
    cJSON_AddBoolToObject(into, "damaged", file->damaged);
}

static bool describe_tape(struct call *call, struct error *error)
{
    const struct cassette *cassette = tape_recorder(call->daemon, error);
    if (!cassette) {
        return false;
    }
    if (cassette->name[0]) {
        cJSON_AddStringToObject(call->result, "name", cassette->name);
    }
    json_add_integer(call->result, "size", cassette->length);
    json_add_integer(call->result, "position", MIN_OF(cassette->head.bit / 8, cassette->length));
    cJSON_AddBoolToObject(call->result, "motor", cassette->motor);
    cJSON_AddBoolToObject(call->result, "unsaved", media_is_unsaved(call->daemon, MEDIA_TAPE));
    cJSON *files = cJSON_AddArrayToObject(call->result, "files");
    struct cas_catalog catalog = cas_list(cassette->tape.bytes, cassette->length);
    for (size_t i = 0; i < catalog.files.count; i++) {
        describe_file(&catalog.files.items[i], json_append_object(files));
    }
    free(catalog.files.items);
    return true;
}

static bool insert_tape(struct call *call, struct error *error)
{
    const struct files *files = daemon_files(call->daemon);
    const char *given = call_string(call, "path", NULL);
    char *path = given ? media_paths_find_one(files, given, FILE_TAPE, error) : NULL;
    bool opened = (path || !given) && tape_open(call->daemon, files, path, error);
    free(path);
    return opened && describe_tape(call, error);
}

static bool eject_tape(struct call *call, struct error *error)
{
    return tape_open(call->daemon, NULL, NULL, error);
}

static bool rewind_tape(struct call *call, struct error *error)
{
    return apply(call, (struct machine_input){.kind = INPUT_REWIND_TAPE}, error);
}

static bool save_tape(struct call *call, struct error *error)
{
    return tape_save(call->daemon, call_string(call, "path", NULL),
                     call_boolean(call, "force", false), error) &&
           describe_tape(call, error);
}

static bool record_sound(struct call *call, struct error *error)
{
    return sound_record(call->daemon, daemon_files(call->daemon), call_string(call, "path", ""),
                        call_boolean(call, "force", false), error);
}

static bool stop_sound(struct call *call, struct error *error)
{
    uint64_t size = 0;
    bool stopped = capture_stop(call->daemon, CHANNEL_SOUND, &size, error);
    cJSON_AddNumberToObject(call->result, "seconds",
                            (double)size / SPEAKER_SAMPLE_SIZE / SPEAKER_SAMPLE_RATE);
    return stopped;
}

static bool record_printer(struct call *call, struct error *error)
{
    return printer_capture(call->daemon, daemon_files(call->daemon), call_string(call, "path", ""),
                           call_boolean(call, "force", false), error);
}

static bool stop_printer(struct call *call, struct error *error)
{
    uint64_t size = 0;
    bool stopped = capture_stop(call->daemon, CHANNEL_PRINTER, &size, error);
    json_add_integer(call->result, "size", (int64_t)size);
    return stopped;
}

static bool list_roms(struct call *call, struct error *error)
{
    struct rom_set set = {0};
    bool loaded = roms_load(&set, daemon_options(call->daemon)->rom_dir, error);
    cJSON *roms = cJSON_AddArrayToObject(call->result, "roms");
    for (int role = 0; role < ROM_ROLES; role++) {
        cJSON *rom = json_append_object(roms);
        cJSON_AddStringToObject(rom, "description", rom_sockets[role].description);
        cJSON_AddStringToObject(rom, "file", rom_sockets[role].file_name);
        cJSON_AddBoolToObject(rom, "found", rom_set_get(&set, role) != NULL);
        if (set.roms[role].version) {
            cJSON_AddStringToObject(rom, "version", set.roms[role].version);
        }
    }
    rom_set_free(&set);
    return loaded;
}

/* clang-format off */
#define PATH_FIELD(summary) {"path", FIELD_STRING, summary, .required = true}
/* clang-format on */

static const struct field tape_fields[] = {
    {"name", FIELD_STRING, "the file that the tape came from, if any"},
    {"size", FIELD_INTEGER, "in bytes"},
    {"position", FIELD_INTEGER, "the next byte to play"},
    {"motor", FIELD_BOOLEAN, "whether the motor is on"},
    {"unsaved", FIELD_BOOLEAN, "whether it has recordings that no file holds"},
    {"files", FIELD_ARRAY, "what BASIC could find on it", .item = FIELD_OBJECT,
     .fields =
         FIELDS({"name", FIELD_STRING, "up to 8 characters"},
                {"type", FIELD_STRING, "basic, data, machine code or other"},
                {"ascii", FIELD_BOOLEAN, "whether it is text"}, {"size", FIELD_INTEGER, "in bytes"},
                {"load", FIELD_INTEGER, "where machine code goes"},
                {"entry", FIELD_INTEGER, "where it starts"},
                {"damaged", FIELD_BOOLEAN, "whether a block is bad or missing"})},
    {0},
};

static const char tape_example[] =
    "{\"name\": \"game.cas\", \"size\": 342, \"position\": 0, \"motor\": false, \"unsaved\": "
    "false, \"files\": [{\"name\": \"GAME\", \"type\": \"basic\", \"ascii\": false, \"size\": 52, "
    "\"damaged\": false}]}";

const struct method peripherals_methods[] = {
    {.name = "input.key",
     .summary = "Hold a key down, or let it go.",
     .params = FIELDS(
         {"key", FIELD_STRING, "as on the key: a, 7, @, enter, shift, up, f1", .required = true},
         {"down", FIELD_BOOLEAN, "false to let it go (true)"}),
     .example = "{\"key\": \"shift\", \"down\": true}",
     .handler = press_key},
    {.name = "input.joystick",
     .summary = "Move a joystick and press its buttons. What is not given stays as it is.",
     .params = FIELDS({"joystick", FIELD_STRING, "which one (right)", .choices = joystick_names},
                      {"x", FIELD_INTEGER, "0 is left", .maximum = JOYSTICK_MAX},
                      {"y", FIELD_INTEGER, "0 is up", .maximum = JOYSTICK_MAX},
                      {"fine_x", FIELD_INTEGER, "x on a finer scale, instead of `x`",
                       .maximum = JOYSTICK_FINE_MAX},
                      {"fine_y", FIELD_INTEGER, "y on a finer scale, instead of `y`",
                       .maximum = JOYSTICK_FINE_MAX},
                      {"interface", FIELD_STRING, "the high-resolution interface to plug it into",
                       .choices = joystick_interface_names},
                      {"buttons", FIELD_INTEGER, "1, plus 2 for a CoCo 3's second", .maximum = 3}),
     .result = FIELDS({"x", FIELD_INTEGER, "as it now is"}, {"y", FIELD_INTEGER, "as it now is"},
                      {"buttons", FIELD_INTEGER, "as they now are"},
                      {"fine_x", FIELD_INTEGER, "as it now is"},
                      {"fine_y", FIELD_INTEGER, "as it now is"},
                      {"interface", FIELD_STRING, "none, tandy or cocomax3"}),
     .example = "{\"joystick\": \"left\", \"x\": 0, \"buttons\": 1}",
     .example_result = "{\"x\": 0, \"y\": 32, \"buttons\": 1, \"fine_x\": 0, \"fine_y\": 2080, "
                       "\"interface\": \"none\"}",
     .handler = move_joystick},
    {.name = "tape.status",
     .summary = "Describe the tape in the recorder, and list its files.",
     .result = tape_fields,
     .example_result = tape_example,
     .handler = describe_tape},
    {.name = "tape.insert",
     .summary = "Put a tape in the recorder.",
     .params = FIELDS(PATH_FIELD("a .cas image")),
     .result = tape_fields,
     .example = "{\"path\": \"game.cas\"}",
     .example_result = tape_example,
     .is_slow = true,
     .handler = insert_tape},
    {.name = "tape.eject",
     .summary = "Take the tape out, which leaves a blank one to record on.",
     .is_slow = true,
     .handler = eject_tape},
    {.name = "tape.rewind", .summary = "Wind the tape back to its start.", .handler = rewind_tape},
    {.name = "tape.save",
     .summary = "Write the tape, with what the guest has recorded, to a .cas image.",
     .params = FIELDS({"path", FIELD_STRING, "the file (the tape's own)"}, FORCE_FIELD),
     .result = tape_fields,
     .example = "{\"path\": \"game.cas\"}",
     .example_result = tape_example,
     .is_slow = true,
     .handler = save_tape},
    {.name = "sound.record",
     .summary = "Start recording the sound, in emulated time.",
     .params = FIELDS(PATH_FIELD("the WAV file to write"), FORCE_FIELD),
     .example = "{\"path\": \"tune.wav\"}",
     .handler = record_sound},
    {.name = "sound.stop",
     .summary = "Stop recording the sound.",
     .result = FIELDS({"seconds", FIELD_NUMBER, "the length of the recording"}),
     .example_result = "{\"seconds\": 2.5}",
     .handler = stop_sound},
    {.name = "printer.record",
     .summary = "Start writing what the guest prints to a file, byte for byte.",
     .params = FIELDS(PATH_FIELD("the file to write"), FORCE_FIELD),
     .example = "{\"path\": \"listing.txt\"}",
     .handler = record_printer},
    {.name = "printer.stop",
     .summary = "Stop writing what the guest prints.",
     .result = FIELDS({"size", FIELD_INTEGER, "the bytes printed"}),
     .example_result = "{\"size\": 120}",
     .handler = stop_printer},
    {.name = "machine.roms",
     .summary = "List the ROMs that machines can use, and which are in the ROM folders.",
     .result = FIELDS({"roms", FIELD_ARRAY, "one for each socket", .item = FIELD_OBJECT,
                       .fields = FIELDS({"description", FIELD_STRING, "what it is"},
                                        {"file", FIELD_STRING, "its usual name"},
                                        {"found", FIELD_BOOLEAN, "whether a folder has it"},
                                        {"version", FIELD_STRING, "if it is a known dump"})}),
     .example_result = "{\"roms\": [{\"description\": \"Disk BASIC\", \"file\": \"disk11.rom\", "
                       "\"found\": true, \"version\": \"1.1\"}]}",
     .handler = list_roms},
    {0},
};
