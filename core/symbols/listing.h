/* Reads an assembler's listing into rows, and turns the rows into symbols and source lines. */
#pragma once

#include "core/symbols/map.h"
#include "core/symbols/symbol_files.h"

/* A row with no address is blank up to at least this column. */
enum { LISTING_BYTES_COLUMN = 5 };

enum { LISTING_MAX_NESTING = 100 }; /* of files and macros */

enum listing_column {
    COLUMN_BLANK,
    COLUMN_ADDRESS,
    COLUMN_VALUE, /* of an equ or set */
};

enum directive_kind {
    DIRECTIVE_NONE, /* an instruction, a macro, or something unknown */
    DIRECTIVE_DATA,
    DIRECTIVE_TEXT,
    DIRECTIVE_RESERVE,
    DIRECTIVE_EQUATE,
    DIRECTIVE_ORIGIN,
    DIRECTIVE_SECTION,
    DIRECTIVE_INCLUDE,
    DIRECTIVE_MACRO,
    DIRECTIVE_END_MACRO,
    DIRECTIVE_MODULE,
    DIRECTIVE_END_MODULE,
    DIRECTIVE_IF,
    DIRECTIVE_ELSE,
    DIRECTIVE_END_IF,
    DIRECTIVE_DECLARATION, /* its label is not an address */
};

struct statement {
    struct text_span label;
    struct text_span operation;
    struct text_span operand; /* its first word */
    enum directive_kind kind;
    uint8_t width; /* of each item of data */
};

struct listing_row {
    enum listing_column column;
    uint16_t number;
    uint32_t first_byte; /* in the listing's bytes */
    uint32_t size;
    struct text_span text;
    struct statement statement; /* the parts of `text` */
    uint32_t file;              /* a macro's rows have the file and line of its call */
    uint32_t line;
    uint32_t body_file; /* and those of their place in its body; the line is 0 if that is unknown */
    uint32_t body_line;
    uint8_t macro_depth;
    bool calls_macro;
    bool in_data_area; /* lwasm marks the address as one in a module's data area */
};

struct listing_file {
    char *path;
    struct buffer text;
    uint32_t line_count;
    bool is_cut;     /* the name fills its column, so the listing may have cut it short */
    bool is_guessed; /* too little of it was left, so `path` comes from the listing's own name */
    bool is_found;   /* `path` and `text` are those of a file on the host */
};

/* It starts as {0} but for `path` and `host`, and points into the text that it was read from. */
struct listing {
    const char *path;
    const struct symbol_host *host;
    ARRAY_OF(struct listing_row) rows;
    ARRAY_OF(struct listing_file) files;
    struct buffer bytes;
    struct map symbol_table; /* the table that some listings end with */
};

/* These are used to detect a file's format. */
bool listing_is_lwasm_row(struct text_span line);
bool listing_is_asm6809_row(struct text_span line);

/* An error starts with the line's number. Call listing_free() either way. */
bool listing_read_lwasm(struct listing *listing, const char *text, struct error *error);
bool listing_read_asm6809(struct listing *listing, const char *text, struct error *error);

void listing_free(struct listing *listing);

/* Appends pairs of hex digits to the last row's bytes. */
bool listing_add_bytes(struct listing *listing, struct text_span digits);

struct statement listing_split(struct text_span text);

/* Whether a row is part of a macro's definition, given whether the row before it was. */
bool listing_defines_macro(const struct listing_row *row, bool follows_definition);

/*
 * How far the counter has moved by the next row that shows it, or a negative number if no row does.
 * In a module, `rmb` moves the data counter instead.
 */
int32_t listing_measure_gap(const struct listing *listing, const struct listing_row *row,
                            bool by_data_counter);

/* For lwasm's reader: fills in `body_file` and `body_line`. */
void listing_find_macro_bodies(struct listing *listing);

/* For lwasm's reader: removes the rows that a false condition kept from being assembled. */
void listing_drop_skipped_rows(struct listing *listing);

/* Whether it lists an object file, whose final addresses are known only from the linker's map. */
bool listing_is_relocatable(const struct listing *listing);

/*
 * Finds the object in a map that has most of this listing's labels, at the addresses that the
 * listing gives them. It fails for a listing of another program, or of another build.
 */
bool listing_find_object(const struct listing *listing, const struct map *map, uint32_t *object);

/*
 * Adds to `table`; or, if the listing is of OS-9 modules, appends an unfinished table for each to
 * `modules`. With `map`, its sections are placed where those of `object` are.
 */
bool listing_add_symbols(struct listing *listing, const struct map *map, uint32_t object,
                         struct symbol_table *table, struct symbol_tables *modules,
                         struct error *error);
