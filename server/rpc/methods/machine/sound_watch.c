/* The live sound: the speaker's samples, as binary messages. */
#include <stdlib.h>

#include "core/base/bytes.h"
#include "core/debug/session.h"
#include "core/devices/speaker.h"
#include "server/client.h"
#include "server/live/binary_message.h"
#include "server/peripherals/peripherals.h"
#include "server/rpc/method.h"

enum {
    BYTES_PER_SECOND = SPEAKER_SAMPLE_RATE * SPEAKER_SAMPLE_SIZE,
    LEAST_BYTES = BYTES_PER_SECOND / 100, /* in one message, while the machine runs on */
    MOST_QUEUED = 1 << 19,                /* a client with more than this to read misses sound */
};

/* Sound that is further ahead of the wall clock than this comes from a run at full speed. */
static const double longest_lead_seconds = 0.3;

struct sound_watch {
    ARRAY_OF(struct client *) listeners;
    struct buffer samples; /* yet to be sent */
    double sent_until;     /* the time on the wall clock at which what has been sent ends */
};

static void take_samples(void *context, const uint8_t *samples, size_t size)
{
    struct sound_watch *watch = context;
    if (watch->samples.size < BYTES_PER_SECOND) {
        buffer_append(&watch->samples, samples, size);
    }
}

static void send_samples(const struct sound_watch *watch)
{
    struct buffer message = {0};
    uint8_t *header = buffer_extend(&message, 4);
    header[0] = BINARY_SOUND;
    put_be24(header + 1, SPEAKER_SAMPLE_RATE);
    for (size_t at = 0; at < watch->samples.size; at += SPEAKER_SAMPLE_SIZE) {
        put_be16(buffer_extend(&message, SPEAKER_SAMPLE_SIZE), get_le16(watch->samples.bytes + at));
    }
    for (size_t i = 0; i < watch->listeners.count; i++) {
        struct client *client = watch->listeners.items[i];
        if (client_queued(client) < MOST_QUEUED) {
            client->hear_binary(client, &message);
        }
    }
    buffer_free(&message);
}

static void poll_sound(struct daemon *daemon, void *state)
{
    (void)daemon;
    struct sound_watch *watch = state;
    if (watch->samples.size < LEAST_BYTES) {
        return;
    }
    double now = (double)uv_hrtime() / 1e9;
    double end = MAX_OF(watch->sent_until, now) + (double)watch->samples.size / BYTES_PER_SECOND;
    if (end - now <= longest_lead_seconds) {
        send_samples(watch);
        watch->sent_until = end;
    }
    buffer_truncate(&watch->samples, 0);
}

static void stop_listening(struct daemon *daemon, struct sound_watch *watch)
{
    capture_listen(daemon, CHANNEL_SOUND, (struct capture_listener){0});
    buffer_free(&watch->samples);
    free(watch->listeners.items);
    *watch = (struct sound_watch){0};
}

static void remove_listener(struct daemon *daemon, void *state, struct client *client)
{
    struct sound_watch *watch = state;
    for (size_t i = watch->listeners.count; i-- > 0;) {
        if (watch->listeners.items[i] == client) {
            ARRAY_REMOVE(&watch->listeners, i);
        }
    }
    if (watch->listeners.count == 0) {
        stop_listening(daemon, watch);
    }
}

static bool close_sound(struct daemon *daemon, void *state, struct error *error)
{
    (void)error;
    stop_listening(daemon, state);
    return true;
}

static bool set_watch(struct call *call, struct error *error)
{
    static const struct feature feature = {.size = sizeof(struct sound_watch),
                                           .poll = poll_sound,
                                           .client_left = remove_listener,
                                           .close = close_sound};
    const struct machine_type *type = call->session->machine->type;
    if (!type->video) {
        return error_set(error, "the machine %s has no sound", type->name);
    }
    if (!call->client->hear_binary) {
        return error_set(error, "this connection cannot take binary messages");
    }
    struct sound_watch *watch = daemon_feature(call->daemon, &feature);
    remove_listener(call->daemon, watch, call->client);
    if (call_boolean(call, "enabled", true)) {
        ARRAY_PUSH(&watch->listeners, call->client);
        capture_listen(call->daemon, CHANNEL_SOUND, (struct capture_listener){take_samples, watch});
    }
    return true;
}

const struct method sound_watch_methods[] = {
    {.name = "sound.watch",
     .summary =
         "Send this connection the machine's sound, as binary messages. A slow reader misses "
         "some, and so does any reader while the machine runs faster than a real one.",
     .params = FIELDS({"enabled", FIELD_BOOLEAN, "false to stop (true)"}),
     .handler = set_watch},
    {0},
};
