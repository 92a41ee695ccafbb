/* Stops, and places in the guest's code, as JSON. */
#pragma once

#include "core/debug/names/names.h"
#include "server/rpc/method.h"

/* What place_to_json adds, as rows of a FIELDS list. Each is there only if known. */
#define PLACE_FIELD_ROWS                                                                           \
    {"symbol", FIELD_STRING, "such as loop+3 or Shell+$1A"},                                       \
        {"module", FIELD_STRING, "the OS-9 module that holds it"},                                 \
        {"offset", FIELD_INTEGER, "in that module"}, {"file", FIELD_STRING, "its source file"},    \
        {"line", FIELD_INTEGER, "its line there"},                                                 \
        {"call_file", FIELD_STRING, "in a macro's body: the file of the macro's call"},            \
        {"call_line", FIELD_INTEGER, "the line of that call"},                                     \
    {                                                                                              \
        "source", FIELD_STRING, "the text of that line"                                            \
    }

void place_to_json(const struct description *place, cJSON *into);

/* Adds `space`, unless it is the CPU's. */
void space_to_json(const struct space *space, cJSON *into);

extern const struct field stop_fields[];
#define STOP_FIELDS stop_fields

void stop_to_json(struct session *session, const struct stop *stop, cJSON *into);
