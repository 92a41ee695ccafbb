#include "server/gdb/extension.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/printable.h"
#include "core/cpu/disassemble.h"
#include "core/debug/c/frame.h"
#include "core/debug/run/control.h"
#include "core/os9/layout.h"
#include "protocol/wire.h"
#include "server/gdb/addresses.h"
#include "server/gdb/registers.h"
#include "server/gdb/threads.h"
#include "server/rpc/method.h"

enum { OS9_CALL_LENGTH = 3 }; /* SWI2 and the code byte */

struct request {
    uint32_t thread;
    uint32_t number;
    const char *rest;
};

/* "THREAD;NUMBER" and perhaps more. */
static bool take_request(struct gdb_stub *stub, const char *at, struct request *request,
                         struct error *error)
{
    if (!gdb_take_thread(stub, &at, &request->thread, error)) {
        return false;
    }
    if (!gdb_take_text(&at, ";") || !gdb_take_number(&at, &request->number)) {
        return gdb_malformed(error, "THREAD;NUMBER");
    }
    request->thread = request->thread == GDB_NO_THREAD ? stub->thread : request->thread;
    request->rest = at;
    stub->has_extension = true;
    return true;
}

static void append_json(struct buffer *text, cJSON *value)
{
    size_t length;
    char *line = wire_print(value, &length);
    buffer_append(text, line, length - 1);
    free(line);
    cJSON_Delete(value);
}

/* gdb prints a name as it is, and the guest may have put control characters in it. */
static void add_name(cJSON *into, const char *key, const char *name)
{
    printable_mask(cJSON_AddStringToObject(into, key, name)->valuestring);
}

static bool reply_json(struct gdb_stub *stub, cJSON *value)
{
    append_json(&stub->reply, value);
    return true;
}

/*
 * Lists the libraries for a thread, and says which of gdb's caches are out of date. A number other
 * than 0 means that gdb is about to use types from the libraries that have symbols.
 */
static bool refresh(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    struct request request;
    if (!take_request(stub, arguments, &request, error)) {
        return false;
    }
    uint32_t selected = stub->thread;
    stub->thread = request.thread;
    enum gdb_keeping keeping = request.number ? GDB_KEEP_THOSE_WITH_SYMBOLS : GDB_KEEP_NONE;
    bool moved = !stub->detached && gdb_libraries_update(stub, keeping);
    stub->thread = selected;
    bool running = run_is_active(stub->session);
    cJSON *reply = cJSON_CreateObject();
    cJSON_AddBoolToObject(reply, "libraries", moved);
    cJSON_AddBoolToObject(reply, "stale", stub->is_stale || running);
    cJSON_AddBoolToObject(reply, "running", running);
    stub->is_stale = false;
    stub->control.steps_by_line = false;
    if (moved || running) {
        stub->control.hit_thread = GDB_NO_THREAD;
    }
    return reply_json(stub, reply);
}

static cJSON *disassemble(struct gdb_stub *stub, uint32_t address)
{
    struct gdb_place place;
    uint8_t first;
    if (!gdb_locate(stub, stub->thread, address, &place, NULL) ||
        !space_read(stub->session, &place.space, place.address, &first, 1, NULL)) {
        return NULL;
    }
    struct instruction instruction = space_decode(stub->session, &place.space, place.address);
    char text[INSTRUCTION_TEXT_SIZE];
    names_disassemble(stub->session, &place.space, &instruction, text);
    cJSON *answer = cJSON_CreateObject();
    json_add_integer(answer, "length", instruction.length);
    add_name(answer, "text", text);
    return answer;
}

/* The system call that a frame is in the midst of, or NULL. */
static const char *call_of(struct gdb_stub *stub, uint32_t thread, const struct frame *frame)
{
    const struct os9 *os9 = session_os9(stub->session, NULL);
    bool is_blocked =
        frame->kind == FRAME_CURRENT && gdb_is_process(thread) && gdb_user_pid(stub, 0) != thread;
    if (!os9 || !(is_blocked || frame->kind == FRAME_SYSTEM_CALL)) {
        return NULL;
    }
    struct instruction call =
        space_decode(stub->session, &frame->space, (uint16_t)(frame->pc - OS9_CALL_LENGTH));
    return call.is_os9_call ? os9_call_name(os9->layout->dialect, (uint8_t)call.operand) : NULL;
}

static void add_frame(struct gdb_stub *stub, uint32_t thread, const struct frame *frame,
                      cJSON *list)
{
    cJSON *entry = json_append_object(list);
    json_add_integer(entry, "pc", gdb_shown_address(stub, &frame->space, frame->pc));
    json_add_integer(entry, "real_pc", frame->pc);
    json_add_integer(entry, "s", frame->sp);
    static const char *const registers[] = {"d", "a", "x", "y", "u"};
    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        uint32_t value;
        if (frame_get_register(frame, cpu_register_find(registers[i]), &value)) {
            json_add_integer(entry, registers[i], value);
        }
    }
    const struct c_frame c_frame = c_frame_of(stub->session, frame);
    uint16_t base;
    if (c_frame_base(&c_frame, &base)) {
        json_add_integer(entry, "base", base);
    }
    cJSON_AddBoolToObject(entry, "c", c_frame.site.function != NULL);
    cJSON_AddStringToObject(entry, "kind", frame_kind_name(frame->kind));
    cJSON_AddBoolToObject(entry, "guess", frame->is_guess);
    struct description place = names_describe(stub->session, &frame->space, frame->pc);
    char symbol[160];
    if (names_format(&place, symbol, sizeof symbol)) {
        add_name(entry, "symbol", symbol);
    }
    const char *call = call_of(stub, thread, frame);
    if (call) {
        cJSON_AddStringToObject(entry, "call", call);
    }
}

