#include "core/symbols/listing.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/number.h"
#include "core/symbols/index.h"

static const struct directive {
    const char *name;
    enum directive_kind kind;
    uint8_t width;
} directives[] = {
    {"fcb", DIRECTIVE_DATA, 1},
    {".byte", DIRECTIVE_DATA, 1},
    {".db", DIRECTIVE_DATA, 1},
    {"fdb", DIRECTIVE_DATA, 2},
    {".word", DIRECTIVE_DATA, 2},
    {".dw", DIRECTIVE_DATA, 2},
    {"fqb", DIRECTIVE_DATA, 4},
    {".quad", DIRECTIVE_DATA, 4},
    {".4byte", DIRECTIVE_DATA, 4},
    {"zmb", DIRECTIVE_DATA},
    {"bsz", DIRECTIVE_DATA},
    {"rzb", DIRECTIVE_DATA},
    {"zmd", DIRECTIVE_DATA, 2},
    {"zmq", DIRECTIVE_DATA, 4},
    {"fdbs", DIRECTIVE_DATA, 2},
    {"fill", DIRECTIVE_DATA},
    {"align", DIRECTIVE_DATA},
    {"includebin", DIRECTIVE_DATA, 1},
    {"fcc", DIRECTIVE_TEXT, 1},
    {"fcn", DIRECTIVE_TEXT, 1},
    {"fcs", DIRECTIVE_TEXT, 1},
    {"fcz", DIRECTIVE_TEXT, 1},
    {"fcv", DIRECTIVE_TEXT, 1},
    {"fci", DIRECTIVE_TEXT, 1},
    {".ascii", DIRECTIVE_TEXT, 1},
    {".asciz", DIRECTIVE_TEXT, 1},
    {".ascis", DIRECTIVE_TEXT, 1},
    {".str", DIRECTIVE_TEXT, 1},
    {".strz", DIRECTIVE_TEXT, 1},
    {".strs", DIRECTIVE_TEXT, 1},
    {"rmb", DIRECTIVE_RESERVE},
    {".blkb", DIRECTIVE_RESERVE},
    {".ds", DIRECTIVE_RESERVE},
    {".rs", DIRECTIVE_RESERVE},
    {"rmd", DIRECTIVE_RESERVE, 2},
    {"rmw", DIRECTIVE_RESERVE, 2},
    {"rmq", DIRECTIVE_RESERVE, 4},
    {"equ", DIRECTIVE_EQUATE},
    {"set", DIRECTIVE_EQUATE},
    {"=", DIRECTIVE_EQUATE},
    {"org", DIRECTIVE_ORIGIN},
    {"reorg", DIRECTIVE_ORIGIN},
    {"section", DIRECTIVE_SECTION},
    {"sect", DIRECTIVE_SECTION},
    {".area", DIRECTIVE_SECTION},
    {"include", DIRECTIVE_INCLUDE},
    {"use", DIRECTIVE_INCLUDE},
    {"incl", DIRECTIVE_INCLUDE},
    {"lib", DIRECTIVE_INCLUDE},
    {"macro", DIRECTIVE_MACRO},
    {"macr", DIRECTIVE_MACRO},
    {"endm", DIRECTIVE_END_MACRO},
    {"mod", DIRECTIVE_MODULE},
    {"emod", DIRECTIVE_END_MODULE},
    {"if", DIRECTIVE_IF},
    {"ifeq", DIRECTIVE_IF},
    {"ifne", DIRECTIVE_IF},
    {"ifgt", DIRECTIVE_IF},
    {"ifge", DIRECTIVE_IF},
    {"iflt", DIRECTIVE_IF},
    {"ifle", DIRECTIVE_IF},
    {"ifdef", DIRECTIVE_IF},
    {"ifndef", DIRECTIVE_IF},
    {"ifp1", DIRECTIVE_IF},
    {"ifp2", DIRECTIVE_IF},
    {"ifpragma", DIRECTIVE_IF},
    {"ifopt", DIRECTIVE_IF},
    {"ifstr", DIRECTIVE_IF},
    {"else", DIRECTIVE_ELSE},
    {"endc", DIRECTIVE_END_IF},
    {"endif", DIRECTIVE_END_IF},
    {"export", DIRECTIVE_DECLARATION},
    {"import", DIRECTIVE_DECLARATION},
    {"extern", DIRECTIVE_DECLARATION},
    {"external", DIRECTIVE_DECLARATION},
    {"struct", DIRECTIVE_DECLARATION},
};

