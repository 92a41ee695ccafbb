/* Keys from a person at a live screen. */
#include <string.h>

#include "server/live/live_keys.h"
#include "server/rpc/method.h"

static bool press(struct call *call, struct error *error)
{
    bool down = call_boolean(call, "down", true);
    if (call_has(call, "key") == call_has(call, "character")) {
        return error_set(error, "give either a key or a character");
    }
    if (call_has(call, "key")) {
        return live_keys_press(call->client, call_string(call, "key", ""), down, error);
    }
    const char *character = call_string(call, "character", "");
    return strlen(character) == 1
               ? live_keys_press_character(call->client, (uint8_t)*character, down,
                                           call_boolean(call, "repeat", false), error)
               : error_set(error, "the character must be a single ASCII character");
}

const struct method live_input_methods[] = {
    {.name = "input.press",
     .summary = "Pass on a press or a release from the host's keyboard. Unlike input.key, this "
                "keeps each key down for long enough for the guest to see it, acts only while the "
                "machine runs, and releases the keys when the connection closes.",
     .params = FIELDS({"key", FIELD_STRING, "a key's name, as in input.key"},
                      {"character", FIELD_STRING,
                       "instead of `key`: a character, for the keys that give it as in input.type"},
                      {"down", FIELD_BOOLEAN, "false for a release (true)"},
                      {"repeat", FIELD_BOOLEAN, "the host is repeating a held character (false)"}),
     .example = "{\"character\": \"*\", \"down\": true}",
     .handler = press},
    {0},
};
