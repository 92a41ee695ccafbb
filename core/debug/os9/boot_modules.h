/*
 * The modules of the boot track run before the kernel has a module directory, and REL even copies
 * them elsewhere first. Until the directory lists the kernel, they are found by their headers.
 */
#pragma once

#include "core/debug/session.h"
#include "core/os9/module.h"

enum { BOOT_TRACK_SIZE = 0x1200 }; /* 18 sectors, so no module in it is larger */

/* Whether no kernel is in a module directory yet. That is also so on a machine without OS-9. */
bool boot_modules_are_unlisted(struct session *session);

/* Whether the main CPU sees a module at `start` that is more than `offset` bytes long. */
bool boot_module_starts_at(const struct session *session, uint16_t start, uint16_t offset,
                           char name[OS9_NAME_SIZE]);

/* While modules are unlisted, finds the one that holds an address of the main CPU. */
bool boot_module_find(struct session *session, uint16_t address, char name[OS9_NAME_SIZE],
                      uint16_t *offset);
