#include <stdlib.h>

#include "core/chips/screen.h"
#include "core/machines/video.h"
#include "core/media/png.h"
#include "server/rpc/method_saving.h"
#include "server/rpc/picture_json.h"
#include "server/rpc/pictures.h"

static bool look_alike(const struct text_cell *left, const struct text_cell *right)
{
    return left->foreground == right->foreground && left->background == right->background &&
           left->underline == right->underline && left->blink == right->blink;
}

static cJSON *describe_spans(const struct text_screen *screen, int row)
{
    cJSON *spans = cJSON_CreateArray();
    const struct text_cell *cells = screen->cells[row];
    for (int column = 0; column < screen->columns;) {
        const struct text_cell *first = &cells[column];
        struct buffer text = {0};
        while (column < screen->columns && look_alike(first, &cells[column])) {
            text_cell_append(&cells[column++], &text);
        }
        cJSON *span = json_append_object(spans);
        cJSON_AddStringToObject(span, "text", buffer_text(&text));
        json_add_integer(span, "foreground", first->foreground);
        json_add_integer(span, "background", first->background);
        if (first->underline) {
            cJSON_AddTrueToObject(span, "underline");
        }
        if (first->blink) {
            cJSON_AddTrueToObject(span, "blink");
        }
        buffer_free(&text);
    }
    return spans;
}

static bool read_text(struct call *call, struct error *error)
{
    const struct machine *machine = call->session->machine;
    if (!video_check(machine, error)) {
        return false;
    }
    struct text_screen *screen = alloc_zeroed(1, sizeof *screen);
    bool is_text = machine->type->read_screen(machine, screen);
    cJSON_AddBoolToObject(call->result, "graphics", !is_text);
    json_add_integer(call->result, "columns", is_text ? screen->columns : 0);
    cJSON *lines = cJSON_AddArrayToObject(call->result, "lines");
    cJSON *spans =
        call_boolean(call, "colours", false) ? cJSON_AddArrayToObject(call->result, "spans") : NULL;
    for (int row = 0; is_text && row < screen->rows; row++) {
        struct buffer line = {0};
        text_screen_append_row(screen, row, &line);
        cJSON_AddItemToArray(lines, cJSON_CreateString(buffer_text(&line)));
        buffer_free(&line);
        if (spans) {
            cJSON_AddItemToArray(spans, describe_spans(screen, row));
        }
    }
    free(screen);
    return true;
}

/* Whether a picture of the registers and memory alone would be different. */
static bool differs_from_state(const struct call *call, struct viewer *viewer,
                               const struct picture *picture)
{
    struct view_request request = pictures_request(call);
    struct view_result result;
    struct picture state = {0};
    request.view = VIEW_STATE;
    bool differs =
        viewer_draw(viewer, &request, &state, &result, NULL) && !picture_equals(picture, &state);
    picture_free(&state);
    return differs;
}

static bool encode_screen(struct call *call, struct buffer *file, struct error *error)
{
    struct viewer *viewer = viewer_create(call->session, false);
    struct picture picture = {0};
    bool ok = pictures_draw(call, viewer, &picture, error) && png_encode(&picture, file, error);
    if (ok) {
        json_add_integer(call->result, "width", picture.width);
        json_add_integer(call->result, "height", picture_height(&picture));
        cJSON_AddBoolToObject(call->result, "state_differs",
                              differs_from_state(call, viewer, &picture));
    }
    picture_free(&picture);
    viewer_destroy(viewer);
    return ok;
}

static bool draw_png(struct call *call, struct error *error)
{
    const struct machine *machine = call->session->machine;
    if (!video_check(machine, error)) {
        return false;
    }
    struct buffer file = {0};
    const char *path = call_string(call, "path", NULL);
    bool ok = encode_screen(call, &file, error) &&
              (!path || call_save_bytes(call, CONTENT_PICTURE, &file, error));
    if (!path) {
        json_add_hex(call->result, "data", file.bytes, file.size);
    }
    buffer_free(&file);
    return ok;
}

static bool draw_pixels(struct call *call, struct error *error)
{
    if (!video_check(call->session->machine, error)) {
        return false;
    }
    struct viewer *viewer = viewer_create(call->session, false);
    struct picture picture = {0};
    bool ok = pictures_draw(call, viewer, &picture, error);
    if (ok && !call_boolean(call, "border", true)) {
        picture_remove_border(&picture, viewer_border(viewer));
    }
    if (ok) {
        picture_to_json(&picture, call->result);
    }
    picture_free(&picture);
    viewer_destroy(viewer);
    return ok;
}

const struct method screen_methods[] = {
    {.name = "screen.text",
     .summary = "Read the characters on the screen. A graphics mode has none: see screen.png and "
                "console.read.",
     .params = FIELDS({"colours", FIELD_BOOLEAN, "give `spans` too (false)"}),
     .result = FIELDS(
         {"lines", FIELD_ARRAY, "one to a row, without trailing spaces", .item = FIELD_STRING},
         {"columns", FIELD_INTEGER, "the width of a row"},
         {"graphics", FIELD_BOOLEAN, "true in a graphics mode"},
         {"spans", FIELD_ARRAY,
          "for each row, its runs of text, foreground and background (0xRRGGBB), "
          "underline and blink",
          .item = FIELD_ARRAY}),
     .example_result = "{\"graphics\": false, \"columns\": 32, \"lines\": [\"OK\", \"\"]}",
     .handler = read_text},
    {.name = "screen.png",
     .summary = "Draw the screen, in any mode, as a PNG file. It shows what the beam drew, with "
                "any changes that a program made during the field.",
     .params = FIELDS({"path", FIELD_STRING, "where to save it; without this it is returned"},
                      FORCE_FIELD, VIEW_PARAMETER_ROWS),
     .result =
         FIELDS({"width", FIELD_INTEGER, "in pixels"}, {"height", FIELD_INTEGER, "in pixels"},
                {"data", FIELD_HEX, "the file, if there is no `path`"},
                {"state_differs", FIELD_BOOLEAN, "the view `state` would give another picture"},
                VIEW_RESULT_ROWS),
     .example = "{\"path\": \"screen.png\"}",
     .example_result = "{\"width\": 720, \"height\": 480}",
     .handler = draw_png},
    {.name = "screen.picture",
     .summary = "Give the picture of screen.png as pixels, which is quicker.",
     .params = FIELDS({"border", FIELD_BOOLEAN, "false to leave the border out (true)"},
                      {"quick", FIELD_BOOLEAN,
                       "if `cycles` would take a long replay, draw an earlier moment that takes "
                       "a short one (false)"},
                      VIEW_PARAMETER_ROWS),
     .result = FIELDS(PICTURE_FIELD("the screen"), VIEW_RESULT_ROWS),
     .example_result = "{\"view\": \"beam\", \"picture\": {\"width\": 720, \"rows\": 240, "
                       "\"row_height\": 2}}",
     .handler = draw_pixels},
    {0},
};
