/* Backtraces. */
#include <stdlib.h>

#include "core/debug/stack/backtrace.h"
#include "server/rpc/symbols_json.h"

enum { USUAL_COUNT = 64 };

static void add_registers(const struct session *session, const struct frame *frame, cJSON *into)
{
    bool is_6309 = session->machine->cpus[0].model == CPU_6309;
    for (size_t i = 0; i < cpu_register_count; i++) {
        const struct cpu_register *which = &cpu_register_table[i];
        uint32_t value;
        if ((is_6309 || !which->is_6309) && frame_get_register(frame, which, &value)) {
            json_add_integer(into, which->name, value);
        }
    }
}

static void add_frame(struct session *session, const struct frame *frame, cJSON *row)
{
    char space[SPACE_NAME_SIZE];
    space_name(&frame->space, space);
    json_add_integer(row, "pc", frame->pc);
    json_add_integer(row, "sp", frame->sp);
    json_add_integer(row, "site", frame->site);
    cJSON_AddStringToObject(row, "space", space);
    cJSON_AddStringToObject(row, "kind", frame_kind_name(frame->kind));
    cJSON_AddBoolToObject(row, "kernel", frame->is_kernel);
    cJSON_AddBoolToObject(row, "guess", frame->is_guess);
    struct description description = names_describe(session, &frame->space, frame->site);
    symbols_json_add_place(row, &description, frame->site);

    struct instruction instruction = space_decode(session, &frame->space, frame->site);
    char text[INSTRUCTION_TEXT_SIZE];
    names_disassemble(session, &frame->space, &instruction, text);
    cJSON_AddStringToObject(row, "text", text);
    add_registers(session, frame, cJSON_AddObjectToObject(row, "registers"));
}

static bool take_backtrace(struct call *call, struct error *error)
{
    struct space space;
    struct backtrace backtrace;
    if (!call_space(call, &space, error) ||
        !backtrace_take(call->session, &space, (size_t)call_integer(call, "count", USUAL_COUNT),
                        &backtrace, error)) {
        return false;
    }
    cJSON *rows = cJSON_AddArrayToObject(call->result, "frames");
    for (size_t i = 0; i < backtrace.frames.count; i++) {
        const struct frame *frame = &backtrace.frames.items[i];
        cJSON *row = json_append_object(rows);
        json_add_integer(row, "level", (int64_t)i);
        add_frame(call->session, frame, row);
        if (i + 1 < backtrace.frames.count && frame[1].is_kernel == frame->is_kernel) {
            json_add_integer(row, "return_sp", frame[1].sp);
        }
    }
    cJSON_AddBoolToObject(call->result, "more", backtrace.is_cut_short);
    free(backtrace.frames.items);
    return true;
}

const struct method stack_methods[] = {
    {.name = "stack.backtrace",
     .summary = "Give the call stack of the CPU, or of any process, running or not. It goes from "
                "the kernel on into the process that called it or was interrupted.",
     .params = FIELDS(PROCESS_FIELD, CPU_FIELD,
                      {"count", FIELD_INTEGER, "at most this many frames (64)", .minimum = 1,
                       .maximum = BACKTRACE_MAX_FRAMES}),
     .result = FIELDS(
         {"frames", FIELD_ARRAY, "innermost first; the names are those of site",
          .item = FIELD_OBJECT,
          .fields = FIELDS(
              {"level", FIELD_INTEGER, "from 0"},
              {"pc", FIELD_INTEGER, "where it is, or will resume"},
              {"sp", FIELD_INTEGER, "S at that moment"},
              {"site", FIELD_INTEGER, "the instruction that made the call; otherwise pc"},
              {"space", FIELD_SPACE, "of those addresses"},
              {"kind", FIELD_STRING, "current, call, system_call or interrupt: how it was left"},
              {"kernel", FIELD_BOOLEAN, "whether it is OS-9's own code"},
              {"guess", FIELD_BOOLEAN, "whether it rests on a search of the stack"},
              CODE_PLACE_FIELDS, {"text", FIELD_STRING, "the instruction at site"},
              {"registers", FIELD_OBJECT, "those that are known in it, named as in cpu.get"},
              {"return_sp", FIELD_INTEGER, "S once it has returned to the next frame"})},
         {"more", FIELD_BOOLEAN, "whether count cut it short"}),
     .example = "{\"count\": 1}",
     .example_result = "{\"frames\": [{\"level\": 0, \"pc\": 16390, \"sp\": 32766, \"site\": "
                       "16390, \"space\": \"cpu\", "
                       "\"kind\": \"current\", \"kernel\": false, \"guess\": false, \"text\": "
                       "\"deca\"}], \"more\": true}",
     .handler = take_backtrace},
    {0},
};
