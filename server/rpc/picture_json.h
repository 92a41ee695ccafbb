/* A whole picture as JSON, for clients that draw it themselves. */
#pragma once

#include "core/video/picture.h"
#include "server/rpc/method.h"

extern const struct field picture_fields[];

#define PICTURE_FIELD(summary)                                                                     \
    {                                                                                              \
        "picture", FIELD_OBJECT, summary, .fields = picture_fields                                 \
    }

/* Adds the member `picture`, and returns it. */
cJSON *picture_to_json(const struct picture *picture, cJSON *into);