static bool is_comment(struct text_span word)
{
    return word.length == 0 || *word.start == '*' || *word.start == ';' || *word.start == '#';
}

/* A label starts in the first column or ends with a colon, and may run into an equals sign. */
static struct text_span take_label(struct text_span *text)
{
    struct text_span rest = *text;
    struct text_span word = text_take_word(&rest);
    size_t length = 0;
    while (length < word.length && !strchr(":=;", word.start[length])) {
        length++;
    }
    bool has_colon = length < word.length && word.start[length] == ':';
    if (is_comment(word) || (word.start != text->start && !has_colon)) {
        return (struct text_span){text->start, 0};
    }
    *text = text_skip(*text, (size_t)(word.start - text->start) + length + has_colon);
    return (struct text_span){word.start, length};
}

struct statement listing_split(struct text_span text)
{
    struct statement statement = {.label = take_label(&text)};
    text = text_trim(text);
    if (is_comment(text)) {
        text.length = 0;
    }
    statement.operation = text_take_prefix(&text, "=") ? text_span_of("=") : text_take_word(&text);
    statement.operand = text_take_word(&text);
    for (size_t i = 0; i < COUNT_OF(directives) && statement.operation.length > 0; i++) {
        if ((*statement.operation.start | 0x20) == *directives[i].name &&
            text_is(statement.operation, directives[i].name)) {
            statement.kind = directives[i].kind;
            statement.width = directives[i].width;
            break;
        }
    }
    return statement;
}

bool listing_add_bytes(struct listing *listing, struct text_span digits)
{
    for (; digits.length > 0; digits = text_skip(digits, 2)) {
        uint32_t byte = 0;
        if (digits.length < 2 || listing->rows.count == 0 ||
            !number_parse_digits((struct text_span){digits.start, 2}, 16, &byte)) {
            return false;
        }
        buffer_append_byte(&listing->bytes, (uint8_t)byte);
        listing->rows.items[listing->rows.count - 1].size++;
    }
    return true;
}

void listing_free(struct listing *listing)
{
    for (size_t i = 0; i < listing->files.count; i++) {
        free(listing->files.items[i].path);
        buffer_free(&listing->files.items[i].text);
    }
    free(listing->files.items);
    free(listing->rows.items);
    buffer_free(&listing->bytes);
    map_free(&listing->symbol_table);
}

bool listing_defines_macro(const struct listing_row *row, bool follows_definition)
{
    enum directive_kind kind = row->statement.kind;
    return row->size == 0 &&
           (kind == DIRECTIVE_MACRO || (follows_definition && kind != DIRECTIVE_END_MACRO));
}

int32_t listing_measure_gap(const struct listing *listing, const struct listing_row *row,
                            bool by_data_counter)
{
    const struct listing_row *end = listing->rows.items + listing->rows.count;
    for (const struct listing_row *next = row + 1; next < end; next++) {
        enum directive_kind kind = next->statement.kind;
        if (kind == DIRECTIVE_ORIGIN || kind == DIRECTIVE_SECTION || kind == DIRECTIVE_MODULE) {
            break;
        }
        /* Outside a module, `*` and `.` are one counter. */
        struct text_span operand = next->statement.operand;
        bool names_counter = text_is(operand, ".") ? row->statement.kind == DIRECTIVE_RESERVE
                                                   : text_is(operand, "*") && !by_data_counter;
        bool shows_counter =
            kind == DIRECTIVE_EQUATE
                ? next->column == COLUMN_VALUE && names_counter
                : next->column == COLUMN_ADDRESS && (!by_data_counter || kind == DIRECTIVE_RESERVE);
        if (shows_counter) {
            return next->number - row->number;
        }
    }
    return -1;
}

