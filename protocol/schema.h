/* The typed fields of a method's parameters and result. */
#pragma once

#include <cJSON.h>
#include <stdint.h>

#include "protocol/fault.h"

enum field_type {
    FIELD_ANY,
    FIELD_BOOLEAN,
    FIELD_INTEGER,
    FIELD_NUMBER,
    FIELD_STRING,
    FIELD_HEX,     /* bytes, as a string of hex digits */
    FIELD_ADDRESS, /* a number, or a string that holds an expression */
    FIELD_SPACE,   /* "cpu", "physical", "system" or "pid:N" */
    FIELD_OBJECT,
    FIELD_ARRAY,
};

struct field {
    const char *name;
    enum field_type type;
    const char *summary; /* a lower-case phrase with no full stop; it gives any default */
    bool required;       /* of parameters only */
    int64_t minimum;     /* integers and numbers; both 0 means from 0 to 2^53 */
    int64_t maximum;
    const char *const *choices; /* the only strings allowed: CHOICES(...) */
    enum field_type item;       /* what an array holds */
    const struct field *fields; /* the members of an object, or of the objects in an array */
};

#define FIELDS(...) ((const struct field[]){__VA_ARGS__, {0}})
#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})

/*
 * Checks an object's members against `fields`. Either may be NULL for none. An unknown member is a
 * fault, and one that is null counts as absent.
 */
bool schema_check(const struct field *fields, const cJSON *object, struct fault *fault);

/* An array of {name, type, summary, required?, minimum?, maximum?, choices?, item?, fields?}. */
cJSON *schema_describe(const struct field *fields);
