/*
 * Checks that the symbols of an OS-9 module are those of the build that the machine has. A folder
 * of listings may hold several builds of one module, such as a clock for 50 Hz and one for 60. The
 * session has one of them, and the others are kept here until the module's CRC calls for one.
 */
#pragma once

#include "core/symbols/symbol_files.h"
#include "server/daemon.h"

/*
 * Takes over the tables, leaving none, and from then on checks the modules that load. Returns how
 * many of them the session got.
 */
size_t module_builds_add(struct daemon *daemon, struct symbol_tables *tables);

/* Checks the session's newest `count` tables against the modules that OS-9 has already. */
void module_builds_check_loaded(struct daemon *daemon, size_t count);

/* Warns, once for each pair, if a module with this CRC is not the one that `table` describes. */
void module_builds_check_crc(struct daemon *daemon, const struct symbol_table *table, uint32_t crc);

/* Whether OS-9 has the module that a table describes, and if so its CRC. */
bool module_builds_loaded_crc(struct session *session, const struct symbol_table *table,
                              uint32_t *crc);
