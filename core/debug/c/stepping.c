#include "core/debug/c/stepping.h"

#include <stdlib.h>
#include <string.h>

#include "core/debug/c/frame.h"

enum { CALLERS_SEARCHED = 64 };

/* GCC names its helpers by a machine mode and a number of operands, as in _mulhi3 and ___divsi3. */
static bool is_gcc_helper(const char *name)
{
    static const char *const modes[] = {"qi", "hi", "si", "di", "sf", "df"};
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        if (length > 5 && strncmp(name + length - 3, modes[i], 2) == 0 &&
            strchr("234", name[length - 1])) {
            return true;
        }
    }
    return false;
}

enum c_step_place c_step_place_of(const struct description *place, uint16_t address)
{
    if (!place->line) {
        return C_STEP_HIDDEN;
    }
    const struct c_site site = c_site_of(place, address);
    if (site.function) {
        return c_site_is_in_prologue(&site) ? C_STEP_PROLOGUE : C_STEP_BODY;
    }
    bool is_helper = c_site_has_c(site.table) && place->label && is_gcc_helper(place->label);
    return is_helper ? C_STEP_HIDDEN : C_STEP_ASSEMBLY;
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
