/* Loading programs. */
#include "core/debug/run/control.h"
#include "server/load/launcher.h"
#include "server/rpc/program_json.h"
#include "server/rpc/symbols_json.h"

static void describe(struct call *call, const struct program_file *file)
{
    const struct program *program = &file->program;
    cJSON_AddStringToObject(call->result, "format",
                            file->is_source ? "source" : program_format_names[program->format]);
    json_add_integer(call->result, "size", (int64_t)program->size);
    bool is_os9 = program->format == PROGRAM_OS9;
    cJSON *rows = cJSON_AddArrayToObject(call->result, is_os9 ? "modules" : "segments");
    for (size_t i = 0; i < program->segments.count; i++) {
        const struct program_segment *segment = &program->segments.items[i];
        cJSON *row = json_append_object(rows);
        struct os9_header header;
        if (is_os9 && os9_parse_header(segment->bytes.bytes, segment->bytes.size, &header, NULL)) {
            cJSON_AddStringToObject(row, "name", header.name);
            json_add_integer(row, "crc", header.crc);
        } else {
            json_add_integer(row, "address", segment->address);
        }
        json_add_integer(row, "size", (int64_t)segment->bytes.size);
    }
    if (!is_os9) {
        json_add_integer(call->result, "entry", program_start(program));
    }
    symbols_json_add_tables(call, &file->tables);
}

static bool read_program(struct call *call, struct program_file *file, struct error *error)
{
    uint32_t address = 0;
    if (!call_address(call, "address", &address, error)) {
        return false;
    }
    const struct program_request request = {
        .has_format = call_has(call, "format"),
        .format = (enum program_format)call_choice(call, "format", program_format_names, 0),
        .has_address = call_has(call, "address"),
        .address = (uint16_t)address,
    };
    return call_read_program(call, request, file, error);
}

static bool load_basic(struct call *call, const struct basic_file *file, struct error *error)
{
    struct basic_placement placement;
    if (!launcher_install_basic(call->daemon, file, call_boolean(call, "start", true), &placement,
                                error)) {
        return false;
    }
    cJSON_AddStringToObject(call->result, "format", "basic");
    json_add_integer(call->result, "size", placement.size);
    cJSON *segment = json_append_object(cJSON_AddArrayToObject(call->result, "segments"));
    json_add_integer(segment, "address", placement.address);
    json_add_integer(segment, "size", placement.size);
    json_add_integer(call->result, "lines", (int64_t)file->lines.count);
    return true;
}

static bool load_program(struct call *call, struct error *error)
{
    struct program_file file;
    if (!read_program(call, &file, error)) {
        return false;
    }
    if (file.is_basic) {
        bool is_loaded = load_basic(call, &file.basic, error);
        programs_free(&file);
        return is_loaded;
    }
    bool is_os9 = file.program.format == PROGRAM_OS9;
    bool start = call_boolean(call, "start", !is_os9 || call_has(call, "arguments"));
    describe(call, &file);
    bool ok =
        launcher_install(call->daemon, &file, start, call_string(call, "arguments", NULL), error);
    programs_free(&file);
    if (!ok || !start) {
        return ok;
    }
    if (!is_os9) {
        run_pause(call->session);
        return true;
    }
    return call_run_to_entry(call, error);
}

const struct method program_methods[] = {
    {.name = "program.load",
     .summary = "Load a program, an OS-9 module, an assembly source or a BASIC program, with the "
                "symbols beside it. A file with a fault loads nothing.",
     .params = FIELDS(
         {"path", FIELD_STRING, "the file", .required = true},
         {"format", FIELD_STRING, "detected from the content unless given",
          .choices = program_format_names},
         {"address", FIELD_ADDRESS,
          "of a raw file (from its listing), or of a source with no org (0)"},
         {"start", FIELD_BOOLEAN,
          "stop at its entry, or for BASIC type RUN (true, but false for a module with no "
          "arguments)"},
         {"arguments", FIELD_STRING, "the rest of a module's command line"}, ASSEMBLY_FIELDS),
     .result =
         FIELDS({"format", FIELD_STRING, "one of those above, source or basic"},
                {"size", FIELD_INTEGER, "bytes loaded"},
                {"segments", FIELD_ARRAY, "where they went", .item = FIELD_OBJECT,
                 .fields = FIELDS({"address", FIELD_INTEGER, "of the first"},
                                  {"size", FIELD_INTEGER, "how many"})},
                {"entry", FIELD_INTEGER, "where it starts"},
                {"lines", FIELD_INTEGER, "of a BASIC program"},
                {"modules", FIELD_ARRAY, "of an OS-9 file, which has no segments or entry",
                 .item = FIELD_OBJECT,
                 .fields = FIELDS({"name", FIELD_STRING, "from its header"},
                                  {"crc", FIELD_INTEGER, "its last three bytes"},
                                  {"size", FIELD_INTEGER, "in bytes"})},
                {"stop", FIELD_OBJECT, "once a module has been started", .fields = STOP_FIELDS},
                TABLES_FIELD),
     .example = "{\"path\": \"game.bin\"}",
     .example_result = "{\"format\": \"decb\", \"size\": 1995, \"segments\": [{\"address\": 12288, "
                       "\"size\": 1995}], \"entry\": 12846, \"tables\": []}",
     .changes = true,
     .handler = load_program},
    {0},
};
