#include "core/symbols/c/microware/microware_listing.h"

#include <string.h>

#include "core/base/number.h"

enum { ADDRESS_COLUMN = 6, ADDRESS_DIGITS = 4, OPERATION_COLUMN = 30 };
enum { MAX_SYMBOLS = 5000, MAX_FUNCTIONS = 2000 };

/* In a symbol's second byte of flags. */
enum { IS_GLOBAL = 0x04, IS_DEFINED = 0x20 };

bool microware_listing_recognise(const char *text)
{
    struct text_span start = text_span_of(text + strspn(text, " \n\f"));
    return text_take_prefix(&start, "Microware OS-9 RMA");
}

static bool has_symbol(const struct microware_section *section, size_t count,
                       const struct microware_symbol *symbol)
{
    for (size_t i = 0; i < count; i++) {
        const struct microware_symbol *known = &section->symbols.items[i];
        if (text_equals(known->name, symbol->name)) {
            return known->area == symbol->area && known->offset == symbol->offset;
        }
    }
    return false;
}

/* Returns false if the entry is not that of a label. */
static bool read_entry(struct text_span entry, const struct microware_section *section,
                       struct microware_symbol *symbol)
{
    static const enum microware_area areas[] = {AREA_UNINITIALISED, AREA_INITIALISED,
                                                AREA_DIRECT_UNINITIALISED, AREA_DIRECT_INITIALISED,
                                                AREA_CODE};
    struct text_span name = text_take_word(&entry);
    uint32_t kind = 0;
    uint32_t flags = 0;
    uint32_t value = 0;
    if (!number_parse_digits(text_take_word(&entry), 16, &kind) || kind >= COUNT_OF(areas) ||
        !number_parse_digits(text_take_word(&entry), 16, &flags) || !(flags & IS_DEFINED) ||
        !number_parse_digits(text_take_word(&entry), 16, &value)) {
        return false;
    }
    *symbol = (struct microware_symbol){
        name, areas[kind], (uint16_t)(section->starts[areas[kind]] + value), !(flags & IS_GLOBAL)};
    return true;
}

bool microware_listing_add_statics(const char *text, struct microware_section *section)
{
    const char *table = strstr(text, "\nSymbol Table");
    size_t global_count = section->symbols.count;
    size_t seen = 0;
    struct text_lines lines = text_lines_of(table ? table : "");
    for (struct text_span line; text_next_line(&lines, &line);) {
        while (line.length > 0) {
            struct microware_symbol symbol;
            if (!read_entry(text_take_until(&line, '|'), section, &symbol)) {
                continue;
            }
            if (++seen > MAX_SYMBOLS ||
                (!symbol.is_static && !has_symbol(section, global_count, &symbol))) {
                section->symbols.count = global_count;
                return false;
            }
            if (symbol.is_static) {
                ARRAY_PUSH(&section->symbols, symbol);
            }
        }
    }
    return table != NULL;
}

/* Moves the prologue past a row, unless that is the first of the body. */
static bool extend(struct microware_prologue *prologue, struct text_span operation,
                   struct text_span operand)
{
    if (text_is(operation, "leas") && text_take_prefix(&operand, "-")) {
        bool is_first = prologue->local_size == 0;
        prologue->local_size += is_first ? number_take_decimal(&operand, UINT16_MAX) : 0;
        return is_first;
    }
    return prologue->local_size == 0 &&
           ((text_is(operation, "pshs") && text_is(operand, "u") &&
             prologue->end == prologue->start) ||
            (text_is(operation, "ldd") && text_take_prefix(&operand, "#_")) ||
            (text_is(operation, "lbsr") && text_is(operand, "_stkcheck")) ||
            (text_is(operation, "ldu") && text_is(text_skip(operand, operand.length - 2), ",s")));
}

/* The compiler puts a `ttl` before each function. Rows without bytes do not end a prologue. */
void microware_listing_read_prologues(const char *text, struct microware_prologues *prologues)
{
    struct microware_prologue *open = NULL;
    struct text_lines lines = text_lines_of(text);
    for (struct text_span line; text_next_line(&lines, &line);) {
        uint32_t address = 0;
        if (line.length <= OPERATION_COLUMN ||
            !number_parse_digits((struct text_span){line.start + ADDRESS_COLUMN, ADDRESS_DIGITS},
                                 16, &address)) {
            continue;
        }
        bool has_bytes = line.start[ADDRESS_COLUMN + ADDRESS_DIGITS + 1] != ' ';
        struct text_span rest = text_skip(line, OPERATION_COLUMN);
        struct text_span operation = text_take_word(&rest);
        if (text_is(operation, "ttl") && prologues->count < MAX_FUNCTIONS) {
            ARRAY_PUSH(prologues, (struct microware_prologue){address, address});
            open = &prologues->items[prologues->count - 1];
        } else if (open && has_bytes && !text_is(operation, "fcb") && !text_is(operation, "fdb")) {
            open->end = address;
            open = extend(open, operation, text_take_word(&rest)) ? open : NULL;
        }
    }
}
