/* Source text, as the symbol tables hold it. */
#include <stdlib.h>
#include <string.h>

#include "server/rpc/symbols_json.h"

enum { USUAL_COUNT = 10, MAX_COUNT = 10000, MAX_TEXT_SIZE = 8 << 20 };

struct source {
    const struct symbol_table *table;
    uint32_t file;
};

/* The newest file of exactly this path, or else the newest of this name. */
static bool find_source(const struct call *call, struct source *source, struct error *error)
{
    const char *path = call_string(call, "file", "");
    *source = (struct source){0};
    for (size_t i = names_table_count(call->session); i-- > 0;) {
        struct source found = {names_table(call->session, i)};
        if (symbols_find_file(found.table, path, &found.file)) {
            bool is_exact = strcmp(symbols_file_path(found.table, found.file), path) == 0;
            *source = is_exact || !source->table ? found : *source;
            if (is_exact) {
                break;
            }
        }
    }
    return source->table || error_set(error, "no source file named '%.200s' is loaded", path);
}

static bool check_text(const struct source *source, struct error *error)
{
    return symbols_file_text(source->table, source->file) ||
           error_set(error, "%s was not found near %s",
                     symbols_file_path(source->table, source->file), symbols_name(source->table));
}

static bool find_centre(const struct call *call, struct source *source, uint32_t *line,
                        struct error *error)
{
    if (call_has(call, "file")) {
        *line = 1;
        return find_source(call, source, error);
    }
    struct space space;
    uint32_t address = 0;
    if (!symbols_json_address(call, &space, &address, error)) {
        return false;
    }
    struct description place = names_describe(call->session, &space, address);
    if (!place.line) {
        return error_set(error, "no source line is known for $%04X", address);
    }
    *source = (struct source){place.table, place.line->file};
    *line = place.line->line;
    return true;
}

static void add_current_line(struct call *call, const char *path)
{
    struct space space;
    struct cpu_registers registers;
    if (call_space(call, &space, NULL) &&
        space_get_registers(call->session, &space, &registers, NULL)) {
        struct description place = names_describe(call->session, &space, registers.pc);
        if (place.line && strcmp(symbols_file_path(place.table, place.line->file), path) == 0) {
            json_add_integer(call->result, "current", place.line->line);
        }
    }
}

static bool list_source(struct call *call, struct error *error)
{
    struct source source;
    uint32_t centre = 0;
    if (!find_centre(call, &source, &centre, error) || !check_text(&source, error)) {
        return false;
    }
    const char *path = symbols_file_path(source.table, source.file);
    int64_t total = symbols_text_line_count(source.table, source.file);
    int64_t count = call_integer(call, "count", USUAL_COUNT);
    int64_t middle = call_integer(call, "line", centre);
    int64_t first =
        call_integer(call, "first", MAX_OF(MIN_OF(middle - count / 2, total - count + 1), 1));
    if (first > total || middle > total) {
        return error_set(error, "%s has only %d lines", path, (int)total);
    }
    cJSON_AddStringToObject(call->result, "file", path);
    add_current_line(call, path);
    cJSON *rows = cJSON_AddArrayToObject(call->result, "lines");
    struct text_span text;
    uint32_t number = (uint32_t)first;
    for (; number < first + count && symbols_text_line(source.table, source.file, number, &text);
         number++) {
        cJSON *row = json_append_object(rows);
        json_add_integer(row, "line", number);
        char *copy = alloc_substring(text.start, text.length);
        cJSON_AddStringToObject(row, "text", copy);
        free(copy);
        const struct source_line *code = symbols_find_line(source.table, source.file, number);
        if (code && code->line == number) {
            json_add_integer(row, symbols_module(source.table) ? "offset" : "address",
                             code->address);
        }
    }
    json_add_integer(call->result, "next", number);
    return true;
}

/* A table has a header once for each object that included it. */
static bool has_path_earlier(const struct symbol_table *table, uint32_t file)
{
    for (uint32_t i = 0; i < file; i++) {
        if (strcmp(symbols_file_path(table, i), symbols_file_path(table, file)) == 0) {
            return true;
        }
    }
    return false;
}

