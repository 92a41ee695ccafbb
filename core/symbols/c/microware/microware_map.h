/*
 * Reads the map that Microware's linker prints for `c.link -m -s`:
 *
 *     Linkage map for mw  File - mw
 *     Section          Code IDat UDat IDpD UDpD File
 *     mw_c             0178 0003 0057 01   01 mw.r
 *          main      code 01be
 *          guard     idat 0003
 *
 * Code is at offsets in the module, and the four kinds of data are at offsets in the data area.
 */
#pragma once

#include "core/base/alloc.h"
#include "core/base/text.h"

/* In the order of the map's columns. */
enum microware_area {
    AREA_CODE,
    AREA_INITIALISED,
    AREA_UNINITIALISED,
    AREA_DIRECT_INITIALISED,
    AREA_DIRECT_UNINITIALISED,
    AREA_COUNT,
};

struct microware_symbol {
    struct text_span name;
    enum microware_area area;
    uint32_t offset;
    bool is_static;
};

struct microware_section {
    struct text_span file; /* the object or library that it came from */
    uint32_t starts[AREA_COUNT];
    uint32_t ends[AREA_COUNT];
    ARRAY_OF(struct microware_symbol) symbols;
};

/* It starts as {0}, and points into the text that it was read from. */
struct microware_map {
    struct text_span module;
    ARRAY_OF(struct microware_section) sections;
    size_t symbol_count;
};

bool microware_map_recognise(const char *text);

/* An error starts with the line's number. Free the map either way. */
bool microware_map_read(struct microware_map *map, const char *text, struct error *error);
void microware_map_free(struct microware_map *map);
