/* Puts a program that has been parsed into the machine, and starts it. */
#pragma once

#include "core/launch/launch.h"
#include "core/media/program.h"

/*
 * Stores the program in memory, or gives its modules to OS-9 through `launch`. With `start`, PC
 * goes to its entry; or its first module is run, with `arguments` (which may be NULL), and stops
 * there.
 */
bool install_program(struct launch *launch, struct session *session, const struct program *program,
                     bool start, const char *arguments, struct error *error);

/* Appends an OS-9 program's modules as one file, for launch_modules(). */
void install_add_module_file(struct module_files *files, const struct program *program);

/* False for a module that is not a program, such as a driver. */
bool install_is_runnable(const struct program *program);

enum install_outcome {
    INSTALL_RUNS_ON,      /* the machine should be left to run */
    INSTALL_AT_ENTRY,     /* PC is at the entry, where the machine should stay paused */
    INSTALL_BEFORE_ENTRY, /* the same, once install_run_to_entry() has been called */
};

/*
 * Installs and starts a program on a machine that may only just have been switched on, in which
 * case the machine first runs to BASIC's prompt. With `stops`, the program is to stop at its entry.
 */
bool install_at_start(struct launch *launch, struct session *session, const struct program *program,
                      bool stops, const char *arguments, enum install_outcome *outcome,
                      struct error *error);

/* Runs the built-in system until the module that was installed reaches its entry. */
bool install_run_to_entry(struct launch *launch, struct session *session, struct error *error);

/* Runs a machine that has just been switched on to BASIC's prompt. Any other is left alone. */
bool install_wait_for_basic(struct session *session, struct error *error);

/* Runs the machine until the text is on the screen, or for ten emulated seconds at most. */
bool install_wait_for_text(struct session *session, const char *text, struct error *error);
