#include "core/debug/c/stepping.h"

#include <stdlib.h>

#include "core/debug/c/frame.h"

enum { CALLERS_SEARCHED = 64 };

enum c_step_place c_step_place_of(const struct description *place, uint16_t address)
{
    if (!place->line) {
        return C_STEP_HIDDEN;
    }
    const struct c_site site = c_site_of(place, address);
    if (site.function) {
        return c_site_is_in_prologue(&site) ? C_STEP_PROLOGUE : C_STEP_BODY;
    }
    bool is_library = c_model_function_at(symbols_c_model(site.table), site.address) != NULL;
    return is_library ? C_STEP_HIDDEN : C_STEP_ASSEMBLY;
}

bool c_step_has_caller(struct session *session, unsigned cpu)
{
    struct backtrace backtrace = {0};
    bool has_caller = false;
    backtrace_take(session, &(struct space){.cpu = cpu}, CALLERS_SEARCHED, &backtrace, NULL);
    for (size_t i = 0; i < backtrace.frames.count && !has_caller; i++) {
        const struct frame *frame = &backtrace.frames.items[i];
        has_caller = !frame->is_guess && c_frame_of(session, frame).site.function;
    }
    free(backtrace.frames.items);
    return has_caller;
}
