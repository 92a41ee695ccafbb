#include "server/rpc/stop_json.h"

#include <stdlib.h>

#include "core/debug/basic/interpreter.h"
#include "server/rpc/c_json.h"

const struct field stop_fields[] = {
    {"reason", FIELD_STRING,
     "breakpoint, watchpoint, catchpoint, step, pause, limit, text, exit (of the process being "
     "stepped), history_start, goto or snapshot"},
    {"pc", FIELD_INTEGER, "the next instruction"},
    {"cycles", FIELD_INTEGER, "since power-on"},
    {"cpu", FIELD_INTEGER, "which one, on a machine with two"},
    {"pid", FIELD_INTEGER, "the current OS-9 process, if any"},
    {"breakpoint", FIELD_INTEGER, "the id of the one that fired"},
    {"breakpoints", FIELD_ARRAY, "all the ids, if several fired", .item = FIELD_INTEGER},
    {"address", FIELD_INTEGER, "that a watchpoint saw accessed, in the watchpoint's space"},
    {"access", FIELD_STRING, "read or write"},
    {"access_pc", FIELD_INTEGER, "the instruction that made the access"},
    {"size", FIELD_INTEGER, "of the value: 1 or 2 bytes"},
    {"value", FIELD_INTEGER, "read or written"},
    {"previous", FIELD_INTEGER, "what a write replaced"},
    {"detail", FIELD_STRING, "more about the reason, in words"},
    {"status", FIELD_INTEGER, "of the process whose exit a catchpoint caught"},
    {"returned", FIELD_OBJECT, "after a step out of a C function: its name and its result",
     .fields = c_variable_fields},
    {"reverse", FIELD_BOOLEAN, "true if the machine went backwards"},
    {"instruction", FIELD_STRING, "at pc, disassembled"},
    {"basic_line", FIELD_INTEGER, "the number of the line that BASIC is running, if any"},
    {"basic_text", FIELD_STRING, "that line, as LIST shows it, less the number"},
    PLACE_FIELD_ROWS,
    {0},
};

void place_to_json(const struct description *place, cJSON *into)
{
    char symbol[2 * OS9_NAME_SIZE + 32];
    if (names_format(place, symbol, sizeof symbol)) {
        cJSON_AddStringToObject(into, "symbol", symbol);
    }
    if (place->module[0]) {
        cJSON_AddStringToObject(into, "module", place->module);
        json_add_integer(into, "offset", place->module_offset);
    }
    if (!place->line) {
        return;
    }
    cJSON_AddStringToObject(into, "file", symbols_file_path(place->table, place->line->file));
    json_add_integer(into, "line", place->line->line);
    const struct source_line *call = symbols_line_caller(place->table, place->line);
    if (call) {
        cJSON_AddStringToObject(into, "call_file", symbols_file_path(place->table, call->file));
        json_add_integer(into, "call_line", call->line);
    }
    struct text_span text;
    if (symbols_text_line(place->table, place->line->file, place->line->line, &text)) {
        char *source = alloc_substring(text.start, text.length);
        cJSON_AddStringToObject(into, "source", source);
        free(source);
    }
}

void space_to_json(const struct space *space, cJSON *into)
{
    if (space->kind != SPACE_CPU) {
        char name[SPACE_NAME_SIZE];
        space_name(space, name);
        cJSON_AddStringToObject(into, "space", name);
    }
}

static void add_hits(const struct stop *stop, cJSON *into)
{
    if (stop->hit_count > 0) {
        json_add_integer(into, "breakpoint", stop->hits[0]);
    }
    cJSON *all = stop->hit_count > 1 ? cJSON_AddArrayToObject(into, "breakpoints") : NULL;
    for (unsigned i = 0; all && i < stop->hit_count; i++) {
        cJSON_AddItemToArray(all, cJSON_CreateNumber(stop->hits[i]));
    }
    const struct stop_access *access = &stop->access;
    if (access->size > 0) {
        json_add_integer(into, "address", access->address);
        cJSON_AddStringToObject(into, "access", access->is_write ? "write" : "read");
        json_add_integer(into, "access_pc", access->pc);
        json_add_integer(into, "size", access->size);
        json_add_integer(into, "value", access->value);
        if (access->is_write) {
            json_add_integer(into, "previous", access->previous);
        }
    }
}

static void add_basic_line(const struct session *session, cJSON *into)
{
    struct error ignored;
    struct basic_view *view = basic_view_take(session, &ignored);
    struct basic_line line;
    if (view && interpreter_line(&session->machine->cpus[0], &view->basic, &line)) {
        struct buffer text = {0};
        basic_format_line(&view->basic, &line, &text);
        json_add_integer(into, "basic_line", line.number);
        cJSON_AddStringToObject(into, "basic_text", buffer_text(&text));
        buffer_free(&text);
    }
    free(view);
}

void stop_to_json(struct session *session, const struct stop *stop, cJSON *into)
{
    cJSON_AddStringToObject(into, "reason", stop_reason_name(stop->reason));
    json_add_integer(into, "pc", stop->pc);
    json_add_integer(into, "cycles", (int64_t)stop->cycles);
    if (session->machine->cpu_count > 1) {
        json_add_integer(into, "cpu", stop->cpu);
    }
    if (stop->pid) {
        json_add_integer(into, "pid", stop->pid);
    }
    add_hits(stop, into);
    if (stop->detail[0]) {
        cJSON_AddStringToObject(into, "detail", stop->detail);
    }
    if (stop->has_status) {
        json_add_integer(into, "status", stop->status);
    }
    c_json_add_returned(session, stop, into);
    if (stop->is_backwards) {
        cJSON_AddTrueToObject(into, "reverse");
    }
    const struct space space = {.cpu = stop->cpu};
    struct instruction instruction = space_decode(session, &space, stop->pc);
    char text[INSTRUCTION_TEXT_SIZE];
    names_disassemble(session, &space, &instruction, text);
    cJSON_AddStringToObject(into, "instruction", text);
    struct description place = names_describe(session, &space, stop->pc);
    place_to_json(&place, into);
    add_basic_line(session, into);
}
