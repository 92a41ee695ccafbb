/* gdb's remote serial protocol on a connection. */
#pragma once

#include "server/connection.h"

/* For an unpatched gdb-multiarch, which takes the 6809 for a 68000 with extra registers. */
extern const struct service gdb_service;

/* For a gdb that knows the 6809, and other tools made for XRoar's register layout. */
extern const struct service gdb_native_service;