static bool list_files(struct call *call, struct error *error)
{
    (void)error;
    cJSON *rows = cJSON_AddArrayToObject(call->result, "files");
    for (size_t i = 0; i < names_table_count(call->session); i++) {
        const struct symbol_table *table = names_table(call->session, i);
        for (uint32_t file = 0; file < symbols_file_count(table); file++) {
            const char *path = symbols_file_path(table, file);
            if (has_path_earlier(table, file)) {
                continue;
            }
            cJSON *row = json_append_object(rows);
            cJSON_AddStringToObject(row, "path", path);
            json_add_integer(row, "lines", symbols_text_line_count(table, file));
            cJSON_AddBoolToObject(row, "on_disk",
                                  *path == '/' && files_exist(daemon_files(call->daemon), path));
            if (symbols_module(table)) {
                cJSON_AddStringToObject(row, "module", symbols_module(table)->name);
            }
        }
    }
    return true;
}

static bool read_source(struct call *call, struct error *error)
{
    struct source source;
    if (!find_source(call, &source, error) || !check_text(&source, error)) {
        return false;
    }
    const char *text = symbols_file_text(source.table, source.file);
    if (strlen(text) > MAX_TEXT_SIZE) {
        return error_set(error, "the file is over %d MB: read it in parts with source.list",
                         MAX_TEXT_SIZE >> 20);
    }
    cJSON_AddStringToObject(call->result, "file", symbols_file_path(source.table, source.file));
    cJSON_AddStringToObject(call->result, "text", text);
    return true;
}

const struct method source_methods[] = {
    {.name = "source.list",
     .summary = "Give lines of source: around PC, around an address, or from a file.",
     .params = FIELDS(
         {"address", FIELD_ADDRESS, "whose line to show (PC)"},
         {"file", FIELD_STRING, "instead of that: a path, or its last parts"},
         {"line", FIELD_INTEGER, "the line to have in the middle", .minimum = 1,
          .maximum = INT32_MAX},
         {"first", FIELD_INTEGER, "or the line to start at", .minimum = 1, .maximum = INT32_MAX},
         {"count", FIELD_INTEGER, "how many (10)", .minimum = 1, .maximum = MAX_COUNT}, SPACE_FIELD,
         PROCESS_FIELD, CPU_FIELD),
     .result =
         FIELDS({"file", FIELD_STRING, "its whole path"},
                {"current", FIELD_INTEGER, "the line that PC is on, if it is in this file"},
                {"lines", FIELD_ARRAY, "in order", .item = FIELD_OBJECT,
                 .fields = FIELDS(
                     {"line", FIELD_INTEGER, "from 1"}, {"text", FIELD_STRING, "with no line end"},
                     {"address", FIELD_INTEGER, "of its first instruction, if it has one"},
                     {"offset", FIELD_INTEGER, "the same, in a module"})},
                {"next", FIELD_INTEGER, "the line after the last"}),
     .example = "{\"file\": \"game.asm\", \"first\": 12, \"count\": 1}",
     .example_result = "{\"file\": \"/src/game.asm\", \"lines\": [{\"line\": 12, \"text\": \"  "
                       "deca\", \"address\": 16390}], \"next\": 13}",
     .handler = list_source},
    {.name = "source.files",
     .summary = "List the source files of all symbol tables.",
     .result =
         FIELDS({"files", FIELD_ARRAY, "oldest table first", .item = FIELD_OBJECT,
                 .fields = FIELDS({"path", FIELD_STRING, "as frames and stops give it"},
                                  {"lines", FIELD_INTEGER, "0 if its text is unknown"},
                                  {"on_disk", FIELD_BOOLEAN, "whether it is a file below --files"},
                                  {"module", FIELD_STRING, "that it is part of, if any"})}),
     .example_result =
         "{\"files\": [{\"path\": \"/src/game.asm\", \"lines\": 172, \"on_disk\": true}]}",
     .handler = list_files},
    {.name = "source.read",
     .summary = "Give the whole text of a source file, as it was when its symbols were loaded.",
     .params = FIELDS({"file", FIELD_STRING, "a path, or its last parts", .required = true}),
     .result = FIELDS({"file", FIELD_STRING, "its whole path"},
                      {"text", FIELD_STRING, "with \\n line ends"}),
     .example = "{\"file\": \"idle.asm\"}",
     .example_result = "{\"file\": \"/src/idle.asm\", \"text\": \"idle bra idle\\n\"}",
     .handler = read_source},
    {0},
};
