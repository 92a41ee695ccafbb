#include "core/debug/breakpoints/log_format.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/debug/c/language.h"

enum { MAX_STRING = 80, END_OF_NAME = 0x80 };

static void append_character(struct buffer *text, uint8_t byte)
{
    buffer_append_byte(text, byte < END_OF_NAME && isprint(byte) ? byte : '.');
}

/* A string ends before a zero or a carriage return, or with a byte whose top bit is set. */
static void append_string(struct session *session, const struct value *value, struct buffer *text)
{
    uint8_t bytes[MAX_STRING];
    size_t size =
        space_read_some(session, &value->space, (uint32_t)value->number, bytes, MAX_STRING);
    for (size_t i = 0; i < size && bytes[i] != 0 && bytes[i] != '\r'; i++) {
        append_character(text, bytes[i] & ~END_OF_NAME);
        if (bytes[i] & END_OF_NAME) {
            break;
        }
    }
}

static void append_value(const struct expression_scope *scope, const char *expression, char form,
                         struct buffer *text)
{
    struct value value;
    struct error error;
    size_t size = text->size;
    if (!language_evaluate(scope, expression, &value, form ? NULL : text, &error)) {
        buffer_printf(text, "<%s>", error.message);
    } else if (text->size > size) {
        return; /* a C value has been printed by its type */
    } else if (form == 's') {
        append_string(scope->session, &value, text);
    } else if (form == 'c') {
        append_character(text, (uint8_t)value.number);
    } else if (form == 'd' || value.number < 0) {
        buffer_printf(text, "%" PRId64, value.number);
    } else {
        buffer_printf(text, "$%0*" PRIX64, value.number > UINT8_MAX ? 4 : 2, value.number);
    }
}

typedef bool checker(const struct expression_scope *scope, const char *text, struct error *error);

/* Fills in the message if there is a `text`, and checks its expressions if there is a `check`. */
static bool expand(const struct expression_scope *scope, const char *at, struct buffer *text,
                   checker *check, struct error *error)
{
    for (; *at; at++) {
        bool is_doubled = (*at == '{' || *at == '}') && at[1] == *at;
        if (*at != '{' || is_doubled) {
            at += is_doubled;
            if (text) {
                buffer_append_byte(text, (uint8_t)*at);
            }
            continue;
        }
        const char *end = strchr(at, '}');
        if (!end) {
            return error_set(error, "'%.40s' lacks its '}'", at);
        }
        bool has_form = end - at > 3 && end[-2] == ',' && strchr("xdcs", end[-1]);
        char *expression = alloc_substring(at + 1, (size_t)(end - at) - (has_form ? 3 : 1));
        bool sound = !check || check(scope, expression, error);
        if (text) {
            append_value(scope, expression, has_form ? end[-1] : '\0', text);
        }
        free(expression);
        if (!sound) {
            return false;
        }
        at = end;
    }
    return true;
}

bool log_format_check(const struct expression_scope *scope, const char *format, struct error *error)
{
    return expand(scope, format, NULL, language_check, error);
}

static bool is_plain(const struct expression_scope *scope, const char *text, struct error *error)
{
    (void)error;
    return !language_is_ambiguous(scope, text);
}

bool log_format_is_ambiguous(const struct expression_scope *scope, const char *format)
{
    return !expand(scope, format, NULL, is_plain, NULL);
}

void log_format(const struct expression_scope *scope, const char *format, struct buffer *text)
{
    expand(scope, format, text, NULL, NULL);
}
