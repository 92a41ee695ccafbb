#include "core/symbols/object_placement.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/os9/module.h"

enum {
    MAX_SECTIONS = 8,
    MIN_KNOWN_BYTES = 4,       /* fewer would match by chance */
    MAX_COMPARISONS = 1 << 24, /* for one section, so that repetitive code cannot take long */
    MAX_VARIABLES_TRIED = 200,
    INDEXED_SIZE = 4, /* an opcode, a postbyte and a 16-bit offset */
};

struct section {
    struct text_span name;
    ARRAY_OF(const struct listing_row *) rows; /* those that have an address */
    uint32_t size;
    size_t known_bytes; /* of its instructions, those that are not zero */
    bool is_placed;
    uint32_t start;
};

struct placement {
    const struct listing *listing;
    const struct buffer *module;
    struct section sections[MAX_SECTIONS];
    size_t section_count;
};

/* A source may open a section several times. Returns NULL if there are too many sections. */
static struct section *open_section(struct placement *placement, struct text_span operand)
{
    struct text_span name = text_take_until(&operand, ',');
    for (size_t i = 0; i < placement->section_count; i++) {
        if (text_equals(placement->sections[i].name, name)) {
            return &placement->sections[i];
        }
    }
    if (placement->section_count == MAX_SECTIONS) {
        return NULL;
    }
    placement->sections[placement->section_count].name = name;
    return &placement->sections[placement->section_count++];
}

static const uint8_t *bytes_of(const struct placement *placement, const struct listing_row *row)
{
    return placement->listing->bytes.bytes + row->first_byte;
}

static void gather_sections(struct placement *placement)
{
    struct section *section = NULL;
    for (size_t i = 0; i < placement->listing->rows.count; i++) {
        const struct listing_row *row = &placement->listing->rows.items[i];
        if (row->statement.kind == DIRECTIVE_SECTION) {
            section = open_section(placement, row->statement.operand);
        } else if (section && row->column == COLUMN_ADDRESS) {
            ARRAY_PUSH(&section->rows, row);
            section->size = MAX_OF(section->size, row->number + row->size);
            for (size_t j = 0; j < row->size && row->statement.kind == DIRECTIVE_NONE; j++) {
                section->known_bytes += bytes_of(placement, row)[j] != 0;
            }
        }
    }
}

static bool is_at(const struct placement *placement, const struct section *section, size_t start,
                  size_t *comparisons)
{
    for (size_t i = 0; i < section->rows.count; i++) {
        const struct listing_row *row = section->rows.items[i];
        const uint8_t *linked = placement->module->bytes + start + row->number;
        *comparisons += 1 + row->size;
        for (size_t j = 0; j < row->size; j++) {
            uint8_t listed = bytes_of(placement, row)[j];
            if (listed != 0 && listed != linked[j]) {
                return false;
            }
        }
    }
    return true;
}

static void place_code(const struct placement *placement, struct section *section,
                       size_t module_size)
{
    size_t matches = 0;
    size_t comparisons = 0;
    for (size_t start = 0; start + section->size <= module_size && comparisons < MAX_COMPARISONS;
         start++) {
        if (is_at(placement, section, start, &comparisons)) {
            section->start = (uint32_t)start;
            matches++;
        }
    }
    section->is_placed = matches == 1 && comparisons < MAX_COMPARISONS;
}

/* Finds the value that the linker gave to a variable, from an operand such as `count,u`. */
static bool find_linked_value(const struct placement *placement, const struct section *code,
                              struct text_span variable, uint16_t *value)
{
    for (size_t i = 0; i < code->rows.count; i++) {
        const struct listing_row *row = code->rows.items[i];
        struct text_span rest = row->statement.operand;
        text_take_prefix(&rest, "<");
        text_take_prefix(&rest, ">");
        if (row->size == 0 || row->statement.kind != DIRECTIVE_NONE ||
            !text_equals(text_take_until(&rest, ','), variable)) {
            continue;
        }
        const uint8_t *end = placement->module->bytes + code->start + row->number + row->size;
        if (rest.length == 1 && row->size >= INDEXED_SIZE && (end[-3] & 0x9F) == 0x89) {
            *value = get_be16(end - 2); /* that postbyte asks for a 16-bit offset */
            return true;
        }
        if (rest.length == 0 && *row->statement.operand.start == '<') {
            *value = end[-1];
            return true;
        }
    }
    return false;
}

/* Every variable that the code names must give the same start. */
static void place_variables(const struct placement *placement, const struct section *code,
                            struct section *bss)
{
    for (size_t i = 0; i < MIN_OF(bss->rows.count, MAX_VARIABLES_TRIED); i++) {
        const struct listing_row *row = bss->rows.items[i];
        uint16_t value = 0;
        if (row->statement.label.length == 0 ||
            !find_linked_value(placement, code, row->statement.label, &value)) {
            continue;
        }
        if (value < row->number || (bss->is_placed && bss->start + row->number != value)) {
            bss->is_placed = false;
            return;
        }
        bss->start = (uint32_t)(value - row->number);
        bss->is_placed = true;
    }
}

bool object_place_in_module(const struct listing *listing, const struct buffer *module,
                            struct map *map)
{
    struct os9_header header;
    if (!os9_parse_header(module->bytes, module->size, &header, NULL)) {
        return false;
    }
    struct placement placement = {listing, module};
    gather_sections(&placement);
    const struct section *code = NULL;
    for (size_t i = 0; i < placement.section_count; i++) {
        struct section *section = &placement.sections[i];
        if (section->known_bytes >= MIN_KNOWN_BYTES) {
            place_code(&placement, section, MIN_OF(header.size, module->size));
            code = !code && section->is_placed ? section : code;
        }
    }
    for (size_t i = 0; i < placement.section_count && code; i++) {
        struct section *section = &placement.sections[i];
        struct map_section entry = {section->name};
        if (map_section_is_data_area(&entry)) {
            place_variables(&placement, code, section);
        }
        if (section->is_placed) {
            entry.range = (struct symbol_range){section->start, section->start + section->size};
            ARRAY_PUSH(&map->sections, entry);
        }
    }
    if (code) {
        ARRAY_PUSH(&map->objects, (struct map_object){text_span_of(listing->path), true});
    }
    for (size_t i = 0; i < placement.section_count; i++) {
        free(placement.sections[i].rows.items);
    }
    return code != NULL;
}
