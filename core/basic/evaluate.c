#include "core/basic/evaluate.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_INDEXES = 8, MAX_NESTING = 4, NAME_LETTERS = 2 };
enum { LESS = 1, EQUAL = 2, GREATER = 4 };

struct reader {
    const struct basic *basic;
    const char *at;
    int nesting;
    struct error *error;
};

struct reference {
    char name[NAME_LETTERS + 2];
    double indexes[MAX_INDEXES];
    int index_count;
};

static bool take(struct reader *reader, const char *word)
{
    reader->at += strspn(reader->at, " ");
    bool is_there = strncasecmp(reader->at, word, strlen(word)) == 0;
    reader->at += is_there ? strlen(word) : 0;
    return is_there;
}

static bool expected(const struct reader *reader, const char *what)
{
    return *reader->at ? error_set(reader->error, "expected %s at '%.20s'", what, reader->at)
                       : error_set(reader->error, "expected %s at the end", what);
}

static uint16_t element_address(const struct basic *basic, const struct basic_variable *variable,
                                const struct reference *reference)
{
    uint32_t element = 0;
    for (int i = reference->index_count - 1; i >= 0; i--) {
        uint32_t size = basic_bound(basic, variable, i) + 1U;
        if (!(reference->indexes[i] >= 0 && reference->indexes[i] < size)) {
            return 0;
        }
        element = element * size + (uint32_t)reference->indexes[i];
    }
    return element < variable->count ? variable->address + element * BASIC_VALUE_SIZE : 0;
}

static void fetch(const struct basic *basic, const struct reference *reference,
                  struct basic_value *value)
{
    struct basic_variables variables;
    struct error ignored;
    basic_read_variables(basic, &variables, &ignored);
    for (size_t i = 0; i < variables.all.count; i++) {
        const struct basic_variable *variable = &variables.all.items[i];
        if (variable->dimensions == reference->index_count &&
            strcmp(variable->name, reference->name) == 0) {
            value->address = element_address(basic, variable, reference);
        }
    }
    free(variables.all.items);
    if (value->address && value->is_string) {
        struct buffer text = {0};
        basic_format_string(basic, value->address, &text);
        snprintf(value->text, sizeof value->text, "%s", buffer_text(&text));
        buffer_free(&text);
    } else if (value->address) {
        /* BASIC's nine digits, so that a variable that prints as 0.1 equals 0.1. */
        char digits[32];
        snprintf(digits, sizeof digits, "%.9g", basic_number(basic, value->address));
        value->number = strtod(digits, NULL);
    }
}

static bool read_value(struct reader *reader, struct basic_value *value);

static bool read_indexes(struct reader *reader, struct reference *reference)
{
    do {
        struct basic_value index;
        if (reference->index_count == MAX_INDEXES || reader->nesting == MAX_NESTING) {
            return error_set(reader->error, "there are too many indexes");
        }
        reader->nesting++;
        if (!read_value(reader, &index)) {
            return false;
        }
        reader->nesting--;
        if (index.is_string) {
            return error_set(reader->error, "an index must be a number");
        }
        reference->indexes[reference->index_count++] = index.number;
    } while (take(reader, ","));
    return take(reader, ")") || expected(reader, "')'");
}

/* Returns whether the name is a string's. */
static bool read_name(struct reader *reader, struct reference *reference)
{
    size_t length = 0;
    for (; length < NAME_LETTERS && isalnum((unsigned char)*reader->at); reader->at++) {
        int letter = (unsigned char)*reader->at;
        reference->name[length++] = (char)(toupper)(letter);
    }
    while (isalnum((unsigned char)*reader->at)) {
        reader->at++;
    }
    bool is_string = take(reader, "$");
    reference->name[length] = is_string ? '$' : '\0';
    return is_string;
}

static bool read_variable(struct reader *reader, struct basic_value *value)
{
    struct reference reference = {0};
    value->is_string = read_name(reader, &reference);
    if (take(reader, "(") && !read_indexes(reader, &reference)) {
        return false;
    }
    fetch(reader->basic, &reference, value);
    return true;
}

static bool read_value(struct reader *reader, struct basic_value *value)
{
    *value = (struct basic_value){.is_string = take(reader, "\"")};
    if (value->is_string) {
        size_t length = strcspn(reader->at, "\"");
        snprintf(value->text, sizeof value->text, "%.*s", (int)length, reader->at);
        reader->at += length;
        return take(reader, "\"") || expected(reader, "a closing quote");
    }
    if (isalpha((unsigned char)*reader->at)) {
        return read_variable(reader, value);
    }
    bool is_hex = take(reader, "&H");
    char *end;
    value->number = is_hex ? (double)strtoul(reader->at, &end, 16) : strtod(reader->at, &end);
    if (end == reader->at) {
        return expected(reader, "a variable, a number or a string");
    }
    reader->at = end;
    return true;
}

static bool read_comparison(struct reader *reader, bool *is_true)
{
    struct basic_value left, right;
    if (!read_value(reader, &left)) {
        return false;
    }
    unsigned wanted = take(reader, "<") ? LESS : 0;
    wanted |= take(reader, ">") ? GREATER : 0;
    wanted |= take(reader, "=") ? EQUAL : 0;
    if (!wanted) {
        return expected(reader, "one of = <> < <= > >=");
    }
    if (!read_value(reader, &right)) {
        return false;
    }
    if (left.is_string != right.is_string) {
        return error_set(reader->error, "a string cannot be compared with a number");
    }
    int text_order = strcmp(left.text, right.text);
    double order = left.is_string ? text_order : left.number - right.number;
    *is_true = wanted & (order < 0 ? LESS : order > 0 ? GREATER : EQUAL);
    return true;
}

static bool is_at_end(struct reader *reader)
{
    return reader->at[strspn(reader->at, " ")] == '\0';
}

bool basic_evaluate(const struct basic *basic, const char *text, struct basic_value *value,
                    struct error *error)
{
    struct reader reader = {basic, text, .error = error};
    return read_value(&reader, value) && (is_at_end(&reader) || expected(&reader, "the end"));
}

bool basic_test(const struct basic *basic, const char *text, bool *is_true, struct error *error)
{
    struct reader reader = {basic, text, .error = error};
    *is_true = false;
    do {
        bool all_hold = true;
        do {
            bool holds = false;
            if (!read_comparison(&reader, &holds)) {
                return false;
            }
            all_hold &= holds;
        } while (take(&reader, "AND"));
        *is_true |= all_hold;
    } while (take(&reader, "OR"));
    return is_at_end(&reader) || expected(&reader, "AND, OR or the end");
}

void basic_format_value(const struct basic_value *value, struct buffer *text)
{
    if (value->is_string) {
        buffer_printf(text, "\"%s\"", value->text);
    } else {
        buffer_printf(text, "%.9g", value->number);
    }
}
