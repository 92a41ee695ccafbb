/* What the fuzz targets share. A target aborts when a property fails. */
#pragma once

#include <stdlib.h>

#include "core/base/buffer.h"
#include "core/debug/session.h"
#include "server/daemon.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define FUZZ_REQUIRE(condition) ((condition) ? (void)0 : abort())

struct fuzz_input {
    const uint8_t *data;
    size_t size;
};

/* The next `size` bytes as a big-endian number; zeroes past the end. */
uint32_t fuzz_take(struct fuzz_input *input, size_t size);

/* The rest as a string, to free(). */
char *fuzz_text(const struct fuzz_input *input);

/* One of the machine types, by any number. */
const struct machine_type *fuzz_machine_type(uint32_t choice);

/* Reads a device as the CPU would, if there is one at the address. */
void fuzz_read_device(struct machine *machine, uint16_t address);

/* Runs a machine on, and looks at it in every way that the debugger can. */
void fuzz_exercise(struct machine *machine, uint64_t cycles);

/*
 * A paused daemon on free loopback ports, confined to the working folder. Where the machine has the
 * built-in system, that has booted.
 */
struct fuzz_daemon {
    struct options options;
    struct daemon *daemon;
};

void fuzz_daemon_start(struct fuzz_daemon *fuzzed, const char *machine);

/*
 * Connects to a port of such a daemon, such as "port" or "web_port", sends the bytes and leaves.
 * Starting one is slow, so each serves many inputs, and a fault may need the earlier ones.
 */
void fuzz_talk(bool is_bare, const char *port, const void *bytes, size_t size);
