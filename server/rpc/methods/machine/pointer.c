/* The Dragon 128's mouse and light pen. */
#include "core/debug/session.h"
#include "server/rpc/method.h"

static bool move_mouse(struct call *call, struct error *error)
{
    const struct machine_input input = {
        INPUT_MOUSE,
        .values = {(int32_t)call_integer(call, "right", 0), (int32_t)call_integer(call, "down", 0),
                   (int32_t)call_integer(call, "buttons", 0)},
    };
    return session_apply(call->session, &input, error);
}

static bool place_pen(struct call *call, struct error *error)
{
    if (call_has(call, "column") != call_has(call, "line")) {
        return error_set(error, "give both a column and a line, or neither to lift the pen");
    }
    const struct machine_input input = {
        INPUT_LIGHT_PEN,
        .values = {(int32_t)call_integer(call, "column", -1),
                   (int32_t)call_integer(call, "line", 0)},
    };
    return session_apply(call->session, &input, error);
}

const struct method pointer_methods[] = {
    {.name = "input.mouse",
     .summary = "Move the Dragon 128's mouse, a step each millisecond, and set its buttons.",
     .params =
         FIELDS({"right", FIELD_INTEGER, "steps (0)", .minimum = INT16_MIN, .maximum = INT16_MAX},
                {"down", FIELD_INTEGER, "steps (0)", .minimum = INT16_MIN, .maximum = INT16_MAX},
                {"buttons", FIELD_INTEGER, "those now held: 1 left, 2 right (0)", .maximum = 3}),
     .example = "{\"right\": 20, \"down\": -5}",
     .handler = move_mouse},
    {.name = "input.light_pen",
     .summary = "Hold the Dragon 128's light pen on a character. With no parameters, lift it.",
     .params = FIELDS({"column", FIELD_INTEGER, "from 0", .maximum = 79},
                      {"line", FIELD_INTEGER, "from 0", .maximum = 63}),
     .example = "{\"column\": 23, \"line\": 13}",
     .handler = place_pen},
    {0},
};
