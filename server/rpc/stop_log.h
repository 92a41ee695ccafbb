/* The places where the machine has stopped lately, which a timeline shows as marks. */
#pragma once

#include "server/daemon.h"

/* Starts noting stops. */
void stop_log_start(struct daemon *daemon);

/* Appends to a JSON array the noted stops that history still holds, in the order they were made. */
void stop_log_to_json(struct daemon *daemon, cJSON *stops);
