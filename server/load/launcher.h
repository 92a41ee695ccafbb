/*
 * The daemon's side of core/launch. It keeps the one launch, polls it, and gives it the date and a
 * way to insert its floppy. It also adds the symbols of the programs that are installed.
 */
#pragma once

#include "core/launch/basic_program.h"
#include "core/launch/launch.h"
#include "server/load/programs.h"

/* Calls install_program() for a program that has been read, and gives the session its tables. */
bool launcher_install(struct daemon *daemon, struct program_file *file, bool start,
                      const char *arguments, struct error *error);

/* Calls launch_modules() for the daemon's launch. */
bool launcher_install_modules(struct daemon *daemon, struct module_files files, bool start,
                              const char *arguments, struct error *error);

/* Resets the machine, and installs the built-in system again if it was running. */
bool launcher_reset(struct daemon *daemon, bool is_cold, struct error *error);

/* Puts a BASIC program in memory, and with `start` types RUN. Warnings go to the daemon. */
bool launcher_install_basic(struct daemon *daemon, const struct basic_file *file, bool start,
                            struct basic_placement *placement, struct error *error);

/* Types the command that starts what is on the tape or the disk. */
bool launcher_autorun(struct daemon *daemon, struct error *error);

/* Reads, installs and starts a program or source on the command line. */
bool launcher_open(struct daemon *daemon, const struct files *files, const char *path,
                   struct error *error);

/* The same, with these options in place of the command line's. */
bool launcher_open_with(struct daemon *daemon, const struct options *options,
                        const struct files *files, const char *path, struct error *error);

/* Whether launcher_open() has left the machine at an entry, where it should stay paused. */
bool launcher_is_at_entry(struct daemon *daemon);

/* Calls launch_check() for the daemon's launch. */
bool launcher_check(struct daemon *daemon, const struct stop *stop, struct error *error);

/* Gives up a launch that still waits for a prompt, as it was meant for a machine that has gone. */
void launcher_cancel(struct daemon *daemon);
