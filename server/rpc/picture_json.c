#include "server/rpc/picture_json.h"

const struct field picture_fields[] = {
    {"width", FIELD_INTEGER, "in pixels"},
    {"rows", FIELD_INTEGER, "how many there are"},
    {"row_height", FIELD_INTEGER, "how many times each row is shown"},
    {"colours", FIELD_ARRAY, "256 colours (0xRRGGBB)", .item = FIELD_INTEGER},
    {"pixels", FIELD_HEX, "row by row, each pixel an index of `colours`"},
    {0},
};

cJSON *picture_to_json(const struct picture *picture, cJSON *into)
{
    cJSON *object = cJSON_AddObjectToObject(into, "picture");
    json_add_integer(object, "width", picture->width);
    json_add_integer(object, "rows", picture->rows);
    json_add_integer(object, "row_height", picture->row_height);
    cJSON *colours = cJSON_AddArrayToObject(object, "colours");
    for (int i = 0; i < PICTURE_COLOURS; i++) {
        cJSON_AddItemToArray(colours, json_integer(picture->colours[i]));
    }
    json_add_hex(object, "pixels", picture->pixels, (size_t)picture->width * (size_t)picture->rows);
    return object;
}
