/*
 * Values and conditions that name BASIC's variables. A value is a number, a quoted string, a
 * variable, or an array element such as Q(I,2). A condition compares values with = <> < <= > >=,
 * and joins the comparisons with AND and OR, which need spaces around them.
 *
 * As in BASIC, only two letters of a name count, and a variable that does not exist is 0 or "".
 */
#pragma once

#include "core/basic/basic.h"

enum { BASIC_TEXT_SIZE = 255 * 4 + 1 }; /* the longest string, with every byte escaped */

struct basic_value {
    bool is_string;
    double number;
    char text[BASIC_TEXT_SIZE];
    uint16_t address; /* 0 for a constant, and for a variable that does not exist */
};

/* These fail only if the text is badly formed, whatever the memory holds. */
bool basic_evaluate(const struct basic *basic, const char *text, struct basic_value *value,
                    struct error *error);
bool basic_test(const struct basic *basic, const char *text, bool *is_true, struct error *error);

/* Appends a number with BASIC's nine digits, or a string in quotes. */
void basic_format_value(const struct basic_value *value, struct buffer *text);
