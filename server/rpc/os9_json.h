/* What the methods that read OS-9's tables share. */
#pragma once

#include "core/debug/session.h"
#include "server/rpc/method_parts.h"

/* clang-format off */
#define WARNING_FIELDS \
    {"warning", FIELD_STRING, "the first thing in the tables that does not add up, if any"}, \
    {"mid_change", FIELD_BOOLEAN, "with a warning: true if the kernel is at work on them"}, \
    {"writer", FIELD_STRING, "with a warning of damage: what wrote it, if history shows that"}

#define MAPPED_FIELD \
    {"mapped", FIELD_ARRAY, "on Level 2, each map that has it", .item = FIELD_OBJECT, \
     .fields = FIELDS({"space", FIELD_SPACE, "system or pid:N"}, \
                      {"address", FIELD_INTEGER, "where it is there"}, \
                      {"module", FIELD_STRING, "that process's primary module"})}

/* Like PID_FIELD, where 0 means the system. */
#define MAP_FIELD(summary) {"pid", FIELD_INTEGER, summary, .minimum = 0, .maximum = 255}
/* clang-format on */

/* Adds WARNING_FIELDS. Damage to the globals goes before what was `found`, which may be NULL. */
void os9_json_add_warning(const struct call *call, const struct os9_warning *found);

/* Adds an access mode in words, such as "read|write". */
void os9_json_add_mode(cJSON *object, uint8_t mode);

/* Adds a name for an address of `pid` (or OS9_SYSTEM), such as "Shell+$1A", if it has one. */
void os9_json_add_symbol(struct call *call, cJSON *object, uint8_t pid, uint16_t address);

/* Adds MAPPED_FIELD for a physical address. */
void os9_json_add_mappings(cJSON *result, const struct os9 *os9, uint32_t physical);

/* The parameter `pid`, which must be a process or 0 for the system; without it, `fallback`. */
bool os9_json_pid(const struct call *call, const struct os9 *os9, uint8_t fallback, uint8_t *pid,
                  struct error *error);