static cJSON *list_frames(struct gdb_stub *stub, size_t limit)
{
    struct backtrace backtrace;
    if (!gdb_backtrace(stub, limit, &backtrace)) {
        return NULL;
    }
    cJSON *list = cJSON_CreateArray();
    for (size_t i = 0; i < backtrace.frames.count; i++) {
        add_frame(stub, stub->thread, &backtrace.frames.items[i], list);
    }
    free(backtrace.frames.items);
    return list;
}

size_t gdb_read_answer(struct gdb_stub *stub, uint32_t address, uint8_t *bytes, size_t size)
{
    bool is_code = address >= GDB_CODE_ANSWERS;
    uint32_t offset = is_code ? 0 : address % GDB_FRAME_ANSWER_SIZE;
    uint32_t count = (address - GDB_FRAME_ANSWERS) / GDB_FRAME_ANSWER_SIZE;
    struct buffer *answer = &stub->document;
    if (offset == 0) {
        cJSON *value = is_code ? disassemble(stub, address - GDB_CODE_ANSWERS)
                               : list_frames(stub, MIN_OF(MAX_OF(count, 1), BACKTRACE_MAX_FRAMES));
        if (!value) {
            return 0;
        }
        stub->document_writer = NULL;
        buffer_truncate(answer, 0);
        append_json(answer, value);
    }
    for (size_t i = 0; i < size; i++) {
        bytes[i] = offset + i < answer->size ? answer->bytes[offset + i] : 0;
    }
    return size;
}

/* After the address comes ";number", ";name" or ";watch". Says what a parked one stands for. */
static bool take_hint(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    struct request request;
    if (!take_request(stub, arguments, &request, error)) {
        return false;
    }
    struct gdb_hint hint = {request.number, strcmp(request.rest, ";watch") == 0, request.thread};
    gdb_points_hint(stub, hint, strcmp(request.rest, ";name") != 0);
    cJSON *reply = cJSON_CreateObject();
    const struct gdb_library *library = gdb_library_at(stub, hint.address);
    if (library && library->is_parked && library->is_module) {
        add_name(reply, "module", library->name);
        json_add_integer(reply, "offset", hint.address - library->address);
    }
    return reply_json(stub, reply);
}

/* The text of the sources of the library with a serial number, by file name. */
static bool read_sources(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    struct request request;
    if (!take_request(stub, arguments, &request, error)) {
        return false;
    }
    cJSON *files = cJSON_CreateObject();
    for (size_t i = 0; i < stub->libraries.list.count; i++) {
        const struct gdb_library *library = &stub->libraries.list.items[i];
        const struct symbol_table *table =
            library->serial == request.number ? library->table : NULL;
        for (uint32_t file = 0; table && file < symbols_file_count(table); file++) {
            const char *text = symbols_file_text(table, file);
            if (text) {
                /* The path must be spelled as it is in the DWARF. */
                printable_mask(
                    cJSON_AddStringToObject(files, symbols_file_path(table, file), text)->string);
            }
        }
    }
    return reply_json(stub, files);
}

/*
 * The next `bs` is this many steps of the session's own. After the count comes ";step", ";next",
 * ";nexti" or ";finish". gdb's own steps back go by labels and frames, which 6809 routines do not
 * keep to.
 */
static bool plan_step_back(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    struct request request;
    if (!take_request(stub, arguments, &request, error)) {
        return false;
    }
    bool is_step = strcmp(request.rest, ";step") == 0;
    stub->control.step_back =
        (struct run_goal){.kind = is_step                                ? RUN_STEP_INTO
                                  : strcmp(request.rest, ";finish") == 0 ? RUN_STEP_OUT
                                                                         : RUN_STEP_OVER,
                          .by_line = is_step || strcmp(request.rest, ";next") == 0,
                          .count = request.number};
    return reply_json(stub, cJSON_CreateObject());
}

/* gdb is about to run `finish` on the frame at that level, or after ";line" to step by lines. */
static bool plan_step(struct gdb_stub *stub, const char *arguments, struct error *error)
{
    struct request request;
    if (!take_request(stub, arguments, &request, error)) {
        return false;
    }
    stub->control.steps_by_line = strcmp(request.rest, ";line") == 0;
    if (!stub->control.steps_by_line) {
        uint32_t selected = stub->thread;
        stub->thread = request.thread;
        gdb_expect_result(stub, request.number);
        stub->thread = selected;
    }
    return reply_json(stub, cJSON_CreateObject());
}

const struct gdb_packet gdb_extension_packets[] = {
    {"qdraig.Step", plan_step, .stock_only = true},
    {"qdraig.StepBack", plan_step_back, .stock_only = true},
    {"qdraig.Refresh", refresh, .stock_only = true},
    {"qdraig.Hint", take_hint, .stock_only = true},
    {"qdraig.Sources", read_sources, .stock_only = true},
    {0},
};
