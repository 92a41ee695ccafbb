/*
 * Any site that the user visits can make the browser send requests to the web port. The headers
 * Host and Origin show whether a request comes from the daemon's own page.
 */
#pragma once

#include "core/base/text.h"

/*
 * Whether a Host header names this daemon: as localhost, as a loopback address, or as any numeric
 * address if the daemon `is_exposed` beyond loopback. Other names are refused, because their owner
 * can point them at this host. The port may be any, since a tunnel may change it.
 */
bool origin_host_is_own(struct text_span host, bool is_exposed);

/* Whether an Origin header is that of a page from `host`. */
bool origin_matches_host(struct text_span origin, struct text_span host);
