/*
 * Removes the older copies of the modules that are being launched on a real OS-9 system. OS-9 keeps
 * a module while anything links to it, so its processes must end and its links must go first.
 */
#pragma once

#include "core/debug/session.h"
#include "core/os9/process.h"

/* The headers of the new modules. An older copy is a module with one of their names. */
struct launch_headers {
    struct os9_header *items;
    size_t count;
    size_t capacity;
};

/*
 * Makes each process that runs an older copy exit when it next runs. One that sleeps in the
 * foreground is also sent the abort key. This fails while the kernel moves a process's registers.
 */
bool old_copies_end(struct session *session, const struct launch_headers *headers,
                    struct error *error);

/*
 * The same for only the process that the CPU is in. The built-in system ends the others by itself,
 * but this one would first run on, and could stop at a breakpoint that is meant for the new copy.
 */
bool old_copies_end_current(struct session *session, const struct launch_headers *headers,
                            struct error *error);

/* Whether a process of an older copy is running or is ready to run. */
bool old_copies_are_active(const struct launch_headers *headers,
                           const struct os9_process_list *list);

/* Appends the shell commands that kill the remaining processes and unlink the older copies. */
void old_copies_append_commands(const struct launch_headers *headers, const struct os9 *os9,
                                const struct os9_process_list *list, struct buffer *text);
