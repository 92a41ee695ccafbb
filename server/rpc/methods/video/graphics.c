/* Memory as graphics, and the palette. */
#include "core/debug/history/replica.h"
#include "core/debug/video/memory_picture.h"
#include "core/machines/video.h"
#include "core/media/png.h"
#include "server/rpc/method_parts.h"
#include "server/rpc/method_saving.h"
#include "server/rpc/picture_json.h"
#include "server/rpc/pictures.h"
#include "server/rpc/stop_json.h"

enum { MAX_ROW_BYTES = 4096, MAX_ROWS = 8192, MAX_STRIDE = 1 << 16 };

#define CYCLES_FIELD                                                                               \
    {                                                                                              \
        "cycles", FIELD_INTEGER,                                                                   \
            "any cycle of history; the machine stays where it is (the present)"                    \
    }

/* Calls `read` with a session whose machine is at the parameter `cycles`. */
static bool read_at_cycle(struct call *call,
                          bool (*read)(struct call *call, struct session *then,
                                       struct error *error),
                          struct error *error)
{
    uint64_t cycle = pictures_request(call).cycles;
    if (cycle == session_cycles(call->session)) {
        json_add_integer(call->result, "cycles", (int64_t)cycle);
        return read(call, call->session, error);
    }
    if (!viewer_check_cycle(call->session, cycle, error)) {
        return false;
    }
    struct replica replica;
    replica_init(&replica, call->session);
    replica_place(&replica, cycle);
    replica_apply_inputs(&replica);
    struct session then = replica_as_session(&replica);
    json_add_integer(call->result, "cycles", (int64_t)session_cycles(&then));
    bool ok = read(call, &then, error);
    replica_free(&replica);
    return ok;
}

static bool choose_mode(const struct call *call, struct screen_setup *setup, struct error *error)
{
    const char *name = call_string(call, "mode", NULL);
    if (!name) {
        return true;
    }
    const struct graphics_mode *mode = graphics_mode_named(name);
    if (!mode) {
        return error_set(error, "there is no mode '%.40s'; `graphics modes` lists them", name);
    }
    setup->mode = *mode;
    setup->extent = graphics_mode_screen(mode, setup->extent.address);
    return true;
}

static void choose_size(const struct call *call, struct screen_extent *extent)
{
    if (call_has(call, "width")) {
        extent->row_bytes = extent->stride = (unsigned)call_integer(call, "width", 0);
    }
    extent->stride = (unsigned)call_integer(call, "stride", extent->stride);
    extent->rows = (unsigned)call_integer(call, "rows", extent->rows);
}

static bool choose_colours(const struct call *call, struct screen_setup *setup, struct error *error)
{
    if (call_has(call, "colour_set")) {
        setup->style.vdg_pins &= ~VDG_CSS;
        setup->style.vdg_pins |= call_integer(call, "colour_set", 0) ? VDG_CSS : 0;
    }
    struct buffer values = {0};
    call_bytes(call, "palette", &values);
    bool ok = values.size <= PALETTE_MAX_SIZE ||
              error_set(error, "a palette has at most %d values", PALETTE_MAX_SIZE);
    if (ok && values.size > 0) {
        memory_picture_set_palette(setup, values.bytes, values.size);
    }
    buffer_free(&values);
    return ok;
}

/* Without an address, it is the memory that the screen shows. */
static bool choose_place(const struct call *call, struct space *space, uint32_t *address,
                         struct error *error)
{
    if (call_has(call, "address")) {
        return call_place(call, "address", space, address, error);
    }
    *space = (struct space){.kind = SPACE_PHYSICAL};
    if (!call->session->machine->type->video) {
        return error_set(error, "the machine %s has no screen, so give an address",
                         call->session->machine->type->name);
    }
    return !(call_has(call, "space") || call_has(call, "pid")) ||
           error_set(error, "give an address in that space");
}

static void add_layout(cJSON *into, const struct screen_setup *setup)
{
    const struct graphics_mode *mode = &setup->mode;
    json_add_integer(into, "address", setup->extent.address);
    cJSON_AddStringToObject(into, "mode", mode->name);
    json_add_integer(into, "width", setup->extent.row_bytes);
    json_add_integer(into, "stride", setup->extent.stride);
    json_add_integer(into, "rows", setup->extent.rows);
    cJSON *cell = cJSON_AddObjectToObject(into, "cell");
    json_add_integer(cell, "bytes", mode->cell_bytes);
    json_add_integer(cell, "width", graphics_mode_cell_width(mode));
    json_add_integer(cell, "rows", mode->cell_rows);
    json_add_integer(cell, "stride", graphics_mode_cell_stride(mode));
}

