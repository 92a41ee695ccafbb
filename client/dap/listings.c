#include "client/dap/listings.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "protocol/text_stream.h"

enum {
    FIRST_REFERENCE = 1 << 20, /* the numbers below are those of the adapter's `sources` */
    FIRST_LINE = 2,            /* a heading comes first */
    ROWS_BEFORE = 60,
    ROWS = 400,
    ROWS_CHECKED =
        8, /* a listing is used again if it has this many rows right, from the place on */
    MAX_LISTINGS = 300, /* more than a backtrace has frames */
};

struct listing_row {
    long address;
    char bytes[2 * 5 + 1]; /* in hex; the longest instruction has five */
};

struct listing {
    struct listing *next; /* the one that was used before this one */
    long reference;
    unsigned space;
    char *name;
    char *text;
    ARRAY_OF(struct listing_row) rows;
};

static cJSON *disassemble(struct adapter *adapter, struct reference place, int before, int count)
{
    cJSON *params = reference_params(place);
    json_add_integer(params, "before", before);
    json_add_integer(params, "count", count);
    return adapter_ask(adapter, "code.disassemble", params);
}

/* Returns the line from which a listing has these instructions, or 0. */
static long long find_line(const struct listing *listing, const cJSON *instructions)
{
    const cJSON *instruction = instructions->child;
    size_t first = 0;
    while (first < listing->rows.count &&
           listing->rows.items[first].address != field_integer(instruction, "address")) {
        first++;
    }
    for (size_t i = first; instruction; i++, instruction = instruction->next) {
        if (i >= listing->rows.count ||
            strcmp(listing->rows.items[i].bytes, field_text(instruction, "bytes")) != 0) {
            return 0;
        }
    }
    return FIRST_LINE + (long long)first;
}

/* The line reads as assembly, with the address in the place of a label. */
static void add_row(struct listing *listing, const cJSON *instruction, struct output *output)
{
    struct listing_row row = {(long)field_integer(instruction, "address")};
    snprintf(row.bytes, sizeof row.bytes, "%s", field_text(instruction, "bytes"));
    ARRAY_PUSH(&listing->rows, row);
    char *text = template_expand("{text}", instruction);
    char *symbol = template_expand("[{label}|{symbol}]", instruction);
    int length = (int)strcspn(text, " ");
    output_printf(output, "$%04lX   %-7.*s %-23s ; %-*s%s\n", row.address, length, text,
                  text + length + (text[length] == ' '), *symbol ? (int)sizeof row.bytes + 1 : 0,
                  row.bytes, symbol);
    free(symbol);
    free(text);
}

static void add_rows(struct listing *listing, const cJSON *code, struct output *output)
{
    const cJSON *instruction = NULL;
    cJSON_ArrayForEach (instruction, field_get(code, "instructions")) {
        add_row(listing, instruction, output);
    }
}

/* Where the rows before `place` start is a guess, which may fail, or lead past it. */
static struct listing *make_listing(struct adapter *adapter, struct reference place,
                                    const cJSON *instructions)
{
    struct listing *listing = alloc_zeroed(1, sizeof *listing);
    listing->reference = FIRST_REFERENCE + adapter->listings_made++;
    listing->space = place.space;
    listing->name = template_expand("[{module} ]{address:4} disassembly", instructions->child);
    for (int before = ROWS_BEFORE; before >= 0 && !find_line(listing, instructions);
         before -= ROWS_BEFORE) {
        struct text_stream stream;
        struct output output = {text_open(&stream)};
        output_printf(&output, "* This code has no source, so Draig has disassembled it.\n");
        cJSON *code = disassemble(adapter, place, before, ROWS);
        listing->rows.count = 0;
        add_rows(listing, code, &output);
        cJSON_Delete(code);
        free(listing->text);
        listing->text = text_close(&stream);
    }
    return listing;
}

static void free_from(struct listing **link)
{
    for (struct listing *listing; (listing = *link); free(listing)) {
        *link = listing->next;
        free(listing->name);
        free(listing->text);
        free(listing->rows.items);
    }
}

/* Moves a listing that has these instructions to the front of the adapter's list, or makes one. */
static const struct listing *choose(struct adapter *adapter, struct reference place,
                                    const cJSON *instructions)
{
    struct listing **link = &adapter->listings;
    for (int count = 1; *link && ((*link)->space != place.space || !find_line(*link, instructions));
         count++) {
        link = &(*link)->next;
        if (count == MAX_LISTINGS) {
            free_from(link);
        }
    }
    struct listing *listing = *link ? *link : make_listing(adapter, place, instructions);
    *link = listing->next;
    listing->next = adapter->listings;
    adapter->listings = listing;
    return listing;
}

bool listings_add_place(struct adapter *adapter, cJSON *into, struct reference place)
{
    cJSON *code = disassemble(adapter, place, 0, ROWS_CHECKED);
    const cJSON *instructions = field_get(code, "instructions");
    const struct listing *listing =
        instructions && instructions->child ? choose(adapter, place, instructions) : NULL;
    long long line = listing ? find_line(listing, instructions) : 0;
    if (line) {
        cJSON *source = json_with_text("name", listing->name);
        json_add_integer(source, "sourceReference", listing->reference);
        cJSON_AddItemToObject(into, "source", source);
        json_add_integer(into, "line", line - 1 + adapter->first_line);
    }
    cJSON_Delete(code);
    return line != 0;
}

/* An editor keeps the sources of earlier sessions, whose numbers have been given out again. */
const struct listing *listings_find(const struct request *request)
{
    const char *name = field_text(request->arguments, "source.name");
    const struct listing *listing = request->adapter->listings;
    while (listing && listing->reference != request_source_reference(request)) {
        listing = listing->next;
    }
    return listing && (!*name || strcmp(name, listing->name) == 0) ? listing : NULL;
}

const char *listing_text(const struct listing *listing)
{
    return listing->text;
}

bool listing_place(const struct listing *listing, long long line, struct reference *place)
{
    if (line < FIRST_LINE || line - FIRST_LINE >= (long long)listing->rows.count) {
        return false;
    }
    *place = (struct reference){listing->space, listing->rows.items[line - FIRST_LINE].address};
    return true;
}

void listings_free(struct adapter *adapter)
{
    free_from(&adapter->listings);
}
