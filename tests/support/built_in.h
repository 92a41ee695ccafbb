/* A session that runs the built-in system. Every function fails the test if it cannot do its job.
 */
#pragma once

#include "core/debug/session.h"

/* Installs the system and leaves it at its first instruction. `ram_kb` may be 0. */
struct session *built_in_create(const char *machine, unsigned ram_kb);

/* The same, then runs it to the shell's prompt. */
struct session *built_in_boot(const char *machine, unsigned ram_kb);

void built_in_run(struct session *session, double seconds);
void built_in_type(struct session *session, const char *text);

/* Runs until the next prompt, and returns what programs wrote from now to then, prompt included. */
const char *built_in_await_prompt(struct session *session);

/* Types a line and Enter, and does the same. */
const char *built_in_command(struct session *session, const char *line);

/*
 * Loads a program module that starts with `code`. It has 16 bytes of `scratch` in its data area,
 * and exits with status 0 at the end of the code, or with B at the label `fail`.
 */
void built_in_load(struct session *session, const char *name, const char *code);

/* Two rows of a cmocka table. The test's state is the name of a machine. */
#define ON_MACHINE(test, machine)                                                                  \
    ((struct CMUnitTest){#test " on " machine, test, NULL, NULL, machine})
#define ON_BOTH(test) ON_MACHINE(test, "coco3"), ON_MACHINE(test, "dragon128")
