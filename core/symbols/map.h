/*
 * Files that give only names and numbers:
 *
 *     Section: code (game.o) load at 4000, length 0120     lwlink --map
 *     Symbol: start (game.o) = 4000                        lwlink and lwasm --map
 *     start EQU $4000                                      lwasm --symbol-dump, asm6809 -s and -E
 *     [ G] start 4000                                      the end of an lwasm listing
 */
#pragma once

#include "core/base/hash_index.h"
#include "core/symbols/symbols.h"

struct map_section {
    struct text_span name;
    uint32_t object;
    struct symbol_range range;
    bool starts_again; /* the addresses went back, here or at a section before it */
};

struct map_entry {
    char *name;
    uint32_t object;
    int32_t value;
};

struct map_object {
    struct text_span name; /* lwasm gives the name of its output */
    bool is_listed;        /* a listing has given its symbols already */
};

/* It starts as {0}, and points into the text that it was read from. */
struct map {
    ARRAY_OF(struct map_object) objects;
    ARRAY_OF(struct map_section) sections; /* only a linker's map has any */
    ARRAY_OF(struct map_entry) entries;
    struct hash_index object_names;
    struct hash_index entry_names;
    bool in_macro; /* while equates are read */
};

/* Each reads one line into the map, or returns false if the line has another form. */
bool map_read_map_line(struct map *map, struct text_span line);
bool map_read_equate(struct map *map, struct text_span line);
bool map_read_table_line(struct map *map, struct text_span line);

/* The entry with this name, in either case, whose value has these low 16 bits; or NULL. */
const struct map_entry *map_find_value(const struct map *map, struct text_span name,
                                       uint16_t value);

void map_free(struct map *map);

/* Whether a linker's map is of an OS-9 module: its code starts where a module's header ends. */
bool map_is_linked_module(const struct map *map);

/* Guesses that a map which defines OS-9's call names is a module's, and puts its name in `name`. */
bool map_guess_module(const struct map *map, struct symbol_module *module, struct buffer *name);

/*
 * Adds the names that the finished `table` lacks, and finishes it again. A map does not say what a
 * name stands for, so those within `extent`, which is empty when unknown, are taken for code.
 */
void map_add_symbols(const struct map *map, struct symbol_range extent, struct symbol_table *table);

/* Whether a module's section lies in the process's data area. CMOC copies initial values there. */
bool map_section_is_data_area(const struct map_section *section);

bool map_section_is_code(const struct map_section *section);

/* Whether a name is local: loop@, or in linked code a compiler's own label, such as L12. */
bool map_name_is_local(const char *name, bool is_linked);
