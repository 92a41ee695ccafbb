/*
 * Divides the kernel's records into named fields. The names are those of the `rmb` lines in the
 * loaded listings, which include the kernel's definition files. Without such a listing, only the
 * fields that every kernel shares have names.
 */
#pragma once

#include "core/debug/session.h"
#include "core/os9/io.h"

struct record_field {
    const char *name; /* NULL for bytes that have none; lasts as long as its symbol table */
    uint16_t offset, size;
};

/* In order of offset, and covering the whole record. The caller frees the items. */
struct record_fields {
    struct record_field *items;
    size_t count;
    size_t capacity;
};

/* On Level 2, this leaves out the stack that fills the rest of the descriptor. */
struct record_fields record_fields_of_process(const struct session *session, const struct os9 *os9);

struct record_fields record_fields_of_path(const struct session *session, const struct os9 *os9,
                                           const struct os9_path *path);
struct record_fields record_fields_of_storage(const struct session *session, const struct os9 *os9,
                                              const struct os9_device *device);