static bool save_picture(const struct call *call, const struct picture *picture,
                         struct error *error)
{
    struct buffer file = {0};
    bool ok =
        png_encode(picture, &file, error) && call_save_bytes(call, CONTENT_PICTURE, &file, error);
    buffer_free(&file);
    return ok;
}

static bool draw_memory_of(struct call *call, struct session *then, struct error *error)
{
    struct screen_setup setup = screen_setup_of(then->machine);
    struct space space;
    if (!choose_place(call, &space, &setup.extent.address, error) ||
        !choose_mode(call, &setup, error) || !choose_colours(call, &setup, error)) {
        return false;
    }
    choose_size(call, &setup.extent);
    struct picture picture = {0};
    struct buffer bytes = {0};
    bool ok = memory_picture_draw(then, &space, &setup, *pictures_monitor(call->daemon), &picture,
                                  &bytes, error);
    add_layout(call->result, &setup);
    space_to_json(&space, call->result);
    if (ok && call_has(call, "path")) {
        ok = save_picture(call, &picture, error);
    } else if (ok) {
        json_add_hex(call->result, "data", bytes.bytes, bytes.size);
        picture_to_json(&picture, call->result);
    }
    buffer_free(&bytes);
    picture_free(&picture);
    return ok;
}

static bool draw_memory(struct call *call, struct error *error)
{
    return read_at_cycle(call, draw_memory_of, error);
}

static bool list_modes(struct call *call, struct error *error)
{
    (void)error;
    cJSON *modes = cJSON_AddArrayToObject(call->result, "modes");
    for (const struct graphics_mode *mode = graphics_modes; mode->name; mode++) {
        cJSON *row = json_append_object(modes);
        cJSON_AddStringToObject(row, "name", mode->name);
        cJSON_AddStringToObject(row, "chip", video_chip_names[mode->chip]);
        cJSON_AddStringToObject(row, "summary", mode->summary);
        json_add_integer(row, "width", graphics_mode_screen(mode, 0).row_bytes);
        json_add_integer(row, "rows", mode->rows);
    }
    return true;
}

static bool read_palette_of(struct call *call, struct session *then, struct error *error)
{
    (void)error;
    const struct screen_setup setup = screen_setup_of(then->machine);
    const struct palette palette = palette_of(then->machine, *pictures_monitor(call->daemon));
    cJSON_AddStringToObject(call->result, "chip", video_chip_names[setup.style.chip]);
    cJSON_AddStringToObject(call->result, "mode", setup.mode.name);
    cJSON *entries = cJSON_AddArrayToObject(call->result, "entries");
    for (int i = 0; i < palette.count; i++) {
        const struct palette_entry *entry = &palette.entries[i];
        cJSON *row = json_append_object(entries);
        json_add_integer(row, "index", i);
        if (entry->address) {
            json_add_integer(row, "address", entry->address);
            json_add_integer(row, "value", entry->value);
        }
        json_add_integer(row, "colour", entry->colour);
        json_add_text(row, "name", entry->name);
        cJSON_AddBoolToObject(row, "in_use", entry->is_in_use);
    }
    return true;
}

static bool read_palette(struct call *call, struct error *error)
{
    return video_check(call->session->machine, error) &&
           read_at_cycle(call, read_palette_of, error);
}

