/* Jump to Cursor, which moves PC to another line without running anything. */
#include <stdlib.h>
#include <string.h>

#include "client/dap/variables.h"
#include "core/base/alloc.h"

/* A target's handle is the result of symbols.lookup, with the `expression` that gives its address.
 */
bool dap_goto_targets(struct request *request)
{
    struct editor_source source;
    if (!dap_open_source(request, &source)) {
        return false;
    }
    long long line = dap_line_argument(request, request->arguments, "line");
    cJSON *params = dap_locate_line(request, &source, line);
    char *expression = params ? template_expand("{address}", params) : NULL;
    cJSON *place = params ? request_call(request, "symbols.lookup", params) : NULL;
    if (place) {
        cJSON *target = json_append_object(cJSON_AddArrayToObject(request->body, "targets"));
        cJSON_AddStringToObject(place, "expression", expression);
        json_add_integer(target, "id", adapter_add_handle(request->adapter, place));
        json_add_template(target, "label", "[{symbol}|{address:4}]", place);
        if (!source.listing) {
            dap_add_place(request->adapter, target, "source", place);
        }
        if (!field_get(target, "line")) {
            json_add_copy(target, "line", request->arguments, "line");
        }
    }
    free(expression);
    dap_close_source(&source);
    return place != NULL;
}

/*
 * A thread may have two frames whose PC can be set: the kernel's, and that of the process's own
 * code. The jump is made in the one that is in the target's module, or else in the outer one.
 */
static cJSON *choose_frame(struct request *request, const cJSON *target)
{
    long long thread = field_integer(request->arguments, "threadId");
    cJSON *backtrace = request_call(request, "stack.backtrace", dap_thread_params(thread));
    const cJSON *chosen = NULL;
    const cJSON *frame = NULL;
    cJSON_ArrayForEach (frame, field_get(backtrace, "frames")) {
        if (registers_are_all_known(frame) &&
            (!chosen || strcmp(field_text(chosen, "module"), field_text(target, "module")) != 0)) {
            chosen = frame;
        }
    }
    cJSON *copy = cJSON_Duplicate(chosen, true);
    if (copy) {
        json_add_integer(copy, "thread", thread);
    } else if (backtrace) {
        (void)request_fail(request, "this thread's PC cannot be set now");
    }
    cJSON_Delete(backtrace);
    return copy;
}

/* A name may resolve in another process, where the frame cannot go. */
static bool jump(struct request *request, const cJSON *frame, const cJSON *target)
{
    cJSON *params = registers_owner_params(frame);
    json_add_copy(params, "expression", target, "expression");
    cJSON *result = request_call(request, "expr.evaluate", params);
    struct reference place;
    bool is_mapped =
        reference_make(field_text(result, "space"), field_integer(result, "value"), &place) &&
        (!place.space || place.space == dap_frame_place(frame).space);
    bool ok = result &&
              (is_mapped || request_fail(request, "that code is not in this process's memory")) &&
              registers_write(request, frame, "pc", place.address);
    cJSON_Delete(result);
    return ok;
}

bool dap_goto(struct request *request)
{
    if (!field_get(request->arguments, "targetId")) {
        return request_fail(request, "a goto with no targetId from gotoTargets is not supported");
    }
    const cJSON *target = request_handle(request, "targetId");
    cJSON *frame = target ? choose_frame(request, target) : NULL;
    cJSON *stop =
        frame && jump(request, frame, target) ? request_call(request, "exec.pause", NULL) : NULL;
    if (stop) {
        dap_report_jump(request->adapter, stop, field_integer(frame, "thread"));
    }
    bool ok = stop != NULL;
    cJSON_Delete(stop);
    cJSON_Delete(frame);
    return ok;
}
