/* The port that serves the web page, and the token that its clients must give. */
#pragma once

#include "server/daemon.h"

/* Opens the port on the address of --listen, unless it is open already. 0 picks a free port. */
bool web_port_open(struct daemon *daemon, int number, struct error *error);

/* Adds the page's address as `web_url`, if the port is open. The token is its fragment. */
void web_port_describe(struct daemon *daemon, cJSON *into);

const char *web_port_token(struct daemon *daemon);

/* Whether the port listens beyond loopback. */
bool web_port_is_exposed(struct daemon *daemon);
