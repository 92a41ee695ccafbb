/* JSON-RPC 2.0 on a TCP connection: one request or batch to a line. */
#pragma once

#include "server/connection.h"

extern const struct service json_service;
