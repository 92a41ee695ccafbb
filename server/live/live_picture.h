/*
 * The latest picture of the live screen, and when each of its rows last changed. One of these
 * serves any number of watchers: each only remembers the version that it was last sent.
 */
#pragma once

#include <cJSON.h>

#include "core/debug/video/viewer.h"
#include "core/video/beam.h"

/* It starts as {0}. */
struct live_picture {
    struct picture picture;
    struct view_result result;
    bool is_of_stop;

    uint64_t version;        /* counts the pictures; 0 before the first */
    uint64_t format_version; /* the first that had this size and these colours */
    uint64_t row_versions[BEAM_MAX_ROWS];
};

void live_picture_free(struct live_picture *live);

/* Makes `drawn` the latest picture. It gets the old one in exchange, to be drawn into again. */
void live_picture_update(struct live_picture *live, struct picture *drawn,
                         const struct view_result *result, bool is_of_stop);

/* Returns the parameters of the event screen.field, for a watcher that has version `seen`. */
cJSON *live_picture_to_json(const struct live_picture *live, uint64_t seen);

/* Appends the same as a binary message. docs/web.md gives the format. */
void live_picture_to_binary(const struct live_picture *live, uint64_t seen, struct buffer *message);
