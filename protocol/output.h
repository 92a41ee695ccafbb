/*
 * Text for people. Any value in a result may come from the guest, so all values are escaped, and no
 * control character reaches the terminal. Only formats and templates are written as they are.
 *
 * A template is text with fields of a JSON object in braces:
 *
 *     {name}        as it is: yes or no for a boolean, the items of an array with spaces between
 *     {pc:4}        in hex with at least that many digits: $C000
 *     {pc:x4}       the same without the dollar sign
 *     {share:.1}    with that many decimals
 *     {busy?text}   the text, if the field is true
 *     {file:/}      the last part of a path
 *     {count!}      as it is, but 0 counts as missing
 *     {stop.pc:4}   a field of a field; {.} is the value itself
 *     [ at {pc:4}]  left out unless every field inside is there; [a|b] falls back on b
 *
 * Outside brackets a missing or null field shows as "-". A backslash quotes the next character.
 */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "core/base/error.h"
#include "protocol/json.h"

struct output {
    FILE *file;
    bool colour;       /* styles are written as ANSI sequences */
    int width;         /* of the terminal, for laying out grids */
    bool has_pictures; /* the client will draw a result's `picture` after its text */
};

enum style {
    STYLE_PLAIN,
    STYLE_HEADING,
    STYLE_DIM,
    STYLE_ADDRESS,
    STYLE_NAME,
    STYLE_CURRENT,
    STYLE_ERROR,
    STYLE_CHANGED,
    STYLE_SERIES, /* STYLE_SERIES + n, for any n: backgrounds that tell neighbours apart */
};

void output_printf(struct output *output, const char *format, ...) PRINTF_LIKE(2, 3);

/* Writes text that stays on one line. */
void output_text(struct output *output, const char *text);

/* Writes text whose line feeds and tabs are meant. */
void output_lines(struct output *output, const char *text);

/* Sets the style until the next call. End with STYLE_PLAIN. */
void output_style(struct output *output, enum style style);

/* Colours as 0xRRGGBB, in the same way. */
void output_colours(struct output *output, long long foreground, long long background);

void output_template(struct output *output, const char *template, const cJSON *object);

/* The same as a string, for the caller to free. */
char *template_expand(const char *template, const cJSON *object);

/* The same as a new member of `into`. */
void json_add_template(cJSON *into, const char *name, const char *template, const cJSON *from);
