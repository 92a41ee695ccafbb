#include "core/symbols/c/microware/microware_map.h"

#include <stdlib.h>

#include "core/base/number.h"

enum { MAX_SECTIONS = 2000, MAX_SYMBOLS = 10000 };

static const char title[] = "Linkage map for ";

bool microware_map_recognise(const char *text)
{
    struct text_lines lines = text_lines_of(text);
    struct text_span line = {text, 0};
    while (line.length == 0 && text_next_line(&lines, &line)) {
        line = text_trim(line);
    }
    return text_take_prefix(&line, title);
}

static bool take_offset(struct text_span *line, uint32_t *offset)
{
    return number_parse_digits(text_take_word(line), 16, offset) && *offset <= UINT16_MAX;
}

static bool take_offsets(struct text_span *line, uint32_t offsets[AREA_COUNT])
{
    bool ok = true;
    for (size_t area = 0; area < AREA_COUNT; area++) {
        ok = ok && take_offset(line, &offsets[area]);
    }
    return ok;
}

static bool read_symbol(struct microware_map *map, struct text_span line)
{
    static const char *const areas[AREA_COUNT] = {"code", "idat", "udat", "idpd", "udpd"};
    struct microware_symbol symbol = {text_take_word(&line)};
    struct text_span area = text_take_word(&line);
    while (symbol.area < AREA_COUNT && !text_is(area, areas[symbol.area])) {
        symbol.area++;
    }
    if (map->sections.count == 0 || !take_offset(&line, &symbol.offset) ||
        text_trim(line).length > 0) {
        return false;
    }
    struct microware_section *section = &map->sections.items[map->sections.count - 1];
    if (symbol.area < AREA_COUNT && map->symbol_count++ < MAX_SYMBOLS) {
        ARRAY_PUSH(&section->symbols, symbol); /* what is in no area is a constant */
    }
    return true;
}

/* A section ends where the next starts. */
static bool read_section(struct microware_map *map, struct text_span line)
{
    struct microware_section section = {0};
    text_take_word(&line);
    if (map->sections.count == MAX_SECTIONS || !take_offsets(&line, section.starts)) {
        return false;
    }
    section.file = text_trim(line);
    for (size_t area = 0; area < AREA_COUNT; area++) {
        section.ends[area] = section.starts[area];
        if (map->sections.count > 0) {
            map->sections.items[map->sections.count - 1].ends[area] = section.starts[area];
        }
    }
    ARRAY_PUSH(&map->sections, section);
    return true;
}

/* The last line has the size of each area, which gives the ends of the last section. */
static bool read_totals(struct microware_map *map, struct text_span line)
{
    uint32_t sizes[AREA_COUNT];
    if (map->sections.count == 0 || !take_offsets(&line, sizes)) {
        return false;
    }
    for (size_t area = 0; area < AREA_COUNT; area++) {
        map->sections.items[map->sections.count - 1].ends[area] =
            map->sections.items[0].starts[area] + sizes[area];
    }
    return true;
}

bool microware_map_read(struct microware_map *map, const char *text, struct error *error)
{
    bool has_rule = false;
    struct text_lines lines = text_lines_of(text);
    for (struct text_span line; text_next_line(&lines, &line);) {
        line = text_trim(line);
        if (text_take_prefix(&line, title)) {
            map->module = text_take_word(&line);
        } else if (text_take_prefix(&line, "----")) {
            has_rule = true;
        } else if (line.length == 0 || text_take_prefix(&line, "Section ")) {
            continue;
        } else if (has_rule && read_totals(map, line)) {
            return true;
        } else if (!read_section(map, line) && !read_symbol(map, line)) {
            return error_set(error, "line %u: expected a section or a symbol of a c.link map",
                             lines.number);
        }
    }
    return error_set(error, "line %u: the map ends before its totals", lines.number);
}

void microware_map_free(struct microware_map *map)
{
    for (size_t i = 0; i < map->sections.count; i++) {
        free(map->sections.items[i].symbols.items);
    }
    free(map->sections.items);
}
