/* JSON-RPC 2.0 messages. Each builder takes over the values that it is given. */
#pragma once

#include <cJSON.h>

#include "protocol/fault.h"

/* A view into a parsed message. */
struct rpc_request {
    const cJSON *id; /* NULL in a notification */
    const char *method;
    const cJSON *params; /* an object, an array or NULL */
};

/*
 * Parses a request or a batch. An id that is a number is kept as raw text, for it must come back
 * the same, and a double cannot hold every 64-bit integer.
 */
cJSON *rpc_parse(const char *text, size_t length, struct fault *fault);

/* Checks a request from rpc_parse(). On failure `id` is still set, if a usable one was there. */
bool rpc_read_request(const cJSON *message, struct rpc_request *request, struct fault *fault);

/* `params` may be NULL. */
cJSON *rpc_request(double id, const char *method, cJSON *params);
cJSON *rpc_notification(const char *method, cJSON *params);

/* `id` is copied; NULL gives null. */
cJSON *rpc_result(const cJSON *id, cJSON *result);
cJSON *rpc_error(const cJSON *id, const struct fault *fault);
