/* Formats the values of labelled data as text. */
#pragma once

#include <cJSON.h>
#include <stddef.h>

/* `$05 (5)` for a number that is `width` bytes wide. To free(). */
char *data_number_text(unsigned long value, size_t width);

/* One element of a string of hex digits. */
unsigned long data_element(const char *hex, size_t index, size_t width);

/*
 * The value of a row of symbols.variables: a number, a quoted string, or at most `limit` elements.
 * To free().
 */
char *data_text(const cJSON *variable, size_t limit);

/* Adds `call`, such as "area(p=0x7f00, scale=2)", to a row of stack.backtrace that is in C. */
void data_add_call_text(cJSON *row);
