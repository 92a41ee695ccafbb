#include "server/live/live_picture.h"

#include "core/base/bytes.h"
#include "server/live/binary_message.h"
#include "server/rpc/pictures.h"

enum { FLAG_STOPPED = 1, FLAG_COLOURS = 2, FLAG_STATE_VIEW = 4 };

struct row_run {
    int first;
    int count;
};

void live_picture_free(struct live_picture *live)
{
    picture_free(&live->picture);
}

void live_picture_update(struct live_picture *live, struct picture *drawn,
                         const struct view_result *result, bool is_of_stop)
{
    live->version++;
    bool is_same_format = picture_has_format_of(drawn, &live->picture);
    if (!is_same_format) {
        live->format_version = live->version;
    }
    for (int row = 0; row < drawn->rows; row++) {
        if (!is_same_format || picture_row_differs(drawn, &live->picture, row)) {
            live->row_versions[row] = live->version;
        }
    }
    const struct picture old = live->picture;
    live->picture = *drawn;
    *drawn = old;
    live->result = *result;
    live->is_of_stop = is_of_stop;
}

/* Moves `run`, which starts as {0}, to the next rows that have changed since version `seen`. */
static bool find_next_run(const struct live_picture *live, uint64_t seen, struct row_run *run)
{
    int row = run->first + run->count;
    while (row < live->picture.rows && live->row_versions[row] <= seen) {
        row++;
    }
    run->first = row;
    while (row < live->picture.rows && live->row_versions[row] > seen) {
        row++;
    }
    run->count = row - run->first;
    return run->count > 0;
}

static size_t size_of_run(const struct picture *picture, struct row_run run)
{
    return (size_t)run.count * (size_t)picture->width;
}

cJSON *live_picture_to_json(const struct live_picture *live, uint64_t seen)
{
    const struct picture *picture = &live->picture;
    cJSON *event = cJSON_CreateObject();
    pictures_add_view(event, &live->result);
    cJSON_AddBoolToObject(event, "stopped", live->is_of_stop);
    json_add_integer(event, "width", picture->width);
    json_add_integer(event, "rows", picture->rows);
    json_add_integer(event, "row_height", picture->row_height);
    if (live->format_version > seen) {
        cJSON *colours = cJSON_AddArrayToObject(event, "colours");
        for (int i = 0; i < PICTURE_COLOURS; i++) {
            cJSON_AddItemToArray(colours, cJSON_CreateNumber(picture->colours[i]));
        }
    }
    cJSON *changes = cJSON_AddArrayToObject(event, "changes");
    for (struct row_run run = {0}; find_next_run(live, seen, &run);) {
        cJSON *change = json_append_object(changes);
        json_add_integer(change, "row", run.first);
        json_add_hex(change, "pixels", picture_row(picture, run.first), size_of_run(picture, run));
    }
    return event;
}

static void append_16(struct buffer *message, int value)
{
    put_be16(buffer_extend(message, sizeof(uint16_t)), (uint16_t)value);
}

static void append_64(struct buffer *message, uint64_t value)
{
    put_be64(buffer_extend(message, sizeof value), value);
}

void live_picture_to_binary(const struct live_picture *live, uint64_t seen, struct buffer *message)
{
    const struct picture *picture = &live->picture;
    bool has_colours = live->format_version > seen;
    buffer_append_byte(message, BINARY_PICTURE);
    buffer_append_byte(message, (live->is_of_stop ? FLAG_STOPPED : 0) |
                                    (has_colours ? FLAG_COLOURS : 0) |
                                    (live->result.view == VIEW_STATE ? FLAG_STATE_VIEW : 0));
    append_16(message, picture->width);
    append_16(message, picture->rows);
    append_16(message, picture->row_height);
    append_64(message, live->result.position.field);
    append_64(message, live->result.cycles);
    for (int i = 0; has_colours && i < PICTURE_COLOURS; i++) {
        put_be24(buffer_extend(message, 3), picture->colours[i]);
    }
    for (struct row_run run = {0}; find_next_run(live, seen, &run);) {
        append_16(message, run.first);
        append_16(message, run.count);
        buffer_append(message, picture_row(picture, run.first), size_of_run(picture, run));
    }
}
