/*
 * Gives OS-9 modules to the running system, in place of any older copies.
 *
 * The built-in system takes them directly. A real one gets them as its user would give them: on a
 * floppy in a spare drive, with `unlink` and `load` typed at a shell's prompt. That launch has to
 * wait for the prompt, so its owner calls launch_poll() between slices of running.
 */
#pragma once

#include "core/debug/run/stop.h"
#include "core/launch/module_floppy.h"
#include "core/launch/old_copies.h"
#include "core/media/filesystems/rbf.h"

enum {
    LAUNCH_MAX_COMMAND = 78, /* fits every terminal's line */
    LAUNCH_SECONDS = 300,    /* the emulated time that OS-9 may take to boot and start a module */
};

/* A launch starts as {0} and ends with launch_give_up(). Its fields are private. */
struct launch {
    struct module_files files; /* while they wait for a prompt */
    struct launch_headers headers;
    char command[LAUNCH_MAX_COMMAND + 1]; /* empty if nothing is to be started */
    uint32_t breakpoint;
    uint64_t waited_until; /* to type at a prompt before this cycle would rewrite history */
    bool has_ended_old;    /* false while the kernel is moving an older copy's registers */
    struct error failure;  /* since the launch began; empty if there has been none */
};

/*
 * Ends the processes that run older copies, and loads the modules once the machine has run to a
 * prompt. With `start` the first is then run, with `arguments` (which may be NULL), and the machine
 * stops at its entry. A launch that is still waiting is given up. This takes over `files`.
 */
bool launch_modules(struct launch *launch, struct session *session, struct module_files files,
                    bool start, const char *arguments, struct error *error);

/* The name of the first module while the launch waits for a prompt; otherwise NULL. */
const char *launch_waiting_module(const struct launch *launch);

/* Advances a waiting launch. Returns true when a shell is at its prompt: call launch_load() next.
 */
bool launch_poll(struct launch *launch, struct session *session);

/* What launch_load() needs from outside the machine. */
struct launch_host {
    struct rbf_date date; /* for the floppy and its file */

    /* Puts a copy of the disk in the drive. */
    bool (*insert_disk)(void *context, const struct disk *disk, int drive, struct error *error);
    void *context;
};

/* Inserts the floppy and types the commands. The launch stops waiting even if this fails. */
bool launch_load(struct launch *launch, struct session *session, const struct launch_host *host,
                 struct error *error);

/* Call this after a run that was meant to reach the entry. It fails if the launch has gone wrong.
 */
bool launch_check(struct launch *launch, struct session *session, const struct stop *stop,
                  struct error *error);

/* Forgets the modules and removes the breakpoint at the entry. */
void launch_give_up(struct launch *launch, struct session *session);
