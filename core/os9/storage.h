/* Finds the static storage that a device driver's `rmb` variables are offsets in. */
#pragma once

#include "core/os9/io.h"

/*
 * A driver has storage for each of its ports. This takes the device that the CPU is working on,
 * going by U and then by the path descriptor in Y, or else the first that is attached. It also
 * finds a device whose Init is running, which IOMan may not have entered in its table yet.
 */
bool os9_find_storage(const struct os9 *os9, const char *driver, struct os9_device *device);
