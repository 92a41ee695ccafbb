/* Where the lines of a BASIC program are in its text file. */
#include "server/rpc/methods/program/basic_source.h"

#include "core/basic/file.h"
#include "server/daemon.h"
#include "server/load/files.h"

static bool read_source(struct call *call, struct basic_file *file, struct error *error)
{
    const char *path = call_string(call, "path", "");
    struct buffer bytes = {0};
    bool is_read = files_read(daemon_files(call->daemon), path, &bytes, error);
    const uint8_t *content = (const uint8_t *)buffer_text(&bytes);
    is_read = is_read &&
              (basic_file_recognise(content, bytes.size) ||
               error_set(error, "%.200s is not a BASIC program", path)) &&
              basic_file_read(content, bytes.size, file, error);
    buffer_free(&bytes);
    return is_read;
}

bool basic_source_line_at(struct call *call, uint32_t file_line, uint16_t *number,
                          struct error *error)
{
    struct basic_file file;
    if (!read_source(call, &file, error)) {
        return false;
    }
    bool is_found = false;
    for (size_t i = 0; i < file.lines.count && !file.is_tokenised && !is_found; i++) {
        is_found = file.lines.items[i].text_line == file_line;
        *number = file.lines.items[i].number;
    }
    basic_file_free(&file);
    return is_found || error_set(error, "line %u of %.200s has no BASIC line number",
                                 (unsigned)file_line, call_string(call, "path", ""));
}

static bool map_lines(struct call *call, struct error *error)
{
    struct basic_file file;
    if (!read_source(call, &file, error)) {
        return false;
    }
    cJSON *lines = cJSON_AddArrayToObject(call->result, "lines");
    for (size_t i = 0; i < file.lines.count && !file.is_tokenised; i++) {
        cJSON *row = json_append_object(lines);
        json_add_integer(row, "line", file.lines.items[i].number);
        json_add_integer(row, "file_line", file.lines.items[i].text_line);
    }
    basic_file_free(&file);
    return true;
}

const struct method basic_source_methods[] = {
    {.name = "basic.source",
     .summary = "Say where each line of a BASIC program is in its text file.",
     .params = FIELDS({"path", FIELD_STRING, "a host file", .required = true}),
     .result =
         FIELDS({"lines", FIELD_ARRAY, "in order; empty for a tokenised file", .item = FIELD_OBJECT,
                 .fields = FIELDS({"line", FIELD_INTEGER, "its number in BASIC"},
                                  {"file_line", FIELD_INTEGER, "counted from 1"})}),
     .example = "{\"path\": \"game.bas\"}",
     .example_result = "{\"lines\": [{\"line\": 10, \"file_line\": 1}]}",
     .handler = map_lines},
    {0},
};
