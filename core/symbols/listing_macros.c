/*
 * Finds the line of a macro's definition that each row of an expansion came from. The row's own
 * number does not tell, because the assembler does not count the definition's comments and blank
 * lines. So the rows are matched by their text.
 */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/symbols/listing.h"

/* A name may have a definition in each branch of a conditional, and the branches may look alike. */
enum { MAX_DEFINITIONS_TRIED = 8, MAX_LINES_PASSED = 200 };

struct matcher {
    struct listing *listing;
    ARRAY_OF(const struct listing_row *) definitions; /* their first rows */
    struct hash_index names;
};

static bool is_remark(const struct listing_row *row)
{
    return row->statement.label.length == 0 && row->statement.operation.length == 0;
}

/* An argument, written \1 or {1}, may stand for anything, so only the text before it counts. */
static bool is_expansion_of(const struct listing_row *row, const struct listing_row *body)
{
    struct text_span pattern = body->text;
    struct text_span text = row->text;
    for (; pattern.length > 0 && !strchr("\\{", *pattern.start); pattern = text_skip(pattern, 1)) {
        if (*pattern.start == ' ' || *pattern.start == '\t') {
            continue;
        }
        text = text_trim(text);
        if (text.length == 0 || *text.start != *pattern.start) {
            return false;
        }
        text = text_skip(text, 1);
    }
    return pattern.length > 0 || text_trim(text).length == 0;
}

/* The first line of a definition after `line` that may have given `row`, or NULL. */
static const struct listing_row *find_body_line(const struct listing *listing,
                                                const struct listing_row *line,
                                                const struct listing_row *row)
{
    const struct listing_row *end = listing->rows.items + listing->rows.count;
    for (int passed = 0; passed < MAX_LINES_PASSED && ++line < end; passed++) {
        if (!listing_defines_macro(line, true)) {
            break;
        }
        if (!is_remark(line) && is_expansion_of(row, line)) {
            return line;
        }
    }
    return NULL;
}

/* Fails unless every instruction of the call is in this definition. With `marks`, notes where. */
static bool match_expansion(struct listing *listing, struct listing_row *call,
                            const struct listing_row *definition, bool marks)
{
    const struct listing_row *end = listing->rows.items + listing->rows.count;
    const struct listing_row *line = definition;
    for (struct listing_row *row = call + 1; row < end && row->macro_depth > call->macro_depth;
         row++) {
        if (row->macro_depth > call->macro_depth + 1 || (row->size == 0 && !row->calls_macro)) {
            continue;
        }
        line = find_body_line(listing, line, row);
        if (!line) {
            return false;
        }
        if (marks) {
            row->body_file = line->file;
            row->body_line = line->line;
        }
    }
    return true;
}

static void follow_call(struct matcher *matcher, struct listing_row *call)
{
    struct text_span name = call->statement.operation;
    int tried = 0;
    for (uint32_t i = hash_index_first(&matcher->names, hash_name(name));
         i != HASH_INDEX_END && tried++ < MAX_DEFINITIONS_TRIED;
         i = hash_index_next(&matcher->names, i)) {
        const struct listing_row *definition = matcher->definitions.items[i];
        struct text_span label = definition->statement.label;
        if (label.length == name.length && strncasecmp(label.start, name.start, name.length) == 0 &&
            match_expansion(matcher->listing, call, definition, false)) {
            match_expansion(matcher->listing, call, definition, true);
            return;
        }
    }
}

void listing_find_macro_bodies(struct listing *listing)
{
    struct matcher matcher = {listing};
    for (size_t i = 0; i < listing->rows.count; i++) {
        struct listing_row *row = &listing->rows.items[i];
        if (row->statement.kind == DIRECTIVE_MACRO && row->macro_depth == 0) {
            ARRAY_PUSH(&matcher.definitions, row);
            hash_index_add(&matcher.names, hash_name(row->statement.label));
        } else if (row->calls_macro) {
            follow_call(&matcher, row);
        }
    }
    free(matcher.definitions.items);
    hash_index_clear(&matcher.names);
}
