/* Takes what the machine sends out: sound and printing to files, and other bytes for listeners. */
#include <stdlib.h>

#include "core/debug/session.h"
#include "core/devices/speaker.h"
#include "core/media/wav.h"
#include "server/peripherals/peripherals.h"
#include "server/save/save.h"

enum { MAX_FILE_SIZE = 1 << 30 };

static const char *const subjects[CHANNEL_COUNT] = {
    [CHANNEL_SOUND] = "sound", [CHANNEL_PRINTER] = "printing"};

struct capture {
    struct new_file *file;
    struct buffer unwritten;
    uint64_t size; /* written so far, less any header */
};

struct captures {
    struct capture captures[CHANNEL_COUNT];

    /* A channel may have both, as when sound is heard while it is recorded. */
    struct buffer *sinks[CHANNEL_COUNT];
    struct capture_listener listeners[CHANNEL_COUNT];
};

static void take_bytes(void *context, enum machine_channel channel, const uint8_t *bytes,
                       size_t size)
{
    struct captures *captures = context;
    if (captures->sinks[channel]) {
        buffer_append(captures->sinks[channel], bytes, size);
    }
    if (captures->listeners[channel].hear) {
        captures->listeners[channel].hear(captures->listeners[channel].context, bytes, size);
    }
}

static void update_output(struct daemon *daemon, struct captures *captures)
{
    struct machine_output output = {captures, take_bytes, 0};
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        output.wanted |= captures->sinks[i] || captures->listeners[i].hear ? 1U << i : 0;
    }
    session_set_output(daemon_session(daemon), output);
}

static void set_sink(struct daemon *daemon, struct captures *captures, enum machine_channel channel,
                     struct buffer *sink)
{
    captures->sinks[channel] = sink;
    update_output(daemon, captures);
}

/* The header is kept true, so that the file can be played at any time. */
static bool flush(struct capture *capture, enum machine_channel channel, struct error *error)
{
    size_t size = capture->unwritten.size;
    if (size == 0) {
        return true;
    }
    bool written = capture->size + size <= MAX_FILE_SIZE
                       ? new_file_append(capture->file, capture->unwritten.bytes, size, error)
                       : error_set(error, "the file has reached %d MB", MAX_FILE_SIZE >> 20);
    buffer_truncate(&capture->unwritten, 0);
    capture->size += written ? size : 0;
    if (!written || channel != CHANNEL_SOUND) {
        return written;
    }
    uint8_t header[WAV_HEADER_SIZE];
    wav_header(header, SPEAKER_SAMPLE_RATE, capture->size);
    return new_file_write_at(capture->file, 0, header, sizeof header, error);
}

static bool finish(struct daemon *daemon, struct captures *captures, enum machine_channel channel,
                   struct error *error)
{
    struct capture *capture = &captures->captures[channel];
    if (!capture->file) {
        return true;
    }
    set_sink(daemon, captures, channel, NULL);
    bool flushed = flush(capture, channel, error);
    bool closed = new_file_close(capture->file, flushed ? error : NULL);
    capture->file = NULL;
    buffer_free(&capture->unwritten);
    return flushed && closed;
}

static void poll_captures(struct daemon *daemon, void *state)
{
    struct captures *captures = state;
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        struct error error;
        if (!flush(&captures->captures[channel], channel, &error)) {
            finish(daemon, captures, channel, NULL);
            daemon_fail(daemon, "stopped recording %s: %s", subjects[channel], error.message);
        }
    }
}

static bool close_captures(struct daemon *daemon, void *state, struct error *error)
{
    bool closed = true;
    for (int channel = 0; channel < CHANNEL_COUNT; channel++) {
        closed &= finish(daemon, state, channel, error);
    }
    return closed;
}

static const struct feature feature = {
    .size = sizeof(struct captures), .poll = poll_captures, .close = close_captures};

static bool start(struct daemon *daemon, enum machine_channel channel, const struct files *files,
                  const char *path, bool force, struct error *error)
{
    const struct machine_type *type = daemon_session(daemon)->machine->type;
    if (!type->video) {
        return error_set(error, "the machine %s has no %s to record", type->name,
                         subjects[channel]);
    }
    struct captures *captures = daemon_feature(daemon, &feature);
    struct capture *capture = &captures->captures[channel];
    char *real = files_resolve(files, path, NULL);
    uint8_t header[WAV_HEADER_SIZE];
    wav_header(header, SPEAKER_SAMPLE_RATE, 0);
    const struct save save = {files,
                              path,
                              channel == CHANNEL_SOUND ? CONTENT_SOUND : CONTENT_PRINTING,
                              force,
                              .bytes = header,
                              .size = channel == CHANNEL_SOUND ? sizeof header : 0,
                              .ignores_lock = real && capture->file &&
                                              file_is_open_as(real, capture->file->descriptor)};
    free(real);
    struct new_file *file = save_start(daemon, &save, error);
    if (!file || !finish(daemon, captures, channel, error)) {
        new_file_close(file, NULL);
        return false;
    }
    *capture = (struct capture){.file = file};
    set_sink(daemon, captures, channel, &capture->unwritten);
    return true;
}

bool sound_record(struct daemon *daemon, const struct files *files, const char *path, bool force,
                  struct error *error)
{
    return start(daemon, CHANNEL_SOUND, files, path, force, error);
}

bool printer_capture(struct daemon *daemon, const struct files *files, const char *path, bool force,
                     struct error *error)
{
    return start(daemon, CHANNEL_PRINTER, files, path, force, error);
}

bool capture_stop(struct daemon *daemon, enum machine_channel channel, uint64_t *size,
                  struct error *error)
{
    struct captures *captures = daemon_feature(daemon, &feature);
    if (!captures->captures[channel].file) {
        return error_set(error, "no %s is being recorded", subjects[channel]);
    }
    bool finished = finish(daemon, captures, channel, error);
    *size = captures->captures[channel].size;
    return finished;
}

void capture_listen(struct daemon *daemon, enum machine_channel channel,
                    struct capture_listener listener)
{
    struct captures *captures = daemon_feature(daemon, &feature);
    captures->listeners[channel] = listener;
    update_output(daemon, captures);
}

void capture_serial(struct daemon *daemon, struct buffer *bytes)
{
    set_sink(daemon, daemon_feature(daemon, &feature), CHANNEL_SERIAL, bytes);
}
