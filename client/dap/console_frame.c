/* Makes a console command work in the selected frame, unless it names a space, process or CPU. */
#include <string.h>

#include "client/dap/variables.h"
#include "protocol/words.h"

/* Each of these takes an `address`, which for some is PC unless it is given. */
static const char methods_from_pc[] =
    "code.disassemble source.list symbols.lookup symbols.variables";
static const char methods_of_memory[] =
    "memory.read memory.write memory.search code.assemble history.who_wrote";

/* Takes over `more`. */
static void add_params(cJSON *params, cJSON *more)
{
    for (const cJSON *member = more->child; member; member = member->next) {
        command_set(params, member->string, cJSON_Duplicate(member, true));
    }
    cJSON_Delete(more);
}

/* These methods know nothing of frames, so the address is worked out first. */
static bool place_address(struct request *request, const cJSON *frame, cJSON *params,
                          bool starts_at_pc)
{
    struct reference place = dap_frame_place(frame);
    const char *expression = field_text(params, "address");
    bool has_address = *expression || starts_at_pc;
    if (*expression) {
        cJSON *question = json_with_text("expression", expression);
        dap_add_frame_params(frame, question);
        cJSON *result = request_call(request, "expr.evaluate", question);
        if (!result) {
            return false;
        }
        struct reference found;
        bool is_plain =
            reference_make(field_text(result, "space"), field_integer(result, "value"), &found);
        cJSON_Delete(result);
        if (!is_plain) {
            return true; /* it is in an unmapped module or out of range, whatever the frame */
        }
        place = (struct reference){found.space ? found.space : place.space, found.address};
    }
    add_params(params, reference_params(place));
    if (!has_address) {
        command_set(params, "address", NULL);
    }
    return true;
}

bool dap_put_command_in_frame(struct request *request, struct command_call *call, cJSON **result)
{
    const cJSON *frame = NULL;
    cJSON *params = call->params;
    if (!call->method || field_get(params, "space") || field_get(params, "pid") ||
        field_get(params, "cpu") || field_get(params, "file") ||
        !request_optional_handle(request, "frameId", &frame) || !field_get(frame, "thread")) {
        return true;
    }
    struct word method = word_first(call->method);
    if (word_is_among(method, "expr.evaluate stack.variables") && !field_get(params, "frame")) {
        dap_add_frame_params(frame, params);
    } else if (word_is(method, "stack.backtrace")) {
        add_params(params, dap_thread_params(field_integer(frame, "thread")));
    } else if (word_is(method, "cpu.get")) {
        *result = registers_read(request, frame);
        return *result != NULL;
    } else if (word_is(method, "cpu.set")) {
        add_params(params, registers_owner_params(frame));
        return registers_check_settable(request, frame);
    } else if (word_is_among(method, methods_from_pc) || word_is_among(method, methods_of_memory)) {
        return cJSON_IsNumber(field_get(params, "address")) ||
               place_address(request, frame, params, word_is_among(method, methods_from_pc));
    }
    return true;
}
