/*
 * The message of a log point: text in which each {expression} is filled in, in hex. A letter after
 * a comma asks for another form: {a,d} decimal, {a,c} a character, {x,s} the string at an address.
 * {{ is a brace.
 */
#pragma once

#include "core/base/buffer.h"
#include "core/debug/names/expression.h"

bool log_format_check(const struct expression_scope *scope, const char *format,
                      struct error *error);

/* Appends the message. An expression that fails appears as its error, in angle brackets. */
void log_format(const struct expression_scope *scope, const char *format, struct buffer *text);

/* Whether language_is_ambiguous() holds for any expression of a message that has been checked. */
bool log_format_is_ambiguous(const struct expression_scope *scope, const char *format);
