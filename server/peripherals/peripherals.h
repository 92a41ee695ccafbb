/*
 * The host's end of the machine's peripherals. `files` is as in files.h.
 *
 * tapes.c has the tape, captures.c the sound and the printer, and serial.c the
 * serial line.
 */
#pragma once

#include "core/machines/machine.h"
#include "server/daemon.h"

struct cassette;

/* A NULL path puts in a blank tape. This and tape_save() run as server/media_sync/media.h says. */
bool tape_open(struct daemon *daemon, const struct files *files, const char *path,
               struct error *error);

/* `path` is a client's, or NULL for the tape's own file. */
bool tape_save(struct daemon *daemon, const char *path, bool force, struct error *error);

/* The recorder; or NULL, saying that the machine has none. */
const struct cassette *tape_recorder(struct daemon *daemon, struct error *error);

/* Each ends any earlier capture of its kind. Sound is a WAV file; printing is the bytes as sent. */
bool sound_record(struct daemon *daemon, const struct files *files, const char *path, bool force,
                  struct error *error);
bool printer_capture(struct daemon *daemon, const struct files *files, const char *path, bool force,
                     struct error *error);

/* Ends the capture of CHANNEL_SOUND or CHANNEL_PRINTER, and says how many bytes it took. */
bool capture_stop(struct daemon *daemon, enum machine_channel channel, uint64_t *size,
                  struct error *error);

struct capture_listener {
    void (*hear)(void *context, const uint8_t *bytes, size_t size);
    void *context;
};

/* Passes a channel's bytes to a listener as the machine sends them. A zeroed listener stops that.
 */
void capture_listen(struct daemon *daemon, enum machine_channel channel,
                    struct capture_listener listener);

/* Has the bytes of CHANNEL_SERIAL appended to `bytes`, or with NULL no longer. */
void capture_serial(struct daemon *daemon, struct buffer *bytes);

/* Puts the serial line on a loopback port, for one client at a time. */
bool serial_listen(struct daemon *daemon, int port, int *bound, struct error *error);