/* asm6809 has sections too, but places them itself, so that they do not start in page 0. */
bool listing_is_relocatable(const struct listing *listing)
{
    bool has_section = false;
    for (size_t i = 0; i < listing->rows.count; i++) {
        enum directive_kind kind = listing->rows.items[i].statement.kind;
        has_section |= kind == DIRECTIVE_SECTION;
        if (listing->rows.items[i].size > 0) {
            return has_section && listing->rows.items[i].number < 0x100;
        }
    }
    return has_section;
}

struct votes {
    size_t agreeing;
    size_t differing;
};

static uint64_t base_key(uint32_t object, uint32_t address)
{
    return (uint64_t)object << 16 | (uint16_t)address;
}

/* A label agrees with an entry of the map if it is that far from one of its object's `bases`. */
static void count_votes(const struct listing_row *row, const struct map *map,
                        const struct sorted_index *bases, struct votes *votes)
{
    struct text_span label = row->statement.label;
    for (uint32_t i = hash_index_first(&map->entry_names, hash_name(label)); i != HASH_INDEX_END;
         i = hash_index_next(&map->entry_names, i)) {
        const struct map_entry *entry = &map->entries.items[i];
        if (text_equals(text_span_of(entry->name), label)) {
            uint64_t key = base_key(entry->object, (uint32_t)entry->value - row->number);
            const struct index_entry *base = sorted_index_ceiling(bases, key);
            bool agrees = base && base->key == key;
            votes[entry->object].agreeing += agrees;
            votes[entry->object].differing += !agrees;
        }
    }
}

static bool has_global_label(const struct listing_row *row)
{
    const struct statement *statement = &row->statement;
    bool is_address = statement->kind == DIRECTIVE_EQUATE ? text_is(statement->operand, "*")
                                                          : row->column == COLUMN_ADDRESS;
    return statement->label.length > 0 && is_address && statement->kind != DIRECTIVE_DECLARATION &&
           !text_has_any(statement->label, "@?!");
}

/* Whether it is x.lst or x.o.lst for x.o. Objects that were built from one source need this. */
static bool is_named_after(const struct listing *listing, struct text_span object)
{
    struct text_span stem = path_stem(path_base(text_span_of(listing->path)));
    return text_equals(stem, path_base(object)) || text_equals(stem, path_stem(path_base(object)));
}

bool listing_find_object(const struct listing *listing, const struct map *map, uint32_t *object)
{
    enum { MAX_LABELS_TRIED = 200, AGREEMENTS_PER_DIFFERENCE = 10 };
    struct sorted_index bases = {0};
    for (size_t i = 0; i < map->sections.count; i++) {
        const struct map_section *section = &map->sections.items[i];
        sorted_index_add(&bases, base_key(section->object, section->range.start), i);
    }
    if (map->sections.count == 0) {
        sorted_index_add(&bases, base_key(0, 0), 0); /* an assembler's map has final addresses */
    }
    sorted_index_sort(&bases);
    struct votes *votes = alloc_zeroed(map->objects.count + 1, sizeof *votes);
    size_t labels = 0;
    bool in_macro = false;
    for (size_t i = 0; i < listing->rows.count && labels < MAX_LABELS_TRIED; i++) {
        const struct listing_row *row = &listing->rows.items[i];
        in_macro = listing_defines_macro(row, in_macro);
        if (!in_macro && has_global_label(row)) {
            labels++;
            count_votes(row, map, &bases, votes);
        }
    }
    *object = 0;
    for (uint32_t i = 1; i < map->objects.count; i++) {
        bool wins_tie = votes[i].agreeing == votes[*object].agreeing &&
                        is_named_after(listing, map->objects.items[i].name) &&
                        !is_named_after(listing, map->objects.items[*object].name);
        *object = votes[i].agreeing > votes[*object].agreeing || wins_tie ? i : *object;
    }
    struct votes best = votes[*object];
    free(votes);
    sorted_index_clear(&bases);
    return 2 * best.agreeing > labels &&
           best.agreeing >= AGREEMENTS_PER_DIFFERENCE * best.differing;
}
