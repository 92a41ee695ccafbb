/* A connection to the web port. It fetches one file of the page, or opens the WebSocket at /rpc. */
#pragma once

#include "server/connection.h"

extern const struct service web_service;