const struct method graphics_methods[] = {
    {.name = "screen.memory",
     .summary = "Draw any memory as graphics, in any mode of any video chip. Whatever is not given "
                "is as the screen has it. Unmapped memory is grey.",
     .params = FIELDS(
         {"address", FIELD_ADDRESS, "the top left; it is evaluated in the present (the screen's)"},
         SPACE_FIELD, PID_FIELD("the same as space pid:N"),
         {"mode", FIELD_STRING, "a name from screen.modes, or pmodeN or hscreenN"},
         {"width", FIELD_INTEGER, "the bytes in a row", .minimum = 1, .maximum = MAX_ROW_BYTES},
         {"stride", FIELD_INTEGER, "the bytes from one row to the next (the width)", .minimum = 1,
          .maximum = MAX_STRIDE},
         {"rows", FIELD_INTEGER, "how many rows of cells", .minimum = 1, .maximum = MAX_ROWS},
         {"colour_set", FIELD_INTEGER, "the VDG's CSS pin", .maximum = 1},
         {"palette", FIELD_HEX, "values to use in place of the first palette registers'"},
         CYCLES_FIELD, {"path", FIELD_STRING, "where to save it as a PNG file"}, FORCE_FIELD),
     .result = FIELDS(
         {"cycles", FIELD_INTEGER, "the moment that is shown"},
         {"address", FIELD_INTEGER, "of the top left"}, {"space", FIELD_STRING, "unless it is cpu"},
         {"mode", FIELD_STRING, "its name"}, {"width", FIELD_INTEGER, "the bytes in a row"},
         {"stride", FIELD_INTEGER, "the bytes from one row to the next"},
         {"rows", FIELD_INTEGER, "of cells"},
         {"cell", FIELD_OBJECT, "a byte of graphics, a character, or the Dragon 128's eight words",
          .fields = FIELDS({"bytes", FIELD_INTEGER, "that it takes"},
                           {"width", FIELD_INTEGER, "in pixels of the picture"},
                           {"rows", FIELD_INTEGER, "of the picture"},
                           {"stride", FIELD_INTEGER,
                            "the bytes from each of those rows to the next, or 0 if they share"})},
         {"data", FIELD_HEX, "the bytes that are shown, row by row, if there is no `path`"},
         PICTURE_FIELD("if there is no `path`")),
     .example = "{\"address\": \"$0600\", \"mode\": \"rg6\", \"width\": 2, \"rows\": 16}",
     .example_result = "{\"cycles\": 0, \"address\": 1536, \"mode\": \"rg6\", \"width\": 2, "
                       "\"stride\": 2, \"rows\": 16}",
     .handler = draw_memory},
    {.name = "screen.modes",
     .summary = "List the modes in which screen.memory draws.",
     .result = FIELDS({"modes", FIELD_ARRAY, "those of every chip", .item = FIELD_OBJECT,
                       .fields = FIELDS({"name", FIELD_STRING, "such as rg6"},
                                        {"chip", FIELD_STRING, "VDG, GIME or Dragon 128"},
                                        {"summary", FIELD_STRING, "its size and colours"},
                                        {"width", FIELD_INTEGER, "the bytes in a screen's row"},
                                        {"rows", FIELD_INTEGER, "on a screen"})}),
     .example_result = "{\"modes\": [{\"name\": \"cg1\", \"chip\": \"VDG\", "
                       "\"summary\": \"64 by 64, 4 colours\", \"width\": 16, \"rows\": 64}]}",
     .handler = list_modes},
    {.name = "screen.palette",
     .summary = "Read the palette registers, with the colour that each gives on the monitor. A VDG "
                "has no registers, so its fixed colours are given.",
     .params = FIELDS(CYCLES_FIELD),
     .result =
         FIELDS({"cycles", FIELD_INTEGER, "the moment that is described"},
                {"chip", FIELD_STRING, "VDG, GIME or Dragon 128"},
                {"mode", FIELD_STRING, "the screen's, as screen.modes names it"},
                {"entries", FIELD_ARRAY, "in order; the GIME's end with its border register",
                 .item = FIELD_OBJECT,
                 .fields = FIELDS({"index", FIELD_INTEGER, "from 0"},
                                  {"address", FIELD_INTEGER, "of the register, if there is one"},
                                  {"value", FIELD_INTEGER, "in that register"},
                                  {"colour", FIELD_INTEGER, "0xRRGGBB"},
                                  {"name", FIELD_STRING, "of a VDG's colour, or else border"},
                                  {"in_use", FIELD_BOOLEAN, "the mode can show it"})}),
     .example_result = "{\"cycles\": 0, \"chip\": \"GIME\", \"mode\": \"text\", \"entries\": "
                       "[{\"index\": 0, \"address\": 65456, \"value\": 18, \"colour\": 65280, "
                       "\"in_use\": true}]}",
     .handler = read_palette},
    {0},
};
