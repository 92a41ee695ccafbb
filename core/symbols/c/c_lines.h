/*
 * Collects the rows of a listing that a C compiler wrote, and follows the marks in it that say
 * which line of C each row comes from:
 *
 *     * FUNCTION main(): defined at game.c:29      CMOC
 *     * Line game.c:36: assignment
 *     .stabs "game.c",100,0,0,Ltext0               gcc6809 -g
 *     .stabn 68,0,36,LM1
 */
#pragma once

#include "core/symbols/c/c_model.h"
#include "core/symbols/listing.h"

struct c_place {
    struct text_span file;
    uint32_t line; /* 0 outside any function */
};

struct c_row {
    const struct listing_row *listed;
    struct c_place place;
    uint16_t address;  /* as linked. For a row that shows none, it is where the row before ended */
    bool is_mark;      /* it gives the place */
    bool is_statement; /* its bytes belong to the line of C */
    bool is_unplaced;  /* the linker left its section out */
    bool in_data_area;
};

/* It starts as {0} but for `listing`, and ends with free(rows.items). */
struct c_rows {
    const struct listing *listing;
    enum c_compiler compiler; /* no row is kept until one shows which compiler it is */
    struct c_row *items;
    size_t count;
    size_t capacity;
};

/* Takes the next row, whose section starts at `base`. Returns its `is_statement`. */
bool c_rows_add(struct c_rows *rows, struct c_row row, uint16_t base);

/* Adds the lines of C. Their files keep the names given until source_find_missing() is called. */
void c_rows_add_lines(const struct c_rows *rows, struct symbol_table *table);

/* Reads "game.c:36" at the start of `text`. The line is 0 if the text has another form. */
struct c_place c_place_read(struct text_span text);

/* Adds the place's file to the table. */
struct c_source_place c_place_add(struct c_place place, struct symbol_table *table);

/* Where the bytes at a row's address are when the program runs. */
struct c_location c_row_location(const struct c_row *row, const struct symbol_table *table);

/* What follows an instruction's operand. */
struct text_span c_row_comment(const struct c_row *row);
