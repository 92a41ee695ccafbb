/* The monitor, the beam's position, and where a pixel came from. */
#include "core/machines/video.h"
#include "server/rpc/pictures.h"

static bool set_monitor(struct call *call, struct error *error)
{
    const struct machine *machine = call->session->machine;
    if (!video_check(machine, error)) {
        return false;
    }
    struct monitor *monitor = pictures_monitor(call->daemon);
    monitor->is_composite = call_choice(call, "monitor", monitor_names, monitor->is_composite);
    monitor->artifact =
        (enum artifact)call_choice(call, "artifact", artifact_names, monitor->artifact);
    if (call_has(call, "monitor") || call_has(call, "artifact")) {
        daemon_broadcast(call->daemon, "changed", NULL);
    }
    enum artifact in_effect = video_resolve_monitor(machine, *monitor).artifact;
    cJSON_AddStringToObject(call->result, "monitor", monitor_names[monitor->is_composite]);
    cJSON_AddStringToObject(call->result, "artifact", artifact_names[in_effect]);
    return true;
}

static bool locate_beam(struct call *call, struct error *error)
{
    if (!video_check(call->session->machine, error)) {
        return false;
    }
    struct viewer *viewer = viewer_create(call->session, false);
    struct view_result result;
    bool ok = viewer_locate(viewer, pictures_request(call).cycles, &result, error);
    if (ok) {
        pictures_add_position(call->result, result.cycles, &result.position);
    }
    viewer_destroy(viewer);
    return ok;
}

static void add_source(cJSON *into, const struct dot_source *source)
{
    static const char *const kinds[] = {[DOT_BORDER] = "border",
                                        [DOT_GRAPHICS] = "graphics",
                                        [DOT_SEMIGRAPHICS] = "semigraphics",
                                        [DOT_CHARACTER] = "character"};
    cJSON_AddStringToObject(into, "kind", kinds[source->kind]);
    if (source->kind != DOT_BORDER) {
        json_add_integer(into, "address", source->address);
        json_add_integer(into, "length", source->size);
        json_add_integer(into, "bits", source->bits);
    }
    if (source->entry != DOT_NO_ENTRY) {
        json_add_integer(into, "palette", source->entry);
    }
    json_add_integer(into, "drawn_at", (int64_t)source->cycles);
}

static bool trace_pixel(struct call *call, struct error *error)
{
    if (!video_check(call->session->machine, error)) {
        return false;
    }
    int x = (int)call_integer(call, "x", 0);
    int y = (int)call_integer(call, "y", 0);
    struct viewer *viewer = viewer_create(call->session, true);
    struct picture picture = {0};
    bool ok = pictures_draw(call, viewer, &picture, error) &&
              ((x < picture.width && y < picture_height(&picture)) ||
               error_set(error, "pixel %d, %d is outside the picture, which is %d by %d", x, y,
                         picture.width, picture_height(&picture)));
    if (ok) {
        json_add_integer(call->result, "colour", picture_colour_at(&picture, x, y));
        cJSON_AddBoolToObject(call->result, "artifact", monitor_is_artifact(&picture, x, y));
        add_source(call->result, viewer_source(viewer, x, y));
    }
    picture_free(&picture);
    viewer_destroy(viewer);
    return ok;
}

const struct method beam_methods[] = {
    {.name = "screen.monitor",
     .summary = "Set or get how pictures are coloured. The guest cannot tell.",
     .params = FIELDS({"monitor", FIELD_STRING, "which of the CoCo 3's outputs is shown",
                       .choices = monitor_names},
                      {"artifact", FIELD_STRING,
                       "NTSC artifact colours; auto is blue where the real machine had them",
                       .choices = artifact_names}),
     .result = FIELDS({"monitor", FIELD_STRING, "rgb or composite"},
                      {"artifact", FIELD_STRING, "what is in effect: blue, red or off"}),
     .example = "{\"monitor\": \"composite\"}",
     .example_result = "{\"monitor\": \"composite\", \"artifact\": \"blue\"}",
     .handler = set_monitor},
    {.name = "screen.beam",
     .summary = "Say where the beam is, or where it was at a cycle of history.",
     .params = FIELDS({"cycles", FIELD_INTEGER, "any cycle of history (the present)"}),
     .result = FIELDS(BEAM_RESULT_ROWS),
     .example_result = "{\"cycles\": 894886, \"field\": 59, \"line\": 182, \"column\": 688}",
     .handler = locate_beam},
    {.name = "screen.pixel",
     .summary = "Say which bits of memory a pixel of screen.png was drawn from.",
     .params = FIELDS({"x", FIELD_INTEGER, "from the left", .required = true, .maximum = 9999},
                      {"y", FIELD_INTEGER, "from the top", .required = true, .maximum = 9999},
                      VIEW_PARAMETER_ROWS),
     .result =
         FIELDS({"colour", FIELD_INTEGER, "0xRRGGBB"},
                {"artifact", FIELD_BOOLEAN,
                 "it is an artifact colour, which depends on the pixels on each side too"},
                {"kind", FIELD_STRING, "border, graphics, semigraphics or character"},
                {"address", FIELD_INTEGER, "physical; absent for the border"},
                {"length", FIELD_INTEGER, "1, or 2 for a word or a character with attributes"},
                {"bits", FIELD_INTEGER, "a mask of those bytes, read with the high byte first"},
                {"palette", FIELD_INTEGER, "the palette register that gave the colour, if one did"},
                {"drawn_at", FIELD_INTEGER,
                 "a cycle at which memory and the registers held what the pixel shows"},
                VIEW_RESULT_ROWS),
     .example = "{\"x\": 100, \"y\": 100}",
     .example_result = "{\"view\": \"beam\", \"colour\": 16711680, \"kind\": \"graphics\", "
                       "\"address\": 397391, \"length\": 1, \"bits\": 240, \"palette\": 5}",
     .handler = trace_pixel},
    {0},
};
