/*
 * Disassembly that stands in for a missing source. An editor selects a frame, and so shows its
 * registers and the reason for a stop, only if the frame has a source. A listing is a source that
 * the adapter makes up. It is used again for as long as it is true, so a step opens no new tab.
 */
#pragma once

#include "client/dap/adapter.h"

/* Adds `source` and `line` for an instruction. It returns false if that cannot be read. */
bool listings_add_place(struct adapter *adapter, cJSON *into, struct reference place);

/* Returns the listing that the request's source is, or NULL. */
const struct listing *listings_find(const struct request *request);

const char *listing_text(const struct listing *listing);

/* Finds the instruction on a line, which counts from 1. Returns false if the line has none. */
bool listing_place(const struct listing *listing, long long line, struct reference *place);

void listings_free(struct adapter *adapter);
