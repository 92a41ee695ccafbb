/* Reads cartridge images from the host and plugs them in. `files` is as in files.h. */
#pragma once

#include "core/devices/program_pak.h"
#include "server/daemon.h"
#include "server/load/string_list.h"

/*
 * Plugs a cartridge into a slot of the Multi-Pak, counted from 1, or with slot 0 into the computer
 * itself or the first slot. The machine starts from cold.
 */
bool cartridge_open(struct daemon *daemon, const struct files *files, const char *path,
                    unsigned slot, enum program_pak_kind kind, struct error *error);

/* Plugs in what the command line asks for: `path`, which may be NULL, and each --slot. */
bool cartridges_open_options(struct daemon *daemon, const char *path, struct error *error);

/*
 * Plugs in again each cartridge whose file has changed, which starts the machine from cold, and
 * adds its path to `reloaded`. The Multi-Pak's switch stays where it is.
 */
bool cartridges_reload(struct daemon *daemon, struct string_list *reloaded, struct error *error);
